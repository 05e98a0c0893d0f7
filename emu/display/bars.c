#include "emu/display/bars.h"

#include "emu/display/controls.h"
#include "emu/display/views.h"

enum { BAR_HEIGHT = 36, COMPACT_BAR_HEIGHT = 28 };

static double bar_height(const Scene *scene)
{
    return scene->is_compact ? COMPACT_BAR_HEIGHT : BAR_HEIGHT;
}

/* With large type only the tab that is showing has room for its label. */
static void draw_tab(Scene *scene, Box *row, View view)
{
    Canvas *canvas = scene->canvas;
    const bool showing = scene->ui->view == view;
    const bool has_label = showing || !scene->is_compact;
    Box tab = cut_left(row, has_label ? text_width(canvas, PEN_BODY, view_label(view)) + 33 : 22);
    if (showing || is_hovered(scene, tab)) {
        draw_box(canvas, tab, showing ? RAISED : VACANT);
    }
    if (showing) {
        draw_box(canvas, (Box){tab.x, tab.y + tab.h - 2, tab.w, 2}, SKY);
    }
    add_stop(scene, tab);
    if (take_click(scene, tab)) {
        scene->ui->view = view;
    }
    if (!has_label) {
        hint(scene, tab, "%s", view_label(view));
    }
    cut_left(&tab, 8);
    draw_text(canvas, cut_left(&tab, 13), PEN_SMALL, "%d", view);
    draw_text(canvas, tab, tinted(PEN_BODY, showing ? STRONG : MUTED), "%s",
              has_label ? view_label(view) : "");
}

void draw_top_bar(Scene *scene, Box *window)
{
    static const struct {
        Overlay overlay;
        const char *label;
        const char *help;
    } menus[] = {
        {OVERLAY_KEYS, "Keys (F1)", NULL},
        {OVERLAY_WORKLOADS, "Workloads",
         "Start a program that shows one thing about paging (Alt+W)"},
        {OVERLAY_LESSONS, "Lessons", "A guided tour of virtual memory (Alt+L)"},
    };
    Ui *ui = scene->ui;
    const Model *model = scene->model;
    Box bar = cut_top(window, bar_height(scene));
    draw_box(scene->canvas, bar, PANEL);
    bar = inset(bar, GAP, 0);
    for (View view = 0; view < VIEW_COUNT; view++) {
        draw_tab(scene, &bar, view);
    }
    for (size_t i = 0; i < COUNT_OF(menus); i++) {
        if (button_right(scene, &bar, menus[i].label, ui->overlay == menus[i].overlay,
                         menus[i].help)) {
            toggle_overlay(ui, menus[i].overlay);
        }
    }
    if (!scene->is_compact) {
        cut_right(&bar, GAP);
        draw_text(scene->canvas, bar, aligned(PEN_NOTE, ALIGN_RIGHT), "VAX-11/%s · %s · %s",
                  model->machine->config.model->name, in_bytes(model->machine->memory.size).text,
                  model->kernel_name);
        return;
    }
    uint32_t count = 0;
    const uint32_t rank = front_pane_rank(ui, &count);
    Words label;
    snprintf(label.text, sizeof label.text, "Pane %u/%u ▸", rank + 1, count);
    if (button_right(scene, &bar, label.text, false, "Show this view's next pane (Alt+V)")) {
        next_pane(ui);
    }
}

static void draw_speed_controls(Scene *scene, Box *bar)
{
    Ui *ui = scene->ui;
    const bool running = session_is_running(ui->session);
    if (button(scene, cut_left(bar, 56), running ? "Pause" : "Run", !running,
               "Stop the machine, or let it go on (Alt+P)")) {
        toggle_pause(ui);
    }
    cut_left(bar, GAP);
    if (button_left(scene, bar, scene->is_compact ? "−" : "Slower", false,
                    "Slower, down to slow motion (Alt and minus)")) {
        change_speed(ui, -1);
    }
    draw_text(scene->canvas, cut_left(bar, 84), aligned(tinted(PEN_NOTE, INK), ALIGN_CENTRE), "%s",
              speed_in_words(ui).text);
    cut_left(bar, 4);
    if (button_left(scene, bar, scene->is_compact ? "+" : "Faster", false,
                    "Faster, up to all that the host can do (Alt and plus)")) {
        change_speed(ui, 1);
    }
}

