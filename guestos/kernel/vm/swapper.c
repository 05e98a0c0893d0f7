/*
 * The swapper's policy.
 *
 * Paging alone fails when the pages that the running processes are using do not fit: each steals
 * from the others, and all wait for the disk. The cure is to run fewer at a time, in turns.
 *
 * A process is swapped out because
 *   - it has slept for long, and memory is short or it has no pages left anyway;
 *   - the system is overloaded: paging has not kept up for some time;
 *   - its run of Userptmap, or the memory that it has wired, is needed for another's page table;
 *   - another has been out for too long and it has had a long turn; or
 *   - it asked to be, to get a larger page table.
 * The one that comes in has waited longest, allowing for its size and its nice value.
 */
#include "vm/swapper.h"

#include "kern/sched.h"
#include "kern/tunable.h"
#include "vm/pagedaemon.h"
#include "vm/swapout.h"
#include "vm/vmmeter.h"

#define LARGEST_CONSIDERED 4
#define PAGES_IN_PER_SECOND 160 /* roughly how fast a process can fault its pages back */

TUNABLE(maxslp, 20, 1, 3600, ANY_TIME, "seconds that make a long sleep, or a full turn in memory");
TUNABLE(minres, 2, 0, 3600, ANY_TIME, "seconds in memory before a process may be forced out");
TUNABLE(maxpgio, 40, 0, 10000, ANY_TIME, "paging transfers a second that count as thrashing");

TUNABLE(maxidle, 40, 0, 100, ANY_TIME, "percent idle while paging that counts as thrashing");

int32_t deficit;
Proc *swapper_awaits;

static volatile bool called;
static bool table_wanted;
static uint32_t last_shortfall_tick;
static uint32_t last_admission_tick; /* of a process that was not small */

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

static bool is_loaded_user(const Proc *process)
{
    return (process->p_flag & (SLOAD | SSYS)) == SLOAD && process->p_stat != SIDL &&
           process->p_stat != SZOMB;
}

/* Whether it waits for something other than the processor, memory or a disk. */
static bool is_dormant(const Proc *process)
{
    return process->p_stat == SSTOP ||
           (process->p_stat == SSLEEP && (process->p_pri > PZERO || (process->p_flag & SNOVM)));
}

static int count_active(void)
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
    return process->p_rssize + (attached ? shared->x_rssize / shared->x_ccount : 0);
}

/* Nobody leaves before it has run, or before it has been in memory for `residence` seconds. */
static bool may_be_forced_out(const Proc *process, int residence)
{
    return is_loaded_user(process) && !(process->p_flag & SFRESH) && process->p_time >= residence;
}

static Proc *longest_sleeper(int least_seconds)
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

/* Of the few largest active processes, the one that has been in memory longest: so they rotate. */
static Proc *longest_resident(int residence)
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
        return MIN(process->p_dsize + process->p_ssize, paged_pool_size());
    }
    return MIN(process->p_rssize, lotsfree / 2);
}

/* A thrashing process is nearly always in a page-in, so the swapper has it say when that ends. */
static bool force_out(Proc *victim, ObserverSwapReason reason, uint32_t *counter)
{
    if (victim == NULL) {
        return false;
    }
    if (victim->p_keep != 0) {
        swapper_awaits = victim;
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

static bool evict_long_sleeper(void)
{
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (process->p_slptime > maxslp && (freemem < desfree || process->p_rssize == 0) &&
            may_be_forced_out(process, 0) && process->p_keep == 0) {
            return force_out(process, OBSERVER_SWAP_LONG_SLEEP, &cnt.v_swpsleep);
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

static bool is_overloaded(void)
{
    return memory_is_desperately_short() || is_thrashing();
}

/*
 * The means are slow to show the relief. So this takes at most one process a second, only while the
 * clock is still running, and never the last.
 */
static bool relieve_shortfall(void)
{
    if (!is_overloaded() || desscan == 0 || ticks_since_boot - last_shortfall_tick < HZ ||
        count_active() < 2 ||
        !force_out(longest_resident(minres), OBSERVER_SWAP_SHORTFALL, &cnt.v_swpshort)) {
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
    return force_out(victim, OBSERVER_SWAP_USERPTMAP, &cnt.v_swpmap);
}

static bool is_starving(const Proc *process)
{
    return process->p_time > 3 * maxslp;
}

static int32_t claim_to_memory(const Proc *process)
{
    return process->p_time - process->p_swrss / PAGES_IN_PER_SECOND - process->p_nice * 8;
}

/* Of those that want at most this much memory. However large or nice, the starving go first. */
static Proc *most_deserving(int32_t most_pages)
{
    Proc *chosen = NULL;
    int32_t best = INT32_MIN;
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (process->p_stat == SRUN && !(process->p_flag & SLOAD) &&
            process->p_swrss <= most_pages) {
            int32_t claim =
                is_starving(process) ? INT16_MAX + process->p_time : claim_to_memory(process);
            if (claim > best) {
                chosen = process;
                best = claim;
            }
        }
    }
    return chosen;
}

static bool bring_in(Proc *process)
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

/* A small process, such as a shell, is not worth a wait for somebody's turn to end. */
static bool admit_small_one(void)
{
    Proc *process = most_deserving(minfree);
    return process != NULL && bring_in(process);
}

/*
 * One that does not fit waits for half a turn, then comes in exchange for one whose turn is over.
 * If those in memory never last a whole turn, it comes in the end without an exchange.
 */
static bool admit_somebody(void)
{
    Proc *process = most_deserving(INT32_MAX);
    if (process == NULL) {
        return false;
    }
    if (count_active() == 0 || freemem - deficit > process->p_swrss) {
        return bring_in(process);
    }
    if (process->p_swrss > minfree && process->p_time > maxslp / 2) {
        Proc *victim = longest_resident(maxslp);
        if (force_out(victim, OBSERVER_SWAP_MAKE_ROOM, &cnt.v_swproom)) {
            bring_in(process);
            return true;
        }
        if (is_starving(process) &&
            ticks_since_boot - last_admission_tick > (uint32_t)maxslp * HZ) {
            return bring_in(process);
        }
    }
    return admit_small_one();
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
        if (serve_growth() || serve_table_request() || evict_long_sleeper() ||
            relieve_shortfall() || admit_somebody()) {
            continue;
        }
        int level = splhigh();
        if (!called) {
            sleep(SWAPPER, PSWP);
        }
        splx(level);
    }
}
