/* The {figures} in a lesson's captions, which come from the run. */
#ifndef EMU_DISPLAY_LESSON_FIGURES_H
#define EMU_DISPLAY_LESSON_FIGURES_H

#include "emu/display/ui.h"

/* The counts at one step, from which the next tells what is new. */
typedef struct StepCounts {
    uint64_t cycle;
    uint32_t counters[FIGURE_LIMIT];
    uint64_t translations;
    uint64_t tb_misses;
} StepCounts;

StepCounts take_step_counts(const Model *model);

/* Fails unless every figure that the text names is one that exists. */
bool check_figures(const char *text, Error *error);

/* Copies a text that has been checked, with each figure's present value. Fails if one has none, as
 * {frame} of a page that is on swap. */
bool fill_in_figures(const Ui *ui, const StepCounts *before, const char *text, char *filled,
                     size_t size, Error *error);

#endif
