/* The kernel's page replacement policy, in words. */
#ifndef EMU_OBSERVE_POLICIES_H
#define EMU_OBSERVE_POLICIES_H

#include <stdint.h>

typedef struct PolicyWords {
    const char *summary;    /* a sentence or two */
    const char *front_hand; /* the names of its hands, or NULL for one that it lacks */
    const char *back_hand;
    const char *invalidated; /* what happens to a page whose reference bit it clears */
    const char *reclaimable; /* why a page that is not free may be invalid */
    const char *working;     /* the pagedaemon's two states */
    const char *resting;
} PolicyWords;

/* For an ObserverReplacement. Any other number gives the two-handed clock's. */
const PolicyWords *policy_words(uint32_t replacement);

/* What happened to a page that was taken for an ObserverSteal; likewise. */
const char *steal_phrase(uint32_t reason);

#endif
