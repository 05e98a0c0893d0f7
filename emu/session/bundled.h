/* The disks that come with starvax. session_find_bundled finds them. */
#ifndef EMU_SESSION_BUNDLED_H
#define EMU_SESSION_BUNDLED_H

#include <stdbool.h>

/* Whether the file is one of the disks that the next release replaces. */
bool is_bundled_disk(const char *path);

#endif
