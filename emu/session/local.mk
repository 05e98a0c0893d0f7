libstarvax_a_SOURCES += \
	emu/session/advance.c emu/session/advance.h \
	emu/session/boot.c emu/session/boot.h \
	emu/session/bundled.c emu/session/bundled.h \
	emu/session/console.c emu/session/console.h \
	emu/session/feeder.c emu/session/feeder.h \
	emu/session/going_back.c emu/session/going_back.h \
	emu/session/guest_files.c \
	emu/session/host.c emu/session/host.h \
	emu/session/loop.c emu/session/loop.h \
	emu/session/object.h \
	emu/session/option_values.c emu/session/option_values.h \
	emu/session/options.c emu/session/options.h \
	emu/session/pace.c emu/session/pace.h \
	emu/session/peripherals.c emu/session/peripherals.h \
	emu/session/run.c emu/session/run.h \
	emu/session/saving.c emu/session/saving.h \
	emu/session/session.c emu/session/session.h \
	emu/session/setup.c emu/session/setup.h \
	emu/session/statistics.c emu/session/statistics.h

unit_tests += tests/session/carried_test tests/session/pace_test
unit_tests += tests/session/past_test tests/session/terminal_test
unit_tests += tests/session/run_test tests/session/store_test
session_rig = tests/session/rig.c tests/session/rig.h
tests_session_past_test_SOURCES = tests/session/past_test.c $(session_rig)
tests_session_run_test_SOURCES = tests/session/run_test.c $(session_rig)
tests_session_store_test_SOURCES = tests/session/store_test.c $(session_rig)
script_tests += tests/session/bootstrap.test tests/session/command_line.test
script_tests += tests/session/resume.test

EXTRA_PROGRAMS += tests/session/past_bench
tests_session_past_bench_LDADD = $(PRODUCT_LIBS)
CLEANFILES += tests/session/past_bench$(EXEEXT)

.PHONY: bench-past
bench-past: tests/session/past_bench$(EXEEXT) guest/system.dsk
	STARVAX_DATADIR=. tests/session/past_bench $(OPTIONS)
