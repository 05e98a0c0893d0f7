/*
 * The swapper that decides as 4.3BSD's does. The rules and the formulas are Berkeley's.
 *
 *   1. If memory is desperately short, nobody comes in. Processes leave, one after another, for as
 *      long as the means say so and any can.
 *   2. Otherwise long sleepers leave, if memory is short or they have no pages anyway.
 *   3. The process with the best claim comes in if its needs are free. Once its claim is over half
 *      of maxslp it is "deserving", and half of its needs will do.
 *   4. If it does not fit, a long sleeper leaves; or, for a deserving process, one whose turn of
 *      maxslp seconds is over.
 *
 * A process's needs are the pages that it had when it left, but at most lotsfree. A thrashing
 * process had too few, so it comes back into too little room: swapper_bsd.c is the answer to that.
 */
#include "vm/swapper_policy.h"

#include "mmap/mmap.h"
#include "vm/pagedaemon.h"
#include "vm/pagein.h"
#include "vm/swap_lazy.h"
#include "vm/vmmeter.h"

#define LONGEST_TIME 127 /* Berkeley counts a process's seconds in or out in one signed byte */

/* The seconds since the process last came in or went out. */
static int32_t time_in_place(const Proc *process)
{
    return MIN(process->p_time, LONGEST_TIME);
}

/* Pages a second, if half of the disk's transfers are page-ins of a whole kluster. */
static int32_t page_in_rate(void)
{
    return MAX(maxpgio / 2 * klin * CLSIZE, 1);
}

/* Seconds out, less the seconds that its pages will take to read, less eight times its nice. */
static int32_t claim_to_memory(const Proc *process)
{
    return time_in_place(process) - process->p_swrss / page_in_rate() - process->p_nice * 8;
}

/* The process with the best claim to come in, or NULL. */
static Proc *best_claimant(void)
{
    Proc *chosen = NULL;
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (wants_to_come_in(process) &&
            (chosen == NULL || claim_to_memory(process) > claim_to_memory(chosen))) {
            chosen = process;
        }
    }
    return chosen;
}

/* The pages that a process will want back, with its text's if that has left memory too. */
static int32_t needs_of(const Proc *process)
{
    const Text *shared = process->p_textp;
    int32_t of_text = shared != NULL && shared->x_ccount == 0 ? shared->x_swrss : 0;
    return MIN(process->p_swrss + of_text, lotsfree);
}

/* Ranks the processes, and returns the one that has slept longest if that is over maxslp. */
static Proc *long_sleeper(void)
{
    Proc *sleeper = longest_sleeper();
    return sleeper != NULL && sleeper->p_slptime > maxslp ? sleeper : NULL;
}

/* Within a ranking: whether the process has not been passed over yet. */
static bool is_candidate(const Proc *process)
{
    return process->p_objection == NULL;
}

/*
 * Ranks the processes. Of the four largest that can leave at this moment, asleep or not, returns
 * the one longest in memory, and of equals the largest; or NULL.
 */
static Proc *oldest_large_process(void)
{
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        rank(process, time_in_place(process) + process->p_nice,
             process->p_keep != 0       ? "the kernel is using its memory, as in a page-in"
             : process->p_flag & SWEXIT ? "it is exiting"
             : process->p_stat == SSTOP ? "it is stopped, but not yet for maxslp"
                                        : NULL);
    }
    keep_four_largest(is_candidate);
    Proc *victim =
        highest_ranked("of the four largest, the one longest in memory; of equals, the largest",
                       "time in memory, plus nice", OBSERVER_UNIT_SECONDS);
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (is_candidate(process) && process->p_score == victim->p_score &&
            resident_share(process) > resident_share(victim)) {
            victim = process;
        }
    }
    return victim;
}

/* Step 1. The victim's pages are promised to those that stay, so that nobody comes in for them. */
static bool shed_load(void)
{
    Proc *victim = long_sleeper();
    if (victim == NULL) {
        victim = oldest_large_process();
    }
    int32_t given = victim != NULL ? MIN(resident_share(victim), lotsfree) : 0;
    deficit += given;
    if (force_out(victim, OBSERVER_SWAP_SHORTFALL)) {
        return true;
    }
    deficit -= MIN(given, deficit);
    return false;
}

/* Steps 3 and 4. Returns whether a process moved. May sleep. */
static bool admit(Proc *process)
{
    int32_t needs = needs_of(process);
    begin_test(REASON("no-room", "another process had waited to come in, and did not fit"),
               process);
    bool deserving = ABOVE("its claim", SECONDS, claim_to_memory(process), maxslp / 2);
    int32_t room_asked = deserving ? needs / 2 : needs;
    if (!AT_MOST("free memory not yet promised", PAGES, freemem - deficit, room_asked)) {
        return bring_in(process, needs);
    }
    /* With swap=lazy, which 4.3BSD lacks, sleepers may hold memory that nothing can free. */
    if (lazy_swap && deserving && count_active() == 0) {
        return bring_in(process, needs);
    }
    Proc *victim = long_sleeper();
    if (victim == NULL && deserving) {
        victim = oldest_large_process();
        if (victim == NULL || !ABOVE("the victim's turn", SECONDS, victim->p_score, maxslp)) {
            return false;
        }
    }
    return force_out(victim, OBSERVER_SWAP_MAKE_ROOM);
}

/*
 * Whether Berkeley's swapper would be awake. When it has found nothing to do it looks again only
 * after half of maxslp, unless a process wants to come in or memory is very short.
 */
static bool is_due(uint32_t idle_since)
{
    return longest_out() != NULL || avefree < minfree ||
           (int32_t)(ticks_since_boot - idle_since) / HZ > maxslp / 2;
}

/* Takes the first of the four steps that applies. May sleep. */
static bool act(void)
{
    static bool idle;
    static uint32_t idle_since;
    if (idle && !is_due(idle_since)) {
        return false;
    }
    idle = false;
    if (memory_is_desperately_short()) {
        return shed_load();
    }
    if (force_out(long_idle_sleeper(), OBSERVER_SWAP_LONG_SLEEP)) {
        return true;
    }
    Proc *process = best_claimant();
    if (process != NULL) {
        return admit(process);
    }
    idle = true;
    idle_since = ticks_since_boot;
    return false;
}

/* A process is expected to want back just what it had. */
static int32_t future_needs(const Proc *leaving)
{
    return leaving->p_rssize + mappings_resident(leaving);
}

/* Only half of the pages that are read are expected to be used. */
static int32_t deficit_fade(void)
{
    return page_in_rate() / 2;
}

const SwapperPolicy bsd43_swapper = {
    .about =
        {
            .name = "bsd43",
            .summary = "As in 4.3BSD, processes leave while free memory stays low. One that has "
                       "waited long comes back when half of its needs are free.",
            .source = HERE,
        },
    .act = act,
    .future_needs = future_needs,
    .deficit_fade = deficit_fade,
};
