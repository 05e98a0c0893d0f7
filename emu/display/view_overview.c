/* The first view: the console beside physical memory, over the plots and the processes. */
#include "emu/display/plot.h"

enum { CONSOLE_TYPE = 12, CONSOLE_TRIM = 46 };

void draw_overview(Scene *scene, Box box)
{
    const Pen type = {FACE_MONO, CONSOLE_TYPE, INK, ALIGN_LEFT};
    const double console_height = TERMINAL_ROWS * line_height(scene->canvas, type) + CONSOLE_TRIM;
    Box left = cut_left(&box, console_width(scene->canvas, CONSOLE_TYPE));
    cut_left(&box, GAP);
    const double upper = greater(console_height, left.h * 0.6);
    draw_console(scene, cut_top(&left, upper));
    cut_top(&left, GAP);

    Box right = cut_right(&left, left.w * 0.43);
    cut_right(&left, GAP);
    draw_plot_panel(scene, cut_top(&left, (left.h - GAP - 24) / 2), PLOT_FREE);
    cut_top(&left, GAP);
    draw_plot_panel(scene, left, PLOT_FAULTS);
    draw_plot_panel(scene, cut_top(&right, (right.h - GAP - 24) / 2), PLOT_PAGE_INS);
    cut_top(&right, GAP);
    draw_plot_panel(scene, right, PLOT_PAGE_OUTS);

    draw_memory_map(scene, cut_top(&box, upper));
    cut_top(&box, GAP);
    draw_process_list(scene, box);
}
