/*
 * Holding a page in memory while the kernel or a disk uses its frame. A locked cluster is passed
 * over by the pagedaemon, so its frame keeps its page until cluster_unlock().
 */
#include "vm/page_lock.h"

#include "vm/pagein.h"

Lock gathering_pages;

/* While it waits for somebody else's lock the page may be stolen, so it then starts over. */
Cmap *page_lock(int32_t address, bool dirty)
{
    Page page;
    page_at(&page, curproc, address);
    for (;;) {
        if (!(*page.pte & PTE_VALID) && PAGEIN(address) != 0) {
            return NULL;
        }
        Cmap *cluster = pgtocm(*page.pte);
        if (!(cluster->c_flags & C_LOCK)) {
            cluster->c_flags = C_LOCK;
            if (dirty) {
                page_set(&page, *page.pte | PTE_MODIFIED);
            }
            return cluster;
        }
        cluster_wait(cluster);
    }
}
