/*
 * Any page at all. It knows nothing, so no pattern of references is its worst: a loop over slightly
 * more than memory, which defeats the others, keeps most of its pages. Every boot draws the same.
 */
#include "vm/replace.h"

/* A linear congruential generator, whose high bits are the good ones. */
static int32_t draw(void)
{
    static uint32_t state;
    state = state * 69069 + 1;
    return state >> 8;
}

/* Draws a cluster, and takes its page if it has one. */
static void step(void)
{
    Page page;
    if (page_under_hand(&page, 1 + draw() % (ncmap - 1))) {
        take_page(&page, REASON("random", "taken at random"));
    }
    enforce_limits();
}

const Replacement random_choice = {
    .about =
        {
            .name = "random",
            .summary = "When free memory runs short pages chosen at random go to the free list, "
                       "whether or not they are in use.",
            .source = HERE,
            .invalidated = "made invalid",
            .reclaimable = "In memory but invalid: read ahead, or being written out",
            .working = "below lotsfree, so pages are taken",
            .resting = "the pagedaemon rests",
        },
    .step = step,
};
