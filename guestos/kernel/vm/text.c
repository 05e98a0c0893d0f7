/*
 * The life of a shared text. The structure, its names and fill-on-demand are Berkeley's.
 *
 *   1. The first exec of a program makes its Text and reserves its swap: text_hold().
 *   2. Each user that is in memory has a copy of its PTEs: text_attach().
 *   3. When the last of those leaves memory, the text is swapped out if others are out too, and
 *      otherwise its pages are simply freed: text_detach().
 *   4. When the last user of all has gone, its swap is freed: text_release().
 *
 * Steps 2 and 3 sleep, and another user may arrive meanwhile. x_lock makes that one wait, so that
 * it never copies PTEs that are half made or half gone.
 */
#include "vm/text.h"

#include "kern/probe.h"
#include "vax/machine.h"
#include "vm/dmap.h"
#include "vm/page_lock.h"
#include "vm/pageout.h"
#include "vm/swap.h"
#include "vm/text_hash.h"
#include "vm/vmmeter.h"

#include <a.out.h>
#include <string.h>

#define PTES_PER_CLUSTER (NPTEPG * CLSIZE)

Text *text;
int32_t ntext;

/* During exec a process has two texts, but most processes share one. */
void text_init(void)
{
    ntext = nproc / 2 + 12;
    text = nonpaged_allocate(ntext * sizeof *text);
}

int text_chunk_size(const Text *shared, int chunk)
{
    return MIN(dmtext, shared->x_size - chunk * dmtext);
}

int32_t text_locate(const Text *shared, int page)
{
    return shared->x_daddr[page / dmtext] + (page & (dmtext - 1));
}

/* The sectors that hold the text's PTEs. */
static int table_sectors(const Text *shared)
{
    return ROUND_UP(shared->x_size, PTES_PER_CLUSTER) / NPTEPG;
}

/* Frees whatever swap the text has. */
static void free_swap(const Text *shared)
{
    for (int chunk = 0; chunk < NXDAD && shared->x_daddr[chunk] != 0; chunk++) {
        swap_free(shared->x_daddr[chunk], text_chunk_size(shared, chunk));
    }
    if (shared->x_ptdaddr != 0) {
        swap_free(shared->x_ptdaddr, table_sectors(shared));
    }
}

/* Reserves swap for its pages and its PTEs. On failure the caller frees what was got. */
static bool reserve_swap(Text *shared)
{
    for (int chunk = 0; text_chunk_size(shared, chunk) > 0; chunk++) {
        shared->x_daddr[chunk] = swap_allocate(text_chunk_size(shared, chunk));
        if (shared->x_daddr[chunk] == 0) {
            return false;
        }
    }
    shared->x_ptdaddr = swap_allocate(table_sectors(shared));
    return shared->x_ptdaddr != 0;
}

/* Makes a text with no users for this file. Returns NULL if the table is full or swap is short. */
static Text *create(Inode *file, int32_t bytes, bool paged, const char *name)
{
    int pages = ROUND_UP(bytes, CLBYTES) >> PGSHIFT;
    int index = 0;
    while (index < ntext && text[index].x_count != 0) {
        index++;
    }
    if (index == ntext || pages > NXDAD * dmtext) {
        return NULL;
    }
    Text *shared = &text[index];
    *shared = (Text){.x_size = pages, .x_bytes = bytes, .x_index = index, .x_paged = paged};
    if (!reserve_swap(shared)) {
        free_swap(shared);
        return NULL;
    }
    shared->x_iptr = inode_hold(file);
    shared->x_inode = file->number;
    shared->x_device = file->device;
    shared->x_mdev = mdev_of(file->device);
    strlcpy(shared->x_name, name, sizeof shared->x_name);
    file->text = shared;
    file->executing++;
    return shared;
}

Text *text_hold(Inode *file, int32_t bytes, bool paged, const char *name)
{
    Text *shared = file->text;
    if (shared == NULL) {
        shared = create(file, bytes, paged, name);
    } else if (shared->x_bytes == bytes) {
        cnt.v_xshare++;
    } else {
        return NULL; /* the file was changed behind the file system's back */
    }
    if (shared != NULL) {
        shared->x_count++;
    }
    return shared;
}

void text_release(Text *shared)
{
    if (--shared->x_count == 0) {
        Inode *file = shared->x_iptr;
        free_swap(shared);
        file->text = NULL;
        file->executing--;
        inode_release(file);
    }
}

void vinizfod(uint32_t *pte, int pages, uint32_t protection)
{
    uint32_t entry = protection | PTE_ZERO_FILL;
    cnt.v_nzfod += pages;
    for (const uint32_t *limit = pte + pages; pte < limit;) {
        *pte++ = entry;
        *pte++ = entry;
    }
}

int vinifod(uint32_t *pte, int pages, uint32_t protection, Inode *file, uint32_t offset)
{
    uint32_t block_size = inode_block_size(file);
    while (pages > 0) {
        uint32_t sector;
        int error = inode_sector(file, offset, &sector);
        if (error != 0 || sector > PTE_BLOCK_MASK - block_size / NBPG) {
            return EIO;
        }
        int run = MIN(pages, (int)((block_size - (offset & (block_size - 1))) >> PGSHIFT));
        if (sector == 0) {
            vinizfod(pte, run, protection);
        } else {
            uint32_t entry = protection | PTE_FILE_FILL | sector;
            for (int page = 0; page < run; page++) {
                pte[page] = entry++;
            }
            cnt.v_nexfod += run;
        }
        pte += run;
        pages -= run;
        offset += run * NBPG;
    }
    return 0;
}

