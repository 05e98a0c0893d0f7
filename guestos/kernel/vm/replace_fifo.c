/*
 * First in, first out: the page that left the free list longest ago goes back to it, however much
 * it is used. It needs no reference bit. A busy page is soon reclaimed, and so starts again.
 */
#include "vm/replace.h"

/* All clusters are on a ring through element 0, the oldest first. */
typedef struct Link {
    uint16_t next;
    uint16_t previous;
} Link;

static void start(void)
{
    Link *queue = replacement_notes;
    for (int index = 0; index < ncmap; index++) {
        queue[index] = (Link){.next = index + 1, .previous = index - 1};
    }
    queue[0].previous = ncmap - 1;
    queue[ncmap - 1].next = 0;
}

static void move_to_tail(const Cmap *cluster)
{
    Link *queue = replacement_notes;
    int index = cluster - cmap;
    queue[queue[index].previous].next = queue[index].next;
    queue[queue[index].next].previous = queue[index].previous;
    queue[index] = (Link){.next = 0, .previous = queue[0].previous};
    queue[queue[0].previous].next = index;
    queue[0].previous = index;
}

static void step(void)
{
    const Link *queue = replacement_notes;
    int oldest = queue[0].next;
    Page page;
    move_to_tail(&cmap[oldest]);
    if (page_under_hand(&page, oldest)) {
        take_page(&page, OBSERVER_STEAL_OLDEST);
    }
    enforce_limits();
}

const Replacement first_in_first_out = {
    .step = step,
    .pace = 1,
    .low_water = &lotsfree,
    .bytes_per_cluster = sizeof(Link),
    .start = start,
    .arrived = move_to_tail,
};
