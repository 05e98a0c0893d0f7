/*
 * The pagedaemon looks for pages to free only when free memory is below lotsfree, and faster the
 * further below it is. Where it looks is the policy's affair: 4.3BSD's is in replace_clock.c.
 */
#include "vm/pagedaemon.h"

#include "kern/probe.h"
#include "kern/tunable.h"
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

static const char *const policy_names[] = {
    [OBSERVER_REPLACE_CLOCK] = "clock",
    [OBSERVER_REPLACE_ONE_HAND] = "onehand",
    [OBSERVER_REPLACE_STEALER] = "sysv",
    [OBSERVER_REPLACE_NRU] = "nru",
    [OBSERVER_REPLACE_FIFO] = "fifo",
    [OBSERVER_REPLACE_RANDOM] = "random",
    [OBSERVER_REPLACE_WORKING_SET] = "workingset",
};

static const Replacement *const policies[] = {
    [OBSERVER_REPLACE_CLOCK] = &two_handed_clock,  [OBSERVER_REPLACE_ONE_HAND] = &one_handed_clock,
    [OBSERVER_REPLACE_STEALER] = &page_stealer,    [OBSERVER_REPLACE_NRU] = &not_recently_used,
    [OBSERVER_REPLACE_FIFO] = &first_in_first_out, [OBSERVER_REPLACE_RANDOM] = &random_choice,
    [OBSERVER_REPLACE_WORKING_SET] = &working_set,
};

CHOICE("replace", replace, policy_names, BOOT_ONLY, "which pages the pagedaemon frees");

const Replacement *replacement;
void *replacement_notes;
int32_t desscan; /* clusters to scan in this quarter of a second */
int32_t fronthand;
int32_t backhand;

static int32_t nscan; /* how many of them have been */
static bool searching;

static void settle(int32_t *tunable, int32_t value)
{
    if (*tunable == AUTOMATIC) {
        *tunable = value;
    }
}

void replacement_init(int clusters)
{
    replacement = policies[replace];
    if (replacement->bytes_per_cluster != 0) {
        replacement_notes = nonpaged_allocate((clusters + 1) * replacement->bytes_per_cluster);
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

/* From the policy's low water mark, which for 4.3BSD is lotsfree itself, up to lotsfree. */
INLINE bool memory_is_short(void)
{
    searching = freemem < (searching ? lotsfree : MIN(*replacement->low_water, lotsfree)) ||
                !memory_available();
    return searching;
}

/* Sets the next quarter second's ration. Memory promised to processes just swapped in is not free.
 */
static void schedpaging(UNUSED void *argument)
{
    nscan = 0;
    desscan = 0;
    if (memory_is_short()) {
        int32_t available = MAX(freemem - deficit, 0);
        int32_t rate = (slowscan * available + fastscan * (lotsfree - available)) / lotsfree;
        desscan = rate / SCANS_PER_SECOND * replacement->pace;
        wakeup(PAGEDAEMON);
    }
    timeout(schedpaging, NULL, HZ / SCANS_PER_SECOND);
}

void pagedaemon_hurry(void)
{
    desscan = MAX(desscan, fastscan / SCANS_PER_SECOND * replacement->pace);
    if (nscan < desscan) {
        wakeup(PAGEDAEMON);
    }
}

/* The one process whose limits and advice apply to the page, or NULL. */
static const Proc *user_of_page(const Page *page)
{
    if (page->type == CMAPPED) {
        return mapped_page_use(page->cluster).only_user;
    }
    return page->type == CTEXT ? NULL : page->process;
}

INLINE int32_t resident_size(const Proc *process)
{
    return process->p_rssize + (process->p_maps != NULL ? mappings_resident(process) : 0);
}

/* A process needs a few pages to get anything done; its claim to them fades as it sleeps. */
static bool is_down_to_safe_size(const Proc *process)
{
    return process != NULL && resident_size(process) < saferss - process->p_slptime &&
           memory_available();
}

static void take_if_unwanted(const Page *page)
{
    const Proc *process = user_of_page(page);
    if (process == NULL || is_down_to_safe_size(process)) {
        return;
    }
    bool over_limit = resident_size(process) > process->p_maxrss;
    if (!over_limit && !(process->p_flag & (SSEQL | SUANOM))) {
        return;
    }
    if (is_referenced(page)) {
        page_invalidate(page);
    }
    bool taken = page_steal(page, over_limit ? OBSERVER_STEAL_OVER_LIMIT : OBSERVER_STEAL_ADVISED);
    cnt.v_rssfree += taken && over_limit ? CLSIZE : 0;
    cnt.v_advfree += taken && !over_limit ? CLSIZE : 0;
}

void clear_reference(const Page *page)
{
    if (is_referenced(page)) {
        PROBE2(INVALIDATE, cmtopg(page->cluster), replace);
        page_invalidate(page);
        cnt.v_inval++;
    }
    take_if_unwanted(page);
}

void take_page(const Page *page, ObserverSteal reason)
{
    if (is_down_to_safe_size(user_of_page(page))) {
        return;
    }
    if (is_referenced(page)) {
        page_invalidate(page);
    }
    page_steal(page, reason);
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
        if (has_frame(*behind.pte) && !(pgtocm(*behind.pte)->c_flags & C_FREE)) {
            page_invalidate(&behind);
            cnt.v_seqfree += page_steal(&behind, OBSERVER_STEAL_ADVISED) ? CLSIZE : 0;
        }
    }
}

static void invalidate_data(Proc *process)
{
    Page page;
    page_in_segment(&page, process, CDATA, 0);
    for (int left = segment_clusters(process, CDATA); left > 0; left--, page_advance(&page, 1)) {
        if (*page.pte & PTE_VALID) {
            page_invalidate(&page);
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