/*
 * Reads all of a text into memory. Sleeps. Returns 0 or an errno. An NMAGIC file's text does not
 * start on a sector, so it cannot be paged from where it is.
 */
static int read_whole_text(Proc *process, Text *shared)
{
    vinizfod(process->p_p0br, shared->x_size, TEXT_PROTECTION);
    int error = 0;
    for (int32_t address = 0; address < shared->x_size * NBPG && error == 0; address += CLBYTES) {
        Cmap *cluster = page_lock(address, true);
        if (cluster == NULL) {
            return EIO;
        }
        uint32_t length = MIN(CLBYTES, shared->x_bytes - address);
        Io io = io_make(SPACE_KERNEL, frame_address(cmtopg(cluster)), length,
                        sizeof(struct exec) + address);
        error = inode_read(shared->x_iptr, &io);
        cluster_unlock(cluster);
    }
    return error;
}

/* Reads the PTEs of a text that was swapped out into this process's table. Sleeps. */
static void read_ptes(Proc *process, const Text *shared)
{
    const void *bounce = bounce_acquire();
    for (int page = 0; page < shared->x_size; page += PTES_PER_CLUSTER) {
        int count = MIN(shared->x_size - page, PTES_PER_CLUSTER);
        bounce_transfer(shared->x_ptdaddr + page / NPTEPG, false);
        move_bytes(process->p_p0br + page, bounce, count * sizeof(uint32_t));
    }
    bounce_release();
}

/* The PTEs come from another user; failing that, from swap; failing that, from the file. */
int text_attach(Proc *process)
{
    Text *shared = process->p_textp;
    lock_acquire(&shared->x_lock);
    const Proc *other = shared->x_caddr;
    process->p_xlink = shared->x_caddr;
    shared->x_caddr = process;
    shared->x_ccount++;
    if (other != NULL) {
        move_bytes(process->p_p0br, other->p_p0br, shared->x_size * sizeof(uint32_t));
    } else if (shared->x_away != 0) {
        read_ptes(process, shared);
    } else if (shared->x_paged) {
        shared->x_unreadable =
            vinifod(process->p_p0br, shared->x_size, TEXT_PROTECTION, shared->x_iptr, CLBYTES) != 0;
    } else {
        shared->x_unreadable = read_whole_text(process, shared) != 0;
    }
    lock_release(&shared->x_lock);
    PROBE2(TEXT_ATTACH, shared, process);
    return shared->x_unreadable ? EIO : 0;
}

/*
 * Enters the text's pages in the hash by their swap addresses. Its PTEs are about to say "on swap",
 * so that is the name by which a page will be looked for.
 */
static void rehash_by_swap_address(Proc *process)
{
    Page page;
    page_in_segment(&page, process, CTEXT, 0);
    for (int left = segment_clusters(process, CTEXT); left > 0; left--, page_advance(&page, 1)) {
        if (has_frame(*page.pte)) {
            Cmap *cluster = pgtocm(*page.pte);
            if (cluster->c_blkno != 0) {
                munhash(cluster);
            }
            mhash(cluster, MDEV_SWAP, vtod(&page));
        }
    }
}

/* Writes out the pages and the PTEs of a text whose last user in memory is leaving. Sleeps. */
static void swap_text_out(Proc *process, Text *shared)
{
    cnt.v_xswap++;
    shared->x_swrss = shared->x_rssize;
    segment_push(process, CTEXT);
    pageouts_drain_text(shared);
    rehash_by_swap_address(process);
    segment_detach(process, CTEXT, 0);
    shared->x_was_swapped = true;
    swap_or_panic(shared->x_ptdaddr, kvtopte(process->p_p0br), table_sectors(shared), true);
}

/*
 * Frees the pages of a text that nobody will come back to. May sleep. Those that came from the file
 * stay in the hash. What is on swap will never be looked for, so it leaves the hash.
 */
static void abandon_pages(Proc *process, Text *shared)
{
    pageouts_drain_text(shared);
    segment_detach(process, CTEXT, 0);
    for (int chunk = 0; shared->x_was_swapped && text_chunk_size(shared, chunk) > 0; chunk++) {
        munhash_run(MDEV_SWAP, shared->x_daddr[chunk], text_chunk_size(shared, chunk));
    }
    shared->x_was_swapped = false;
}

/* The link that points to this process, in the chain of the text's users. */
static Proc **link_to(Text *shared, const Proc *process)
{
    Proc **link = &shared->x_caddr;
    while (*link != process) {
        link = &(*link)->p_xlink;
    }
    return link;
}

void text_detach(Proc *process)
{
    Text *shared = process->p_textp;
    lock_acquire(&shared->x_lock);
    if (shared->x_ccount == 1 && shared->x_away != 0) {
        swap_text_out(process, shared);
    } else if (shared->x_ccount == 1) {
        abandon_pages(process, shared);
    }
    PROBE2(TEXT_DETACH, shared, process);
    *link_to(shared, process) = process->p_xlink;
    process->p_xlink = NULL;
    shared->x_ccount--;
    lock_release(&shared->x_lock);
}

void text_replace_user(Text *shared, const Proc *old, Proc *new)
{
    new->p_xlink = old->p_xlink;
    *link_to(shared, old) = new;
}
