/* What the two halves of the dialect for Berkeley's 4.3BSD kernel share. */
#ifndef EMU_OBSERVE_BERKELEY_H
#define EMU_OBSERVE_BERKELEY_H

#include "emu/observe/kernel.h"

/* Indices of Layout.landmarks. A function's end follows it. */
typedef enum Landmark {
    AT_PAGEIN,
    AT_PAGEIN_END,
    AT_CHECKPAGE,
    AT_CHECKPAGE_END,
    AT_DPAGEOUT,
    AT_DPAGEOUT_END,
    AT_CLEANUP,
    AT_CLEANUP_END,
    AT_KLUSTER,
    AT_KLUSTER_END,
    AT_FODKLUSTER,
    AT_FODKLUSTER_END,
    AT_VMDUP,
    AT_VMDUP_END,
    AT_SCHED,
    AT_SCHED_END,
    AT_EXECVE,
    AT_EXECVE_END,
    AT_SWAPDEV,
    AT_WHICHQS,
    AT_KMAPWNT,
    AT_MAXSLP,
    LANDMARK_COUNT,
    FIRST_VARIABLE_LANDMARK = AT_SWAPDEV,
} Landmark;

/* Offsets in struct user. */
enum { U_PROCP = 128, U_COMM = 136, U_ERROR = 256, U_MINFLT = 1672 };

/* The c_mdev of a page that is hashed as a copy of swap. */
enum { MDEV_SWAP = 20 };

/* Adds the probes and their landmarks to the layout. */
void berkeley_add_probes(Layout *layout, const Symbols *symbols);

#endif
