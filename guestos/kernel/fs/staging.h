/*
 * A fault in a mapping may need a file's lock and a buffer, so whoever holds either must not touch
 * one: read(fd, mapping of fd) would wait for itself. Such bytes go by way of the kernel's memory.
 */
#ifndef FS_STAGING_H
#define FS_STAGING_H

#include "fs/io.h"

/* Reads or writes a file or a disk. Returns 0 or an errno. */
typedef int Mover(void *source, Io *io);

/* Whether any of the bytes are in a mapping. */
bool io_needs_staging(const Io *io);

/* Both do `io` by calls of `move` on kernel memory, each of a block at most. */
int io_staged_read(Io *io, Mover *move, void *source);
int io_staged_write(Io *io, Mover *move, void *source);

#endif
