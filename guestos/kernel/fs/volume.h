/* Mounted file systems, and the allocation of their fragments and inodes. */
#ifndef FS_VOLUME_H
#define FS_VOLUME_H

#include "fs/buffer.h"
#include "fs/inode.h"

typedef struct Volume {
    Superblock *super;  /* NULL if this slot of the table is free */
    Summary *summaries; /* one for each cylinder group */
    Buffer *memory;     /* holds both */
    Device device;
    bool read_only;
    bool dirty;         /* the summaries have changed */
    bool reported_full; /* and nothing has been freed since */
    Lock stale_lock;    /* held while super->maps_stale differs from the disk's */
    Inode *root;
    Inode *covered; /* NULL for the root volume */
} Volume;

extern Inode *root_directory;

/* `covered` is a directory whose reference the volume keeps if the call succeeds. */
int volume_mount(Device device, Inode *covered, const char *name, bool read_only);
int volume_unmount(Device device);

/* The cache's buffer for `bytes` at this address, or NULL after a disk error. */
Buffer *volume_read(const Volume *volume, Fragment address, uint32_t bytes);

/* The buffer of a CylinderGroup, or NULL if it cannot be read or is damaged. */
Buffer *group_read(const Volume *volume, int32_t group);

/* Adds to the counts of the group, of its entry in `summaries` and of the whole volume. */
void group_count(Volume *volume, CylinderGroup *group, Summary change);

/*
 * Call after taking something from a map and before pointing to it. The disk then says that its
 * maps are stale, until a sync has written them.
 */
void volume_mark_stale(Volume *volume);

/* Brings stale maps up to date with the inodes. */
int volume_recover(Volume *volume);

/* These two mark as used what may already be so. */
int fragments_claim(Volume *volume, Fragment first, int count);
int inode_claim_number(Volume *volume, int32_t number, int mode);

/* Says once on the console what has run out, and returns ENOSPC. */
int volume_full(Volume *volume, const char *what);

/*
 * Gives the file `count` fragments of one block, at or soon after `near`. With `roomy`, they
 * begin an empty block if there is one, so that they can grow.
 */
int fragments_allocate(Inode *inode, Fragment near, int count, bool roomy, Fragment *result);

/* Lengthens a run where it is, if the fragments after it are free. */
bool fragments_extend(Inode *inode, Fragment first, int old_count, int new_count);

/* Nothing on the disk may still point to the fragments. EIO if they were not in use. */
int fragments_free(Inode *inode, Fragment first, int count);

/* A free inode for an entry of `parent`: referenced, with this mode and all else zero. */
int inode_allocate(const Inode *parent, int mode, Inode **result);

/* Returns the number of an inode that had this mode to its group's map. */
void inode_free_number(Volume *volume, int32_t number, int mode);

#endif
