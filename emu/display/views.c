#include "emu/display/views.h"

#include <string.h>

#include "emu/display/panes.h"
#include "emu/display/plot.h"

enum { CAPTION_HEIGHT = 28, SIDE_WIDTH = 268, PANES_OF_A_VIEW = 8 };

static const struct {
    const char *name;
    double least_height; /* with less room than this, it scrolls */
    PaneDrawer *draw;    /* NULL for a plot */
    PlotKind plot;
} panes[PANE_COUNT] = {
    [PANE_CONSOLE] = {"console", 380, draw_console, 0},
    [PANE_MAP] = {"map", 200, draw_memory_map, 0},
    [PANE_FREE_LIST] = {"free-list", 0, draw_free_list, 0},
    [PANE_CLUSTERS] = {"clusters", 0, draw_census, 0},
    [PANE_SPACES] = {"spaces", 340, draw_address_spaces, 0},
    [PANE_STEPS] = {"steps", 480, draw_translation, 0},
    [PANE_TB] = {"tb", 400, draw_tb, 0},
    [PANE_OUTCOMES] = {"outcomes", 0, draw_tb_outcomes, 0},
    [PANE_DEVICES] = {"devices", 170, draw_swap_devices, 0},
    [PANE_SECTOR] = {"sector", 0, draw_swap_walk, 0},
    [PANE_DMAP] = {"dmap", 0, draw_dmap, 0},
    [PANE_TRAFFIC] = {"traffic", 0, NULL, PLOT_SWAP_TRAFFIC},
    [PANE_USERPTMAP] = {"userptmap", 0, draw_userptmap, 0},
    [PANE_TIMELINE] = {"timeline", 520, draw_timeline, 0},
    [PANE_STORY] = {"story", 0, draw_story, 0},
    [PANE_REASONS] = {"reasons", 520, draw_reasons, 0},
    [PANE_FREE_MEMORY] = {"free-memory", 0, NULL, PLOT_FREE},
    [PANE_FAULTS] = {"faults", 0, NULL, PLOT_FAULTS},
    [PANE_PAGE_INS] = {"page-ins", 0, NULL, PLOT_PAGE_INS},
    [PANE_PAGE_OUTS] = {"page-outs", 0, NULL, PLOT_PAGE_OUTS},
    [PANE_SELECTION] = {"selection", 0, draw_selection, 0},
    [PANE_PROCESSES] = {"processes", 0, draw_process_list, 0},
    [PANE_TOTALS] = {"totals", 0, draw_totals, 0},
};

/* Rings the text that was found, or else the whole pane. */
static void draw_highlight(Scene *scene, const Scroller *scroller)
{

    const Box found = scene->canvas->found;
    if (found.w == 0) {
        draw_outline(scene->canvas, scroller->room, 2, POINTER);
        return;
    }
    draw_outline(scene->canvas, inset(found, -5, -2), 2, POINTER);
    show_highlight(scene, scroller);
}

static void draw_pane(Scene *scene, Box box, Pane pane)
{
    Ui *ui = scene->ui;
    const bool is_pointed_at = ui->highlight.pane == pane;
    const Scroller scroller =
        begin_scrolling(scene, box, panes[pane].least_height, &ui->pane_scrolls[pane]);
    scene->canvas->sought = is_pointed_at && ui->highlight.text[0] ? ui->highlight.text : NULL;
    scene->canvas->found = scene->sight = (Box){0};
    if (panes[pane].draw != NULL) {
        panes[pane].draw(scene, scroller.content);
    } else {
        draw_plot_panel(scene, scroller.content, panes[pane].plot);
    }
    scene->canvas->sought = NULL;
    if (scene->sight.h != 0) {
        scroll_to(scene, &scroller, scene->sight);
    }
    if (is_pointed_at) {
        draw_highlight(scene, &scroller);
        ui->seeks_highlight = false;
    }
    end_scrolling(scene, &scroller);
}

/* Draws a pane at one side of `box`, and leaves the rest in it. */
static void place(Scene *scene, Box *box, Box (*cut)(Box *box, double size), double size, Pane pane)
{
    draw_pane(scene, cut(box, size), pane);
    cut(box, GAP);
}

