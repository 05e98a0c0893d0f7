tests_libsupport_a_SOURCES += tests/support/main.c tests/support/suite.h
EXTRA_DIST += tests/support/interrupt.sh tests/support/tap.sh tests/engine/lockstep.sh
EXTRA_DIST += tests/support/other_build.sh tests/engine/arm64 doc/translator.md

unit_tests += tests/engine/code_test tests/engine/engine_test tests/engine/scheduler_test
engine_rig = tests/engine/rig.c tests/engine/rig.h
tests_engine_code_test_SOURCES = tests/engine/code_test.c $(engine_rig)
unit_tests += tests/engine/room_test
tests_engine_room_test_SOURCES = tests/engine/room_test.c $(engine_rig)
tests_engine_engine_test_SOURCES = tests/engine/engine_test.c $(engine_rig)
if HAVE_JIT
unit_tests += tests/engine/cases_test tests/engine/programs_test
check_PROGRAMS += tests/engine/lockstep
script_tests += tests/engine/images.test
endif
if JIT_X86
unit_tests += tests/engine/x86_test
tests_engine_x86_test_LDADD = $(LDADD) -lZydis
endif

EXTRA_DIST += tests/bench/emulators.py tests/bench/figures.knr tests/bench/prepare-bsd \
	tests/bench/berkeley.py tests/bench/kernel.knr tests/bench/speed.py tests/bench/timing.py

BENCH_ARGUMENTS = --build $(abs_top_builddir) $(if $(MEDIA),--media '$(MEDIA)')

EXTRA_PROGRAMS += tests/bench/scale

.PHONY: bench bench-timing
bench: all
	python3 -B $(srcdir)/tests/bench/speed.py $(BENCH_ARGUMENTS) $(if $(PEER),--peer '$(PEER)') \
		$(if $(ROUNDS),--rounds $(ROUNDS)) $(if $(ONLY),--only '$(ONLY)')
	$(MAKE) -s tests/bench/scale$(EXEEXT) && tests/bench/scale$(EXEEXT)

bench-timing: all
	python3 -B $(srcdir)/tests/bench/timing.py $(BENCH_ARGUMENTS)
	python3 -B $(srcdir)/tests/bench/berkeley.py $(BENCH_ARGUMENTS)
