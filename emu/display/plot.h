/* Plots of the timeline's samples against guest time. */
#ifndef EMU_DISPLAY_PLOT_H
#define EMU_DISPLAY_PLOT_H

#include "emu/display/widgets.h"

typedef enum PlotKind {
    PLOT_FAULTS,
    PLOT_PAGING,
    PLOT_PAGE_INS,
    PLOT_PAGE_OUTS,
    PLOT_SCANS,
    PLOT_FREE,
    PLOT_PROCESSOR,
    PLOT_SWAP_TRAFFIC,
} PlotKind;

/* The stretch of guest time that a plot's width stands for, in seconds. */
typedef struct Period {
    double start;
    double length;
} Period;

static inline double period_x(Period period, Box box, double seconds)
{
    return box.x + box.w * (seconds - period.start) / period.length;
}

/* A period that holds the present, and the latest moment too if it can. */
Period period_of_length(const Scene *scene, double length);

/* The samples that fall in a period, taken `step` at a time so that each group can be seen. */
typedef struct Bins {
    uint64_t first; /* the last sample of the first group */
    uint64_t end;
    uint32_t step;
} Bins;

Bins bins_of(const Scene *scene, Period period, Box box);

/* The part of `box` that the group ending with this sample covers. */
Box bin_box(const Scene *scene, Period period, Box box, Bins bins, uint64_t number);

/* The plot alone, with its scale written inside it. */
void draw_plot(Scene *scene, Box box, PlotKind kind, Period period);

/* A title, the present value and a legend, for the side of a plot. */
void draw_plot_heading(Scene *scene, Box box, PlotKind kind);

/* A panel with all of that, for the last minute. */
void draw_plot_panel(Scene *scene, Box box, PlotKind kind);

#endif
