/*
 * What the swapper's policies have in common: tests for too much load, and rankings that choose a
 * victim. The desperate test, the eviction of long sleepers and the choice among the four largest
 * are Berkeley's. The test for thrashing and the minimum residence are this kernel's own.
 *
 * The swapper cannot be preempted, so each function here takes only a few passes over the process
 * table, however long that is.
 */
#include "vm/swapper_policy.h"

#include "kern/tunable.h"
#include "mmap/mmap.h"
#include "vm/pagedaemon.h"
#include "vm/vmmeter.h"

#define LARGEST_CONSIDERED 4

/* Loads, as vmmeter.h counts them. */
#define DESPERATE_LOAD (2 * LOAD_SCALE)
#define THRASHING_LOAD (LOAD_SCALE * 3 / 2)

TUNABLE(minres, 2, 0, 3600, ANY_TIME, "seconds in memory before a process may be forced out");
TUNABLE(maxpgio, 40, 0, 10000, ANY_TIME, "paging transfers a second that count as thrashing");
TUNABLE(maxidle, 40, 0, 100, ANY_TIME, "percent idle while paging that counts as thrashing");

bool is_dormant(const Proc *process)
{
    return process->p_stat == SSTOP ||
           (process->p_stat == SSLEEP && (process->p_pri > PZERO || (process->p_flag & SNOVM)));
}

/* Whether it is a user's process that is in memory and competes for more. */
static bool is_active(const Proc *process)
{
    return (process->p_flag & (SLOAD | SSYS)) == SLOAD && process->p_stat != SIDL &&
           process->p_stat != SZOMB && !is_dormant(process);
}

int count_active(void)
{
    int count = 0;
    for (const Proc *process = allproc; process != NULL; process = process->p_nxt) {
        count += is_active(process);
    }
    return count;
}

int32_t resident_share(const Proc *process)
{
    const Text *shared = process->p_textp;
    bool attached = shared != NULL && shared->x_ccount != 0;
    return process->p_rssize + mappings_resident(process) +
           (attached ? shared->x_rssize / shared->x_ccount : 0);
}

bool memory_is_desperately_short(void)
{
    begin_test(REASON("desperate", "the pagedaemon could not keep enough memory free"), NULL);
    return AT_LEAST("the load over a minute", LOAD, load_average, DESPERATE_LOAD) &&
           BELOW("free memory over 5 seconds", PAGES, avefree, desfree) &&
           BELOW("free memory over 30 seconds", PAGES, avefree30, desfree) &&
           (ABOVE("paging transfers", PER_SECOND, paging_rate, maxpgio) ||
            BELOW("free memory over 5 seconds", PAGES, avefree, minfree));
}

/*
 * The pagedaemon may well keep memory free, by taking pages that are wanted back at once. Then the
 * disk is the limit, and the sign is a processor that idles while several processes wait for pages.
 */
static bool is_thrashing(void)
{
    begin_test(REASON("thrashing", "the processor idled while several processes waited for pages"),
               NULL);
    return ABOVE("idle time", PERCENT, idle_percent, maxidle) &&
           ABOVE("the load over 5 seconds", LOAD, recent_load, THRASHING_LOAD) &&
           ABOVE("paging transfers", PER_SECOND, paging_rate, maxpgio / 3) &&
           ABOVE("clusters scanned", PER_SECOND, scan_rate, slowscan * 3 / 4);
}

bool is_overloaded(void)
{
    return desscan != 0 && (memory_is_desperately_short() || is_thrashing());
}

bool fits_in_memory(const Proc *process)
{
    int32_t its_needs = process->p_swrss;
    begin_test(REASON("no-room", "another process had waited to come in, and did not fit"),
               process);
    return count_active() == 0 ||
           !AT_MOST("free memory not yet promised", PAGES, freemem - deficit, its_needs);
}

Proc *longest_out(void)
{
    Proc *chosen = NULL;
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (wants_to_come_in(process) && (chosen == NULL || process->p_time > chosen->p_time)) {
            chosen = process;
        }
    }
    return chosen;
}

/* Why long_idle_sleeper() passes the process over, or NULL. */
static const char *why_not_idle(const Proc *process)
{
    if (process->p_slptime <= maxslp) {
        return "it has not slept for over maxslp";
    }
    if (freemem >= desfree && process->p_rssize != 0) {
        return "it still has pages, and memory is not short";
    }
    return process->p_keep != 0 ? "the kernel is using its memory" : NULL;
}

Proc *long_idle_sleeper(void)
{
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        rank(process, process->p_slptime, why_not_idle(process));
    }
    Proc *victim =
        highest_ranked("the one that has slept longest", "time asleep", OBSERVER_UNIT_SECONDS);
    if (victim != NULL) {
        begin_test(REASON("long-sleep", "it had slept for long"), NULL);
        ABOVE("its time asleep", SECONDS, victim->p_slptime, maxslp);
        if (!BELOW("free memory", PAGES, freemem, desfree)) {
            AT_MOST("its resident size", PAGES, victim->p_rssize, 0);
        }
    }
    return victim;
}

Proc *longest_sleeper(void)
{
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        rank(process, process->p_slptime,
             !is_dormant(process)   ? "it is active, and sleepers go first"
             : process->p_keep != 0 ? "the kernel is using its memory"
                                    : NULL);
    }
    return highest_ranked("the one that has slept longest", "time asleep", OBSERVER_UNIT_SECONDS);
}

/* The first pass sorts the sizes into `largest`, where the last is then the size to reach. */
void keep_four_largest(bool (*counts)(const Proc *process))
{
    int32_t largest[LARGEST_CONSIDERED] = {0};
    for (const Proc *process = allproc; process != NULL; process = process->p_nxt) {
        int32_t size = counts(process) ? resident_share(process) : 0;
        for (int place = 0; place < LARGEST_CONSIDERED && size != 0; place++) {
            int32_t smaller = MIN(size, largest[place]);
            largest[place] = MAX(size, largest[place]);
            size = smaller;
        }
    }
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (process->p_objection == NULL &&
            resident_share(process) < largest[LARGEST_CONSIDERED - 1]) {
            process->p_objection = "it is not among the four largest";
        }
    }
}

/* A large victim frees much memory. Choosing by time makes the large ones take turns. */
Proc *longest_resident(int residence)
{
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        rank(process, process->p_time + process->p_nice,
             is_dormant(process)           ? "it is asleep, and does not compete for memory"
             : process->p_time < residence ? "it has not been in memory for long enough"
                                           : NULL);
    }
    keep_four_largest(is_active);
    return highest_ranked("of the four largest, the one longest in memory",
                          "time in memory, plus nice", OBSERVER_UNIT_SECONDS);
}
