script_tests += tests/formats/carried.test
