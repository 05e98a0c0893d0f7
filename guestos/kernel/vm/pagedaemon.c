/*
 * The two-handed clock.
 *
 * Two hands sweep the core map, a fixed distance apart. The front one clears each page's reference
 * bit; if it is still clear when the back one arrives, the page is not in use and is freed. The VAX
 * has no reference bit, so the valid bit serves: the front hand makes the page invalid, and a touch
 * costs a short fault that makes it valid again.
 *
 * The hands move only when free memory is below lotsfree, and faster the further below it is. Their
 * distance divided by their speed is how long a page has to show that it is in use.
 */
#include "vm/pagedaemon.h"

#include "kern/probe.h"
#include "kern/tunable.h"
#include "vm/pageout.h"
#include "vm/swap.h"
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
TUNABLE(handspread, AUTOMATIC, 1, MOST_PAGES / CLSIZE, ANY_TIME,
        "clusters between the clock's hands");
TUNABLE(saferss, 32, 0, MOST_PAGES, ANY_TIME, "pages that a running process keeps");

int32_t desscan; /* clusters to scan in this quarter of a second */
int32_t fronthand;
int32_t backhand;

static int32_t nscan; /* how many of them have been */

static void settle(int32_t *tunable, int32_t value)
{
    if (*tunable == AUTOMATIC) {
        *tunable = value;
    }
}

static void place_front_hand(void)
{
    int32_t clusters = ncmap - 1;
    fronthand = backhand + MIN(handspread, clusters - 1);
    if (fronthand > clusters) {
        fronthand -= clusters;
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
    backhand = 1;
    place_front_hand();
}

/* Sets the next quarter second's ration. Memory promised to processes just swapped in is not free.
 */
static void schedpaging(UNUSED void *argument)
{
    nscan = 0;
    desscan = 0;
    if (freemem < lotsfree) {
        int32_t available = MAX(freemem - deficit, 0);
        int32_t rate = (slowscan * available + fastscan * (lotsfree - available)) / lotsfree;
        desscan = rate / SCANS_PER_SECOND;
        wakeup(PAGEDAEMON);
    }
    timeout(schedpaging, NULL, HZ / SCANS_PER_SECOND);
}

void pagedaemon_hurry(void)
{
    desscan = MAX(desscan, fastscan / SCANS_PER_SECOND);
    if (nscan < desscan) {
        wakeup(PAGEDAEMON);
    }
}

/* Finds the page under a hand, if there is one that the clock may take. */
INLINE bool page_under_hand(Page *page, int32_t hand)
{
    const Cmap *cluster = &cmap[hand];
    bool pageable = cluster->c_type >= CTEXT && cluster->c_type <= CSTACK;
    if (!pageable || (cluster->c_flags != 0 && !(cluster->c_flags & C_CLEANING))) {
        return false;
    }
    page_of_cluster(page, cluster);
    return true;
}

/* A process needs a few pages to get anything done; its claim to them fades as it sleeps. */
static bool is_down_to_safe_size(const Page *page)
{
    const Proc *process = page->process;
    return page->type != CTEXT && process->p_rssize < saferss - process->p_slptime &&
           memory_available();
}

/* Some pages get no chance to show that they are in use: that would tell nothing, or not matter. */
static void front_hand(void)
{
    Page page;
    if (!page_under_hand(&page, fronthand)) {
        return;
    }
    if (*page.pte & PTE_VALID) {
        PROBE1(INVALIDATE, *page.pte & PTE_FRAME_MASK);
        page_invalidate(&page);
        cnt.v_inval++;
    }
    const Proc *process = page.process;
    if (page.type == CTEXT || is_down_to_safe_size(&page)) {
        return;
    }
    if (process->p_rssize > process->p_maxrss) {
        cnt.v_rssfree += page_steal(&page) ? CLSIZE : 0;
    } else if (process->p_flag & (SSEQL | SUANOM)) {
        page_steal(&page);
    }
}

static void back_hand(void)
{
    Page page;
    if (page_under_hand(&page, backhand) && !(*page.pte & PTE_VALID) &&
        !is_down_to_safe_size(&page)) {
        page_steal(&page);
    }
}

static void advance_hands(void)
{
    nscan++;
    cnt.v_scan++;
    if (++backhand == ncmap) {
        backhand = 1;
        cnt.v_rev++;
    }
    place_front_hand();
}

/* With every page-out in use the hands wait for the disk, so that they pass over no dirty page. */
static bool should_scan(void)
{
    return nscan < desscan && freemem < lotsfree && pageout_possible();
}

void pagedaemon(void)
{
    schedpaging(NULL);
    for (;;) {
        cleanup();
        while (should_scan()) {
            front_hand();
            back_hand();
            advance_hands();
        }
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
            cnt.v_seqfree += page_steal(&behind) ? CLSIZE : 0;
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
