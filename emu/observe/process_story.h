/* What a process waits for, where its time went, and why it was swapped out. */
#ifndef EMU_OBSERVE_PROCESS_STORY_H
#define EMU_OBSERVE_PROCESS_STORY_H

#include "emu/observe/process_log.h"
#include "emu/observe/story.h"

/* Its events are good until the machine runs. */
typedef struct ProcessStory {
    Story story;
    const KernelEvent *awaited; /* the fault that it waits in, or NULL */

    /* The last page that lost its frame to this process, or NULL; and why that one. */
    const KernelEvent *victim;
    char eviction[2 * SENTENCE_SIZE];

    /* Its last swap-out, or NULL; and the decision behind that, if it is still kept. */
    const KernelEvent *swap_out;
    const SwapDecision *decision;

    uint64_t times[ACTIVITY_COUNT]; /* cycles */
    uint64_t life;                  /* their sum */
    bool is_whole_life;             /* and not only the part of it that is on record */
} ProcessStory;

/* Tells of nothing that is later than the model. */
void story_of_process(ProcessStory *story, const Model *model, const EventLog *log,
                      const ProcessLog *processes, const Process *process);

void process_story_print(const ProcessStory *story, const Model *model, const EventLog *log,
                         FILE *out);

#endif
