tests_libsupport_a_SOURCES += tests/support/main.c tests/support/suite.h
EXTRA_DIST += tests/support/tap.sh

unit_tests += tests/engine/engine_test tests/engine/scheduler_test
if HAVE_JIT
unit_tests += tests/engine/cases_test tests/engine/programs_test tests/engine/x86_test
tests_engine_x86_test_LDADD = $(LDADD) -lZydis
endif
