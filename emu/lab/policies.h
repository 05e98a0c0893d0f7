/* Replacement policies, simulated with a fixed number of frames that are empty at first. */
#ifndef EMU_LAB_POLICIES_H
#define EMU_LAB_POLICIES_H

#include <stdbool.h>

#include "emu/lab/references.h"

typedef enum Policy {
    POLICY_FIFO,
    POLICY_CLOCK,
    POLICY_LRU,
    POLICY_OPTIMAL,
    POLICY_CLEAN_FIRST, /* the enhanced second chance */
    POLICY_COUNT
} Policy;

/* What heads the policy's column. */
const char *policy_name(Policy policy);

/* How many of the policies, from the first, apply: the last needs to know the writes. */
Policy policies_for(const References *references);

typedef struct PagingCost {
    uint64_t faults;
    uint64_t write_backs; /* evictions of a page that was written since it was loaded */
} PagingCost;

typedef struct Frames {
    Policy policy;
    const References *references;
    uint32_t count;
    uint32_t filled;
    uint32_t hand;
    uint32_t *page_in; /* by frame, like the next two */
    bool *is_referenced;
    bool *is_dirty;
    uint32_t *frame_of; /* by page: its frame plus one, or 0 */
    uint32_t *next_use; /* by time; for the optimal policy alone */
    /* A tree of how fit each frame is for eviction. Node n has the greater of nodes 2n and 2n + 1,
     * and frame f is node leaf_count + f. FIFO and the clock have none. */
    uint32_t *fitness;
    uint32_t leaf_count;
    PagingCost cost;
} Frames;

/* `count` empty frames, which keep the pointer to the references. */
Frames frames_create(Policy policy, const References *references, uint32_t count);

/* Frees their arrays. The cost stays. */
void frames_release(Frames *frames);

/* Makes the reference at `time`, which counts up from 0, and returns whether it faults. Loading a
 * page sets its reference bit. */
bool frames_refer(Frames *frames, size_t time);

/* Runs the whole string. Pages that are dirty at its end are not written back. */
PagingCost simulate_policy(Policy policy, const References *references, uint32_t frame_count);

#endif
