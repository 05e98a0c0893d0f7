script_tests += tests/docs/examples.test tests/docs/references.test
EXTRA_DIST += $(addprefix tests/docs/,elsewhere examples.py pages.py reader.sh references.py)
