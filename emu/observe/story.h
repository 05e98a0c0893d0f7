/* Where a page is and how it came there, in plain sentences. */
#ifndef EMU_OBSERVE_STORY_H
#define EMU_OBSERVE_STORY_H

#include <stdio.h>

#include "emu/observe/events.h"

enum { STORY_LINES = 48, SENTENCE_SIZE = 200, STORY_LINE_SIZE = 320 };

typedef struct StoryLine {
    const KernelEvent *event;
    const KernelEvent *other; /* of another page that the text names, or NULL */
    char text[STORY_LINE_SIZE];
} StoryLine;

/* The page's latest fault. */
typedef struct LastFault {
    const KernelEvent *start; /* NULL if none is on record */
    const KernelEvent *end;   /* NULL until it has been served */
    uint32_t paths;           /* a bit for each ObserverPath that it took */
} LastFault;

/* Its events are good until the machine runs. */
typedef struct Story {
    char subject[SENTENCE_SIZE];
    char present[3 * SENTENCE_SIZE];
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

/* Prints its subject, its present and its lines, each with the source that did it. */
void story_print(const Story *story, const Model *model, const EventLog *log, FILE *out);

/* Whether a page in this state can be one whose last event is of this kind, once the kernel has
 * finished what it was doing. */
bool event_leads_to(const KernelEvent *event, PageState state);

/* For those who make stories. Lines are added from the latest back, and then turned round. */
StoryLine *story_add_line(Story *story, const KernelEvent *event);
void story_turn_round(Story *story);

/* If the line's event fills a frame that was taken from another page, names that page. */
void story_link_eviction(StoryLine *line, const EventLog *log);

/* The owner under which the log has a page's events. `process` may be NULL. */
uint32_t page_owner(const Model *model, const Process *process, uint32_t address);

/* With no kernel to name processes, a P0 or P1 page belongs to the context block in use. */
uint32_t hardware_owner(const Cpu *cpu, uint32_t address);

#endif
