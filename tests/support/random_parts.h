/* What the parts of the random case generator share. */
#ifndef TESTS_SUPPORT_RANDOM_PARTS_H
#define TESTS_SUPPORT_RANDOM_PARTS_H

#include "tests/support/random_case.h"
#include "vax/floating/real.h"

enum { CONTENT_LIMIT = 600, CODE_LIMIT = 600 };

typedef struct Generator {
    const CaseRecipe *recipe;
    uint64_t state;
    uint8_t *pages; /* the window's */
    uint32_t window;
    bool taken[WINDOW_BYTES];
    bool crowded; /* something found no room of its own */
    Mode mode;

    uint32_t initial[REGISTER_COUNT];
    uint32_t current[REGISTER_COUNT]; /* after the specifiers so far */
    uint32_t fixed;                   /* a bit for each register whose value something relies on */

    uint8_t code[CODE_LIMIT];
    uint32_t code_length;

    /* What earlier operands were, for the later ones that should suit them. */
    Datum last_datum;
    uint32_t last_length;
    uint32_t last_string;
} Generator;

/* What an address operand points to. */
typedef struct Content {
    uint8_t bytes[CONTENT_LIMIT];
    uint32_t length;
} Content;

static inline uint64_t random_bits(Generator *generator)
{
    /* SplitMix64. */
    uint64_t bits = generator->state += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return bits ^ bits >> 31;
}

static inline uint32_t random_long(Generator *generator)
{
    return (uint32_t)random_bits(generator);
}

static inline uint32_t below(Generator *generator, uint32_t limit)
{
    return (uint32_t)((uint64_t)random_long(generator) * limit >> 32);
}

static inline bool one_in(Generator *generator, uint32_t count)
{
    return below(generator, count) == 0;
}

/* Finds room in the window. If `across`, the bytes lie on both sides of its last page boundary. */
uint32_t allocate(Generator *generator, uint32_t length, uint32_t alignment, bool across);

/* Whatever falls outside the window is dropped. */
void poke(Generator *generator, uint32_t address, const uint8_t bytes[], uint32_t length);
void poke_long(Generator *generator, uint32_t address, uint32_t value);

/*
 * A letter for each operand of an instruction whose operands must make sense together, or NULL.
 * tests/support/random_values.c explains the letters.
 */
const char *operand_roles(uint32_t opcode);
Datum random_datum(Generator *generator, DataType type, char role);

/* Fills the window with what an address operand should find there, and returns the address. */
uint32_t random_target(Generator *generator, const Opcode *opcode, char role, bool across);

/* Appends an instruction to the code. */
void random_instruction(Generator *generator, uint32_t number);

#endif
