/*
 * A mapped page as the pagedaemon sees it: the operations of vm/owner.h. The page belongs to its
 * object, and any number of PTEs may name it, so most of them search the processes' mappings.
 */
#include "vm/owner.h"

#include "mmap/mapping.h"

/* There is no one process or PTE to find. */
static void find(Page *page)
{
    page->type = CMAPPED;
    page->process = NULL;
    page->pte = NULL;
}

/* It is referenced or modified if any PTE says so. */
static int use(const Page *page)
{
    MappedUse found = mapped_page_use(page->cluster);
    return (found.referenced ? PAGE_REFERENCED : 0) | (found.modified ? PAGE_MODIFIED : 0);
}

/* It counts against a process only if no other's table names it. */
static const Proc *sole_user(const Page *page)
{
    return mapped_page_use(page->cluster).only_user;
}

/* In every table that names it. */
static void invalidate(const Page *page)
{
    mapped_page_invalidate(page->cluster);
}

/* No PTE may name a page that is free or being written. Unloading them gathers their modify bits.
 */
static bool clean(const Page *page, Taker taker)
{
    Cmap *cluster = page->cluster;
    if (cluster->c_flags & C_CLEANING) {
        return true;
    }
    mapped_page_unload(cluster);
    return !cluster->c_dirty || object_start_write(cluster, false, taker);
}

/* The page stays in the objects' hash, where a fault can find it on the free list. */
static void release(const Page *page)
{
    object_free_page(page->cluster);
}

/* It leaves the hash. */
static void evict(const Page *page)
{
    object_evict_page(page->cluster);
}

const Owner mapped_owner = {
    .find = find,
    .use = use,
    .sole_user = sole_user,
    .invalidate = invalidate,
    .clean = clean,
    .release = release,
    .evict = evict,
};
