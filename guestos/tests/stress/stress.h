/* The seeded stress: workers that together use four times the machine's memory, and act at random
 * while they check every page that they touch. */
#ifndef GUEST_TESTS_STRESS_H
#define GUEST_TESTS_STRESS_H

#include <stdbool.h>
#include <stdint.h>

#define PROGRAM "/tests/stress"

/* heap.c: a worker's clusters, and a record of what each should hold. Whatever finds a wrong word
 * exits with a complaint. */

typedef struct Run {
    int first, count;
} Run;

void heap_start(int most_clusters);
int heap_size(void);
/* Clusters that are added must hold zeros. */
void heap_resize(int clusters);
void *heap_address(Run run);
void heap_check(Run run);
/* Checks the clusters, then gives them new contents. */
void heap_change(Run run);

/* mappings.c: the same for a worker's mappings. */

void mappings_make_common_file(void);
void mappings_start(int worker);
void mappings_check(void);
/* These are actions. */
void mappings_change(void);
void mappings_fork(void);
void mappings_rearrange(void);
void mappings_use_common_file(void);

/* worker.c */

/* Exits with a complaint unless it holds. */
void require(bool holds, const char *what);

void seed_choices(uint32_t seed);
/* A random number below the limit. */
int choose(int limit);

/* Grows to `clusters`, writes a byte to `arrivals`, and goes on once `gate` is closed. */
_Noreturn void work(int clusters, bool may_fork_when_large, int arrivals, int gate);
/* What the program does when a worker executes it. Returns the exit status. */
int be_executed(char **argv);

#endif
