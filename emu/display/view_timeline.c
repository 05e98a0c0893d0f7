/* The timeline: plots over one axis of guest time, a lane for each process, and the way back. */
#include <math.h>

#include "emu/display/panes.h"
#include "emu/display/plot.h"

enum { HEADING_WIDTH = 196, AXIS_HEIGHT = 20, LANE_HEIGHT = 16, MOST_LANES = 256 };

typedef struct Lanes {
    Lane lanes[MOST_LANES]; /* the youngest first, each with its latest name */
    uint32_t count;
} Lanes;

static uint32_t lane_of(const Lanes *lanes, uint16_t pid)
{
    uint32_t index = 0;
    while (index < lanes->count && lanes->lanes[index].pid > pid) {
        index++;
    }
    return index;
}

static void note_lane(Lanes *lanes, Lane lane)
{
    const uint32_t index = lane_of(lanes, lane.pid);
    if (index == lanes->count || lanes->lanes[index].pid != lane.pid) {
        if (lanes->count == MOST_LANES) {
            return;
        }
        for (uint32_t i = lanes->count++; i > index; i--) {
            lanes->lanes[i] = lanes->lanes[i - 1];
        }
    }
    lanes->lanes[index] = lane;
}

static ProcessState state_in(const Sample *sample, uint16_t pid)
{
    for (uint32_t i = 0; i < sample->lane_count; i++) {
        if (sample->lanes[i].pid == pid) {
            return (ProcessState)sample->lanes[i].state;
        }
    }
    return PROCESS_UNUSED;
}

static void draw_lane(Scene *scene, Box box, Period period, Bins bins, Lane lane)
{
    Box run = {0};
    ProcessState running_state = PROCESS_UNUSED;
    for (uint64_t number = bins.first; number < bins.end + bins.step; number += bins.step) {
        const bool inside = number < bins.end;
        const Sample *sample = timeline_get(scene->timeline, number);
        const ProcessState state = inside ? state_in(sample, lane.pid) : PROCESS_UNUSED;
        const Box bin = inside ? bin_box(scene, period, box, bins, number) : (Box){0};
        if (state != running_state) {
            if (running_state != PROCESS_UNUSED) {
                draw_look(scene->canvas, run, process_look(running_state));
            }
            run = bin;
            running_state = state;
        }
        run.w = bin.x + bin.w - run.x;
        if (state != PROCESS_UNUSED && is_hovered(scene, bin)) {
            hint(scene, bin, "%s (%u) at %.1f s: %s", log_name(scene->log, lane.name), lane.pid,
                 seconds_of(scene->model->rate, sample->cycle), process_state_name(state));
        }
    }
}

/* Those that have ended go last, so that a burst of short commands hides nobody. */
static Lanes collect_lanes(const Scene *scene, Bins bins)
{
    Lanes all = {.count = 0};
    Lanes sorted = {.count = 0};
    const Sample *sample = NULL;
    for (uint64_t number = bins.first; number < bins.end; number += bins.step) {
        sample = timeline_get(scene->timeline, number);
        for (uint32_t i = 0; i < sample->lane_count; i++) {
            note_lane(&all, sample->lanes[i]);
        }
    }
    for (int ended = 0; ended <= 1; ended++) {
        for (uint32_t i = 0; i < all.count; i++) {
            if ((state_in(sample, all.lanes[i].pid) == PROCESS_UNUSED) == ended) {
                sorted.lanes[sorted.count++] = all.lanes[i];
            }
        }
    }
    return sorted;
}

static void draw_lanes(Scene *scene, Box box, Period period)
{
    Canvas *canvas = scene->canvas;
    Box names = cut_left(&box, HEADING_WIDTH);
    draw_box(canvas, box, WELL);
    if (draw_absence(scene, box)) {
        return;
    }
    const Bins bins = bins_of(scene, period, box);
    const Lanes lanes = collect_lanes(scene, bins);
    const uint32_t rows = (uint32_t)(box.h / LANE_HEIGHT);
    const double height = lesser(24, box.h / between(1, lanes.count, rows));
    double *scroll = &scene->ui->zooms[VIEW_TIMELINE].scroll;
    scroll_bar(scene, (Box){names.x, box.y, names.w + box.w, box.h}, scroll, rows, lanes.count, 3);
    for (uint32_t i = (uint32_t)*scroll; i < lanes.count && i < (uint32_t)*scroll + rows; i++) {
        const Lane lane = lanes.lanes[i];
        Box name = cut_top(&names, height);
        name.w -= GAP;
        if (scene->focus.process != NULL && scene->focus.process->pid == lane.pid) {
            draw_round(canvas, inset(name, -4, 0), 3, RULE);
        }
        add_stop(scene, name);
        offer_selection(scene, name, (Selection){SELECTED_PROCESS, lane.pid, 0});
        draw_box(canvas, centred(cut_left(&name, 9), 9, 9), pid_colour(lane.pid));
        cut_left(&name, 6);
        draw_text(canvas, name, tinted(PEN_NOTE, INK), "%s (%u)", log_name(scene->log, lane.name),
                  lane.pid);
        draw_lane(scene, inset(cut_top(&box, height), 0, 2), period, bins, lane);
    }
}

