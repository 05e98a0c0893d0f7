/* What the files of the dialect for Berkeley's kernels share. */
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
    AT_PAGEOUT,
    AT_PAGEOUT_END,
    AT_SWAPDEV,
    AT_WHICHQS,
    AT_KMAPWNT,
    AT_MAXSLP,
    AT_PROC_END,
    AT_TEXT_END,
    AT_HAND,
    LANDMARK_COUNT,
    FIRST_VARIABLE_LANDMARK = AT_SWAPDEV,
} Landmark;

/* What differs between releases. No configuration option changes any of it. */
typedef struct BsdRelease {
    const char *name;
    uint32_t u_area_pages;
    uint32_t sizes[OBSERVER_STRUCTURE_COUNT];
    ObserverField fields[OBSERVER_FIELD_COUNT];
    uint32_t u_procp; /* offsets in struct user */
    uint32_t u_comm;
    uint32_t u_error;
    uint32_t u_last_group; /* the last whole longword of u_groups */
    uint32_t u_minflt;
    uint32_t x_iptr;
    uint32_t userptmap_pages; /* the swapper has the first, and the map manages the rest */
    uint32_t text_hash_size;
    bool is_42; /* one hand; a packed cmap; no count of soft interrupts; munlink takes a frame */
} BsdRelease;

/* The release whose u area is at this address, or NULL. Quasijarus has 4.3BSD's structures. */
const BsdRelease *berkeley_release(uint32_t u_area);

/* Rewrites an entry of 4.2BSD's cmap as one of 4.3BSD's. */
void berkeley_unpack_cluster(Record *record);

/* Whether what the kernel has set up in memory fits the release's structures. */
bool berkeley_is_verified(Kernel *kernel);

/* In 4.3BSD's cmap: the longword of c_page, the flags and c_type, and that of c_blkno and c_mdev.
 */
enum { C_STATE = 8, C_COPY = 12 };
enum { C_PAGE_MASK = 0x1FFFFF, C_FLAGS_SHIFT = 21, C_TYPE_SHIFT = 26, C_TYPE_MASK = 3 };
enum { C_BLKNO_MASK = 0xFFFFFF, C_MDEV_SHIFT = 24 };

/* The c_mdev of a page that is hashed as a copy of swap. */
enum { MDEV_SWAP = 20 };

/* Adds the probes and their landmarks to the layout. */
void berkeley_add_probes(Layout *layout, const Symbols *symbols);

#endif
