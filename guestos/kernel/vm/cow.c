/*
 * Copy-on-write: the frames. 4.3BSD has none of this; cow.h gives the design.
 *
 *   1. At a fork, cow_share_segment() copies the parent's PTEs to the child, and makes both
 * read-only.
 *   2. A write to such a page is a protection fault, which comes to cow_break(). The writer gets a
 *      copy, or if it is the last holder, simply the right to write.
 *   3. The pagedaemon takes a shared frame from one holder at a time, through shared_owner.
 */
#include "vm/cow.h"

#include "kern/probe.h"
#include "kern/tunable.h"
#include "vax/machine.h"
#include "vm/owner.h"
#include "vm/pagein.h"
#include "vm/vmmeter.h"

static const Policy by_copying = {
    .name = "copy",
    .summary = "fork copies every page that the parent has touched.",
    .source = HERE,
};

static const Policy by_sharing = {
    .name = "cow",
    .summary = "A child shares its parent's pages, read-only. The first write to one copies it.",
    .source = HERE,
};

static const Policy *const ways[] = {&by_copying, &by_sharing};

CHOICE("fork", copy_on_write, ways, BOOT_ONLY, "whether fork copies pages or shares them");

/*
 * Shares up to `limit` pages, until one that has no frame or a free one, and returns how many. This
 * loop is most of what a fork costs. The child's swap has no copy, so to it each page is modified.
 */
static int share_frames(uint32_t *from, uint32_t *to, int step, int limit)
{
    Cmap *by_frame = cmap + 1 - (firstfree >> 1);
    int left = limit;
    for (; left > 0; left--, from += step, to += step) {
        uint32_t entry = from[0] | SHARED_PROTECTION;
        if (!has_frame(entry)) {
            break;
        }
        Cmap *cluster =
            (Cmap *)((char *)by_frame + (entry & PTE_FRAME_MASK) * (sizeof(Cmap) / CLSIZE));
        if (cluster->c_flags & C_FREE) {
            break;
        }
        cluster->c_sharers++;
        from[0] = entry;
        from[1] |= SHARED_PROTECTION;
        entry |= PTE_MODIFIED;
        to[0] = entry;
        to[1] = entry + 1;
    }
    return limit - left;
}

_Static_assert(SHARED_PROTECTION == PTE_PROTECTION_MASK, "share_frames() only sets bits");

/* Copies up to `limit` fill-on-demand entries, until one that is not, and returns how many. */
static int share_fills(const uint32_t *from, uint32_t *to, int step, int limit)
{
    int count = 0;
    for (; count < limit && (*from & PTE_FILL_ON_DEMAND); count++, from += step, to += step) {
        to[0] = from[0];
        to[1] = from[1];
        if (pte_state(*from) == PAGE_ON_SHARED_SWAP) {
            cow_count_references(*from, 1);
            cnt.v_cowswap += CLSIZE;
        }
    }
    return count;
}

/* A page on the free list is reclaimed, and one whose chunk cannot be shared is read. */
int cow_share_segment(Proc *child, ClusterType type)
{
    int clusters = segment_clusters(child, type);
    int step = type == CSTACK ? -CLSIZE : CLSIZE;
    int next_chunk = 0;
    for (int index = 0; index < clusters;) {
        Page from;
        Page to;
        page_in_segment(&from, curproc, type, index);
        page_in_segment(&to, child, type, index);
        int count = share_frames(from.pte, to.pte, step, clusters - index);
        if (count != 0) {
            mtpr(PR_TBIA, 0); /* the TB may still let the parent write these pages */
            page_count_resident(&to, count * CLSIZE);
            cnt.v_cowshare += count * CLSIZE;
            index += count;
        } else if (*from.pte & PTE_FILL_ON_DEMAND) {
            index += share_fills(from.pte, to.pte, step, clusters - index);
        } else if (pte_state(*from.pte) == PAGE_ON_SWAP && index >= next_chunk) {
            next_chunk = cow_share_chunk(&from);
        } else if (PAGEIN(from.address) != 0) {
            return EIO;
        }
    }
    return 0;
}

/* Whether the address lies in the process's data or stack. */
static bool is_data_or_stack(const Proc *process, uint32_t address)
{
    return address - process->p_tsize * NBPG < (uint32_t)process->p_dsize * NBPG ||
           USRSTACK - 1 - address < (uint32_t)process->p_ssize * NBPG;
}

