/*
 * The clock with one hand, which clears a page's reference bit on one turn and frees the page on
 * the next if the bit is still clear. So the larger memory is, the longer a shortage waits for its
 * first page: that is what a second hand cures.
 */
#include "vm/replace.h"

/* Moves the hand on. A page in use there gets another turn, and any other is taken. */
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
        take_page(&page, REASON("unused", "taken by the clock, having gone unused"));
    }
}

/* It takes two visits to do what two hands do in one step. */
const Replacement one_handed_clock = {
    .about =
        {
            .name = "onehand",
            .summary = "When free memory runs short the clock's one hand marks pages invalid. "
                       "Those still untouched a whole turn later go to the free list.",
            .source = HERE,
            .back_hand = "hand",
            .invalidated = "made invalid by the hand",
            .reclaimable = "Made invalid by the hand, to learn whether it is still in use",
            .working = "below lotsfree, so the hand moves",
            .resting = "the hand rests",
        },
    .step = step,
    .pace = 2,
};
