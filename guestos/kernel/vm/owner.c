/*
 * The two owners that 4.3BSD has: a process, for its data and stack, and a text. Either's page has
 * one address, which cmap records, so its PTE is found without a search. owner.h says what each
 * operation must do.
 */
#include "vm/owner.h"

#include "vm/pageout.h"
#include "vm/swap_lazy.h"

/* Finds the page in this process's table. It is a panic if cmap and the PTE disagree. */
static inline void find_in(Page *page, Proc *process)
{
    page_at(page, process, page->cluster->c_page * CLBYTES & INT32_MAX);
    if (pgtocm(*page->pte) != page->cluster) {
        panic("frame %x is not at %x in process %d", cmtopg(page->cluster), page->address,
              process->p_pid);
    }
}

/* cmap names an address space, which vfork may have lent to another process. */
void private_find(Page *page)
{
    find_in(page, proc[page->cluster->c_ndx].p_holder);
}

/* The valid bit stands in for the reference bit that the VAX lacks. */
int private_use(const Page *page)
{
    uint32_t entry = page_entry(page);
    return (entry & PTE_VALID ? PAGE_REFERENCED : 0) | (entry & PTE_MODIFIED ? PAGE_MODIFIED : 0);
}

const Proc *private_sole_user(const Page *page)
{
    return page->process;
}

/* The PTE keeps the frame, so the next touch is only a reclaim. */
void private_invalidate(const Page *page)
{
    page_set(page, page_entry(page) & ~PTE_VALID);
}

/* Whether the page is modified, and no write of it is under way. */
static inline bool needs_a_write(const Page *page)
{
    return page->cluster->c_flags == 0 && (page_entry(page) & PTE_MODIFIED);
}

/* No write may start while the process waits for its last one to end: see pageouts_drain(). */
bool private_clean(const Page *page, Taker taker)
{
    if (!needs_a_write(page)) {
        return true;
    }
    if (!pageout_possible() || (page->process->p_flag & SDRAIN)) {
        return false;
    }
    if (lazy_swap && !lazy_provide(page)) { /* otherwise its place was reserved long ago */
        lazy_out_of_swap();
        return false;
    }
    pageout_start(page, taker);
    return true;
}

/* The PTE goes on naming the frame, so a touch can still take it back from the free list. */
static void release(const Page *page)
{
    page_count_resident(page, -CLSIZE);
    memfree_reclaimable(page->cluster);
}

/* Only clean pages are freed, so the next touch will find this one on swap. */
static void evict(const Page *page)
{
    page_set(page, *page->pte & PTE_PROTECTION_MASK);
}

const Owner private_owner = {
    .find = private_find,
    .use = private_use,
    .sole_user = private_sole_user,
    .invalidate = private_invalidate,
    .clean = private_clean,
    .release = release,
    .evict = evict,
};

/* All the text's users have the same PTEs, so the first will do. */
static void text_find(Page *page)
{
    find_in(page, text[page->cluster->c_ndx].x_caddr);
}

/* A text counts against nobody's limit, even while only one process runs it. */
static const Proc *text_sole_user(UNUSED const Page *page)
{
    return NULL;
}

/* A text page is written once: it counts as modified from its first fill until swap has a copy. */
static bool text_clean(const Page *page, Taker taker)
{
    if (!needs_a_write(page)) {
        return true;
    }
    if (!pageout_possible() || page->process->p_textp->x_draining) {
        return false;
    }
    pageout_start(page, taker);
    return true;
}

const Owner text_owner = {
    .find = text_find,
    .use = private_use,
    .sole_user = text_sole_user,
    .invalidate = private_invalidate,
    .clean = text_clean,
    .release = release,
    .evict = evict,
};
