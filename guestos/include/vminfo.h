/* The library's side of <sys/vmstat.h>. All but the first two exit with a complaint on failure. */
#ifndef GUEST_VMINFO_H
#define GUEST_VMINFO_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/vmstat.h>

#define PAGES_PER_KB 2

/* Fails with ENODEV under a kernel that lacks the call. */
int vminfo(int what, int which, void *buffer, int size);

/* Returns every record, in memory from malloc, and their number; or NULL with errno set. */
void *try_vm_records(int what, int which, size_t record_size, int *count);
void *vm_records(int what, size_t record_size, int *count);

struct vm_summary vm_summary(void);

/* Percentages: of what is allocated, the part unused; of what is free, the part in small pieces. */
struct vm_fragmentation {
    int internal;
    int external;
};

struct vm_fragmentation vm_swap_fragmentation(const struct vm_summary *summary);
struct vm_fragmentation vm_usrpt_fragmentation(const struct vm_summary *summary);

/* Returns false if there is no such process. */
bool vm_find_process(int pid, struct vm_process *process);

/* The values of all the counters at one moment. Taking them needs no memory from the heap. */
struct vm_counters {
    int count;
    struct vm_counter counters[80];
};

void vm_read_counters(struct vm_counters *counters);
uint32_t vm_counter(const struct vm_counters *counters, const char *name);

/* Returns the index of a tunable and fills in its record. */
int vm_find_tunable(const char *name, struct vm_tunable *tunable);

#endif
