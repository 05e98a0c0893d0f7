/* What surrounds the views: the tabs, the controls, the side column and the tooltip. */
#include <string.h>

#include "emu/display/controls.h"

enum { BAR_HEIGHT = 36, CAPTION_HEIGHT = 28, SIDE_WIDTH = 268, SELECTION_HEIGHT = 180 };
enum { TOTAL_ROW = 17, TOTALS_HEIGHT = 124 };

static const struct {
    const char *label;
    const char *caption;
    void (*draw)(Scene *scene, Box box);
} views[VIEW_COUNT] = {
    [VIEW_OVERVIEW] = {"Overview", NULL, draw_overview},
    [VIEW_MEMORY] = {"Memory", NULL /* the policy has its own */, draw_memory_view},
    [VIEW_SPACES] = {"Address spaces",
                     "Each process sees memory of its own. Its page table says where each page "
                     "really is, and only some are in memory.",
                     draw_spaces_view},
    [VIEW_TRANSLATION] = {"Translation",
                          "How the processor turns one virtual address into a physical one. The "
                          "translation buffer (TB) spares it most of these steps.",
                          draw_translation_view},
    [VIEW_SWAP] = {"Swap",
                   "Every page has a place on disk kept for it in advance. Page tables need room "
                   "too, in system space, and Userptmap shares that out.",
                   draw_swap_view},
    [VIEW_TIMELINE] = {"Timeline",
                       "What the system has been doing, in guest time. Click or drag in the plots "
                       "to take the whole machine back to that moment.",
                       draw_timeline_view},
    [VIEW_STORY] = {"Story",
                    "Why one page is where it is: what has happened to it, and the way that its "
                    "last fault took through the kernel.",
                    draw_story_view},
    [VIEW_CONSOLE] = {"Console",
                      "The guest's terminal. Drag to select, Ctrl+Shift+C to copy, Ctrl+Shift+V to "
                      "paste, and the wheel to scroll back.",
                      draw_console},
};

/* A larger window gets larger type, and a little more room besides. */
double scene_scale(int width, int height, double magnification)
{
    const double fit = lesser((double)width / LEAST_WIDTH, (double)height / LEAST_HEIGHT);
    return between(lesser(fit, 0.85), (1 + (fit - 1) * 0.7) * magnification, fit);
}

static void draw_tab(Scene *scene, Box *row, View view)
{
    Canvas *canvas = scene->canvas;
    const bool showing = scene->ui->view == view;
    Box tab = cut_left(row, text_width(canvas, PEN_BODY, views[view].label) + 36);
    if (showing || is_hovered(scene, tab)) {
        draw_box(canvas, tab, showing ? RAISED : VACANT);
    }
    if (showing) {
        draw_box(canvas, (Box){tab.x, tab.y + tab.h - 2, tab.w, 2}, SKY);
    }
    if (take_click(scene, tab)) {
        scene->ui->view = view;
    }
    cut_left(&tab, 10);
    draw_text(canvas, cut_left(&tab, 13), PEN_SMALL, "%d", view);
    draw_text(canvas, tab, tinted(PEN_BODY, showing ? WHITE : MUTED), "%s", views[view].label);
}

static void draw_top_bar(Scene *scene, Box bar)
{
    static const char *const guests[] = {[KERNEL_UNKNOWN] = "hardware views only",
                                         [KERNEL_DESCRIBED] = "starvax kernel",
                                         [KERNEL_BERKELEY] = "4.3BSD"};
    Ui *ui = scene->ui;
    draw_box(scene->canvas, bar, PANEL);
    bar = inset(bar, GAP, 0);
    for (View view = 0; view < VIEW_COUNT; view++) {
        draw_tab(scene, &bar, view);
    }
    if (button_right(scene, &bar, "Keys (F1)", ui->overlay == OVERLAY_KEYS, NULL)) {
        toggle_overlay(ui, OVERLAY_KEYS);
    }
    if (button_right(scene, &bar, "Workloads", ui->overlay == OVERLAY_WORKLOADS,
                     "Start a program that shows one thing about paging (Alt+W)")) {
        toggle_overlay(ui, OVERLAY_WORKLOADS);
    }
    cut_right(&bar, GAP);
    draw_text(scene->canvas, bar, aligned(PEN_NOTE, ALIGN_RIGHT), "VAX-11/780 · %s · %s",
              in_bytes(scene->model->machine->memory.size).text, guests[scene->model->kind]);
}