static void draw_axis(const Scene *scene, Box box, Period period)
{
    const double most_ticks = lesser(10, box.w / 64);
    static const double steps[] = {0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300};
    size_t choice = 0;
    while (choice + 1 < COUNT_OF(steps) && period.length / steps[choice] > most_ticks) {
        choice++;
    }
    const double step = steps[choice];
    for (int tick = 0; tick <= 10; tick++) {
        const double seconds = (ceil(period.start / step) + tick) * step;
        const double x = period_x(period, box, seconds);
        if (x <= box.x + box.w - 52) {
            draw_box(scene->canvas, (Box){x, box.y + 2, 1, box.h - 4}, FAINT);
            draw_text(scene->canvas, (Box){x + 4, box.y, 60, box.h}, PEN_SMALL, "%g s", seconds);
        }
    }
}

/* A band along the top while the system thrashes, and a line down from where that begins. */
static void draw_thrashing(const Scene *scene, Box band, Box plots, Period period)
{
    Canvas *canvas = scene->canvas;
    const Bins bins = bins_of(scene, period, band);
    const Pen pen = {FACE_BOLD, 11, STRONG, ALIGN_LEFT};
    draw_text(canvas, (Box){band.x - HEADING_WIDTH, band.y, HEADING_WIDTH, band.h},
              (Pen){FACE_BOLD, 12, INK, ALIGN_LEFT}, "Thrashing");
    draw_box(canvas, band, WELL);
    for (uint64_t number = bins.first; number < bins.end; number += bins.step) {
        if (!timeline_get(scene->timeline, number)->thrashing) {
            continue;
        }
        const Sample *before = timeline_get(scene->timeline, number - bins.step);
        const bool begins = before == NULL || !before->thrashing;
        Box run = bin_box(scene, period, band, bins, number);
        for (; number + bins.step < bins.end &&
               timeline_get(scene->timeline, number + bins.step)->thrashing;
             number += bins.step) {
            run.w += bin_box(scene, period, band, bins, number + bins.step).w;
        }
        const bool roomy = run.w > text_width(canvas, pen, "thrashing begins") + 10;
        const char *label = begins && roomy ? "thrashing begins" : "thrashing";
        draw_box(canvas, run, VERMILION);
        if (begins) {
            draw_box(canvas, (Box){run.x, band.y, 1, plots.y + plots.h - band.y}, VERMILION);
        }
        if (run.w > text_width(canvas, pen, label) + 10) {
            draw_text(canvas, inset(run, 5, 0), pen, "%s", label);
        }
    }
}

/* A band while all wait for the pagedaemon. */
static void draw_starvation(Scene *scene, Box band, Period period)
{
    enum { LEAST_SAMPLES = 5 };
    const PolicyWords *policy = scene->model->policy;
    const Bins bins = bins_of(scene, period, band);
    const bool has_hands = policy->front_hand != NULL && policy->back_hand != NULL;
    const Pen pen = {FACE_BOLD, 11, ON_HUE, ALIGN_CENTRE};
    draw_text(scene->canvas, (Box){band.x - HEADING_WIDTH, band.y, HEADING_WIDTH, band.h},
              (Pen){FACE_BOLD, 12, INK, ALIGN_LEFT}, "Idle, with no frame free");
    draw_box(scene->canvas, band, WELL);
    for (uint64_t number = bins.first; number < bins.end; number += bins.step) {
        Box run = bin_box(scene, period, band, bins, number);
        uint64_t end = number;
        for (run.w = 0; end < bins.end && timeline_get(scene->timeline, end)->starved;
             end += bins.step) {
            run.w += bin_box(scene, period, band, bins, end).w;
        }
        if (end - number < LEAST_SAMPLES) {
            continue;
        }
        Words label;
        snprintf(label.text, sizeof label.text, "the %s %s",
                 has_hands ? policy->front_hand : "pagedaemon",
                 has_hands ? "gets ahead" : "searches");
        draw_box(scene->canvas, run, YELLOW);
        if (run.w > text_width(scene->canvas, pen, label.text) + 6) {
            draw_text(scene->canvas, run, pen, "%s", label.text);
        }
        hint(scene, run,
             "For %.1f s no program could run: they waited for frames while %s, and few or none "
             "were freed.",
             (double)(end - number) / SAMPLES_PER_SECOND, label.text);
        number = end - bins.step;
    }
}

