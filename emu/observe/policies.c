#include "emu/observe/policies.h"

#include "guestos/include/observer.h"

#define NO_REFERENCE_BIT                                                                           \
    .invalidated = "made invalid",                                                                 \
    .reclaimable = "In memory but invalid: read ahead, or being written out",                      \
    .working = "below lotsfree, so pages are taken", .resting = "the pagedaemon rests"

#define ONE_HAND                                                                                   \
    .back_hand = "hand", .invalidated = "made invalid by the hand",                                \
    .reclaimable = "Made invalid by the hand, to learn whether it is still in use",                \
    .working = "below lotsfree, so the hand moves", .resting = "the hand rests"

static const PolicyWords policies[OBSERVER_REPLACE_COUNT] = {
    [OBSERVER_REPLACE_CLOCK] =
        {
            .summary =
                "When free memory runs short the front hand marks pages invalid. Those still "
                "untouched when the back hand arrives go to the free list.",
            .front_hand = "front hand",
            .back_hand = "back hand",
            .invalidated = "made invalid by the front hand",
            .reclaimable = "Made invalid by the front hand, to learn whether it is still in use",
            .working = "below lotsfree, so the hands move",
            .resting = "the hands rest",
        },
    [OBSERVER_REPLACE_ONE_HAND] =
        {
            .summary =
                "When free memory runs short the clock's one hand marks pages invalid. Those "
                "still untouched a whole turn later go to the free list.",
            ONE_HAND,
        },
    [OBSERVER_REPLACE_STEALER] =
        {
            .summary =
                "From desfree up to lotsfree, the page stealer walks each region and marks pages "
                "invalid. Those untouched for several passes are freed.",
            .invalidated = "made invalid by the page stealer, at age 0",
            .reclaimable = "Made invalid by the page stealer: it ages until it is touched",
            .working = "the stealer works up to lotsfree",
            .resting = "the stealer rests until desfree",
        },
    [OBSERVER_REPLACE_NRU] =
        {
            .summary =
                "When free memory runs short one hand marks pages invalid. The other frees the "
                "best of the next few: unused before used, then clean before modified.",
            .front_hand = "clearing hand",
            .back_hand = "choosing hand",
            .invalidated = "made invalid by the clearing hand",
            .reclaimable = "Made invalid by the clearing hand, to learn whether it is still in use",
            .working = "below lotsfree, so the hands move",
            .resting = "the hands rest",
        },
    [OBSERVER_REPLACE_FIFO] =
        {
            .summary =
                "When free memory runs short the pages that have been in memory longest go to "
                "the free list, whether or not they are in use.",
            NO_REFERENCE_BIT,
        },
    [OBSERVER_REPLACE_RANDOM] =
        {
            .summary = "When free memory runs short pages chosen at random go to the free list, "
                       "whether or not they are in use.",
            NO_REFERENCE_BIT,
        },
    [OBSERVER_REPLACE_WORKING_SET] =
        {
            .summary = "When free memory runs short the hand marks pages invalid. Those that their "
                       "process runs for long without touching go to the free list.",
            ONE_HAND,
        },
};

const PolicyWords *policy_words(uint32_t replacement)
{
    return &policies[replacement < OBSERVER_REPLACE_COUNT ? replacement : OBSERVER_REPLACE_CLOCK];
}

const char *steal_phrase(uint32_t reason)
{
    static const char *const phrases[OBSERVER_STEAL_COUNT] = {
        [OBSERVER_STEAL_UNUSED] = "taken by the clock, having gone unused",
        [OBSERVER_STEAL_OVER_LIMIT] = "taken, since its process is over its resident limit",
        [OBSERVER_STEAL_ADVISED] = "taken, on its process's own advice",
        [OBSERVER_STEAL_AGED] = "taken by the page stealer, having aged unused",
        [OBSERVER_STEAL_UNUSED_CLEAN] = "taken as not recently used, and clean",
        [OBSERVER_STEAL_UNUSED_DIRTY] = "taken as not recently used, though modified",
        [OBSERVER_STEAL_USED_CLEAN] = "taken as clean, since no candidate was unused",
        [OBSERVER_STEAL_USED_DIRTY] = "taken, since every candidate was used and modified",
        [OBSERVER_STEAL_OLDEST] = "taken as the page longest in memory",
        [OBSERVER_STEAL_RANDOM] = "taken at random",
        [OBSERVER_STEAL_LEFT_WORKING_SET] = "taken, having left its working set",
        [OBSERVER_STEAL_FROM_WORKING_SET] = "taken from a working set, since they do not all fit",
    };
    return phrases[reason < OBSERVER_STEAL_COUNT ? reason : OBSERVER_STEAL_UNUSED];
}
