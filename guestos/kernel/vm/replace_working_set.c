/*
 * A working set for each process: the pages that it has used in its last `wswindow` ticks of
 * processor time. A process that waits for the processor or the disk does not age, so a busy
 * neighbour cannot push its pages out. One hand sweeps the core map, notes the owner's time on each
 * page that has been used, and frees those whose note is older than the window.
 *
 * When the working sets do not fit, free memory falls, and it is for the swapper to remove one.
 * Below minfree the hand cannot wait for that, and takes any page unused since its last turn.
 */
#include "vm/replace.h"

#include "kern/tunable.h"

TUNABLE(wswindow, 100, 1, 360000, ANY_TIME, "ticks of its own time that make a working set");

/* A text or a mapped page may have many users, so it lives in real time. */
static bool has_one_owner(const Cmap *cluster)
{
    return cluster->c_type == CDATA || cluster->c_type == CSTACK;
}

/* The time by which the page ages, in ticks. */
static uint32_t owners_time(const Cmap *cluster)
{
    return has_one_owner(cluster) ? proc[cluster->c_ndx].p_holder->p_ticks : ticks_since_boot;
}

/* The note on a cluster: its owner's time when it was last seen in use. */
static uint32_t *last_use(const Cmap *cluster)
{
    return (uint32_t *)replacement_notes + (cluster - cmap);
}

/* Notes that the page is in use now. */
static void note_use(const Cmap *cluster)
{
    *last_use(cluster) = owners_time(cluster);
}

/*
 * Whether the page was used within the window. Whole seconds of sleep count too, or an idle process
 * would keep its pages for ever.
 */
static bool is_in_working_set(const Page *page, const Cmap *cluster)
{
    uint32_t slept = has_one_owner(cluster) ? MAX(page->process->p_slptime - 1, 0) * HZ : 0;
    return owners_time(cluster) - *last_use(cluster) + slept <= (uint32_t)wswindow;
}

/* Moves the hand on, and notes the page's use or takes it. */
static void step(void)
{
    Page page;
    advance_back_hand();
    if (!page_under_hand(&page, backhand)) {
        return;
    }
    const Cmap *cluster = &cmap[backhand];
    if (is_referenced(&page)) {
        note_use(cluster);
        clear_reference(&page);
    } else if (!is_in_working_set(&page, cluster)) {
        take_page(&page, REASON("left-working-set", "taken, having left its working set"));
    } else if (freemem < minfree || !memory_available()) {
        take_page(&page, REASON("from-working-set",
                                "taken from a working set, since they do not all fit"));
    }
}

static const PageValue page_values[] = {
    {"last use",
     "its owner's time when it was last seen in use",
     OBSERVER_UNIT_TICKS,
     {0, sizeof(uint32_t)}},
    {0},
};

const Replacement working_set = {
    .about =
        {
            .name = "workingset",
            .summary = "When free memory runs short the hand marks pages invalid. Those that their "
                       "process runs for long without touching go to the free list.",
            .source = HERE,
            .back_hand = "hand",
            .invalidated = "made invalid by the hand",
            .reclaimable = "Made invalid by the hand, to learn whether it is still in use",
            .working = "below lotsfree, so the hand moves",
            .resting = "the hand rests",
            .note_size = sizeof(uint32_t),
            .page_values = page_values,
        },
    .step = step,
    .pace = 2,
    .arrived = note_use,
};
