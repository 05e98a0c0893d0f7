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

/* The page's class, from 0 to 3. */
static int class_of(const Page *page)
{
    int use = page->owner->use(page);
    return (use & PAGE_REFERENCED ? 2 : 0) + (use & PAGE_MODIFIED ? 1 : 0);
}

/* What to say of a victim from this class. */
static const Reason *reason_for_class(int class)
{
    switch (class) {
    case 0:
        return REASON("unused-clean", "taken as not recently used, and clean");
    case 1:
        return REASON("unused-dirty", "taken as not recently used, though modified");
    case 2:
        return REASON("used-clean", "taken as clean, since no candidate was unused");
    default:
        return REASON("used-dirty", "taken, since every candidate was used and modified");
    }
}

/* Moves the back hand over the next few pages, and takes the first of the lowest class. */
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
        take_page(&victim, reason_for_class(lowest));
    }
}

/* Takes one page, and clears one reference bit. */
static void step(void)
{
    take_from_lowest_class();
    Page page;
    fronthand = fronthand + 1 < ncmap ? fronthand + 1 : 1;
    if (page_under_hand(&page, fronthand)) {
        clear_reference(&page);
    }
}

const Replacement not_recently_used = {
    .about =
        {
            .name = "nru",
            .summary = "When free memory runs short one hand marks pages invalid. The other frees "
                       "the best of the next few: unused before used, then clean before modified.",
            .source = HERE,
            .front_hand = "clearing hand",
            .back_hand = "choosing hand",
            .invalidated = "made invalid by the clearing hand",
            .reclaimable = "Made invalid by the clearing hand, to learn whether it is still in use",
            .working = "below lotsfree, so the hands move",
            .resting = "the hands rest",
        },
    .step = step,
};
