/* What must be known and carried over before a copy can take a file's place. */
#ifndef EMU_HOST_FILE_COPY_H
#define EMU_HOST_FILE_COPY_H

#include <stdbool.h>
#include <stdint.h>

/* Whether the file's file system has room for a copy that keeps its holes, and `more` bytes. */
bool host_file_copy_fits(int descriptor, uint64_t more);

/*
 * Gives `to` the owner, group and mode of `from`, and on Linux its extended attributes, which
 * include its access control list. False, with errno, if any of them cannot be given.
 */
bool host_file_copy_attributes(int from, int to);

#endif
