/* From a page, through its dmap's chunk and the stripe, to a sector of a swap device. */
#ifndef EMU_OBSERVE_SWAP_WALK_H
#define EMU_OBSERVE_SWAP_WALK_H

#include "emu/observe/story.h"

enum { SWAP_WALK_STEPS = 5 };

typedef struct SwapStep {
    const char *title;
    char text[SENTENCE_SIZE];
} SwapStep;

typedef struct SwapWalk {
    SwapStep steps[SWAP_WALK_STEPS];
    uint32_t count;
    bool has_sector; /* if not, the last step says why the page has none */
} SwapWalk;

/* `process` may be NULL. */
void walk_to_swap(SwapWalk *walk, const Model *model, const Process *process, uint32_t address);

#endif
