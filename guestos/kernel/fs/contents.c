/* Reading and writing the bytes of a file. */
#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>

#include "fs/staging.h"
#include "fs/volume.h"
#include "kern/user.h"
#include "mmap/mmap.h"

static int deliver_zeros(Io *io, uint32_t count)
{
    static const char zeros[256];
    int error = 0;
    while (error == 0 && count > 0) {
        uint32_t piece = MIN(count, sizeof zeros);
        error = io_deliver(io, zeros, piece);
        count -= piece;
    }
    return error;
}

static void read_ahead(Inode *inode, uint32_t index)
{
    const Superblock *super = inode->volume->super;
    uint32_t offset = index << super->block_shift;
    uint32_t sector;
    if (offset < inode->disk.size && inode_sector(inode, offset, &sector) == 0 && sector != 0) {
        buffer_read_ahead(inode->device, sector, file_block_size(super, inode->disk.size, index));
    }
}

/* Reading the start of a file is no sign yet that the rest is wanted. */
void inode_expect_block(Inode *inode, uint32_t index, bool whole)
{
    if (index == inode->next_block && (index > 0 || whole)) {
        read_ahead(inode, index);
        read_ahead(inode, index + 1);
    }
    inode->next_block = index + 1;
}

static int read_piece(Inode *inode, Io *io)
{
    const Superblock *super = inode->volume->super;
    uint32_t index = io->offset >> super->block_shift;
    uint32_t within = io->offset & ~super->block_mask;
    uint32_t count =
        MIN(MIN(io->remaining, inode->disk.size - io->offset), super->block_size - within);

    inode_expect_block(inode, index, count == (uint32_t)super->block_size);

    Buffer *buffer;
    int error;
    /*
     * The copy may fault, and pagein flushes the blocks that it reads from a program's file. It
     * would wait for ever for a dirty one that is held here.
     */
    while ((error = inode_read_block(inode, index, &buffer)) == 0 && buffer != NULL &&
           buffer->dirty && inode->executing > 0) {
        buffer_write(buffer);
    }
    if (buffer == NULL) {
        return error != 0 ? error : deliver_zeros(io, count);
    }
    char *bytes = (char *)buffer->data + within;
    if (inode->object != NULL) {
        mapped_file_read(inode, io->offset, bytes, count);
    }
    error = io_deliver(io, bytes, count);
    buffer_release(buffer);
    return error;
}

static int read_directly(void *file, Io *io)
{
    Inode *inode = file;
    int error = 0;
    lock_acquire(&inode->lock);
    while (error == 0 && io->remaining > 0 && io->offset < inode->disk.size) {
        error = read_piece(inode, io);
    }
    inode_touch(inode, TIME_ACCESSED);
    lock_release(&inode->lock);
    return error;
}

int inode_read(Inode *inode, Io *io)
{
    return io_needs_staging(io) ? io_staged_read(io, read_directly, inode)
                                : read_directly(inode, io);
}

/* A block that is written to its end is unlikely to change again, so it goes out at once. */
static int write_piece(Inode *inode, Io *io)
{
    uint32_t block_size = inode_block_size(inode);
    uint32_t within = io->offset & (block_size - 1);
    uint32_t count = MIN(io->remaining, block_size - within);
    uint32_t offset = io->offset;
    if (inode->object != NULL && offset + count > inode->disk.size) {
        mapped_file_clear_tail(inode);
    }
    Buffer *buffer;
    int error = inode_prepare_block(inode, offset, count, &buffer);
    if (error != 0) {
        return error;
    }
    char *bytes = (char *)buffer->data + within;
    error = io_collect(io, bytes, count);
    if (error != 0 && !buffer->valid) {
        buffer_release(buffer);
        return error;
    }
    if (inode->object != NULL) {
        mapped_file_write(inode, offset, bytes, io->offset - offset);
    }
    if (within + count == block_size) {
        buffer_write_start(buffer);
    } else {
        buffer_write_later(buffer);
    }
    return error;
}

static int write_locked(Inode *inode, Io *io)
{
    if (inode->executing > 0) {
        return ETXTBSY;
    }
    if ((io->flags & O_APPEND) != 0) {
        io->offset = inode->disk.size;
    }
    uint32_t limit = u.u_rlimit[RLIMIT_FSIZE].rlim_cur;
    if (S_ISREG(inode->disk.mode) && (io->offset > limit || io->remaining > limit - io->offset)) {
        psignal(curproc, SIGXFSZ);
        return EFBIG;
    }
    inode_touch(inode, TIME_MODIFIED);
    if (!suser()) {
        inode->disk.mode &= ~(S_ISUID | S_ISGID);
    }
    while (io->remaining > 0) {
        uint32_t size = inode->disk.size;
        int error = write_piece(inode, io);
        if (error != 0) {
            inode_truncate(inode, size);
            return error;
        }
    }
    return 0;
}

static int write_directly(void *file, Io *io)
{
    Inode *inode = file;
    lock_acquire(&inode->lock);
    int error = write_locked(inode, io);
    lock_release(&inode->lock);
    return error;
}

int inode_write(Inode *inode, Io *io)
{
    if (io->remaining == 0) {
        return 0;
    }
    return io_needs_staging(io) ? io_staged_write(io, write_directly, inode)
                                : write_directly(inode, io);
}

int inode_shorten(Inode *inode, uint32_t length)
{
    if (!S_ISREG(inode->disk.mode)) {
        return 0;
    }
    lock_acquire(&inode->lock);
    int error = ETXTBSY;
    if (inode->executing == 0) {
        inode_touch(inode, TIME_MODIFIED);
        error = length < inode->disk.size ? inode_truncate(inode, length) : 0;
    }
    lock_release(&inode->lock);
    return error;
}
