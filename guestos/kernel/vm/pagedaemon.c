/*
 * The pagedaemon, process 2. It keeps some memory free, so that a fault seldom has to wait for a
 * page to be written out.
 *
 *   1. Four times a second schedpaging() looks at free memory. If that is below lotsfree, it gives
 * the pagedaemon a ration of clusters to scan, which is larger the less is free, and wakes it.
 *   2. The pagedaemon spends the ration in steps of the replacement policy. 4.3BSD's policy is in
 *      replace_clock.c.
 *   3. The policy calls clear_reference() to learn which pages are in use, and take_page() for
 * those that it gives up. pageout.c does the rest.
 *
 * The thresholds, their defaults and the formula for the rate are Berkeley's.
 */
#include "vm/pagedaemon.h"

#include "kern/probe.h"
#include "kern/tunable.h"
#include "mmap/mmap.h"
#include "vax/machine.h"
#include "vm/pageout.h"
#include "vm/replace.h"
#include "vm/swap.h"
#include "vm/swap_lazy.h"
#include "vm/swapper.h"
#include "vm/vmmeter.h"

#include <sys/vadvise.h>

#define KILOBYTES(count) ((count) * (1024 / NBPG))
#define MOST_PAGES (MAX_MEMORY / NBPG)
#define SCANS_PER_SECOND 4
#define TICKS_PER_SCAN (HZ / SCANS_PER_SECOND)

TUNABLE(lotsfree, AUTOMATIC, 2 * MEMORY_RESERVE, MOST_PAGES, ANY_TIME,
        "free pages below which the pagedaemon scans");
TUNABLE(desfree, AUTOMATIC, 0, MOST_PAGES, ANY_TIME, "free pages below which the swapper may act");
TUNABLE(minfree, AUTOMATIC, 0, MOST_PAGES, ANY_TIME,
        "free pages below which it acts without heavy paging");
TUNABLE(slowscan, AUTOMATIC, SCANS_PER_SECOND, 10000, ANY_TIME,
        "clusters scanned a second at lotsfree");
TUNABLE(fastscan, AUTOMATIC, SCANS_PER_SECOND, 10000, ANY_TIME,
        "clusters scanned a second with no free memory");
TUNABLE(saferss, 32, 0, MOST_PAGES, ANY_TIME, "pages that a running process keeps");

const Replacement *replacement;
void *replacement_notes;
int32_t desscan; /* clusters to scan in this quarter of a second */
int32_t fronthand;
int32_t backhand;

static int32_t nscan; /* how many of them have been */
static int32_t pace;
static const int32_t *low_water;
static bool searching; /* free memory has fallen below low_water, and not yet reached lotsfree */

/* Gives a tunable this value, unless a boot argument gave it one. */
static void settle(int32_t *tunable, int32_t value)
{
    if (*tunable == AUTOMATIC) {
        *tunable = value;
    }
}

void replacement_init(int clusters)
{
    replacement = chosen_replacement();
    pace = MAX(replacement->pace, 1);
    low_water = replacement->low_water != NULL ? replacement->low_water : &lotsfree;
    if (replacement->about.note_size != 0) {
        replacement_notes = nonpaged_allocate((clusters + 1) * replacement->about.note_size);
    }
}

void pagedaemon_init(void)
{
    int32_t pool = paged_pool_size();
    settle(&lotsfree, MIN(KILOBYTES(512), pool / 4));
    settle(&desfree, MIN(KILOBYTES(200), pool / 8));
    settle(&minfree, MIN(KILOBYTES(64), desfree / 2));
    settle(&fastscan, MIN(200, pool / 5));
    settle(&slowscan, MAX(fastscan / 2, SCANS_PER_SECOND));
    settle(&handspread, MIN(KILOBYTES(2048), pool / 2) / CLSIZE);
    if (replacement->start != NULL) {
        replacement->start();
    }
}

/*
 * Whether to search: from the policy's low water mark, which for 4.3BSD is lotsfree itself, up to
 * lotsfree; and whenever a fault would have to wait.
 */
static bool memory_is_short(void)
{
    searching = freemem < (searching ? lotsfree : MIN(*low_water, lotsfree)) || !memory_available();
    return searching;
}

/*
 * Whether the pagedaemon has run for the whole time since the last call. Nothing preempts it, so if
 * each ration took longer than that to scan and freed too little, nobody else would run again.
 */
static bool has_had_the_processor(void)
{
    static uint32_t earlier_ticks;
    uint32_t used = PAGEDAEMON->p_ticks - earlier_ticks;
    earlier_ticks += used;
    return used >= TICKS_PER_SCAN;
}

/*
 * Sets the next quarter second's ration: from slowscan at lotsfree to fastscan with no free memory.
 * Memory promised to processes just swapped in does not count as free. The clock calls it, at
 * interrupt time.
 */
