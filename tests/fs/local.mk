script_tests += tests/fs/console.test tests/fs/volumes.test
EXTRA_DIST += tests/media/guest-judge.sh
