/*
 * A fuzz target: a function that must survive any bytes. libFuzzer drives the targets through
 * fuzzer.c, and the test suite through replay.c. Both run them in an empty scratch folder.
 */
#ifndef TESTS_FUZZ_TARGET_H
#define TESTS_FUZZ_TARGET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "emu/base/error.h"

/* Takes the well-formed inputs from which fuzzing starts. */
typedef struct Seeds {
    void (*take)(struct Seeds *seeds, const void *bytes, size_t size);
} Seeds;

typedef struct Target {
    const char *name;
    void (*prepare)(void); /* once, before all else; may be NULL */
    void (*run)(const uint8_t *bytes, size_t size);
    void (*make_seeds)(Seeds *seeds);
    /* Its inputs hold offsets or fixed records, so most mutations should move no byte. */
    bool is_positional;
} Target;

/* NULL if there is none. */
const Target *target_find(const char *name);

/* Ends the program with a finding unless a promise of the product holds. */
#define REQUIRE(condition) ((condition) ? (void)0 : report_finding(__FILE__, __LINE__, #condition))
_Noreturn void report_finding(const char *file, int line, const char *promise);

/* Passes on the result of a call that sets `error`, requiring that a refusal says something. */
bool explained(bool succeeded, const Error *error);

/* Gives each string of a list that ends in NULL as a seed. */
void seed_texts(Seeds *seeds, const char *const *texts);

/* Gives the contents of a file as a seed, after the byte `prefix` unless that is negative. */
void seed_file(Seeds *seeds, int prefix, const char *path);

/* The part of an input that has not been used yet. Past its end it reads as zeros. */
typedef struct Bytes {
    const uint8_t *next;
    size_t left;
} Bytes;

/* A little-endian number of 1 to 4 bytes. */
uint32_t take_number(Bytes *input, uint32_t size);
void take_bytes(Bytes *input, void *to, size_t size);

/* The rest, as a string for the caller to free. */
char *take_text(Bytes *input);

/* The next of a stream of numbers that is the same on every host. */
uint32_t random_below(uint64_t *random, size_t limit);

#endif
