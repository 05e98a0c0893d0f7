libstarvax_a_SOURCES += emu/regress/image.c emu/regress/image.h emu/regress/pool.c \
	emu/regress/regress.c emu/regress/regress.h emu/regress/report.c emu/regress/report.h \
	emu/regress/tap.c emu/regress/tap.h

unit_tests += tests/regress/tap_test tests/regress/workers_test
script_tests += tests/regress/verdicts.test tests/regress/bundled.test
