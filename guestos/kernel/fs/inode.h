/*
 * Files in core. A reference keeps an inode in the table; its lock guards its size and blocks.
 * No process holds two inode locks. Functions that return int give 0 or an errno.
 */
#ifndef FS_INODE_H
#define FS_INODE_H

#include "fs/buffer.h"
#include "fs/io.h"
#include "fs/layout.h"
#include "fs/lock.h"

enum { MAY_EXECUTE = 1, MAY_WRITE = 2, MAY_READ = 4 };
enum { TIME_ACCESSED = 1, TIME_MODIFIED = 2, TIME_CHANGED = 4 };

typedef struct Inode {
    DiskInode disk;
    struct Volume *volume;
    Device device;
    int32_t number;
    int16_t references;
    int16_t writers;       /* open files that may write it, and one for all such mappings */
    int16_t executing;     /* exec counts its users here; while there are any, writes get ETXTBSY */
    struct Text *text;     /* the memory system's; NULL at first */
    struct Object *object; /* its pages, while it is mapped */
    Lock lock;
    bool loading;
    bool dirty;
    bool recent; /* used since the search for a slot last passed */
    bool exclusive_flock;
    int16_t shared_flocks;
    uint32_t recorded_size; /* the size last handed to the cache, which the disk may know */
    uint32_t next_block;    /* where a sequential reader would go on */
    uint32_t last_match;    /* the chunk of a directory where a name was last found */
    struct Volume *mounted; /* the volume that covers this directory */
    struct Inode *hash_next;
} Inode;

/* The file with this name, symbolic links followed: referenced, not locked. */
int path_lookup(Space space, const char *path, Inode **result);

/* The block device with this name: for mount and swapon. */
int path_block_device(const char *user_path, Device *result);

/* Adds a reference and returns its argument. */
Inode *inode_hold(Inode *inode);

/* Drops a reference, not holding the lock. May sleep: the last one frees a nameless file. */
void inode_release(Inode *inode);

/* Whether the current process has these MAY_ rights. */
int inode_access(const Inode *inode, int rights);

/* Both take the lock. The end of the file leaves io->remaining above 0. */
int inode_read(Inode *inode, Io *io);
int inode_write(Inode *inode, Io *io);

/*
 * bmap: the sector of inode->device that holds the byte at `offset`, or 0 in a hole. The bytes up
 * to the next multiple of inode_block_size() follow it. The file must be locked or executing.
 */
int inode_sector(Inode *inode, uint32_t offset, uint32_t *sector);
uint32_t inode_block_size(const Inode *inode);

/* The rest is for the file system itself, and for mapped files. */

typedef enum Urgency { WRITE_LATER, WRITE_NOW } Urgency;

void inode_init(uint32_t memory_bytes);

/* The inode with this number: referenced, not locked. */
int inode_get(struct Volume *volume, int32_t number, Inode **result);

/* Sets these TIME_ stamps to the present. */
void inode_touch(Inode *inode, int times);

/* Copies the locked inode to its block, so that the disk only ever sees a consistent one. */
int inode_update(Inode *inode, Urgency urgency);

/* Puts the locked inode on the disk, after all that the cache has for its volume. */
int inode_write_through(Inode *inode);

/* Changes the link count. A higher count is on the disk before this returns. Takes the lock. */
int inode_add_links(Inode *inode, int change);

/* Hands the volume's changed inodes to the cache. */
void inode_sync(const struct Volume *volume);

/* The number of references to the volume's inodes. */
int inode_references(const struct Volume *volume);

/* Empties the table of a volume that has no references left. */
void inode_forget(const struct Volume *volume);

/* Reads ahead if a locked file is being read in order. `whole`: all of this block is wanted. */
void inode_expect_block(Inode *inode, uint32_t index, bool whole);

/* Reads the block with this index of a locked file. A hole gives a NULL buffer. */
int inode_read_block(Inode *inode, uint32_t index, Buffer **result);

/*
 * Makes a locked file cover `count` bytes at `offset`, all in one block, and gives that block's
 * buffer, which is not `valid` if they fill it. After a failure, truncate to the size wanted.
 */
int inode_prepare_block(Inode *inode, uint32_t offset, uint32_t count, Buffer **result);

/* Frees all that a locked file has beyond `length`, which is at most its size. */
int inode_truncate(Inode *inode, uint32_t length);

/* What truncate(2) does, which never lengthens a file. Takes the lock. */
int inode_shorten(Inode *inode, uint32_t length);

#endif
