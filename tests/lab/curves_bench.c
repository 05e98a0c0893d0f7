/* Times the LRU and optimal curves of 10 and of 100 million references, in processor seconds. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

#include "emu/lab/allocate.h"
#include "emu/lab/distances.h"

enum {
    PAGES = 16384, /* 16 MB of clusters */
    SHORT = 10 * 1000 * 1000,
    LONG = 10 * SHORT,
    PHASE = 1000 * 1000,
    WORKING_SET = 2048,
    MOST_SECONDS = 60,
    MOST_MEGABYTES = 1000,
    MOST_RATIO = 13,
};

/* Like a program, but with far less locality: of 16 references, 8 go to a loop of code, 4 to a
 * stack, 2 to a working set that moves, 1 to a sweep of all memory, and 1 anywhere. */
static uint32_t page_at(uint32_t time)
{
    const uint32_t random = hash_of(time);
    if (time % 2 == 0) {
        return time / 64 % 24;
    }
    if (time % 4 == 1) {
        return PAGES - 1 - random % 4;
    }
    if (time % 8 == 3) {
        return (hash_of(time / PHASE) + random % WORKING_SET) % PAGES;
    }
    return time % 16 == 7 ? time / 16 % PAGES : random % PAGES;
}

static double time_curves(const References *references)
{
    static uint64_t lru[PAGES + 1];
    static uint64_t optimal[PAGES + 1];
    const clock_t start = clock();
    count_stack_faults(references, lru, optimal);
    const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    printf("%9zu references: %6.2f s; in %d frames LRU faults %llu times, optimal %llu\n",
           references->count, seconds, PAGES / 4, (unsigned long long)lru[PAGES / 4],
           (unsigned long long)optimal[PAGES / 4]);
    return seconds;
}

int main(void)
{
    uint32_t *pages = allocate(LONG, sizeof *pages);
    for (uint32_t time = 0; time < LONG; time++) {
        pages[time] = page_at(time);
    }
    const double short_time = time_curves(&(References){pages, SHORT, PAGES, NULL});
    const double long_time = time_curves(&(References){pages, LONG, PAGES, NULL});
    free(pages);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    const long megabytes = usage.ru_maxrss / 1024;
    const bool met = long_time < MOST_SECONDS && megabytes < MOST_MEGABYTES &&
                     long_time <= MOST_RATIO * short_time;
    printf("ten times the trace takes %.1f times the time; %ld MB at most, with the trace\n"
           "the targets (%d s, %d MB, %d times) are %s\n",
           long_time / short_time, megabytes, MOST_SECONDS, MOST_MEGABYTES, MOST_RATIO,
           met ? "met" : "MISSED");
    return !met;
}
