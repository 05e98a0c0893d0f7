/* A reference keeps its page in the set until the window has passed or the page is used again. So
 * the gaps between the uses of each page are all that is needed. */
#include "emu/lab/working_set.h"

#include <stdlib.h>

#include "emu/lab/allocate.h"

/* The gaps that fit in one window and in no shorter one. */
typedef struct Gaps {
    uint64_t count;
    uint64_t total_length;
    uint64_t hits; /* those that end in a reference, and not with the string */
} Gaps;

static Gaps *add_gap(Gaps *gaps, const WorkingSet *windows, size_t count, uint64_t length)
{
    size_t shortest = 0;
    while (shortest < count && windows[shortest].length < length) {
        shortest++;
    }
    gaps[shortest].count++;
    gaps[shortest].total_length += length;
    return &gaps[shortest];
}

void measure_working_sets(const References *references, WorkingSet *windows, size_t count)
{
    Gaps *gaps = allocate(count + 1, sizeof *gaps);
    size_t *last_use = allocate(references->distinct, sizeof *last_use);
    for (size_t time = 1; time <= references->count; time++) {
        size_t *last = &last_use[references->pages[time - 1]];
        if (*last != 0) {
            add_gap(gaps, windows, count, time - *last)->hits++;
        }
        *last = time;
    }
    for (uint32_t page = 0; page < references->distinct; page++) {
        if (last_use[page] != 0) {
            add_gap(gaps, windows, count, references->count + 1 - last_use[page]);
        }
    }
    Gaps within = {0};
    for (size_t i = 0; i < count; i++) {
        within.count += gaps[i].count;
        within.total_length += gaps[i].total_length;
        within.hits += gaps[i].hits;
        windows[i].page_time =
            within.total_length + (references->count - within.count) * windows[i].length;
        windows[i].faults = references->count - within.hits;
    }
    free(gaps);
    free(last_use);
}
