/* What the rest of the kernel calls to start, share and stop the file system. */
#ifndef FS_FILES_H
#define FS_FILES_H

#include "dev/transfer.h"

#define MAX_DESCRIPTORS 64

/* A process's share, which is `u.files`. */
typedef struct ProcessFiles {
    struct File *open[MAX_DESCRIPTORS];
    bool close_on_exec[MAX_DESCRIPTORS];
    struct Inode *directory;
    struct Inode *root;
    struct Terminal *terminal; /* the controlling one, or NULL */
    uint16_t umask;
} ProcessFiles;

/* Takes the cache's and the tables' memory from the nonpaged pool. Does not sleep. */
void files_init(uint32_t memory_bytes);

/*
 * Mounts the root and makes it the current process's directory, or panics. Sleeps. Returns the
 * time at which the volume was last written, from which the clock learns the year.
 */
int32_t files_mount_root(Device device);

/* Opens the console on descriptors 0 to 2 as the controlling terminal. Needs no /dev. */
void files_open_console(void);

/* Counts the references of a copy of u.files: call once for each child. Does not sleep. */
void files_fork(const ProcessFiles *shared);

/* Close the current process's close-on-exec descriptors, and everything. Both may sleep. */
void files_exec(void);
void files_exit(void);

/* Writes everything to the disks and waits for them. */
void files_sync(void);

bool device_is_mounted(Device device);

#endif
