/* The folder in which a target runs. It is the current one, and nothing outside it is written. */
#ifndef TESTS_FUZZ_SCRATCH_H
#define TESTS_FUZZ_SCRATCH_H

#include <stdbool.h>
#include <stddef.h>

#include "tests/fuzz/target.h"

/* Moves into `folder`, which must exist and be empty, and prepares the target there. */
void scratch_enter(const char *folder, const Target *target);

/* libFuzzer saves a finding while the fence is still up, in a file whose path begins so. */
void scratch_allow_findings(const char *prefix);

/* Runs the target on one input, inside the fence that confine.c keeps. */
void scratch_run(const Target *target, const uint8_t *bytes, size_t size);
bool scratch_is_fenced(void);

/* Inside the fence only the folder can be reached, and the bundled guest's disk read. */
bool scratch_allows(const char *path, bool to_write);

/* Makes a file with these contents, or replaces it. */
void scratch_write(const char *name, const void *bytes, size_t size);

/* Removes a file or a whole tree, if it exists, following no link. */
void scratch_remove(const char *name);
void scratch_clear(void);

#endif
