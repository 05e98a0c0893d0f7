/* Short work that Ctrl-C, SIGTERM and their like must not cut in two. */
#ifndef EMU_HOST_UNINTERRUPTED_H
#define EMU_HOST_UNINTERRUPTED_H

#include <stdbool.h>

/* Returns what `work` returns. A signal that comes meanwhile takes effect when it has ended. */
bool host_run_uninterrupted(bool (*work)(void *context), void *context);

#endif
