/* This program as a process, and others that it runs. */
#ifndef EMU_HOST_PROGRAM_H
#define EMU_HOST_PROGRAM_H

#include <limits.h>
#include <stdbool.h>

/*
 * The first thing that main() does, with argv[0]. It sets STARVAX in the environment to this
 * program's path, and makes a file that may not grow an error of the write, not the process's end.
 */
void host_start_program(const char *name);

/*
 * Opens /dev/null in the place of each closed standard descriptor, which would else be reused for
 * a disk image and then printed on. With `writes_fail`, printing on one is still an error.
 */
void host_fill_standard_descriptors(bool writes_fail);

/* The absolute path of this program's file. False if that cannot be known. */
bool host_program_path(char path[PATH_MAX]);

/* Runs the program at arguments[0] in this one's place. Returns only on failure, with errno. */
void host_become(char *const *arguments);

#endif