static void lay_out_overview(Scene *scene, Box box)
{
    enum { CONSOLE_TYPE = 12, CONSOLE_TRIM = 46 };
    const Pen type = {FACE_MONO, CONSOLE_TYPE, INK, ALIGN_LEFT};
    const double console_height = TERMINAL_ROWS * line_height(scene->canvas, type) + CONSOLE_TRIM;
    const double upper = greater(console_height, box.h * 0.6);
    Box left = cut_left(&box, console_width(scene->canvas, CONSOLE_TYPE));
    cut_left(&box, GAP);
    place(scene, &left, cut_top, upper, PANE_CONSOLE);
    Box right = cut_right(&left, left.w * 0.43);
    cut_right(&left, GAP);
    place(scene, &left, cut_top, (left.h - GAP - 24) / 2, PANE_FREE_MEMORY);
    draw_pane(scene, left, PANE_FAULTS);
    place(scene, &right, cut_top, (right.h - GAP - 24) / 2, PANE_PAGE_INS);
    draw_pane(scene, right, PANE_PAGE_OUTS);
    place(scene, &box, cut_top, upper, PANE_MAP);
    draw_pane(scene, box, PANE_PROCESSES);
}

static void lay_out_memory(Scene *scene, Box box)
{
    place(scene, &box, cut_top, box.h - 138 - GAP, PANE_MAP);
    place(scene, &box, cut_right, 330, PANE_CLUSTERS);
    draw_pane(scene, box, PANE_FREE_LIST);
}

static void lay_out_translation(Scene *scene, Box box)
{
    place(scene, &box, cut_left, box.w - 336 - GAP, PANE_STEPS);
    place(scene, &box, cut_bottom, 118, PANE_OUTCOMES);
    draw_pane(scene, box, PANE_TB);
}

static void lay_out_swap(Scene *scene, Box box)
{
    Box lower = cut_bottom(&box, box.h > 600 ? 170 : 124);
    cut_bottom(&box, GAP);
    place(scene, &lower, cut_left, lower.w * 0.38, PANE_TRAFFIC);
    draw_pane(scene, lower, PANE_USERPTMAP);
    if (scene->model->kind != KERNEL_UNKNOWN) {
        place(scene, &box, cut_bottom, 118, PANE_DMAP);
    }
    if (scene->focus.has_page) {
        place(scene, &box, cut_right, 390, PANE_SECTOR);
    }
    draw_pane(scene, box, PANE_DEVICES);
}

static void lay_out_story(Scene *scene, Box box)
{
    place(scene, &box, cut_left, box.w - 400 - GAP, PANE_STORY);
    draw_pane(scene, box, PANE_REASONS);
}

static void lay_out_side(Scene *scene, Box box)
{
    place(scene, &box, cut_top, 196, PANE_SELECTION);
    if (scene->model->kind != KERNEL_UNKNOWN) {
        place(scene, &box, cut_bottom, 124, PANE_TOTALS);
    }
    draw_pane(scene, box, PANE_PROCESSES);
}

#define SIDE_PANES PANE_SELECTION, PANE_PROCESSES, PANE_TOTALS

static const struct {
    const char *label;
    const char *caption;
    PaneDrawer *lay_out; /* NULL if the first pane fills it */
    Pane panes[PANES_OF_A_VIEW + 1];
} views[VIEW_COUNT] = {
    [VIEW_OVERVIEW] = {"Overview",
                       NULL,
                       lay_out_overview,
                       {PANE_CONSOLE, PANE_MAP, PANE_PROCESSES, PANE_FREE_MEMORY, PANE_FAULTS,
                        PANE_PAGE_INS, PANE_PAGE_OUTS}},
    [VIEW_MEMORY] = {"Memory",
                     NULL /* the policy has its own */,
                     lay_out_memory,
                     {PANE_MAP, PANE_FREE_LIST, PANE_CLUSTERS, SIDE_PANES}},
    [VIEW_SPACES] = {"Address spaces",
                     "Each process sees memory of its own. Its page table says where each page "
                     "really is, and only some are in memory.",
                     NULL,
                     {PANE_SPACES, SIDE_PANES}},
    [VIEW_TRANSLATION] = {"Translation",
                          "How the processor turns one virtual address into a physical one. The "
                          "translation buffer (TB) spares it most of these steps.",
                          lay_out_translation,
                          {PANE_STEPS, PANE_TB, PANE_OUTCOMES, SIDE_PANES}},
    [VIEW_SWAP] = {"Swap",
                   "Every page has a place on disk kept for it in advance. Page tables need room "
                   "too, in system space, and Userptmap shares that out.",
                   lay_out_swap,
                   {PANE_DEVICES, PANE_SECTOR, PANE_DMAP, PANE_USERPTMAP, PANE_TRAFFIC,
                    SIDE_PANES}},
    [VIEW_TIMELINE] = {"Timeline",
                       "What the system has been doing, in guest time. Click or drag in the plots "
                       "to take the whole machine back to that moment.",
                       NULL,
                       {PANE_TIMELINE, SIDE_PANES}},
    [VIEW_STORY] = {"Story",
                    "Why a page is where it is, or what a process waits for. Click a line to take "
                    "the machine back to that moment.",
                    lay_out_story,
                    {PANE_STORY, PANE_REASONS, SIDE_PANES}},
    [VIEW_CONSOLE] = {"Console",
                      "The guest's terminal. Drag to select, Ctrl+Shift+C to copy, Ctrl+Shift+V to "
                      "paste, and the wheel to scroll back.",
                      NULL,
                      {PANE_CONSOLE, SIDE_PANES}},
};

