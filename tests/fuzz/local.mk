# The targets, and what they share, go into two programs: `replay` for the tests, and `fuzzer`.
check_LIBRARIES += tests/fuzz/libtargets.a
tests_fuzz_libtargets_a_SOURCES = \
	tests/ffs/tahoe.c tests/image/packer.c \
	tests/fuzz/confine.c \
	tests/fuzz/copies.c tests/fuzz/copies.h \
	tests/fuzz/patches.c tests/fuzz/patches.h \
	tests/fuzz/scratch.c tests/fuzz/scratch.h \
	tests/fuzz/small_machine.c tests/fuzz/small_machine.h \
	tests/fuzz/small_volume.c tests/fuzz/small_volume.h \
	tests/fuzz/target.c tests/fuzz/target.h \
	tests/fuzz/targets.c tests/fuzz/targets.def \
	tests/fuzz/targets/assembler.c \
	tests/fuzz/targets/container.c \
	tests/fuzz/targets/dwarf.c \
	tests/fuzz/targets/executable.c \
	tests/fuzz/targets/filesystem.c \
	tests/fuzz/targets/footer.c \
	tests/fuzz/targets/gdb.c \
	tests/fuzz/targets/guest.c tests/fuzz/targets/guest.h tests/fuzz/targets/guest_seeds.c \
	tests/fuzz/targets/list.c \
	tests/fuzz/targets/monitor.c \
	tests/fuzz/targets/observer.c \
	tests/fuzz/targets/recording.c \
	tests/fuzz/targets/simh.c \
	tests/fuzz/targets/snapshot.c \
	tests/fuzz/targets/tape.c \
	tests/fuzz/targets/telnet.c \
	tests/fuzz/targets/text.c \
	tests/fuzz/targets/trace.c

# confine.c, targets/simh.c and targets/trace.c define what is called in place of these.
FUZZ_WRAPS = -Wl,--wrap=open,--wrap=fopen,--wrap=mkdir,--wrap=rename,--wrap=unlink \
	-Wl,--wrap=socket,--wrap=fork,--wrap=run_jobs \
	-Wl,--wrap=telnet_listen,--wrap=telnet_dial,--wrap=host_find_address,--wrap=session_connect_network

check_PROGRAMS += tests/fuzz/replay
tests_fuzz_replay_LDFLAGS = $(FUZZ_WRAPS)
tests_fuzz_replay_LDADD = tests/fuzz/libtargets.a $(PRODUCT_LIBS)
script_tests += tests/fuzz/replay.test

unit_tests += tests/fuzz/round_trip_test
tests_fuzz_round_trip_test_LDADD = tests/fuzz/libtargets.a $(LDADD)
script_tests += tests/fuzz/hostile_images.test tests/fuzz/hostile_text.test tests/fuzz/limits.test
EXTRA_DIST += tests/fuzz/leaks.supp
EXTRA_DIST += tests/fuzz/hostile.py tests/fuzz/hostile_images.py tests/fuzz/hostile_text.py

EXTRA_PROGRAMS += tests/fuzz/fuzzer
tests_fuzz_fuzzer_LDFLAGS = $(FUZZ_WRAPS) -fsanitize=fuzzer
tests_fuzz_fuzzer_LDADD = $(tests_fuzz_replay_LDADD)
EXTRA_DIST += tests/fuzz/run tests/fuzz/sanitized tests/fuzz/dictionaries \
	$(wildcard $(srcdir)/tests/fuzz/cases)

# The fuzzer has a build of its own, in fuzz/, with everything instrumented.
FUZZ_CC = clang
FUZZ_CFLAGS = -O1 -gline-tables-only -fno-omit-frame-pointer \
	-fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
SECONDS = 60
TARGETS =

.PHONY: fuzz
fuzz: guest/system.dsk
	test -e fuzz/Makefile || { $(MKDIR_P) fuzz && cd fuzz && '$(abs_top_srcdir)/configure' -q \
		--without-display CC='$(FUZZ_CC)' CFLAGS='$(FUZZ_CFLAGS)'; }
	$(MAKE) -s -C fuzz tests/fuzz/fuzzer$(EXEEXT)
	STARVAX_DATADIR='$(abs_top_builddir)' $(srcdir)/tests/fuzz/run fuzz $(SECONDS) $(TARGETS)

.PHONY: check-sanitized clean-fuzz
check-sanitized:
	CC='$(CC)' MAKEFLAGS= $(srcdir)/tests/fuzz/sanitized sanitized $(if $(ALL),--all)

clean-local: clean-fuzz
clean-fuzz:
	rm -rf fuzz sanitized
