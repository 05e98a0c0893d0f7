/*
 * Open files, by descriptor. A call that fails returns false, or -1 for a descriptor, and leaves
 * the cause in errno. A file that is made for the user goes through emu/host/output.h instead.
 */
#ifndef EMU_HOST_FILE_H
#define EMU_HOST_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

enum { HOST_STDIN = 0, HOST_STDOUT = 1, HOST_STDERR = 2 };

typedef enum OpenFlags {
    OPEN_READ = 0,
    OPEN_WRITE = 1,   /* and read */
    OPEN_CREATE = 2,  /* if it is missing */
    OPEN_NEW = 4,     /* creates it, and fails with EEXIST if anything has the name */
    OPEN_NO_WAIT = 8, /* so that a named pipe can be refused, and is not waited for */
} OpenFlags;

typedef enum TransferResult {
    TRANSFER_DONE,    /* of at least one byte */
    TRANSFER_NOT_NOW, /* try again when the poller says so */
    TRANSFER_ENDED,   /* there is no more to read */
    TRANSFER_FAILED,
} TransferResult;

/* `flags` is a sum of OpenFlags. No program that is started later inherits the descriptor. */
int host_file_open(const char *path, unsigned flags);

/* Closes a descriptor of any kind, and keeps errno. Accepts -1. */
void host_file_close(int descriptor);

/* An empty file without a name, for reading and writing, in the folder that TMPDIR names. */
int host_temporary_file(void);
FILE *host_temporary_stream(void);

/* TMPDIR, or else /tmp: for messages. */
const char *host_temporary_folder(void);

/* Reads `size` bytes, or as many as there are before the end, and says how many in `*got`. */
bool host_file_read_at(int descriptor, uint64_t offset, void *bytes, size_t size, size_t *got);

/* Writes all the bytes. */
bool host_file_write_at(int descriptor, uint64_t offset, const void *bytes, size_t size);

/* One read or write where the descriptor stands, which may wait. It moves `*count` bytes. */
TransferResult host_file_read(int descriptor, void *bytes, size_t size, size_t *count);
TransferResult host_file_write(int descriptor, const void *bytes, size_t size, size_t *count);

/* Cuts the file, or adds a hole to it. */
bool host_file_resize(int descriptor, uint64_t size);

/* Returns once the contents would survive a loss of power. */
bool host_file_sync(int descriptor);

/* Locks the file with flock() until it is closed, without waiting. False only if another holds a
 * lock that conflicts: a file system that has no locks is no reason to refuse. */
bool host_file_lock(int descriptor, bool exclusive);

/* Moves `*offset` past a hole, where the host knows of one. False if only a hole is left. It may
 * move the place where the descriptor stands. */
bool host_file_skip_hole(int descriptor, uint64_t *offset);

/* Copies a regular file into an empty one. Holes stay holes, and where the file system can share
 * blocks between the two, it does. */
bool host_file_copy(int from, int to);

#endif
