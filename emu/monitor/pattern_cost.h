/* What an extended regular expression would cost the C library, which cannot be interrupted. */
#ifndef EMU_MONITOR_PATTERN_COST_H
#define EMU_MONITOR_PATTERN_COST_H

#include <stdbool.h>

/* Both figures are of the pattern with its counted repeats written out, as the library does. */
typedef struct PatternCost {
    double size;
    /* Anchors, and places with more than one way to match nothing: each can double the time. */
    double empty_choices;
    bool may_be_empty;
} PatternCost;

/* Takes any text, well formed or not. */
PatternCost pattern_cost(const char *source);

#endif
