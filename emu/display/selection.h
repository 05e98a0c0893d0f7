/* The one selection that links the views. */
#ifndef EMU_DISPLAY_SELECTION_H
#define EMU_DISPLAY_SELECTION_H

#include "emu/display/scene.h"

/* It is good for as long as the model is. */
Focus focus_of(const Model *model, Selection selection);

/* The selected page, or else that of the latest fault. */
Focus page_in_view(const Scene *scene);

/* A frame or a place on swap selects the page that it holds, if it holds one. */
Selection select_cluster(const Model *model, uint32_t number);
Selection select_swap(const Model *model, uint32_t swap_address);

/* The page or the process of an event; a text page is found in a process that runs its file. */
Selection select_event(const Model *model, const KernelEvent *event);

/* Sets Ui.latest_fault: of the selected process, if there is one. */
void find_latest_fault(Ui *ui, const Model *model);

/* Selects the next page, frame or block of swap, or with -1 the one before. */
void step_selection(Ui *ui, int step);

/* The same among the processes, in the order of their list. */
void step_process(Ui *ui, int step);

/* A heading on the first line, and sentences after it. */
void describe_selection(const Model *model, Selection selection, char *text, size_t size);

/* Shows the description while the pointer is over `box`, and selects it on a click. */
void offer_selection(Scene *scene, Box box, Selection selection);

/* What Berkeley's pagedaemon has for data is only a window on the pages that it is writing. */
static inline uint32_t own_data_pages(const Process *process)
{
    return process->flags & OBSERVER_PROCESS_SYSTEM ? 0 : process->data_pages;
}

static inline uint32_t pages_besides_text(const Process *process)
{
    return own_data_pages(process) + process->stack_pages + process_mapped_pages(process);
}

static inline uint32_t resident_besides_text(const Process *process)
{
    return process->has_table ? process->resident_pages + process->maps.loaded * CLUSTER_PAGES : 0;
}

/* Whether a whole process is selected, and it is another. Its neighbours' parts are then dimmed. */
bool is_dimmed(const Scene *scene, const Process *process);

#endif
