/*
 * Writing an object's pages to swap or to their file, and freeing them.
 *
 * The pagedaemon must never wait for a file's lock or for a buffer: whoever has those may be
 * waiting for memory. So a page of a file carries its sector in cmap, and goes straight to the
 * disk. A fence keeps the buffer cache from holding an older copy of those sectors meanwhile.
 */
#include "mmap/object.h"

#include "kern/probe.h"
#include "mmap/mapping.h"
#include "vax/machine.h"
#include "vm/pageout.h"
#include "vm/swap_lazy.h"
#include "vm/vm.h"
#include "vm/vmmeter.h"

static Buffer fences[MAX_PAGEOUTS];

/* Pages that go in one transfer. */
typedef struct Batch {
    Object *object;
    int32_t first;
    int32_t limit;
    bool even_in_use;
    Transfer place; /* only its device, sector and bytes; for swap, the sector is a swap address */
} Batch;

/* A page cannot be touched while it is written, so one that is in use is better left. */
static bool may_join(const Batch *batch, int32_t page)
{
    Cmap *cluster = object_find(batch->object, page);
    if (cluster == NULL || cluster->c_flags != 0) {
        return false;
    }
    MappedUse use = mapped_page_use(cluster);
    return use.modified && (batch->even_in_use || !use.referenced);
}

/* An aligned window lies within one chunk of swap, or is one block of the file. */
static void gather(Batch *batch)
{
    const Inode *file = batch->object->o_file;
    int window = file != NULL ? (int)inode_block_size(file) >> CLSHIFT : power_of_two_below(klout);
    while ((batch->limit & (window - 1)) != 0 && may_join(batch, batch->limit)) {
        batch->limit++;
    }
    while ((batch->first & (window - 1)) != 0 && may_join(batch, batch->first - 1)) {
        batch->first--;
    }
    batch->place.bytes = (batch->limit - batch->first) << CLSHIFT;
}

/* A stolen page that somebody is waiting for has earned its memory back. */
static void finish_write(Pageout *pageout)
{
    Object *object = object_of(pgtocm(pageout->frames[0]));
    if (object->o_file != NULL) {
        buffer_unfence(pageout->transfer.context);
    }
    if (pageout->transfer.error != 0) {
        if (object->o_file == NULL) {
            panic("disk error in a page-out");
        }
        printf("disk error in writing mapped file %d: changes are lost\n", object->o_inode);
        object->o_write_failed = true;
    }
    for (uint32_t offset = 0; offset * NBPG < pageout->transfer.bytes; offset += CLSIZE) {
        Cmap *cluster = pgtocm(pageout->frames[offset]);
        bool stolen = (cluster->c_flags & (C_STOLEN | C_WANT)) == C_STOLEN;
        cluster_unlock(cluster);
        PROBE1(CLEANED, cmtopg(cluster));
        if (stolen) {
            object_free_page(cluster);
            cnt.v_dfree += pageout->taker == PAGEDAEMON_TAKES ? CLSIZE : 0;
        }
    }
}

static Pageout *lock_pages(const Batch *batch, Taker taker)
{
    Pageout *pageout = pageout_claim(finish_write, batch->place.bytes, taker);
    for (int32_t page = batch->first; page < batch->limit; page++) {
        Cmap *cluster = object_find(batch->object, page);
        int offset = (page - batch->first) * CLSIZE;
        mapped_page_unload(cluster);
        cluster->c_dirty = false;
        cluster->c_flags = C_LOCK | C_CLEANING;
        pte_pair_set(&pageout->frames[offset], cmtopg(cluster));
        PROBE2(PAGE_OUT, cmtopg(cluster), batch->place.sector + offset);
    }
    return pageout;
}

static bool write_to_swap(Batch *batch, Taker taker)
{
    Object *object = batch->object;
    if (!dmap_provide(&object->o_swap, batch->first * CLSIZE)) {
        lazy_out_of_swap();
        return false;
    }
    batch->place.sector = dmap_locate(&object->o_swap, batch->first * CLSIZE);
    for (int32_t page = batch->first; page < batch->limit; page++) {
        object_set_on_swap(object, page, true);
    }
    Pageout *pageout = lock_pages(batch, taker);
    swap_aim(&pageout->transfer, batch->place.sector);
    transfer_start(&pageout->transfer);
    return true;
}

static Buffer *unused_fence(void)
{
    Buffer *fence = fences;
    while (fence->busy) {
        fence++;
    }
    return fence;
}

/* The file's last fragment may end within a page. A sector of 0 means that the block is moving. */
static bool write_to_file(Batch *batch, Taker taker)
{
    Inode *file = batch->object->o_file;
    Transfer *place = &batch->place;
    uint32_t bytes_left = file->disk.size - (batch->first << CLSHIFT);
    Buffer *fence = unused_fence();
    place->device = file->device;
    place->sector = object_find(batch->object, batch->first)->c_sector;
    place->bytes = MIN(place->bytes, ROUND_UP(bytes_left, SECTOR_SIZE));
    if (place->sector == 0 || !buffer_fence(fence, place)) {
        return false;
    }
    Pageout *pageout = lock_pages(batch, taker);
    if (bytes_left < (uint32_t)(batch->limit - batch->first) << CLSHIFT) {
        mapped_file_clear_tail(file);
    }
    munhash_sectors(place->device, place->sector, place->bytes / SECTOR_SIZE);
    inode_touch(file, TIME_MODIFIED);
    cnt.v_mapout += (batch->limit - batch->first) * CLSIZE;
    pageout->transfer.device = place->device;
    pageout->transfer.sector = place->sector;
    pageout->transfer.context = fence;
    transfer_start(&pageout->transfer);
    return true;
}

bool object_start_write(const Cmap *cluster, bool even_in_use, Taker taker)
{
    if (!pageout_possible()) {
        return false;
    }
    int32_t page = page_number_of(cluster);
    Batch batch = {
        .object = object_of(cluster), .first = page, .limit = page + 1, .even_in_use = even_in_use};
    gather(&batch);
    return (batch.object->o_file != NULL ? write_to_file : write_to_swap)(&batch, taker);
}

/* With the file locked nobody can change its buffers, so one that was flushed may be dropped. */
void object_clean_page(Object *object, int32_t page)
{
    for (;;) {
        Cmap *cluster = object_find(object, page);
        if (cluster == NULL || cluster->c_flags != 0 || !mapped_page_use(cluster).modified ||
            object_start_write(cluster, true, PAGEDAEMON_TAKES)) {
            return;
        }
        uint32_t sector = cluster->c_sector;
        if (pageout_possible()) {
            buffer_flush(object->o_device, sector, 1);
            buffer_discard(object->o_device, sector, 1);
        } else {
            pageout_wait();
        }
    }
}

void object_await_page(Object *object, int32_t page)
{
    Cmap *cluster = object_find(object, page);
    if (cluster->c_flags & C_LOCK) {
        cluster_wait(cluster);
    }
}

void object_push_page(Object *object, int32_t page)
{
    while (!pageout_possible()) {
        pageout_wait();
    }
    Cmap *cluster = object_find(object, page);
    Page leaving;
    if (cluster != NULL && !mapped_page_use(cluster).referenced &&
        page_of_cluster(&leaving, cluster)) {
        page_push(&leaving);
    }
}
