/*
 * The swapper.
 *
 * Paging alone fails when the pages that the running processes are using do not fit: each steals
 * from the others, and all wait for the disk. The cure is to run fewer at a time, in turns. Whose
 * turn it is, is the policy's affair: 4.3BSD's is in swapper_bsd.c. Under any policy a process is
 * also swapped out because
 *   - its run of Userptmap, or the memory that it has wired, is needed for another's page table; or
 *   - it asked to be, to get a larger page table.
 */
#include "vm/swapper.h"

#include "kern/sched.h"
#include "kern/tunable.h"
#include "mmap/mmap.h"
#include "vm/pagedaemon.h"
#include "vm/swap_lazy.h"
#include "vm/swapout.h"
#include "vm/swapper_policy.h"
#include "vm/vmmeter.h"

#define LARGEST_CONSIDERED 4

TUNABLE(maxslp, 20, 1, 3600, ANY_TIME, "seconds that make a long sleep, or a full turn in memory");
TUNABLE(minres, 2, 0, 3600, ANY_TIME, "seconds in memory before a process may be forced out");
TUNABLE(maxpgio, 40, 0, 10000, ANY_TIME, "paging transfers a second that count as thrashing");

TUNABLE(maxidle, 40, 0, 100, ANY_TIME, "percent idle while paging that counts as thrashing");

static const char *const policy_names[] = {
    [OBSERVER_SWAPPER_BSD] = "bsd",
    [OBSERVER_SWAPPER_SYSTEM_V] = "sysv",
    [OBSERVER_SWAPPER_OFF] = "off",
};

static SwapperPolicy *const policies[] = {
    [OBSERVER_SWAPPER_BSD] = swap_as_bsd,
    [OBSERVER_SWAPPER_SYSTEM_V] = swap_as_system_v,
    [OBSERVER_SWAPPER_OFF] = swap_in_only,
};

CHOICE("swapper", swapper_policy, policy_names, ANY_TIME, "which processes should be in memory");

int32_t deficit;
Proc *swapper_awaits;
uint32_t last_admission_tick;

static volatile bool called;
static bool table_wanted;
static uint32_t last_shortfall_tick;

void swapper_wake(void)
{
    called = true;
    wakeup(SWAPPER);
}

void swapper_want_table(void)
{
    table_wanted = true;
    swapper_wake();
}

void swapper_tick(void)
{
    deficit -= MIN(deficit, MAX(deficit / 10, PAGES_IN_PER_SECOND));
    swapper_wake();
}

bool is_loaded_user(const Proc *process)
{
    return (process->p_flag & (SLOAD | SSYS)) == SLOAD && process->p_stat != SIDL &&
           process->p_stat != SZOMB;
}

bool is_dormant(const Proc *process)
{
    return process->p_stat == SSTOP ||
           (process->p_stat == SSLEEP && (process->p_pri > PZERO || (process->p_flag & SNOVM)));
}

int count_active(void)
{
    int count = 0;
    for (const Proc *process = allproc; process != NULL; process = process->p_nxt) {
        count += is_loaded_user(process) && !is_dormant(process);
    }
    return count;
}

/* Its own pages and its share of its text's. */
static int32_t resident_share(const Proc *process)
{
    const Text *shared = process->p_textp;
    bool attached = shared != NULL && shared->x_ccount != 0;
    return process->p_rssize + mappings_resident(process) +
           (attached ? shared->x_rssize / shared->x_ccount : 0);
}

bool may_be_forced_out(const Proc *process, int residence)
{
    return is_loaded_user(process) && !(process->p_flag & SFRESH) && process->p_time >= residence &&
           process->p_stay_until <= ticks_since_boot;
}

Proc *longest_sleeper(int least_seconds)
{
    Proc *chosen = NULL;
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (may_be_forced_out(process, 0) && is_dormant(process) && process->p_keep == 0 &&
            process->p_slptime >= least_seconds) {
            chosen = process;
            least_seconds = process->p_slptime + 1;
        }
    }
    return chosen;
}

static int count_larger(const Proc *than)
{
    int32_t size = resident_share(than);
    int count = 0;
    for (const Proc *process = allproc; process != NULL; process = process->p_nxt) {
        count += is_loaded_user(process) && !is_dormant(process) && resident_share(process) > size;
    }
    return count;
}

