/* Why two runs of a random case may differ, though neither is at fault or only the peer is. */
#ifndef TESTS_VAX_DIFFERENCES_H
#define TESTS_VAX_DIFFERENCES_H

#include "tests/support/random_case.h"

/* The results are copies, in which an explanation makes equal whatever it accounts for. */
typedef struct Comparison {
    const RandomCase *before;
    uint8_t ours[CASE_BYTES];
    uint8_t theirs[CASE_BYTES];
} Comparison;

typedef struct Explanation {
    const char *text; /* NULL ends the table */
    void (*apply)(Comparison *comparison);
} Explanation;

enum { EXPLANATION_LIMIT = 32 };

extern const Explanation explanations[];

#endif
