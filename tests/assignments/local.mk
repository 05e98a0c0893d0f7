script_tests += tests/assignments/assignments.test
EXTRA_DIST += $(addprefix tests/assignments/,aging.patch pagewalk.patch tbflush.patch wakeup.patch)
