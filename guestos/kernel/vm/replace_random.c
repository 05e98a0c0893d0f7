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

static void step(void)
{
    Page page;
    if (page_under_hand(&page, 1 + draw() % (ncmap - 1))) {
        take_page(&page, OBSERVER_STEAL_RANDOM);
    }
    enforce_limits();
}

const Replacement random_choice = {.step = step, .pace = 1, .low_water = &lotsfree};
