/* Where a page is and how it came there, in plain sentences. */
#ifndef EMU_OBSERVE_STORY_H
#define EMU_OBSERVE_STORY_H

#include <stdio.h>

#include "emu/observe/events.h"

enum { STORY_LINES = 48, SENTENCE_SIZE = 200 };

typedef struct StoryLine {
    const KernelEvent *event;
    char text[SENTENCE_SIZE];
} StoryLine;

/* The page's latest fault. */
typedef struct LastFault {
    const KernelEvent *start; /* NULL if none is on record */
    const KernelEvent *end;   /* NULL until it has been served */
    uint32_t paths;           /* a bit for each ObserverPath that it took */
} LastFault;

/* Its events are good until the machine runs. */
typedef struct Story {
    uint64_t rate; /* cycles in a second */
    char subject[SENTENCE_SIZE];
    char present[2 * SENTENCE_SIZE];
    StoryLine lines[STORY_LINES]; /* the latest, oldest first, and none from after the model */
    uint32_t line_count;
    LastFault fault;
    bool is_mapped; /* so its faults are served by its object */
} Story;

/* With NULL for the process, the page under the processor's own map registers. */
void story_of_page(Story *story, const Model *model, const EventLog *log, const Process *process,
                   uint32_t address);

/* `frame` lies within memory. */
void story_of_frame(Story *story, const Model *model, const EventLog *log, uint32_t frame);

void story_print(const Story *story, const EventLog *log, FILE *out);

/* The owner under which the log has a page's events. `process` may be NULL. */
uint32_t page_owner(const Model *model, const Process *process, uint32_t address);

/* With no kernel to name processes, a P0 or P1 page belongs to the context block in use. */
uint32_t hardware_owner(const Cpu *cpu, uint32_t address);

#endif
