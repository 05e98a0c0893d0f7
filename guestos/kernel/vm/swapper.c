/*
 * The swapper, process 0.
 *
 * Paging alone fails when the pages that the running processes are using do not fit: each steals
 * from the others, and all wait for the disk. The cure is to run fewer at a time, in turns. Each
 * time it is woken, the swapper does the first of these that applies, until none does:
 *
 *   1. It swaps out a process that has asked for that, to come back with a larger page table.
 *   2. It swaps one out because another needs its run of Userptmap, or the memory it has wired.
 *   3. It lets the policy move a process in or out. The default policy is in swapper_bsd.c.
 *
 * A process comes back with only its u area and page table, and faults for the rest. Until it has,
 * memory looks freer than it is, so the pages that it will want are counted in `deficit`.
 */
#include "vm/swapper.h"

#include "kern/sched.h"
#include "kern/tunable.h"
#include "mmap/mmap.h"
#include "vm/pagedaemon.h"
#include "vm/swap_lazy.h"
#include "vm/swapout.h"
#include "vm/swapper_policy.h"
#include "vm/table.h"
#include "vm/vmmeter.h"

#define MOST_TICKS_A_SECOND (HZ * 9 / 10)

TUNABLE(maxslp, 20, 1, 3600, ANY_TIME, "seconds that make a long sleep, or a full turn in memory");

int32_t deficit;
Proc *swapper_awaits;
uint32_t last_admission_tick;

static volatile bool called;    /* somebody has asked for another look */
static volatile bool must_rest; /* it had the processor for nearly all of the last second */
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
    static uint32_t earlier_ticks;
    must_rest = SWAPPER->p_ticks - earlier_ticks > MOST_TICKS_A_SECOND;
    earlier_ticks = SWAPPER->p_ticks;

    const SwapperPolicy *policy = chosen_swapper();
    int32_t fade = policy->deficit_fade != NULL ? policy->deficit_fade() : PAGES_IN_PER_SECOND;
    deficit -= MIN(deficit, MAX(deficit / 10, fade));
    swapper_wake();
}

/*
 * The memory that the process will want when it returns. One that is taken out of a crowd has had
 * less than it needs, by an unknown amount, so its whole size is the estimate. For another it is
 * what it has, but no more than the pagedaemon will readily supply.
 */
static int32_t future_needs(const Proc *process, ObserverSwapReason purpose)
{
    if (chosen_swapper()->future_needs != NULL) {
        return chosen_swapper()->future_needs(process);
    }
    if (purpose == OBSERVER_SWAP_SHORTFALL || purpose == OBSERVER_SWAP_MAKE_ROOM) {
        return MIN(process->p_dsize + process->p_ssize + mappings_size(process), paged_pool_size());
    }
    return MIN(process->p_rssize + mappings_resident(process), lotsfree / 2);
}

/*
 * A thrashing process is nearly always in a page-in, and cannot leave then. The swapper would
 * seldom catch it between two, so it has the process say when this one ends: see allow_swapping().
 */
bool force_out(Proc *victim, ObserverSwapReason purpose)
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
    cnt.v_swpmap += purpose == OBSERVER_SWAP_USERPTMAP;
    cnt.v_swpshort += purpose == OBSERVER_SWAP_SHORTFALL;
    cnt.v_swpsleep += purpose == OBSERVER_SWAP_LONG_SLEEP;
    cnt.v_swproom += purpose == OBSERVER_SWAP_MAKE_ROOM;
    victim->p_swrss = future_needs(victim, purpose);
    swapout(victim, purpose);
    return true;
}

/* The means are slow to show the relief, hence the second between one process and the next. */
bool relieve_shortfall(Proc *victim)
{
    if (ticks_since_boot - last_shortfall_tick < HZ || count_active() < 2 ||
        !force_out(victim, OBSERVER_SWAP_SHORTFALL)) {
        return false;
    }
    last_shortfall_tick = ticks_since_boot;
    return true;
}

/* The test for free_a_table(): whether table_allocate() would refuse a table of this size. */
static bool has_no_room_for_table(int size, const Proc *beneficiary)
{
    int32_t wired_limit = most_wired_pages();
    int32_t longest_free_run = rmlongest(&kernelmap);
    begin_test(REASON("no-table", "another process needed room for its page table"), beneficiary);
    return ABOVE("wired memory with that table", PAGES, wired_pages + size + UPAGES, wired_limit) ||
           ABOVE("that page table", PAGES, size, longest_free_run);
}

/*
 * Swaps a process out if a table of this size has no room, and returns whether it did. Any table
 * will help, so sleepers go first, however short their sleep. May sleep.
 */
static bool free_a_table(int size, const Proc *beneficiary)
{
    if (!has_no_room_for_table(size, beneficiary)) {
        return false;
    }
    Proc *victim = longest_sleeper();
    if (victim == NULL) {
        victim = longest_resident(minres);
    }
    if (victim == NULL && lazy_swap) {
        lazy_out_of_tables();
    }
    return force_out(victim, OBSERVER_SWAP_USERPTMAP);
}

bool bring_in(Proc *process, int32_t pages)
{
    if (!swapin(process)) {
        return free_a_table(process->p_szpt, process);
    }
    deficit += pages;
    if (pages > minfree) {
        last_admission_tick = ticks_since_boot;
    }
    return true;
}

/* Swaps out a process that has asked for it, and returns whether there was one. May sleep. */
static bool serve_growth(void)
{
    Proc *asker = allproc;
    while (asker != NULL && !(asker->p_flag & SGROW)) {
        asker = asker->p_nxt;
    }
    if (asker == NULL) {
        return false;
    }
    int32_t its_present_table = asker->p_szpt;
    begin_test(REASON("growth", "its page table could not grow in memory"), asker);
    ABOVE("the page table that it needs", PAGES, asker->p_swszpt, its_present_table);
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        process->p_score = process->p_szpt;
        process->p_objection = process == asker ? NULL : "the request was not its own";
    }
    highest_ranked("the one that asked", "page table", OBSERVER_UNIT_PAGES);
    asker->p_swrss = future_needs(asker, OBSERVER_SWAP_GROWTH);
    swapout(asker, OBSERVER_SWAP_GROWTH);
    return true;
}

/* Answers swapper_want_table(), and returns whether it swapped a process out. May sleep. */
static bool serve_table_request(void)
{
    bool wanted = table_wanted;
    table_wanted = false;
    return wanted && free_a_table(table_size_for(0), NULL);
}

void swapper(void)
{
    for (;;) {
        /* Nothing preempts the swapper. If it always found more to do, nobody else would run. */
        while (must_rest) {
            sleep(&lbolt, PSWP);
        }
        called = false;
        swapper_awaits = NULL;
        if (serve_growth() || serve_table_request() || chosen_swapper()->act()) {
            continue;
        }
        /* An interrupt may call between this test and the sleep, so the IPL is raised for both. */
        int level = splhigh();
        if (!called) {
            sleep(SWAPPER, PSWP);
        }
        splx(level);
    }
}
