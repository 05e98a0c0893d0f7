/*
 * The object of a file, and how it stays coherent with read and write.
 *
 * A page that is in memory is the truth. write() changes it as well as the buffer, and read()
 * copies it over the buffer first. For any other page the buffer cache is the truth, so faults read
 * through that. They need the file's lock, which is why fs/staging.c never touches a mapping under
 * one.
 */
#include "mmap/object.h"

#include "kern/user.h"
#include "vax/machine.h"
#include "vm/pagein.h"
#include "vm/vmmeter.h"

#include <sys/stat.h>

/* Counting as a writer keeps exec away, as an open descriptor does. */
Object *object_of_file(Inode *file, bool as_writer)
{
    lock_acquire(&file->lock);
    Object *object = file->object;
    if (object != NULL) {
        object->o_count++;
    } else if ((object = object_create()) != NULL) {
        object->o_file = inode_hold(file);
        object->o_inode = file->number;
        object->o_device = file->device;
        file->object = object;
    }
    if (object != NULL && as_writer) {
        file->writers += object->o_writers++ == 0;
        file->disk.mode &= suser() ? ~0 : ~(S_ISUID | S_ISGID);
    }
    if (object != NULL) {
        inode_touch(file, TIME_ACCESSED);
    }
    lock_release(&file->lock);
    return object;
}

static int pages_per_block(const Inode *file)
{
    return inode_block_size(file) >> CLSHIFT;
}

static int32_t pages_in_file(uint32_t size)
{
    return (size + CLBYTES - 1) >> CLSHIFT;
}

static uint8_t *contents_of(const Cmap *cluster)
{
    return frame_address(cmtopg(cluster));
}

/* `buffer` is the page's block, or NULL for a hole. */
static Cmap *fill_page(const Wanted *wanted, int32_t page, const Buffer *buffer)
{
    const Inode *file = wanted->object->o_file;
    Cmap *cluster = object_allocate(wanted->object, page);
    uint32_t bytes = 0;
    if (buffer != NULL) {
        uint32_t within = (page << CLSHIFT) & (inode_block_size(file) - 1);
        bytes = MIN(CLBYTES, file->disk.size - (page << CLSHIFT));
        move_bytes(contents_of(cluster), (uint8_t *)buffer->data + within, bytes);
        cluster->c_sector = buffer->transfer.sector + within / SECTOR_SIZE;
    }
    clear_bytes(contents_of(cluster) + bytes, CLBYTES - bytes);
    object_note_fill(wanted, cluster, OBSERVER_PATH_MAPPED_FILE, cluster->c_sector);
    return cluster;
}

/* The neighbours are only a guess, so they wait for their touch on the free list. */
static void fill_block(Wanted *wanted, const Buffer *buffer)
{
    const Inode *file = wanted->object->o_file;
    int32_t first = wanted->page & -pages_per_block(file);
    int32_t limit = MIN(first + pages_per_block(file), pages_in_file(file->disk.size));
    int most = buffer != NULL ? spare_clusters() : 1;
    int count = 1;
    wanted->cluster = fill_page(wanted, wanted->page, buffer);
    for (int32_t page = first; page < limit && count < most; page++) {
        if (object_find(wanted->object, page) == NULL) {
            object_free_page(fill_page(wanted, page, buffer));
            count++;
        }
    }
    cnt.v_mapin += count * CLSIZE;
    count_page_in(count * CLSIZE);
}

/* Nothing sleeps between the last test and the filling, so no page is ever seen half filled. */
static int read_locked(Wanted *wanted)
{
    Inode *file = wanted->object->o_file;
    if (wanted->page >= pages_in_file(file->disk.size)) {
        return EFAULT;
    }
    uint32_t block = wanted->page / pages_per_block(file);
    inode_expect_block(file, block, true);
    Buffer *buffer;
    int error = inode_read_block(file, block, &buffer);
    if (error == 0 && (!memory_available() || object_find(wanted->object, wanted->page) != NULL)) {
        error = START_OVER;
    } else if (error == 0) {
        fill_block(wanted, buffer);
    }
    if (buffer != NULL) {
        buffer_release(buffer);
    }
    return error;
}

