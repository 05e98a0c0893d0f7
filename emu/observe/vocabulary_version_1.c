/* Version 1 of the observer's table gave its policies and reasons only numbers. These were they. */
#include <string.h>

#include "emu/observe/vocabulary.h"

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
            .name = "clock",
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
            .name = "onehand",
            .summary =
                "When free memory runs short the clock's one hand marks pages invalid. Those "
                "still untouched a whole turn later go to the free list.",
            ONE_HAND,
        },
    [OBSERVER_REPLACE_STEALER] =
        {
            .name = "sysv",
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
            .name = "nru",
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
            .name = "fifo",
            .summary =
                "When free memory runs short the pages that have been in memory longest go to "
                "the free list, whether or not they are in use.",
            NO_REFERENCE_BIT,
        },
    [OBSERVER_REPLACE_RANDOM] =
        {
            .name = "random",
            .summary = "When free memory runs short pages chosen at random go to the free list, "
                       "whether or not they are in use.",
            NO_REFERENCE_BIT,
        },
    [OBSERVER_REPLACE_WORKING_SET] =
        {
            .name = "workingset",
            .summary = "When free memory runs short the hand marks pages invalid. Those that their "
                       "process runs for long without touching go to the free list.",
            ONE_HAND,
        },
};

static const Reason reasons[OBSERVER_STEAL_COUNT] = {
    {OBSERVER_STEAL_UNUSED, "unused", "taken by the clock, having gone unused", NULL},
    {OBSERVER_STEAL_OVER_LIMIT, "over-limit", "taken, since its process is over its resident limit",
     NULL},
    {OBSERVER_STEAL_ADVISED, "advised", "taken, on its process's own advice", NULL},
    {OBSERVER_STEAL_AGED, "aged", "taken by the page stealer, having aged unused", NULL},
    {OBSERVER_STEAL_UNUSED_CLEAN, "unused-clean", "taken as not recently used, and clean", NULL},
    {OBSERVER_STEAL_UNUSED_DIRTY, "unused-dirty", "taken as not recently used, though modified",
     NULL},
    {OBSERVER_STEAL_USED_CLEAN, "used-clean", "taken as clean, since no candidate was unused",
     NULL},
    {OBSERVER_STEAL_USED_DIRTY, "used-dirty", "taken, since every candidate was used and modified",
     NULL},
    {OBSERVER_STEAL_OLDEST, "oldest", "taken as the page longest in memory", NULL},
    {OBSERVER_STEAL_RANDOM, "random", "taken at random", NULL},
    {OBSERVER_STEAL_LEFT_WORKING_SET, "left-working-set", "taken, having left its working set",
     NULL},
    {OBSERVER_STEAL_FROM_WORKING_SET, "from-working-set",
     "taken from a working set, since they do not all fit", NULL},
};

void vocabulary_of_version_1(Vocabulary *vocabulary)
{
    memcpy(vocabulary->policies, policies, sizeof policies);
    memcpy(vocabulary->reasons, reasons, sizeof reasons);
    vocabulary->policy_count = OBSERVER_REPLACE_COUNT;
    vocabulary->reason_count = OBSERVER_STEAL_COUNT;
}
