script_tests += tests/vm/kernel.test
EXTRA_DIST += tests/vm/compare
