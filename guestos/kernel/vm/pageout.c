/*
 * Writes to swap are asynchronous: the pagedaemon starts one and goes on scanning. The pages stay
 * locked but mapped, so their owner can go on using them. The modify bit is cleared before the
 * write starts; if the owner sets it again, the page is simply dirty again.
 */
#include "vm/pageout.h"

#include "kern/probe.h"
#include "kern/tunable.h"
#include "mmap/mmap.h"
#include "vm/cow.h"
#include "vm/kluster.h"
#include "vm/swap_lazy.h"
#include "vm/vmmeter.h"

TUNABLE(klout, KLMAX, 1, KLMAX, ANY_TIME, "clusters written to swap at once");

static Pageout pageouts[MAX_PAGEOUTS];
static int pageouts_busy;
static volatile bool some_have_ended;

void page_invalidate(const Page *page)
{
    if (page->type == CMAPPED) {
        mapped_page_invalidate(page->cluster);
    } else {
        page_set(page, page_entry(page) & ~PTE_VALID);
    }
}

bool pageout_possible(void)
{
    return pageouts_busy < MAX_PAGEOUTS;
}

void pageout_wait(void)
{
    sleep(pageouts, PSWP);
}

bool cleanup_pending(void)
{
    return some_have_ended;
}

/* The count of page-outs in progress that the page's owner keeps. */
static int32_t *owners_pageouts(const Page *page)
{
    return page->type == CTEXT ? &page->process->p_textp->x_poip : &page->process->p_poip;
}

static bool owner_is_draining(const Page *page)
{
    return page->type == CTEXT ? page->process->p_textp->x_draining
                               : (page->process->p_flag & SDRAIN) != 0;
}

static void free_clean_page(const Page *page, Cmap *cluster, bool for_swapper)
{
    page_count_resident(page, -CLSIZE);
    if (is_shared(cluster)) {
        PROBE4(UNSHARE, page->address, cmtopg(cluster), OBSERVER_UNSHARE_LEAVE, page->process);
        cow_leave(page->process, cluster);
        page_set(page, DATA_PROTECTION);
        return;
    }
    memfree_reclaimable(cluster);
    if (!for_swapper) {
        cnt.v_dfree += CLSIZE;
    }
}

/* At interrupt time. No interrupt touches cmap or a PTE, so the rest is left to cleanup(). */
static void write_ended(UNUSED Transfer *transfer)
{
    some_have_ended = true;
    wakeup(PAGEDAEMON);
}

Pageout *pageout_claim(PageoutEnding *finish, uint32_t bytes, bool for_swapper)
{
    Pageout *pageout = pageouts;
    while (pageout->finish != NULL) {
        pageout++;
    }
    if (for_swapper) {
        cnt.v_pswpout += bytes >> PGSHIFT;
    } else {
        cnt.v_pgout++;
        cnt.v_pgpgout += bytes >> PGSHIFT;
    }
    pageouts_busy++;
    pageout->finish = finish;
    pageout->for_swapper = for_swapper;
    pageout->transfer = (Transfer){
        .write = true, .bytes = bytes, .frames = pageout->frames, .finished = write_ended};
    return pageout;
}

/* A stolen page that was touched during its write has earned its memory back. */
static void finish_write(Pageout *pageout)
{
    if (pageout->transfer.error != 0) {
        panic("disk error in a page-out");
    }
    Page page;
    page_of_cluster(&page, pgtocm(pageout->frames[0]));
    if (--*owners_pageouts(&page) == 0 && owner_is_draining(&page)) {
        wakeup(owners_pageouts(&page));
    }
    for (int left = pageout->transfer.bytes >> CLSHIFT; left > 0; left--, page_advance(&page, 1)) {
        Cmap *cluster = pgtocm(*page.pte);
        bool stolen = cluster->c_flags & C_STOLEN;
        cluster_unlock(cluster);
        PROBE1(CLEANED, *page.pte & PTE_FRAME_MASK);
        if (stolen && !(page_entry(&page) & (PTE_VALID | PTE_MODIFIED))) {
            free_clean_page(&page, cluster, pageout->for_swapper);
        }
    }
}