Proc *longest_resident(int residence)
{
    Proc *chosen = NULL;
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (may_be_forced_out(process, residence) && !is_dormant(process) &&
            (chosen == NULL ||
             process->p_time + process->p_nice > chosen->p_time + chosen->p_nice) &&
            count_larger(process) < LARGEST_CONSIDERED) {
            chosen = process;
        }
    }
    return chosen;
}

/*
 * The memory that the process will want when it returns. One that is taken out of a crowd has had
 * less than it needs, by an unknown amount, so its whole size is the estimate. For another it is
 * what it has, but no more than the pagedaemon will readily supply.
 */
static int32_t future_needs(const Proc *process, ObserverSwapReason reason)
{
    if (reason == OBSERVER_SWAP_SHORTFALL || reason == OBSERVER_SWAP_MAKE_ROOM) {
        return MIN(process->p_dsize + process->p_ssize + mappings_size(process), paged_pool_size());
    }
    return MIN(process->p_rssize + mappings_resident(process), lotsfree / 2);
}

/* A thrashing process is nearly always in a page-in, so the swapper has it say when that ends. */
bool force_out(Proc *victim, ObserverSwapReason reason, uint32_t *counter)
{
    if (victim == NULL) {
        return false;
    }
    if (victim->p_keep != 0) {
        swapper_awaits = victim;
        return false;
    }
    if (lazy_swap && !lazy_may_swap_out(victim)) {
        return false;
    }
    ++*counter;
    victim->p_swrss = future_needs(victim, reason);
    swapout(victim, reason);
    return true;
}

static bool serve_growth(void)
{
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (process->p_flag & SGROW) {
            process->p_swrss = future_needs(process, OBSERVER_SWAP_GROWTH);
            swapout(process, OBSERVER_SWAP_GROWTH);
            return true;
        }
    }
    return false;
}

/* 4.3BSD's test: the pagedaemon cannot keep enough memory free. */
static bool memory_is_desperately_short(void)
{
    return load_average >= 2 * LOAD_SCALE && MAX(avefree, avefree30) < desfree &&
           (paging_rate > maxpgio || avefree < minfree);
}

/*
 * It may well keep memory free, by taking pages that are wanted back at once. Then the disk is the
 * limit, and the sign is a processor that idles while several processes wait for their pages.
 */
static bool is_thrashing(void)
{
    return idle_percent > maxidle && recent_load > LOAD_SCALE * 3 / 2 &&
           paging_rate > maxpgio / 3 && scan_rate > slowscan * 3 / 4;
}

bool is_overloaded(void)
{
    return (memory_is_desperately_short() || is_thrashing()) && desscan != 0;
}

/* The means are slow to show the relief, hence the second between one process and the next. */
bool relieve_shortfall(Proc *victim)
{
    if (ticks_since_boot - last_shortfall_tick < HZ || count_active() < 2 ||
        !force_out(victim, OBSERVER_SWAP_SHORTFALL, &cnt.v_swpshort)) {
        return false;
    }
    last_shortfall_tick = ticks_since_boot;
    return true;
}

/* Any process's table will help, so sleepers go first, however short their sleep. */
static bool free_a_table(void)
{
    Proc *victim = longest_sleeper(0);
    if (victim == NULL) {
        victim = longest_resident(minres);
    }
    if (victim == NULL && lazy_swap) {
        lazy_out_of_tables();
    }
    return force_out(victim, OBSERVER_SWAP_USERPTMAP, &cnt.v_swpmap);
}

bool bring_in(Proc *process)
{
    if (!swapin(process)) {
        return free_a_table();
    }
    deficit += process->p_swrss;
    if (process->p_swrss > minfree) {
        last_admission_tick = ticks_since_boot;
    }
    return true;
}

bool fits_in_memory(const Proc *process)
{
    return count_active() == 0 || freemem - deficit > process->p_swrss;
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

static bool serve_table_request(void)
{
    bool wanted = table_wanted;
    table_wanted = false;
    return wanted && free_a_table();
}

void swapper(void)
{
    for (;;) {
        called = false;
        swapper_awaits = NULL;
        if (serve_growth() || serve_table_request() || policies[swapper_policy]()) {
            continue;
        }
        int level = splhigh();
        if (!called) {
            sleep(SWAPPER, PSWP);
        }
        splx(level);
    }
}
