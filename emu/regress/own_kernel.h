/* Under `starvax guest run DIR`, the user means DIR's kernel. A disk that was made earlier still
 * holds the kernel of that day, and a test on it would prove nothing about the change. */
#ifndef EMU_REGRESS_OWN_KERNEL_H
#define EMU_REGRESS_OWN_KERNEL_H

#include "emu/session/session.h"

/* DIR as the user typed it, or NULL if this is no such run. */
const char *own_kernel_tree(void);

/* Whether this is such a run, and the session would boot another build of the guest's kernel. */
bool boots_stale_kernel(Session *session);

/*
 * If these options would do so, makes a copy of the boot disk with DIR's kernel on it, and attaches
 * that in its place. The copy stays in DIR's build folder. False if it cannot be made.
 */
bool use_own_kernel(Options *options, Error *error);

#endif
