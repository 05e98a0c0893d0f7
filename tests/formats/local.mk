script_tests += tests/formats/carried.test tests/formats/releases.test
EXTRA_DIST += tests/formats/store tests/formats/0.1.0/files.tar.xz
