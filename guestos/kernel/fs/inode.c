/* The table of inodes in core. One without references is clean, and stays until its slot is needed.
 */
#include "fs/inode.h"

#include <sys/stat.h>

#include "fs/volume.h"
#include "kern/user.h"
#include "vax/machine.h"

#define HASH_CHAINS 64
#define MIN_INODES 80
#define MAX_INODES 512
#define MEMORY_PER_INODE (32 * 1024)

static Inode *inodes;
static Inode *inodes_end;
static Inode *hand;
static Inode *chains[HASH_CHAINS];

void inode_init(uint32_t memory_bytes)
{
    int count = MIN(MIN_INODES + memory_bytes / MEMORY_PER_INODE, MAX_INODES);
    inodes = nonpaged_allocate(count * sizeof(Inode));
    inodes_end = inodes + count;
    hand = inodes;
}

static Inode **chain_of(int32_t number)
{
    return &chains[number & (HASH_CHAINS - 1)];
}

static void unhash(Inode *inode)
{
    if (inode->volume != NULL) {
        Inode **link = chain_of(inode->number);
        while (*link != inode) {
            link = &(*link)->hash_next;
        }
        *link = inode->hash_next;
        inode->volume = NULL;
    }
}

static Inode *find(const Volume *volume, int32_t number)
{
    Inode *inode = *chain_of(number);
    while (inode != NULL && (inode->number != number || inode->volume != volume)) {
        inode = inode->hash_next;
    }
    return inode;
}

/* A clock with a second chance. */
static Inode *find_slot(void)
{
    for (int left = 2 * (inodes_end - inodes); left > 0; left--) {
        hand = hand + 1 < inodes_end ? hand + 1 : inodes;
        if (hand->references == 0 && !hand->recent) {
            return hand;
        }
        hand->recent = false;
    }
    return NULL;
}

/* Reads the block that holds the inode, and finds the inode in it. */
static Buffer *read_place(const Inode *inode, DiskInode **place)
{
    const Superblock *super = inode->volume->super;
    Buffer *buffer =
        volume_read(inode->volume, inode_block(super, inode->number), super->block_size);
    if (buffer != NULL) {
        *place = (DiskInode *)buffer->data + inode->number % super->inodes_per_block;
    }
    return buffer;
}

static int load(Inode *inode, Volume *volume, int32_t number)
{
    unhash(inode);
    *inode = (Inode){.volume = volume,
                     .device = volume->device,
                     .number = number,
                     .references = 1,
                     .loading = true,
                     .hash_next = *chain_of(number)};
    *chain_of(number) = inode;

    DiskInode *place;
    Buffer *buffer = read_place(inode, &place);
    inode->loading = false;
    wakeup(&inode->loading);
    if (buffer == NULL) {
        unhash(inode);
        inode->references = 0;
        return EIO;
    }
    inode->disk = *place;
    inode->recorded_size = place->size;
    buffer_release(buffer);
    return 0;
}

int inode_get(Volume *volume, int32_t number, Inode **result)
{
    if (number < ROOT_INODE || number >= volume->super->groups * volume->super->inodes_per_group) {
        return EIO;
    }
    Inode *inode;
    while ((inode = find(volume, number)) != NULL && inode->loading) {
        sleep(&inode->loading, PINOD);
    }
    if (inode != NULL) {
        inode->recent = true;
        *result = inode_hold(inode);
        return 0;
    }
    inode = find_slot();
    if (inode == NULL) {
        return ENFILE;
    }
    *result = inode;
    return load(inode, volume, number);
}

Inode *inode_hold(Inode *inode)
{
    inode->references++;
    return inode;
}

/* The number is freed last: from then on the inode may be another file's. */
static void destroy(Inode *inode)
{
    int mode = inode->disk.mode;
    lock_acquire(&inode->lock);
    if (!S_ISCHR(mode) && !S_ISBLK(mode)) {
        inode_truncate(inode, 0);
    }
    inode->disk = (DiskInode){0};
    inode_update(inode, WRITE_LATER);
    lock_release(&inode->lock);
    inode_free_number(inode->volume, inode->number, mode);
}

static void record(Inode *inode)
{
    lock_acquire(&inode->lock);
    inode_update(inode, WRITE_LATER);
    lock_release(&inode->lock);
}

/* While this sleeps, others may find the inode, change it and let it go: hence the loop. */
void inode_release(Inode *inode)
{
    while (inode->references == 1) {
        if (inode->disk.links <= 0 && inode->disk.mode != 0 && !inode->volume->read_only) {
            destroy(inode);
        } else if (inode->dirty) {
            record(inode);
        } else {
            break;
        }
    }
    inode->references--;
}

void inode_touch(Inode *inode, int times)
{
    if (inode->volume->read_only) {
        return;
    }
    int32_t now = time.tv_sec;
    if ((times & TIME_ACCESSED) != 0 && inode->disk.accessed.seconds != now) {
        inode->disk.accessed.seconds = now;
        inode->dirty = true;
    }
    if ((times & TIME_MODIFIED) != 0) {
        inode->disk.modified.seconds = now;
    }
    if ((times & (TIME_MODIFIED | TIME_CHANGED)) != 0) {
        inode->disk.changed.seconds = now;
        inode->dirty = true;
    }
}

int inode_update(Inode *inode, Urgency urgency)
{
    DiskInode *place;
    Buffer *buffer = read_place(inode, &place);
    inode->dirty = false;
    if (buffer == NULL) {
        return EIO;
    }
    *place = inode->disk;
    inode->recorded_size = inode->disk.size;
    if (urgency == WRITE_NOW) {
        return buffer_write(buffer);
    }
    buffer_write_later(buffer);
    return 0;
}

int inode_write_through(Inode *inode)
{
    buffer_sync(inode->device);
    return inode_update(inode, WRITE_NOW);
}

int inode_add_links(Inode *inode, int change)
{
    if (inode->disk.links + change >= INT16_MAX) {
        return EMLINK;
    }
    lock_acquire(&inode->lock);
    inode->disk.links += change;
    inode_touch(inode, TIME_CHANGED);
    int error = change > 0 ? inode_update(inode, WRITE_NOW) : 0;
    if (error != 0) {
        inode->disk.links -= change;
    }
    lock_release(&inode->lock);
    return error;
}

int inode_access(const Inode *inode, int rights)
{
    int mode = inode->disk.mode;
    if ((rights & MAY_WRITE) != 0) {
        if (inode->volume->read_only && !S_ISCHR(mode) && !S_ISBLK(mode)) {
            return EROFS;
        }
        if (inode->executing > 0) {
            return ETXTBSY;
        }
    }
    if (suser()) {
        return 0;
    }
    if (inode->disk.uid == u.u_uid) {
        mode >>= 6;
    } else if (groupmember(inode->disk.gid)) {
        mode >>= 3;
    }
    return (mode & rights) == rights ? 0 : EACCES;
}

void inode_sync(const Volume *volume)
{
    for (Inode *inode = inodes; inode < inodes_end; inode++) {
        if (inode->dirty && inode->volume == volume) {
            record(inode_hold(inode));
            inode_release(inode);
        }
    }
}

int inode_references(const Volume *volume)
{
    int count = 0;
    for (const Inode *inode = inodes; inode < inodes_end; inode++) {
        if (inode->volume == volume) {
            count += inode->references;
        }
    }
    return count;
}

void inode_forget(const Volume *volume)
{
    for (Inode *inode = inodes; inode < inodes_end; inode++) {
        if (inode->volume == volume) {
            unhash(inode);
        }
    }
}
