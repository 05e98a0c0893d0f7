/* The processes, as a table that selects them. A wide one has more columns. */
#include "emu/display/panes.h"
#include "emu/display/widgets.h"

enum { WIDE = 480, LIST_ROW = 18 };

typedef struct Columns {
    Box swatch;
    Box pid;
    Box name;
    Box state;
    Box size;
    Box resident;
    Box faults;
    Box bar;
} Columns;

static Columns divide(Box row)
{
    const bool wide = row.w >= WIDE;
    Columns columns = {.swatch = cut_left(&row, 9)};
    columns.pid = cut_left(&row, 38);
    cut_left(&row, 6);
    columns.name = cut_left(&row, wide ? 112 : row.w - 66 - 44);
    columns.state = cut_left(&row, wide ? 74 : 66);
    columns.size = cut_left(&row, wide ? 62 : 0);
    columns.resident = cut_left(&row, wide ? 86 : 44);
    columns.faults = cut_left(&row, wide ? 76 : 0);
    cut_left(&row, 16);
    columns.bar = row;
    return columns;
}

static void draw_headings(Scene *scene, Box row)
{
    Canvas *canvas = scene->canvas;
    const Columns columns = divide(row);
    const Pen right = aligned(PEN_SMALL, ALIGN_RIGHT);
    draw_text(canvas, columns.pid, right, "PID");
    draw_text(canvas, columns.name, PEN_SMALL, "Command");
    draw_text(canvas, columns.state, PEN_SMALL, "State");
    hint(scene, columns.resident, "Kilobytes of its data and stack that are in memory");
    draw_text(canvas, (Box){columns.resident.x - 30, row.y, columns.resident.w + 30, row.h}, right,
              "Resident KB");
    if (row.w >= WIDE) {
        hint(scene, columns.size, "Kilobytes of its data and stack");
        hint(scene, columns.faults, "Faults that had to wait for the disk");
        draw_text(canvas, columns.size, right, "Size KB");
        draw_text(canvas, columns.faults, right, "Page-ins");
        draw_text(canvas, columns.bar, PEN_SMALL, "Resident, of its size");
    }
}

static Colour state_ink(ProcessState state)
{
    if (state == PROCESS_SWAPPED) {
        return blend(VERMILION, STRONG, 0.3);
    }
    if (state == PROCESS_RUNNING || state == PROCESS_PAGE_WAIT) {
        return state == PROCESS_RUNNING ? SKY : NOTICE;
    }
    return state == PROCESS_RUNNABLE ? INK : FAINT;
}

static void draw_row(Scene *scene, Box row, const Process *process, uint32_t largest)
{
    Canvas *canvas = scene->canvas;
    const Columns columns = divide(row);
    const Pen figure = aligned(PEN_FIGURE, ALIGN_RIGHT);
    const uint32_t pages = pages_besides_text(process);
    const uint32_t resident = resident_besides_text(process);
    if (process == scene->focus.process || is_hovered(scene, row)) {
        draw_round(canvas, inset(row, -4, 0), 3, process == scene->focus.process ? RULE : VACANT);
    }
    draw_box(canvas, centred(columns.swatch, 9, 9), pid_colour(process->pid));
    draw_text(canvas, columns.pid, figure, "%d", process->pid);
    draw_text(canvas, columns.name, tinted(PEN_NOTE, INK), "%s", process->name);
    draw_text(canvas, columns.state, tinted(PEN_NOTE, state_ink(process->state)), "%s",
              process_state_name(process->state));
    draw_text(canvas, columns.resident, figure, "%u", resident / 2);
    if (row.w >= WIDE) {
        Box bar = centred(columns.bar, columns.bar.w, 10);
        draw_text(canvas, columns.size, figure, "%u", pages / 2);
        /* Berkeley's kernel keeps this count in the u area. */
        if (process->has_table || scene->model->kind != KERNEL_BERKELEY) {
            draw_text(canvas, columns.faults, figure, "%u", process->major_faults);
        }
        bar.w = columns.bar.w * pages / largest;
        draw_look(canvas, bar,
                  process->has_table ? (Look){RULE, FILL_SOLID} : process_look(PROCESS_SWAPPED));
        bar.w = columns.bar.w * lesser(resident, pages) / largest;
        draw_box(canvas, bar, pid_colour(process->pid));
    }
    add_stop(scene, row);
    offer_selection(scene, row, (Selection){SELECTED_PROCESS, process->pid, 0});
}

void draw_process_list(Scene *scene, Box box)
{
    const Model *model = scene->model;
    Panel panel = draw_panel(scene, box, "Processes");
    if (draw_absence(scene, panel.body)) {
        return;
    }
    draw_headings(scene, cut_top(&panel.body, 16));
    const uint32_t rows = (uint32_t)(panel.body.h / LIST_ROW);
    uint32_t largest = 1;
    for (uint32_t i = 0; i < model->process_count; i++) {
        const uint32_t pages = pages_besides_text(model->by_pid[i]);
        largest = pages > largest ? pages : largest;
    }
    if (model->process_count > rows) {
        draw_text(scene->canvas, panel.head, aligned(PEN_SMALL, ALIGN_RIGHT), "%u of %u", rows,
                  model->process_count);
    }
    /* The youngest come first: they are the ones that the user has started. */
    double *scroll = &scene->ui->process_scroll;
    scroll_bar(scene, panel.body, scroll, rows, model->process_count, 3);
    for (uint32_t i = (uint32_t)*scroll; i < model->process_count && i < *scroll + rows - 0.999;
         i++) {
        draw_row(scene, cut_top(&panel.body, LIST_ROW), model->by_pid[model->process_count - 1 - i],
                 largest);
    }
}
