/* Replacement policies, simulated with a fixed number of frames that are empty at first. */
#ifndef EMU_LAB_POLICIES_H
#define EMU_LAB_POLICIES_H

#include <stdbool.h>

#include "emu/lab/references.h"

typedef enum Policy { POLICY_FIFO, POLICY_CLOCK, POLICY_LRU, POLICY_OPTIMAL, POLICY_COUNT } Policy;

const char *policy_name(Policy policy);

typedef struct Frames {
    Policy policy;
    const References *references;
    uint32_t count;
    uint32_t filled;
    uint32_t hand;
    uint32_t *page_in; /* by frame, for those that are filled */
    bool *is_resident; /* by page, like the next two */
    bool *is_referenced;
    size_t *last_use;
} Frames;

Frames frames_create(Policy policy, const References *references, uint32_t count);
void frames_release(Frames *frames);

/* Makes the reference at `time`, which counts up from 0, and returns whether it faults. The clock
 * sets a page's bit as it loads it. A fault under LRU or the optimal policy takes a search. */
bool frames_refer(Frames *frames, size_t time);

uint64_t count_faults(Policy policy, const References *references, uint32_t frame_count);

#endif
