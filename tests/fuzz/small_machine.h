/* A machine with the least memory, a drive of every kind, and a program that keeps it busy. */
#ifndef TESTS_FUZZ_SMALL_MACHINE_H
#define TESTS_FUZZ_SMALL_MACHINE_H

#include "emu/session/session.h"
#include "tests/fuzz/target.h"

enum { SMALL_MACHINE_START = 0x200 };

/* Writes the images and the program into the scratch folder, unless they are there. */
void small_machine_prepare(void);

/* Options for a run that never waits, with the arguments in a list that ends in NULL. They stay
 * good until the next call. */
Options *fuzz_options(const char *const *arguments);

/* A session of the small machine, with these further arguments. */
Session *small_machine_create(const char *const *arguments);

/* Runs for about `cycles`, however the machine's own count of them jumps meanwhile. */
SessionStop run_briefly(Session *session, uint64_t cycles);

#endif
