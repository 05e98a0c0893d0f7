tests_libsupport_a_SOURCES += \
	tests/support/bench.c tests/support/bench.h \
	tests/support/program.c tests/support/program.h \
	tests/support/random_case.c tests/support/random_case.h tests/support/random_parts.h \
	tests/support/random_driver.c tests/support/random_operands.c tests/support/random_values.c

unit_tests += \
	tests/mmu/translation_test \
	tests/vax/assemble_test tests/vax/compatibility_test tests/vax/control_test \
	tests/vax/floating_test tests/vax/integer_test tests/vax/past_mistakes_test \
	tests/vax/restart_test tests/vax/string_test tests/vax/system_test

check_PROGRAMS += tests/vax/boundaries
script_tests += tests/vax/boundaries.test

EXTRA_PROGRAMS += tests/vax/differential
CLEANFILES += tests/vax/differential
tests_vax_differential_SOURCES = tests/vax/differential.c \
	tests/vax/differences.c tests/vax/differences.h tests/vax/peer.c tests/vax/peer.h

# Runs random instructions and page tables here and on open-simh's vax780, and compares them.
CASES = 10000000
.PHONY: check-peer
check-peer: tests/vax/differential
	@if [ -n '$(PEER)' ]; then tests/vax/differential '$(PEER)' $(CASES); \
	else echo 'check-peer: skipped; give PEER=FILE, the vax780 program of open-simh'; fi