static void draw_goal_controls(Scene *scene, Box *bar)
{
    static const struct {
        Goal goal;
        const char *label;
        const char *help;
        const char *back_help;
    } goals[] = {
        {GOAL_FAULT, "Fault", "Run to the next page fault, and select its page (Alt+F)",
         "Back to the previous page fault (Alt+Shift+F)"},
        {GOAL_PAGE_OUT, "Page-out", "Run until a page is written to swap, and select it (Alt+O)",
         "Back to the previous page-out (Alt+Shift+O)"},
        {GOAL_SWAP, "Swap", "Run until a whole process is swapped out or in (Alt+S)",
         "Back to the previous swap (Alt+Shift+S)"},
        {GOAL_PAGE_EVENT, "Page event", "Run until something happens to the selected page (Alt+N)",
         "Back to the previous event of the selected page (Alt+Shift+N)"},
    };
    Ui *ui = scene->ui;
    if (!scene->is_compact) {
        cut_left(bar, GAP);
        cut_left(bar, draw_text(scene->canvas, *bar, PEN_NOTE, "Run to next") + GAP);
    }
    for (size_t i = 0; i < COUNT_OF(goals); i++) {
        if (button(scene, cut_left(bar, 16), "◂", false, goals[i].back_help)) {
            go_back_to(ui, goals[i].goal);
        }
        cut_left(bar, 1);
        if (button_left(scene, bar, goals[i].label, ui->goal == goals[i].goal, goals[i].help)) {
            run_to(ui, goals[i].goal);
        }
    }
}

static void draw_status(Scene *scene, Box bar)
{
    Canvas *canvas = scene->canvas;
    Ui *ui = scene->ui;
    const uint64_t now = scene->model->cycle;
    const Sample *sample = timeline_get(scene->timeline, timeline_after(scene->timeline, now) - 1);
    const Figure *scans = model_find_counter(scene->model, "scan");
    const bool is_past = now < session_newest_cycle(ui->session);
    if (is_past &&
        button_right(scene, &bar, "Latest", false, "Go to the latest moment (Alt+End)")) {
        ui->wanted_cycle = session_newest_cycle(ui->session);
    }
    if (ui->notice[0] != '\0') {
        const Pen pen = tinted(PEN_SMALL, NOTICE);
        const double height = lesser(paragraph_height(canvas, bar.w, pen, ui->notice), bar.h);
        draw_paragraph(canvas, centred(bar, bar.w, height), pen, ui->notice);
        hint(scene, bar, "%s", ui->notice);
        return;
    }
    if (sample != NULL && sample->thrashing) {
        const Box badge = centred(cut_right(&bar, 96), 88, 22);
        draw_round(canvas, badge, 11, VERMILION);
        draw_text(canvas, badge, (Pen){FACE_BOLD, 12, STRONG, ALIGN_CENTRE}, "Thrashing");
        hint(scene, badge, "The disk is busy paging, and programs get little of the processor.");
    }
    if (is_past) {
        draw_text(canvas, inset(bar, 4, 0), aligned(tinted(PEN_NOTE, NOTICE), ALIGN_RIGHT),
                  "In the past: typing changes what follows");
    } else if (scene->model->kind == KERNEL_DESCRIBED && scans != NULL && scans->value == 0) {
        draw_text(canvas, bar, aligned(PEN_NOTE, ALIGN_RIGHT),
                  "Memory has not run short. To see paging, choose from Workloads.");
    }
}

void draw_bottom_bar(Scene *scene, Box *window)
{
    Canvas *canvas = scene->canvas;
    Box bar = cut_bottom(window, bar_height(scene));
    draw_box(canvas, bar, PANEL);
    bar = inset(bar, GAP, 0);
    draw_speed_controls(scene, &bar);
    draw_goal_controls(scene, &bar);
    const Box clock = cut_right(&bar, lesser(bar.w, 88));
    hint(scene, clock, "The guest's time since power-up");
    draw_text(canvas, clock, (Pen){FACE_MONO, scene->is_compact ? 11 : 13, INK, ALIGN_RIGHT},
              "%.3f s", seconds_of(scene->model->rate, scene->model->cycle));
    if (!scene->is_compact) {
        draw_status(scene, inset(bar, 4, 0));
    } else if (scene->ui->notice[0] != '\0') {
        const Box strip = cut_bottom(window, BAR_HEIGHT - 4);
        draw_box(canvas, strip, PANEL);
        draw_status(scene, inset(strip, GAP, 0));
    }
}
