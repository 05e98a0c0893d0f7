/* Putting a machine back as it was, for targets whose machines are too slow to make each time. */
#ifndef TESTS_FUZZ_COPIES_H
#define TESTS_FUZZ_COPIES_H

#include "emu/machine/machine.h"

/* Returns a copy of the machine's state, and marks its images. It must keep no history. */
Machine *machine_keep(Machine *machine);
void machine_put_back(Machine *machine, const Machine *kept);

/* Reports a field that differs as a finding, under its own name. */
void require_same_state(const Machine *first, const Machine *second);

#endif
