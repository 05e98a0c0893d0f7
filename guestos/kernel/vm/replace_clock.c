/*
 * The two-handed clock, as in 4.3BSD.
 *
 * Two hands sweep the core map, a fixed distance apart. The front one clears each page's reference
 * bit; if it is still clear when the back one arrives, the page is not in use and is freed. Their
 * distance divided by their speed is how long a page has to show that it is in use.
 */
#include "vm/replace.h"

#include "kern/tunable.h"

TUNABLE(handspread, AUTOMATIC, 1, MAX_MEMORY / CLBYTES, ANY_TIME,
        "clusters between the clock's hands");

static void place_front_hand(void)
{
    int32_t clusters = ncmap - 1;
    fronthand = backhand + MIN(handspread, clusters - 1);
    if (fronthand > clusters) {
        fronthand -= clusters;
    }
}

static void start(void)
{
    backhand = 1;
    place_front_hand();
}

static void step(void)
{
    Page page;
    if (page_under_hand(&page, fronthand)) {
        clear_reference(&page);
    }
    if (page_under_hand(&page, backhand) && !is_referenced(&page)) {
        take_page(&page, OBSERVER_STEAL_UNUSED);
    }
    advance_back_hand();
    place_front_hand();
}

const Replacement two_handed_clock = {
    .step = step, .pace = 1, .low_water = &lotsfree, .start = start};
