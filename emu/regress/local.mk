libstarvax_a_SOURCES += emu/regress/image.c emu/regress/image.h emu/regress/pool.c \
	emu/regress/regress.c emu/regress/regress.h emu/regress/report.c emu/regress/report.h \
	emu/regress/tap.c emu/regress/tap.h \
	emu/regress/diagnosis.c emu/regress/diagnosis.h \
	emu/regress/machine_line.c emu/regress/machine_line.h \
	emu/regress/own_kernel.c emu/regress/own_kernel.h \
	emu/regress/suspects.c emu/regress/suspects.h \
	emu/regress/trial.c emu/regress/trial.h

unit_tests += tests/regress/tap_test tests/regress/workers_test
script_tests += tests/regress/verdicts.test tests/regress/bundled.test \
	tests/regress/causes.test