static void draw_run_controls(Scene *scene, Box *bar)
{
    static const struct {
        Goal goal;
        const char *label;
        const char *help;
    } goals[] = {
        {GOAL_FAULT, "Fault", "Run to the next page fault, and select its page (Alt+F)"},
        {GOAL_PAGE_OUT, "Page-out", "Run until a page is written to swap, and select it (Alt+O)"},
        {GOAL_SWAP, "Swap", "Run until a whole process is swapped out or in (Alt+S)"},
        {GOAL_PAGE_EVENT, "Page event", "Run until something happens to the selected page (Alt+N)"},
    };
    Ui *ui = scene->ui;
    const bool running = session_is_running(ui->session);
    if (button(scene, cut_left(bar, 64), running ? "Pause" : "Run", !running,
               "Stop the machine, or let it go on (Alt+P)")) {
        toggle_pause(ui);
    }
    cut_left(bar, 16);
    if (button_left(scene, bar, "Slower", false, "Down to slow motion (Alt and minus)")) {
        change_speed(ui, -1);
    }
    draw_text(scene->canvas, cut_left(bar, 84), aligned(tinted(PEN_NOTE, INK), ALIGN_CENTRE), "%s",
              speed_in_words(ui).text);
    cut_left(bar, 4);
    if (button_left(scene, bar, "Faster", false, "Up to all that the host can do (Alt and plus)")) {
        change_speed(ui, 1);
    }
    cut_left(bar, 14);
    cut_left(bar, draw_text(scene->canvas, *bar, PEN_NOTE, "Run to next") + GAP);
    for (size_t i = 0; i < COUNT_OF(goals); i++) {
        if (button_left(scene, bar, goals[i].label, ui->goal == goals[i].goal, goals[i].help)) {
            run_to(ui, goals[i].goal);
        }
    }
}

static void draw_bottom_bar(Scene *scene, Box bar)
{
    Canvas *canvas = scene->canvas;
    const Ui *ui = scene->ui;
    const uint64_t now = scene->model->cycle;
    const Sample *sample = timeline_get(scene->timeline, timeline_after(scene->timeline, now) - 1);
    const Figure *scans = model_find_counter(scene->model, "scan");
    draw_box(canvas, bar, PANEL);
    bar = inset(bar, GAP, 0);
    draw_run_controls(scene, &bar);
    const Box clock = cut_right(&bar, 100);
    hint(scene, clock, "The guest's time since power-up");
    draw_text(canvas, clock, (Pen){FACE_MONO, 13, INK, ALIGN_RIGHT}, "%.3f s",
              (double)now / (double)scene->model->rate);
    if (ui->notice[0] != '\0') {
        const Pen pen = tinted(PEN_SMALL, YELLOW);
        bar = inset(bar, GAP, 0);
        const double height = lesser(paragraph_height(canvas, bar.w, pen, ui->notice), bar.h);
        draw_paragraph(canvas, centred(bar, bar.w, height), pen, ui->notice);
        return;
    }
    if (sample != NULL && sample->thrashing) {
        const Box badge = centred(cut_right(&bar, 96), 88, 22);
        draw_round(canvas, badge, 11, VERMILION);
        draw_text(canvas, badge, (Pen){FACE_BOLD, 12, WHITE, ALIGN_CENTRE}, "Thrashing");
        hint(scene, badge,
             "The disk is busy paging, and programs get under half of the processor.");
    }
    if (now < session_newest_cycle(ui->session)) {
        draw_text(canvas, inset(bar, GAP, 0), aligned(tinted(PEN_NOTE, YELLOW), ALIGN_RIGHT),
                  "In the past: typing changes what follows");
    } else if (scene->model->kind == KERNEL_DESCRIBED && scans != NULL && scans->value == 0) {
        draw_text(canvas, inset(bar, GAP, 0), aligned(PEN_NOTE, ALIGN_RIGHT),
                  "Memory has not run short. To see paging, choose from Workloads.");
    }
}

/* The kernel's own counters, under the names that vmstat -s gives them. */
static void draw_totals(Scene *scene, Box box)
{
    static const char *const names[] = {"pgin", "pgout", "pgrec", "swpin", "swpout"};
    Panel panel = draw_panel(scene, box, "Since boot");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const Figure *counter = model_find_counter(scene->model, names[i]);
        Box row = cut_top(&panel.body, TOTAL_ROW);
        if (counter != NULL) {
            draw_text(scene->canvas, cut_right(&row, 100), aligned(PEN_FIGURE, ALIGN_RIGHT), "%s",
                      with_commas(counter->value).text);
            draw_text(scene->canvas, row, PEN_NOTE, "%s", counter->meaning);
        }
    }
}

