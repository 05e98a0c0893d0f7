unit_tests += tests/host/output_test
EXTRA_DIST += tests/host/portable