static void schedpaging(UNUSED void *argument)
{
    nscan = 0;
    desscan = 0;
    if (!has_had_the_processor() && memory_is_short()) {
        int32_t available = MAX(freemem - deficit, 0);
        int32_t rate = (slowscan * available + fastscan * (lotsfree - available)) / lotsfree;
        desscan = rate / SCANS_PER_SECOND * pace;
        wakeup(PAGEDAEMON);
    }
    timeout(schedpaging, NULL, TICKS_PER_SCAN);
}

void pagedaemon_hurry(void)
{
    desscan = MAX(desscan, fastscan / SCANS_PER_SECOND * pace);
    if (nscan < desscan) {
        wakeup(PAGEDAEMON);
    }
}

/* The pages that count against a process's resident limit. */
static int32_t resident_size(const Proc *process)
{
    return process->p_rssize + (process->p_maps != NULL ? mappings_resident(process) : 0);
}

/* A process needs a few pages to get anything done; its claim to them fades as it sleeps. */
static bool is_down_to_safe_size(const Proc *process)
{
    return process != NULL && resident_size(process) < saferss - process->p_slptime &&
           memory_available();
}

/* Frees a page that may be valid, and returns whether it could. */
static bool steal_even_if_used(const Page *page, const Reason *reason)
{
    if (is_referenced(page)) {
        page->owner->invalidate(page);
    }
    return page_steal(page, reason);
}

/* Frees the page if its process is over its limit, or has advised that its use tells nothing. */
static void take_if_unwanted(const Page *page)
{
    const Proc *process = page->owner->sole_user(page);
    if (process == NULL || is_down_to_safe_size(process)) {
        return;
    }
    if (resident_size(process) > process->p_maxrss) {
        const Reason *reason =
            REASON("over-limit", "taken, since its process is over its resident limit");
        cnt.v_rssfree += steal_even_if_used(page, reason) ? CLSIZE : 0;
    } else if (process->p_flag & (SSEQL | SUANOM)) {
        const Reason *reason = REASON("advised", "taken, on its process's own advice");
        cnt.v_advfree += steal_even_if_used(page, reason) ? CLSIZE : 0;
    }
}

void clear_reference(const Page *page)
{
    if (is_referenced(page)) {
        PROBE2(INVALIDATE, cmtopg(page->cluster), replace);
        page->owner->invalidate(page);
        cnt.v_inval++;
    }
    take_if_unwanted(page);
}

void take_page(const Page *page, const Reason *reason)
{
    if (!is_down_to_safe_size(page->owner->sole_user(page))) {
        steal_even_if_used(page, reason);
    }
}

void enforce_limits(void)
{
    static int32_t hand;
    Page page;
    hand = hand + 1 < ncmap ? hand + 1 : 1;
    if (page_under_hand(&page, hand)) {
        take_if_unwanted(&page);
    }
}

/* With every page-out in use the search waits for the disk, so as to pass over no dirty page. */
static bool should_scan(void)
{
    return nscan < desscan && memory_is_short() && pageout_possible();
}

void pagedaemon(void)
{
    schedpaging(NULL);
    for (;;) {
        cleanup();
        while (should_scan()) {
            replacement->step();
            nscan++;
            cnt.v_scan++;
        }
        lazy_kill_if_stuck();
        /* A write may end between this test and the sleep, so its interrupt is held off. */
        int level = splbio();
        if (!cleanup_pending() && !should_scan()) {
            sleep(PAGEDAEMON, PSWP + 1);
        }
        splx(level);
    }
}

/* The window is a whole kluster, and stays a kluster's length away, in case of a look back. */
void free_pages_behind(const Page *page)
{
    int first = (page_index(page) & -KLMAX) - 2 * KLMAX;
    if (freemem >= lotsfree || first < 0) {
        return;
    }
    Page behind;
    page_in_segment(&behind, page->process, CDATA, first);
    for (int left = KLMAX; left > 0; left--, page_advance(&behind, 1)) {
        if (page_in_memory(&behind) && !(behind.cluster->c_flags & C_FREE)) {
            const Reason *reason = REASON("advised", "taken, on its process's own advice");
            cnt.v_seqfree += steal_even_if_used(&behind, reason) ? CLSIZE : 0;
        }
    }
}

/* Clears the reference bits of all the process's data, for vadvise(VA_FLUSH). */
static void invalidate_data(Proc *process)
{
    Page page;
    page_in_segment(&page, process, CDATA, 0);
    for (int left = segment_clusters(process, CDATA); left > 0; left--, page_advance(&page, 1)) {
        if (page_in_memory(&page) && is_referenced(&page)) {
            page.owner->invalidate(&page);
        }
    }
}

int sys_vadvise(const void *arguments, UNUSED int32_t *result)
{
    static const uint32_t flags[] = {[VA_NORM] = 0, [VA_ANOM] = SUANOM, [VA_SEQL] = SSEQL};
    const uint32_t *advice = arguments;
    if (*advice == VA_FLUSH) {
        invalidate_data(curproc);
    } else if (*advice < COUNT_OF(flags)) {
        curproc->p_flag = (curproc->p_flag & ~(SUANOM | SSEQL)) | flags[*advice];
    } else {
        return EINVAL;
    }
    return 0;
}