/*
 * Whether the process maps this frame. One with no resident pages may have no table, or half of
 * one, so its table is not read.
 */
static bool holds(Proc *process, const Cmap *cluster)
{
    int32_t address = cluster->c_page * CLBYTES & INT32_MAX;
    if (process->p_rssize == 0 || !is_data_or_stack(process, address)) {
        return false;
    }
    Page page;
    page_at(&page, process, address);
    return has_frame(*page.pte) && pgtocm(*page.pte) == cluster;
}

/* Nothing lists the holders, but they all have the frame at one address. */
void cow_bequeath(Cmap *cluster)
{
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (process->p_ndx != cluster->c_ndx && holds(process, cluster)) {
            cluster->c_ndx = process->p_ndx;
            return;
        }
    }
    panic("frame %x is shared with nobody", cmtopg(cluster));
}

/* A write for another holder goes to that one's swap, and does nothing for this one. */
static bool shared_clean(const Page *page, Taker taker)
{
    if (page->cluster->c_flags != 0 && is_owned_by_another(page, page->cluster)) {
        return false;
    }
    return private_clean(page, taker);
}

/* This holder's page is now on its own swap. The frame is not freed: it stays with the others. */
static void shared_release(const Page *page)
{
    PROBE4(UNSHARE, page->address, cmtopg(page->cluster), OBSERVER_UNSHARE_LEAVE, page->process);
    page_count_resident(page, -CLSIZE);
    cow_leave(page->process, page->cluster);
    page_set(page, DATA_PROTECTION);
}

const Owner shared_owner = {
    .find = private_find,
    .use = private_use,
    .sole_user = private_sole_user,
    .invalidate = private_invalidate,
    .clean = shared_clean,
    .release = shared_release,
    .evict = NULL, /* a shared frame is never on the free list */
};

/* Gives the writer its own copy of a valid, unlocked, shared page. A cluster must be free. */
static void copy_frame(const Page *page, Cmap *shared)
{
    uint32_t frame = cmtopg(memall(page->type, page->process->p_ndx, page->address >> CLSHIFT));
    move_bytes(frame_address(frame), frame_address(cmtopg(shared)), CLBYTES);
    cow_leave(page->process, shared);
    page_set(page, PTE_VALID | DATA_PROTECTION | PTE_MODIFIED | frame);
    cnt.v_cowcopy += CLSIZE;
    PROBE4(UNSHARE, page->address, frame, OBSERVER_UNSHARE_COPY, page->process);
}

/* Lets the last holder of a frame write to it. */
static void keep_frame(const Page *page)
{
    page_set(page, (page_entry(page) & ~PTE_PROTECTION_MASK) | DATA_PROTECTION);
    cnt.v_cowkeep += CLSIZE;
    PROBE4(UNSHARE, page->address, *page->pte & PTE_FRAME_MASK, OBSERVER_UNSHARE_KEEP,
           page->process);
}

/*
 * Makes one page of the current process writable. May sleep, and after each sleep looks at the page
 * afresh. Returns 0 or EIO. The owner of a frame that is being written must keep it until the write
 * ends, so a locked frame is waited for.
 */
static int make_writable(int32_t address)
{
    for (;;) {
        Page page;
        page_at(&page, curproc, address);
        uint32_t entry = *page.pte;
        if ((entry & PTE_PROTECTION_MASK) == DATA_PROTECTION) {
            return 0;
        }
        if (!(entry & PTE_VALID)) {
            if (PAGEIN(address) != 0) {
                return EIO;
            }
        } else if (!is_shared(pgtocm(entry))) {
            keep_frame(&page);
        } else if (pgtocm(entry)->c_flags & C_LOCK) {
            cluster_wait(pgtocm(entry));
        } else if (memory_available()) {
            copy_frame(&page, pgtocm(entry));
        } else if (!memory_wait_or_die()) {
            return EIO;
        }
    }
}

int cow_break(uint32_t address, uint32_t length)
{
    if (length != 0 && !is_data_or_stack(curproc, address)) {
        return EFAULT;
    }
    int error = 0;
    for (uint32_t page = address & -CLBYTES; length != 0 && page < address + length && error == 0;
         page += CLBYTES) {
        error = make_writable(page);
    }
    return error;
}
