/* For tests of the memory system. */
#include "tests/support/memory.h"

#include <err.h>
#include <lesson.h>
#include <stdlib.h>

#define MOST_CLUSTERS 2048

static struct vm_counters at_start, latest;
static struct vm_page pages[MOST_CLUSTERS];

void start_counting(void)
{
    vm_read_counters(&latest); /* so that its own pages are not counted */
    vm_read_counters(&at_start);
}

int counted(const char *name)
{
    vm_read_counters(&latest);
    return vm_counter(&latest, name) - vm_counter(&at_start, name);
}

bool check_counted(const char *name, int least, const char *reason)
{
    const int growth = counted(name);
    const bool enough = check(growth >= least, "%s: %s", name, reason);
    if (!enough) {
        note("it grew by %d, and should have by %d", growth, least);
    }
    return enough;
}

int tunable(const char *name)
{
    struct vm_tunable found;
    vm_find_tunable(name, &found);
    return found.value;
}

int tune(const char *name, int value)
{
    struct vm_tunable found;
    if (vminfo(VMINFO_SET_TUNABLE, vm_find_tunable(name, &found), NULL, value) < 0) {
        err(1, "%s=%d", name, value);
    }
    return found.value;
}

bool is_out(pid_t pid)
{
    struct vm_process process;
    return vm_find_process(pid, &process) && (process.flags & (SLOAD | SSWAP)) == 0;
}

bool is_swapped_for_sleeping(pid_t pid)
{
    const int maxslp = tune("maxslp", 2), desfree = tune("desfree", vm_summary().paged);
    for (int naps = 0; naps < 100 && !is_out(pid); naps++) {
        sleep_milliseconds(200);
    }
    tune("maxslp", maxslp);
    tune("desfree", desfree);
    return is_out(pid);
}

/* Returns how many of this process's clusters `pages` now describes. */
static int read_pages(void)
{
    const int count = vminfo(VMINFO_PAGES, getpid(), pages, sizeof pages);
    if (count < 0 || count > MOST_CLUSTERS) {
        errx(1, "cannot list the pages");
    }
    return count;
}

static bool is_within(const struct vm_page *page, const void *start, int kilobytes)
{
    return page->address - (uintptr_t)start < (uint32_t)kilobytes * KB;
}

int clusters_in_state(const void *start, int kilobytes, int state)
{
    int found = 0;
    for (int i = read_pages(); i-- > 0;) {
        found += is_within(&pages[i], start, kilobytes) && pages[i].state == state;
    }
    return found;
}

const void *find_locked_cluster(const void *start, int kilobytes)
{
    for (int i = read_pages(); i-- > 0;) {
        if (is_within(&pages[i], start, kilobytes) && pages[i].locked) {
            return (const void *)pages[i].address;
        }
    }
    return NULL;
}

uint32_t frame_of(const void *address)
{
    for (int i = read_pages(); i-- > 0;) {
        if ((uintptr_t)address - pages[i].address < KB) {
            return pages[i].place;
        }
    }
    return 0;
}

void flood_memory(void)
{
    const pid_t child = vfork();
    if (child == 0) {
        char size[12];
        snprintf(size, sizeof size, "%d", 3 * vm_summary().paged / PAGES_PER_KB);
        dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
        execv("/bin/sweep", (char *[]){(char *)"sweep", size, (char *)"1", NULL});
        _exit(1);
    }
    if (status_of(child) != 0) {
        errx(1, "sweep failed");
    }
}

/* The page tables of the living are left out: they never shrink, and may be swapped out. So are
 * shared chunks, which this process may still name; the invariant checker counts those. */
struct holdings holdings(void)
{
    static struct vm_process processes[64];
    struct holdings held = {
        .processes = vminfo(VMINFO_PROCESSES, 0, processes, sizeof processes),
        .texts = vminfo(VMINFO_TEXTS, 0, NULL, 0),
    };
    const struct vm_summary summary = vm_summary();
    held.objects = summary.objects;
    held.swap = summary.swap_size - summary.swap_free - summary.swap_shared;
    held.swap -= tunable("swap") != 0 ? summary.swap_segments : 0; /* lazy: it grows by itself */
    held.table_entries = summary.usrpt_size - summary.usrpt_free;
    for (int i = 0; i < held.processes && i < 64; i++) {
        held.swap -= processes[i].table_size;
        held.table_entries -= processes[i].table_index != 0 ? processes[i].table_size : 0;
    }
    return held;
}

bool all_given_back(struct holdings before)
{
    sleep(2); /* pages on their way out keep their swap */
    const struct holdings now = holdings();
    const bool same = now.processes == before.processes && now.texts == before.texts &&
                      now.objects == before.objects && now.swap == before.swap &&
                      now.table_entries == before.table_entries;
    if (!same) {
        note(
            "kept: %d processes, %d texts, %d objects, %d sectors of swap, %d entries of Userptmap",
            now.processes - before.processes, now.texts - before.texts,
            now.objects - before.objects, now.swap - before.swap,
            now.table_entries - before.table_entries);
    }
    return same;
}

/* It writes the clusters from `first` up to `limit`, in steps of `stride`. */
static struct sleeper start_writer(int kilobytes, int first, int limit, int stride)
{
    int ready[2], wake[2];
    pipe(ready);
    pipe(wake);
    const pid_t child = must_fork();
    const uint32_t key = getpid();
    char byte;
    if (child == 0) {
        uint32_t *memory = grow_by_kb(kilobytes);
        for (int place = first; place < limit; place += stride) {
            write_pattern(memory + place * WORDS_PER_KB, 1, key);
        }
        write(ready[1], "", 1);
        read(wake[0], &byte, 1);
        for (int place = first; place < limit; place += stride) {
            verify_pattern(memory + place * WORDS_PER_KB, 1, key);
        }
        _exit(0);
    }
    close(ready[1]);
    close(wake[0]);
    read(ready[0], &byte, 1);
    close(ready[0]);
    return (struct sleeper){child, wake[1]};
}

struct sleeper start_sleeper(int kilobytes, int written_kilobytes)
{
    return start_writer(kilobytes, 0, written_kilobytes, 1);
}

struct sleeper start_sparse_sleeper(int kilobytes, int stride)
{
    return start_writer(kilobytes, (kilobytes - 1) % stride, kilobytes, stride);
}

bool wakes_intact(struct sleeper sleeper)
{
    write(sleeper.alarm, "", 1);
    close(sleeper.alarm);
    return status_of(sleeper.pid) == 0;
}
