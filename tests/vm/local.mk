script_tests += tests/vm/kernel.test tests/vm/mappings.test tests/vm/policies.test
EXTRA_DIST += tests/vm/compare
