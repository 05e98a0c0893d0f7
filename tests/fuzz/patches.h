/*
 * Snapshots and recordings are too large to mutate whole, and are mostly zeros. So their targets
 * make a sound file, and read the input as changes to the payloads of its chunks, which are then
 * written with the right checksums.
 */
#ifndef TESTS_FUZZ_PATCHES_H
#define TESTS_FUZZ_PATCHES_H

#include "emu/store/archive.h"
#include "tests/fuzz/target.h"

enum { PATCH_SIZE = 12 };

/* Writes the archive at `original` to `patched`, with the changes in the rest of `input`. */
void patch_archive(const char *original, ArchiveKind kind, Bytes *input, const char *patched);

/* Gives a seed for each kind of change. Each starts with one byte for the target's own use. */
void seed_patches(Seeds *seeds);

#endif
