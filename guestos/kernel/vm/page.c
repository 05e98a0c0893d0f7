/*
 * Between a page's address, its index in its segment, and its place on swap; and taking a segment's
 * memory away when it shrinks, ends or is swapped out.
 */
#include "vm/page.h"

#include "kern/user.h"
#include "vm/cow.h"

/* The address of the segment's page 0. */
static int32_t segment_origin(const Proc *process, ClusterType type)
{
    switch (type) {
    case CTEXT:
        return 0;
    case CDATA:
        return process->p_tsize * NBPG;
    default:
        return USRSTACK - CLBYTES;
    }
}

int segment_clusters(const Proc *process, ClusterType type)
{
    switch (type) {
    case CTEXT:
        return process->p_tsize >> 1;
    case CDATA:
        return process->p_dsize >> 1;
    default:
        return process->p_ssize >> 1;
    }
}

void page_in_segment(Page *page, Proc *process, ClusterType type, int index)
{
    page_at(page, process, segment_origin(process, type));
    page->type = type;
    page_advance(page, index);
}

int page_index(const Page *page)
{
    int32_t distance = (page->address - segment_origin(page->process, page->type)) >> CLSHIFT;
    return page->type == CSTACK ? -distance : distance;
}

int32_t vtod(const Page *page)
{
    int offset = page_index(page) * CLSIZE;
    if (page->type == CTEXT) {
        return text_locate(page->process->p_textp, offset);
    }
    const User *user = user_of(page->process);
    return dmap_locate(page->type == CDATA ? &user->u_dmap : &user->u_smap, offset);
}

void segment_detach(Proc *process, ClusterType type, int first)
{
    Page page;
    page_in_segment(&page, process, type, first);
    uint32_t *pte = page.pte;
    int step = type == CSTACK ? -CLSIZE : CLSIZE;
    int released = 0;
    for (int left = segment_clusters(process, type) - first; left > 0; left--, pte += step) {
        if (has_frame(*pte)) {
            Cmap *cluster = pgtocm(*pte);
            if (!(cluster->c_flags & C_FREE)) {
                released += CLSIZE;
            }
            pte[0] &= PTE_PROTECTION_MASK;
            pte[1] = pte[0];
            if (is_shared(cluster)) { /* fork=cow: the frame stays with its other holders */
                cow_leave(process, cluster);
            } else {
                memfree(cluster);
            }
        }
    }
    page_count_resident(&page, -released);
}
