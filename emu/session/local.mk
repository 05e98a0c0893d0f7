libstarvax_a_SOURCES += \
	emu/session/bundled.c \
	emu/session/feeder.c emu/session/feeder.h \
	emu/session/host.c emu/session/host.h \
	emu/session/internal.h \
	emu/session/option_values.c emu/session/option_values.h \
	emu/session/options.c emu/session/options.h \
	emu/session/pace.c \
	emu/session/run.c \
	emu/session/session.c emu/session/session.h \
	emu/session/setup.c \
	emu/session/statistics.c

unit_tests += tests/session/carried_test tests/session/pace_test
unit_tests += tests/session/past_test tests/session/terminal_test
script_tests += tests/session/bootstrap.test tests/session/command_line.test
script_tests += tests/session/resume.test

EXTRA_PROGRAMS += tests/session/past_bench
tests_session_past_bench_LDADD = $(PRODUCT_LIBS)
CLEANFILES += tests/session/past_bench$(EXEEXT)

.PHONY: bench-past
bench-past: tests/session/past_bench$(EXEEXT) guest/system.dsk
	STARVAX_DATADIR=. tests/session/past_bench $(OPTIONS)
