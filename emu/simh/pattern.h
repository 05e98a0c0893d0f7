/* The regular expressions of EXPECT -R: POSIX's extended ones, with the commonest of Perl's
 * escapes. */
#ifndef EMU_SIMH_PATTERN_H
#define EMU_SIMH_PATTERN_H

#include <stddef.h>

#include "emu/base/error.h"

enum { PATTERN_REACH = 256, PATTERN_GROUP_LIMIT = 10 };

typedef struct SimhPattern SimhPattern;

typedef struct PatternMatch {
    struct {
        const char *start;
        size_t length;
    } groups[PATTERN_GROUP_LIMIT]; /* the first is the whole match */
    size_t group_count;
} PatternMatch;

/* NULL, with `error`, if it is malformed or would take too long. */
SimhPattern *pattern_create(const char *source, bool ignores_case, Error *error);

/* Accepts NULL. */
void pattern_destroy(SimhPattern *pattern);

/* Looks in the last PATTERN_REACH bytes of `text`. */
bool pattern_find(const SimhPattern *pattern, const char *text, PatternMatch *match);

#endif
