/* Open files: what descriptors refer to, and what dup and fork share. */
#ifndef FS_FILE_H
#define FS_FILE_H

#include "fs/inode.h"

#define PIPE_BYTES 4096

typedef struct File File;

/* What differs between files on a volume, disks, character devices and pipes. */
typedef struct FileKind {
    int (*read)(File *file, Io *io);
    int (*write)(File *file, Io *io);
    int (*ioctl)(File *file, uint32_t command, void *data); /* these three may be NULL */
    bool (*ready)(File *file, Readiness wanted);
    void (*close)(File *file);
} FileKind;

struct File {
    const FileKind *kind; /* NULL until the open has succeeded */
    Inode *inode;
    struct Pipe *pipe;
    uint32_t offset;
    Device device;
    int16_t references;
    uint8_t flags; /* FNDELAY, FAPPEND and FASYNC */
    uint8_t flock; /* LOCK_SH, LOCK_EX or 0 */
    bool readable;
    bool writable;
    Lock offset_lock;
};

/* The current process's open file with this descriptor, or NULL. */
File *file_of(int descriptor);

/* Puts a blank file on the lowest free descriptor. Returns 0, EMFILE or ENFILE. */
int descriptor_open(int *descriptor);
void descriptor_close(int descriptor);

/* Calls `visit` for each open file of the system. */
void files_visit(void (*visit)(File *file, void *context), void *context);

int file_ioctl(File *file, uint32_t command, void *data);

/* Gives up the file's flock, if it has one. */
void file_unlock(File *file);

void pipe_init(int count);

#endif