const char *view_label(View view)
{
    return views[view].label;
}

Pane find_pane(const char *name)
{
    Pane pane = PANE_COUNT - 1;
    while (pane != PANE_NONE && strcmp(name, panes[pane].name) != 0) {
        pane--;
    }
    return pane;
}

bool view_has_pane(View view, Pane pane)
{
    const Pane *own = views[view].panes;
    while (*own != PANE_NONE && *own != pane) {
        own++;
    }
    return *own != PANE_NONE;
}

uint32_t front_pane_rank(const Ui *ui, uint32_t *count)
{
    uint32_t rank = 0;
    for (*count = 0; views[ui->view].panes[*count] != PANE_NONE; ++*count) {
        rank = views[ui->view].panes[*count] == ui->front_pane ? *count : rank;
    }
    return rank;
}

void next_pane(Ui *ui)
{
    uint32_t count = 0;
    const uint32_t rank = front_pane_rank(ui, &count);
    ui->front_pane = views[ui->view].panes[rank + 1 < count ? rank + 1 : 0];
}

static const char *caption_of(View view, const Model *model)
{
    if (view == VIEW_SWAP && model->lazy_swap) {
        return "A page gets its place on disk when it, or a neighbour, is first written out. Page "
               "tables need room in system space, which Userptmap shares out.";
    }
    return view == VIEW_MEMORY ? model->policy->summary : views[view].caption;
}

static void draw_all_panes(Scene *scene, Box box)
{
    const View view = scene->ui->view;
    if (view != VIEW_OVERVIEW && scene->ui->lesson == NULL) {
        const Box caption = cut_top(&box, CAPTION_HEIGHT - GAP);
        draw_text(scene->canvas, (Box){caption.x + 2, caption.y - GAP, caption.w, CAPTION_HEIGHT},
                  tinted(PEN_BODY, MUTED), "%s", caption_of(view, scene->model));
    }
    const Box side = view != VIEW_OVERVIEW ? cut_right(&box, SIDE_WIDTH) : (Box){0};
    cut_right(&box, side.w != 0 ? GAP : 0);
    if (side.w != 0) {
        lay_out_side(scene, side);
    }
    if (views[view].lay_out != NULL) {
        views[view].lay_out(scene, box);
    } else {
        draw_pane(scene, box, views[view].panes[0]);
    }
}

void draw_view(Scene *scene, Box box)
{
    uint32_t count = 0;
    if (scene->is_compact) {
        draw_pane(scene, box, views[scene->ui->view].panes[front_pane_rank(scene->ui, &count)]);
    } else {
        draw_all_panes(scene, box);
    }
    scene->ui->zoom_steps = 0;
}

const char *const display_view_names[] = {
    [VIEW_OVERVIEW] = "overview", [VIEW_MEMORY] = "memory",
    [VIEW_SPACES] = "spaces",     [VIEW_TRANSLATION] = "translation",
    [VIEW_SWAP] = "swap",         [VIEW_TIMELINE] = "timeline",
    [VIEW_STORY] = "story",       [VIEW_CONSOLE] = "console",
    [VIEW_COUNT] = NULL,
};

bool find_view(const char *name, View *view, Error *error)
{
    for (*view = 0; *view < VIEW_COUNT; ++*view) {
        if (strcmp(name, display_view_names[*view]) == 0) {
            return true;
        }
    }
    return fail(error,
                "there is no view '%s'; choose overview, memory, spaces, translation, swap, "
                "timeline, story or console",
                name);
}

bool find_colouring(const char *name, Colouring *colouring, Error *error)
{
    static const char *const names[COLOURING_COUNT] = {"type", "owner", "state", "heat"};
    for (Colouring candidate = 0; candidate < COLOURING_COUNT; candidate++) {
        if (strcmp(name, names[candidate]) == 0) {
            *colouring = candidate;
            return true;
        }
    }
    return fail(error, "memory is not coloured by '%s'; choose type, owner, state or heat", name);
}