static void start_write(const Page *centre, bool for_swapper)
{
    Kluster kluster;
    kluster_for_write(&kluster, centre, for_swapper ? KLMAX : klout);
    Pageout *pageout = pageout_claim(finish_write, kluster.count * CLBYTES, for_swapper);
    Page page = kluster.first;
    int32_t address = vtod(&page);
    int pages = kluster.count * CLSIZE;
    for (int offset = 0; offset < pages; offset += CLSIZE, page_advance(&page, 1)) {
        uint32_t frame = *page.pte & PTE_FRAME_MASK;
        cow_claim(&page, pgtocm(frame));
        pgtocm(frame)->c_flags = C_LOCK | C_CLEANING;
        page_set(&page, *page.pte & ~PTE_MODIFIED);
        pte_pair_set(&pageout->frames[offset], frame);
        PROBE2(PAGE_OUT, frame, address + offset);
    }
    ++*owners_pageouts(centre);
    swap_aim(&pageout->transfer, address);
    transfer_start(&pageout->transfer);
}

bool note_steal(Cmap *cluster, ObserverSteal reason)
{
    if (reason != FOR_SWAPPER) {
        PROBE2(STEAL, cmtopg(cluster), reason);
    }
    if (cluster->c_flags & C_CLEANING) {
        cluster->c_flags |= C_STOLEN;
        return false;
    }
    return true;
}

bool page_steal(const Page *page, ObserverSteal reason)
{
    if (page->type == CMAPPED) {
        return mapped_page_steal(page->cluster, reason);
    }
    bool for_swapper = reason == FOR_SWAPPER;
    Cmap *cluster = pgtocm(*page->pte);
    if (cluster->c_flags != 0 && is_owned_by_another(page, cluster)) {
        return false;
    }
    if (cluster->c_flags == 0 && (page_entry(page) & PTE_MODIFIED)) {
        if (!pageout_possible() || owner_is_draining(page)) {
            return false;
        }
        if (lazy_swap && !lazy_provide(page)) {
            lazy_out_of_swap();
            return false;
        }
        start_write(page, for_swapper);
    }
    if (!may_be_stolen(cluster)) {
        return false;
    }
    if (note_steal(cluster, reason)) {
        free_clean_page(page, cluster, for_swapper);
    }
    return true;
}

void cleanup(void)
{
    some_have_ended = false;
    for (Pageout *pageout = pageouts; pageout < pageouts + MAX_PAGEOUTS; pageout++) {
        if (pageout->finish != NULL && pageout->transfer.done) {
            pageout->finish(pageout);
            pageout->finish = NULL;
            if (pageouts_busy-- == MAX_PAGEOUTS) {
                wakeup(pageouts);
            }
        }
    }
}

/* Whether the page's frame is being written or copied for another of its holders. */
static bool is_locked_by_another(const Page *page)
{
    if (!has_frame(*page->pte)) {
        return false;
    }
    const Cmap *cluster = pgtocm(*page->pte);
    return (cluster->c_flags & C_LOCK) && is_shared(cluster) &&
           (!(cluster->c_flags & C_CLEANING) || is_owned_by_another(page, cluster));
}

/*
 * A page can be dirty and locked at once, if it was touched during a page-out. The owner is not
 * running now, so once those have ended one pass leaves everything clean.
 */
void segment_push(Proc *process, ClusterType type)
{
    if (type == CTEXT) {
        pageouts_drain_text(process->p_textp);
    } else {
        pageouts_drain(process);
    }
    Page page;
    page_in_segment(&page, process, type, 0);
    for (int left = segment_clusters(process, type); left > 0; left--, page_advance(&page, 1)) {
        while (!pageout_possible() || is_locked_by_another(&page)) {
            if (pageout_possible()) {
                cluster_wait(pgtocm(*page.pte));
            } else {
                pageout_wait();
            }
        }
        if (has_frame(*page.pte)) {
            page_invalidate(&page);
            page_steal(&page, FOR_SWAPPER);
        }
    }
}

void pageouts_drain(Proc *process)
{
    process->p_flag |= SDRAIN;
    while (process->p_poip != 0) {
        sleep(&process->p_poip, PSWP + 1);
    }
    process->p_flag &= ~SDRAIN;
}

void pageouts_drain_text(Text *shared)
{
    shared->x_draining = true;
    while (shared->x_poip != 0) {
        sleep(&shared->x_poip, PSWP + 1);
    }
    shared->x_draining = false;
}
