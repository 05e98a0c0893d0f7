tests_libsupport_a_SOURCES += \
	tests/support/program.c tests/support/program.h \
	tests/support/random_case.c tests/support/random_case.h tests/support/random_parts.h \
	tests/support/random_driver.c tests/support/random_operands.c tests/support/random_values.c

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
