/*
 * The two-handed clock: Berkeley's algorithm, as in 4.3BSD.
 *
 * Two hands sweep the core map, a fixed distance apart. The front one clears each page's reference
 * bit; if it is still clear when the back one arrives, the page is not in use and is freed. Their
 * distance divided by their speed is how long a page has to show that it is in use.
 */
#include "vm/replace.h"

#include "kern/tunable.h"

TUNABLE(handspread, AUTOMATIC, 1, MAX_MEMORY / CLBYTES, ANY_TIME,
        "clusters between the clock's hands");

/* Puts the front hand handspread clusters ahead of the back one. */
static void place_front_hand(void)
{
    int32_t clusters = ncmap - 1;
    fronthand = backhand + MIN(handspread, clusters - 1);
    if (fronthand > clusters) {
        fronthand -= clusters;
    }
}

/* Puts the hands at the start of the core map. */
static void start(void)
{
    backhand = 1;
    place_front_hand();
}

/* Deals with the page under each hand, and moves both on by one cluster. */
static void step(void)
{
    Page page;
    if (page_under_hand(&page, fronthand)) {
        clear_reference(&page);
    }
    if (page_under_hand(&page, backhand) && !is_referenced(&page)) {
        take_page(&page, REASON("unused", "taken by the clock, having gone unused"));
    }
    advance_back_hand();
    place_front_hand();
}

const Replacement two_handed_clock = {
    .about =
        {
            .name = "clock",
            .summary = "When free memory runs short the front hand marks pages invalid. Those "
                       "still untouched when the back hand arrives go to the free list.",
            .source = HERE,
            .front_hand = "front hand",
            .back_hand = "back hand",
            .invalidated = "made invalid by the front hand",
            .reclaimable = "Made invalid by the front hand, to learn whether it is still in use",
            .working = "below lotsfree, so the hands move",
            .resting = "the hands rest",
        },
    .step = step,
    .start = start,
};
