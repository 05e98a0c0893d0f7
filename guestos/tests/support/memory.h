/* For tests that force the memory system down one path, and check its counters. */
#ifndef GUEST_TESTS_MEMORY_H
#define GUEST_TESTS_MEMORY_H

#include <pattern.h>
#include <vminfo.h>

#include "tests/support/child.h"

/* `counted` is the growth of a counter since `start_counting`. */
void start_counting(void);
int counted(const char *name);
/* Checks that a counter has grown by at least so much. */
bool check_counted(const char *name, int least, const char *reason);

int tunable(const char *name);
/* Sets a tunable, and returns its old value. */
int tune(const char *name, int value);

/* Whether a process is swapped out. */
bool is_out(pid_t pid);
/* Makes memory seem short and two seconds a long sleep, until a sleeper is swapped out. */
bool is_swapped_for_sleeping(pid_t pid);

/* How many of this process's clusters, in a range, are in a state such as VM_PAGE_ON_SWAP. */
int clusters_in_state(const void *start, int kilobytes, int state);
/* Returns NULL if none in the range is locked. */
const void *find_locked_cluster(const void *start, int kilobytes);
uint32_t frame_of(const void *address);

/* A child that has grown, has written a pattern over the start of that, and now sleeps. */
struct sleeper {
    pid_t pid;
    int alarm;
};

struct sleeper start_sleeper(int kilobytes, int written_kilobytes);
/* The same, but it writes only its last cluster and one in every `stride` before that. */
struct sleeper start_sparse_sleeper(int kilobytes, int stride);
/* Has it check its pattern and exit. */
bool wakes_intact(struct sleeper sleeper);

/* Has a child use more memory than there is, so that the free list keeps nothing of before. */
void flood_memory(void);

/* What processes have taken from the system. */
struct holdings {
    int processes, texts, objects, swap, table_entries;
};

struct holdings holdings(void);
/* Whether it is all as before, apart from what this process has grown by. Notes what is not. */
bool all_given_back(struct holdings before);

#endif