static const char *caption_of(View view, const Model *model)
{
    if (view == VIEW_SWAP && model->lazy_swap) {
        return "A page gets its place on disk when it, or a neighbour, is first written out. Page "
               "tables need room in system space, which Userptmap shares out.";
    }
    return view == VIEW_MEMORY ? model->policy->summary : views[view].caption;
}

static void draw_view(Scene *scene, Box box)
{
    const View view = scene->ui->view;
    const char *words = caption_of(view, scene->model);
    if (words != NULL) {
        const Box caption = cut_top(&box, CAPTION_HEIGHT - GAP);
        draw_text(scene->canvas, (Box){caption.x + 2, caption.y - GAP, caption.w, CAPTION_HEIGHT},
                  tinted(PEN_BODY, MUTED), "%s", words);
        Box side = cut_right(&box, SIDE_WIDTH);
        cut_right(&box, GAP);
        draw_selection(scene, cut_top(&side, SELECTION_HEIGHT));
        cut_top(&side, GAP);
        if (scene->model->kind != KERNEL_UNKNOWN) {
            draw_totals(scene, cut_bottom(&side, TOTALS_HEIGHT));
            cut_bottom(&side, GAP);
        }
        draw_process_list(scene, side);
    }
    views[view].draw(scene, box);
    scene->ui->zoom_steps = 0;
}

/* Of several lines, the first is a heading. */
static void draw_tooltip(Scene *scene, Box window)
{
    enum { WIDEST = 340, PADDING = 8 };
    Canvas *canvas = scene->canvas;
    const Pen heading = {FACE_BOLD, 12, WHITE, ALIGN_LEFT};
    const Pen pen = tinted(PEN_NOTE, INK);
    char *newline = strchr(scene->tooltip, '\n');
    const char *title = newline != NULL ? scene->tooltip : "";
    const char *text = newline != NULL ? newline + 1 : scene->tooltip;
    if (newline != NULL) {
        *newline = '\0';
    }
    const double width = lesser(
        WIDEST, greater(text_width(canvas, pen, text), text_width(canvas, heading, title)) + 2);
    const double height = paragraph_height(canvas, width, heading, title) +
                          paragraph_height(canvas, width, pen, text);
    Box box = {scene->pointer.x + 14, scene->pointer.y + 20, width + 2 * PADDING,
               height + 2 * PADDING};
    box.x = lesser(box.x, window.w - box.w - GAP);
    box.y = box.y + box.h < window.h ? box.y : scene->pointer.y - box.h - 12;
    draw_round(canvas, inset(box, -1, -1), 6, FAINT);
    draw_round(canvas, box, 5, RAISED);
    box = inset(box, PADDING, PADDING);
    cut_top(&box, draw_paragraph(canvas, box, heading, title));
    draw_paragraph(canvas, box, pen, text);
}

void scene_draw(Canvas *canvas, Ui *ui, Pointer pointer)
{
    const Box window = {0, 0, canvas->width / canvas->scale, canvas->height / canvas->scale};
    const Pointer away = {.x = -1, .y = -1, .pressed_x = -1, .pressed_y = -1};
    const bool covered = ui->overlay != OVERLAY_NONE;
    Scene scene = {.canvas = canvas,
                   .ui = ui,
                   .model = observer_model(ui->observer),
                   .log = observer_log(ui->observer),
                   .timeline = observer_timeline(ui->observer),
                   .heat = observer_heat(ui->observer),
                   .pointer = covered ? away : pointer};
    scene.focus = focus_of(scene.model, ui->selection);
    if (!ui->holds_fault || !focus_of(scene.model, ui->latest_fault).has_page) {
        find_latest_fault(ui, scene.model);
    }
    Box box = window;
    draw_box(canvas, window, BACKDROP);
    draw_top_bar(&scene, cut_top(&box, BAR_HEIGHT));
    const Box bottom = cut_bottom(&box, BAR_HEIGHT);
    draw_view(&scene, inset(box, GAP, GAP));
    /* Last, since a button here may read the model again. */
    draw_bottom_bar(&scene, bottom);
    if (covered) {
        scene.pointer = pointer;
        draw_overlay(&scene, window);
    }
    if (scene.tooltip[0] != '\0') {
        draw_tooltip(&scene, window);
    }
}