int object_read_file(Wanted *wanted)
{
    Inode *file = wanted->object->o_file;
    curproc->p_flag |= SPAGE;
    lock_acquire(&file->lock);
    int error = read_locked(wanted);
    lock_release(&file->lock);
    curproc->p_flag &= ~SPAGE;
    return error;
}

void mapped_file_place(Inode *file, uint32_t block, uint32_t sector)
{
    for (int index = 0; index < pages_per_block(file); index++) {
        Cmap *cluster = object_find(file->object, block * pages_per_block(file) + index);
        if (cluster != NULL) {
            cluster->c_sector = sector != 0 ? sector + index * CLSIZE : 0;
        }
    }
}

static int fill_hole_locked(Inode *file, uint32_t offset)
{
    uint32_t size = file->disk.size;
    if (offset >= size) {
        return EFAULT;
    }
    Buffer *buffer;
    int error = inode_prepare_block(file, offset, 1, &buffer);
    if (error != 0) {
        inode_truncate(file, size);
        return error;
    }
    mapped_file_place(file, offset / inode_block_size(file), buffer->transfer.sector);
    buffer_write_later(buffer);
    return 0;
}

int object_fill_hole(Object *object, int32_t page)
{
    lock_acquire(&object->o_file->lock);
    int error = fill_hole_locked(object->o_file, page << CLSHIFT);
    lock_release(&object->o_file->lock);
    return error;
}

static void exchange(const Inode *file, uint32_t offset, uint8_t *bytes, uint32_t count, bool write)
{
    while (count > 0) {
        uint32_t within = offset & (CLBYTES - 1);
        uint32_t piece = MIN(count, CLBYTES - within);
        const Cmap *cluster = object_find(file->object, offset >> CLSHIFT);
        if (cluster != NULL) {
            uint8_t *in_page = contents_of(cluster) + within;
            move_bytes(write ? in_page : bytes, write ? bytes : in_page, piece);
        }
        offset += piece;
        bytes += piece;
        count -= piece;
    }
}

void mapped_file_read(Inode *file, uint32_t offset, void *bytes, uint32_t count)
{
    exchange(file, offset, bytes, count, false);
}

void mapped_file_write(Inode *file, uint32_t offset, const void *bytes, uint32_t count)
{
    exchange(file, offset, (uint8_t *)bytes, count, true);
}

/* A program can store beyond the file's end, in its last page. That must never reach the file. */
static void clear_beyond(const Inode *file, uint32_t size)
{
    uint32_t within = size & (CLBYTES - 1);
    const Cmap *cluster = object_find(file->object, size >> CLSHIFT);
    if (cluster != NULL && within != 0) {
        clear_bytes(contents_of(cluster) + within, CLBYTES - within);
    }
}

void mapped_file_clear_tail(Inode *file)
{
    clear_beyond(file, file->disk.size);
}

void mapped_file_truncate(Inode *file, uint32_t length)
{
    object_visit(file->object, pages_in_file(length), ALL_PAGES, object_discard_page);
    clear_beyond(file, length);
}

/* All the writes start before any is awaited, which lets the driver sort them. */
static int write_pages(Object *object, int32_t first, int32_t limit, bool wait)
{
    object_visit(object, first, limit, object_clean_page);
    if (!wait) {
        return 0;
    }
    object_visit(object, first, limit, object_await_page);
    bool failed = object->o_write_failed;
    object->o_write_failed = false;
    return failed ? EIO : 0;
}

int mapped_file_sync(Inode *file)
{
    return write_pages(file->object, 0, ALL_PAGES, true);
}

int object_sync(Object *object, int32_t first, int32_t limit, bool wait)
{
    Inode *file = object->o_file;
    lock_acquire(&file->lock);
    int error = write_pages(object, first, limit, wait);
    if (error == 0 && wait) {
        error = inode_write_through(file);
    }
    lock_release(&file->lock);
    return error;
}

void mapped_files_sync(void)
{
    for (int index = 0; index < nobject; index++) {
        if (objects[index] == NULL || objects[index]->o_writers == 0) {
            continue;
        }
        Inode *file = inode_hold(objects[index]->o_file);
        lock_acquire(&file->lock);
        if (file->object != NULL) {
            object_visit(file->object, 0, ALL_PAGES, object_clean_page);
            object_visit(file->object, 0, ALL_PAGES, object_await_page);
        }
        lock_release(&file->lock);
        inode_release(file);
    }
}