/* Marks the present, shades the future, and asks for the moment that the user drags to. */
static void draw_cursor(Scene *scene, Box box, Period period)
{
    Ui *ui = scene->ui;
    const double oldest = seconds_of(scene->model->rate, session_oldest_cycle(ui->session));
    const double newest = seconds_of(scene->model->rate, session_newest_cycle(ui->session));
    const double x =
        between(box.x, period_x(period, box, seconds_of(scene->model->rate, scene->model->cycle)),
                box.x + box.w);
    if (is_dragged(scene, box)) {
        const double wanted = period.start + period.length * (scene->pointer.x - box.x) / box.w;
        ui->wanted_cycle = (uint64_t)(between(oldest, wanted, newest) * (double)scene->model->rate);
    }
    if (scene->model->cycle < session_newest_cycle(ui->session)) {
        draw_box(scene->canvas, (Box){x, box.y, box.x + box.w - x, box.h}, translucent(PANEL, 0.6));
    }
    draw_box(scene->canvas, (Box){x - 1, box.y, 2, box.h}, STRONG);
    draw_triangle(scene->canvas, (Box){x - 6, box.y - 2, 12, 8}, POINT_DOWN, STRONG);
}

void draw_timeline(Scene *scene, Box box)
{
    static const PlotKind kinds[] = {PLOT_FAULTS, PLOT_PAGING, PLOT_SCANS, PLOT_FREE,
                                     PLOT_PROCESSOR};
    static const double lengths[] = {1200, 600, 300, 120, 60, 30, 15, 5};
    const LegendKey keys[] = {
        {process_look(PROCESS_RUNNING), "running", NULL},
        {process_look(PROCESS_RUNNABLE), "ready to run", NULL},
        {process_look(PROCESS_PAGE_WAIT), "waiting for a page", NULL},
        {process_look(PROCESS_ASLEEP), "asleep", NULL},
        {process_look(PROCESS_SWAPPED), "swapped out", NULL},
    };
    Zoom *zoom = &scene->ui->zooms[VIEW_TIMELINE];
    Panel panel = draw_panel(scene, box, "Timeline");
    zoom_buttons(scene, &panel.head, zoom, -4, 3);
    const Period period = period_of_length(scene, lengths[zoom->level + 4]);
    draw_text(scene->canvas, panel.head, PEN_SMALL, "%g seconds", period.length);
    Box legend = cut_bottom(&panel.body, ROW + 5);
    cut_left(&legend, scene->is_compact ? 0 : HEADING_WIDTH);
    draw_legend(scene, &legend, keys, COUNT_OF(keys));

    Box plots = panel.body;
    cut_left(&plots, HEADING_WIDTH);
    const Box band = {plots.x, cut_top(&panel.body, 19).y, plots.w, 15};
    draw_starvation(scene, (Box){plots.x, cut_top(&panel.body, 19).y, plots.w, 15}, period);
    const double height = greater(58, panel.body.h * 0.115);
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        Box row = cut_top(&panel.body, height);
        row.h -= 4;
        Box heading = cut_left(&row, HEADING_WIDTH);
        heading.w -= 12;
        draw_plot_heading(scene, heading, kinds[i]);
        draw_plot(scene, row, kinds[i], period);
    }
    draw_axis(scene, (Box){plots.x, cut_top(&panel.body, AXIS_HEIGHT).y - 2, plots.w, AXIS_HEIGHT},
              period);
    draw_lanes(scene, panel.body, period);
    draw_thrashing(scene, band, plots, period);
    draw_cursor(scene, plots, period);
}
