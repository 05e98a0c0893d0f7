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

static uint32_t owners_time(const Cmap *cluster)
{
    return has_one_owner(cluster) ? proc[cluster->c_ndx].p_holder->p_ticks : ticks_since_boot;
}

static uint32_t *last_use(const Cmap *cluster)
{
    return (uint32_t *)replacement_notes + (cluster - cmap);
}

static void note_use(const Cmap *cluster)
{
    *last_use(cluster) = owners_time(cluster);
}

/* Whole seconds of sleep count too, or an idle process would keep its pages for ever. */
static bool is_in_working_set(const Page *page, const Cmap *cluster)
{
    uint32_t slept = has_one_owner(cluster) ? MAX(page->process->p_slptime - 1, 0) * HZ : 0;
    return owners_time(cluster) - *last_use(cluster) + slept <= (uint32_t)wswindow;
}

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
        take_page(&page, OBSERVER_STEAL_LEFT_WORKING_SET);
    } else if (freemem < minfree || !memory_available()) {
        take_page(&page, OBSERVER_STEAL_FROM_WORKING_SET);
    }
}

const Replacement working_set = {
    .step = step,
    .pace = 2,
    .low_water = &lotsfree,
    .bytes_per_cluster = sizeof(uint32_t),
    .arrived = note_use,
};
