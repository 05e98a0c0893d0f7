/* What copying in and copying out both do with paths. */
#ifndef EMU_FFS_HOST_PATHS_H
#define EMU_FFS_HOST_PATHS_H

#include <limits.h>

#include "emu/ffs/volume.h"

/* Fails with the path, and what errno says. */
bool host_failure(Ffs *fs, const char *host_path);

/* Fails if the two, with a slash between them, are too long. */
bool join_path(Ffs *fs, char path[PATH_MAX], const char *folder, const char *name);

/* The last name in a path, or "." if that would lead anywhere else than down. */
void last_name(const char *path, char name[NAME_MAX + 1]);

#endif
