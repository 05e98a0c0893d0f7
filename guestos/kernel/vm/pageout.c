/*
 * Freeing a page, and writing it to swap first if it is dirty.
 *
 *   1. page_steal() has the page's owner clean it. A clean page is freed at once.
 *   2. For a dirty one, pageout_start() locks it and its dirty neighbours, clears their modify
 *      bits, and starts one write for them all. The page is marked as stolen, and the pagedaemon
 *      goes on scanning.
 *   3. The disk interrupts, and write_ended() wakes the pagedaemon.
 *   4. cleanup() unlocks the pages, and frees the stolen ones that have not been touched since.
 *
 * During the write a page keeps its frame and its PTE, so its process can reclaim it and go on
 * using it. That is why the modify bit is cleared before the write and not after: if the process
 * stores into the page meanwhile, the hardware sets the bit again, and the page is simply dirty.
 */
#include "vm/pageout.h"

#include "kern/probe.h"
#include "kern/tunable.h"
#include "vm/cow.h"
#include "vm/kluster.h"
#include "vm/vmmeter.h"

TUNABLE(klout, KLMAX, 1, KLMAX, ANY_TIME, "clusters written to swap at once");

static Pageout pageouts[MAX_PAGEOUTS];
static int pageouts_busy;
static volatile bool some_have_ended;

/* True if nothing is being done to the cluster, or only a write, and it is not stolen already. */
static bool may_be_stolen(const Cmap *cluster)
{
    return cluster->c_flags == 0 || (cluster->c_flags & (C_CLEANING | C_STOLEN)) == C_CLEANING;
}

/* Frees a page that is invalid, clean and unlocked, and counts that. */
static void release(const Page *page, Taker taker)
{
    page->owner->release(page);
    if (taker == PAGEDAEMON_TAKES && (page->cluster->c_flags & C_FREE)) {
        cnt.v_dfree += CLSIZE;
    }
}

/* Frees a page that its owner has cleaned: now, or if it is being written, when that ends. */
static void release_when_clean(const Page *page, Taker taker)
{
    if (page->cluster->c_flags & C_CLEANING) {
        page->cluster->c_flags |= C_STOLEN;
    } else {
        release(page, taker);
    }
}

bool page_steal(const Page *page, const Reason *reason)
{
    if (!may_be_stolen(page->cluster) || !page->owner->clean(page, PAGEDAEMON_TAKES)) {
        return false;
    }
    PROBE2(STEAL, cmtopg(page->cluster), reason);
    release_when_clean(page, PAGEDAEMON_TAKES);
    return true;
}

void page_push(const Page *page)
{
    if (may_be_stolen(page->cluster) && page->owner->clean(page, SWAPPER_TAKES)) {
        release_when_clean(page, SWAPPER_TAKES);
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

/* At interrupt time. No interrupt touches cmap or a PTE, so the rest is left to cleanup(). */
static void write_ended(UNUSED Transfer *transfer)
{
    some_have_ended = true;
    wakeup(PAGEDAEMON);
}

Pageout *pageout_claim(PageoutEnding *finish, uint32_t bytes, Taker taker)
{
    Pageout *pageout = pageouts;
    while (pageout->finish != NULL) {
        pageout++;
    }
    if (taker == SWAPPER_TAKES) {
        cnt.v_pswpout += bytes >> PGSHIFT;
    } else {
        cnt.v_pgout++;
        cnt.v_pgpgout += bytes >> PGSHIFT;
    }
    pageouts_busy++;
    pageout->finish = finish;
    pageout->taker = taker;
    pageout->transfer = (Transfer){
        .write = true, .bytes = bytes, .frames = pageout->frames, .finished = write_ended};
    return pageout;
}

/* The count of page-outs in progress that the page's text or process keeps. */
static int32_t *writes_in_progress(const Page *page)
{
    return page->type == CTEXT ? &page->process->p_textp->x_poip : &page->process->p_poip;
}

/* Whether somebody sleeps until that count is 0. */
static bool is_being_drained(const Page *page)
{
    return page->type == CTEXT ? page->process->p_textp->x_draining
                               : (page->process->p_flag & SDRAIN) != 0;
}

/*
 * Ends what pageout_start() began. A stolen page that was touched during its write has earned its
 * memory back. It may have been made invalid again since, so the modify bit is tested as well.
 */
static void finish_write(Pageout *pageout)
{
    if (pageout->transfer.error != 0) {
        panic("disk error in a page-out");
    }
    Page page;
    page_of_cluster(&page, pgtocm(pageout->frames[0]));
    if (--*writes_in_progress(&page) == 0 && is_being_drained(&page)) {
        wakeup(writes_in_progress(&page));
    }
    for (int left = pageout->transfer.bytes >> CLSHIFT; left > 0; left--, page_advance(&page, 1)) {
        Cmap *cluster = pgtocm(*page.pte);
        bool stolen = cluster->c_flags & C_STOLEN;
        cluster_unlock(cluster);
        PROBE1(CLEANED, *page.pte & PTE_FRAME_MASK);
        if (stolen && !(page_entry(&page) & (PTE_VALID | PTE_MODIFIED)) && page_in_memory(&page)) {
            release(&page, pageout->taker);
        }
    }
}

void pageout_start(const Page *centre, Taker taker)
{
    Kluster kluster;
    kluster_for_write(&kluster, centre, taker == SWAPPER_TAKES ? KLMAX : klout);
    Pageout *pageout = pageout_claim(finish_write, kluster.count * CLBYTES, taker);
    Page page = kluster.first;
    int32_t address = vtod(&page);
    int pages = kluster.count * CLSIZE;
    for (int offset = 0; offset < pages; offset += CLSIZE, page_advance(&page, 1)) {
        uint32_t frame = *page.pte & PTE_FRAME_MASK;
        cow_claim(&page, pgtocm(frame)); /* so that finish_write() finds this process's PTEs */
        pgtocm(frame)->c_flags = C_LOCK | C_CLEANING;
        page_set(&page, *page.pte & ~PTE_MODIFIED);
        pte_pair_set(&pageout->frames[offset], frame);
        PROBE2(PAGE_OUT, frame, address + offset);
    }
    ++*writes_in_progress(centre);
    swap_aim(&pageout->transfer, address);
    transfer_start(&pageout->transfer);
}

bool cleanup_pending(void)
{
    return some_have_ended;
}

/* The flag is cleared first: a write that ends during the loop sets it again, and is not missed. */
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

/* Sleeps until a write of the page could start. Either wait may undo what the other gained. */
static void await_turn(const Page *page)
{
    while (!pageout_possible() || cow_is_locked_by_another(page)) {
        if (pageout_possible()) {
            cluster_wait(pgtocm(*page->pte));
        } else {
            pageout_wait();
        }
    }
}

/*
 * A page can be dirty and locked at once, if it was touched during a page-out. Its process is not
 * running now, so once those writes have ended one pass leaves everything clean.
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
        await_turn(&page);
        if (page_in_memory(&page)) {
            page.owner->invalidate(&page);
            page_push(&page);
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
