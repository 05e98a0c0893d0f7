/*
 * Not recently used. A page's two bits put it in one of four classes:
 *
 *   0 unused and clean    1 unused and modified    2 used and clean    3 used and modified
 *
 * and the victim comes from the lowest, since a clean page costs no write. The front hand clears
 * the reference bits in turn. The back hand looks for the victim, among a few pages at a time: to
 * search all of memory for each would leave this processor time for nothing else.
 */
#include "vm/replace.h"

#define CANDIDATES 16
#define NO_CLASS 4

static int class_of(const Page *page)
{
    return 2 * is_referenced(page) + is_modified(page);
}

static void take_from_lowest_class(void)
{
    Page victim;
    int lowest = NO_CLASS;
    for (int left = CANDIDATES; left > 0 && lowest > 0; left--) {
        Page page;
        advance_back_hand();
        if (!(cmap[backhand].c_flags & C_STOLEN) && page_under_hand(&page, backhand) &&
            class_of(&page) < lowest) {
            lowest = class_of(&page);
            victim = page;
        }
    }
    if (lowest != NO_CLASS) {
        take_page(&victim, OBSERVER_STEAL_UNUSED_CLEAN + lowest);
    }
}

static void step(void)
{
    take_from_lowest_class();
    Page page;
    fronthand = fronthand + 1 < ncmap ? fronthand + 1 : 1;
    if (page_under_hand(&page, fronthand)) {
        clear_reference(&page);
    }
}

const Replacement not_recently_used = {.step = step, .pace = 1, .low_water = &lotsfree};
