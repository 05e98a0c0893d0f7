/*
 * The clock with one hand, which clears a page's reference bit on one turn and frees the page on
 * the next if the bit is still clear. So the larger memory is, the longer a shortage waits for its
 * first page: that is what a second hand cures.
 */
#include "vm/replace.h"

static void step(void)
{
    Page page;
    advance_back_hand();
    if (!page_under_hand(&page, backhand)) {
        return;
    }
    if (is_referenced(&page)) {
        clear_reference(&page);
    } else {
        take_page(&page, OBSERVER_STEAL_UNUSED);
    }
}

/* It takes two visits to do what two hands do in one step. */
const Replacement one_handed_clock = {.step = step, .pace = 2, .low_water = &lotsfree};
