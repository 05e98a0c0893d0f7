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

/* Puts every cluster on the ring, in order. */
static void start(void)
{
    Link *queue = replacement_notes;
    for (int index = 0; index < ncmap; index++) {
        queue[index] = (Link){.next = index + 1, .previous = index - 1};
    }
    queue[0].previous = ncmap - 1;
    queue[ncmap - 1].next = 0;
}

/* Makes the cluster the youngest. */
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

/* Takes the oldest page. Its cluster goes to the tail even if it cannot be taken. */
static void step(void)
{
    const Link *queue = replacement_notes;
    int oldest = queue[0].next;
    Page page;
    move_to_tail(&cmap[oldest]);
    if (page_under_hand(&page, oldest)) {
        take_page(&page, REASON("oldest", "taken as the page longest in memory"));
    }
    enforce_limits();
}

const Replacement first_in_first_out = {
    .about =
        {
            .name = "fifo",
            .summary = "When free memory runs short the pages that have been in memory longest go "
                       "to the free list, whether or not they are in use.",
            .source = HERE,
            .invalidated = "made invalid",
            .reclaimable = "In memory but invalid: read ahead, or being written out",
            .working = "below lotsfree, so pages are taken",
            .resting = "the pagedaemon rests",
            .note_size = sizeof(Link),
        },
    .step = step,
    .start = start,
    .arrived = move_to_tail,
};
