/* The map of physical memory: a cell for each cluster, with the pagedaemon's hands. */
#include "emu/display/grid.h"
#include "emu/display/panes.h"

enum { GUTTER = 60, MOST_ZOOM = 8, HAND_TRAIL = 24 };

#define FRONT_HAND_COLOUR STRONG
#define BACK_HAND_COLOUR POINTER
#define RUST THEMED(0x8F3F00, 0xF7DB9E)
#define MOST_GLOW 0.4

static const Look in_transit = {STRONG, FILL_SOLID};
static const Look locked = {STRONG, FILL_HOLLOW};

static Colouring colouring_of(const Scene *scene)
{
    return scene->model->kind == KERNEL_UNKNOWN ? BY_HEAT : scene->ui->colouring;
}

static Colour owner_colour(const Model *model, const Cluster *cluster)
{
    const Process *process = model_cluster_process(model, cluster);
    if (process == NULL) {
        return cluster->use == USE_TEXT ? INK : use_colour((Use)cluster->use);
    }
    const bool shared = cluster->pte_count > 1 || cluster->sharers != 0 ||
                        (cluster->use == USE_TEXT && model->texts[cluster->owner].users > 1);
    return shared ? INK : pid_colour(process->pid);
}

static Look reclaimable(Colour hue, Fill fill)
{
    return (Look){blend(WELL, hue, 0.5), fill};
}

/* The hue says what or whose it is; brightness and shape say its state. */
static Look look_in_hue(const Cluster *cluster, Colour hue)
{
    const Fill fill = cluster->dirty ? FILL_DOTTED : FILL_SOLID;
    if (cluster->flags & OBSERVER_CLUSTER_IN_TRANSIT) {
        return in_transit;
    }
    if (cluster->flags & OBSERVER_CLUSTER_FREE) {
        return cluster->use == USE_NONE ? (Look){VACANT, FILL_SOLID} : (Look){hue, FILL_HOLLOW};
    }
    if ((cluster->flags & OBSERVER_CLUSTER_LOCKED) && is_pageable((Use)cluster->use)) {
        return locked;
    }
    return (cluster->mapped || cluster->use == USE_MAPPED) && !cluster->valid
               ? reclaimable(hue, fill)
               : (Look){hue, fill};
}

/* A colour for each state, so that they can be told apart however small the cells are. */
static Look look_by_state(const Cluster *cluster)
{
    if (cluster->flags & OBSERVER_CLUSTER_IN_TRANSIT) {
        return in_transit;
    }
    if (cluster->flags & OBSERVER_CLUSTER_FREE) {
        return (Look){cluster->use == USE_NONE ? VACANT : GREEN, FILL_SOLID};
    }
    if (!is_pageable((Use)cluster->use)) {
        return (Look){SLATE, FILL_SOLID};
    }
    if (cluster->flags & OBSERVER_CLUSTER_LOCKED) {
        return (Look){YELLOW, FILL_SOLID};
    }
    if (cluster->dirty) {
        return (Look){cluster->valid ? ORANGE : RUST, FILL_SOLID};
    }
    return (Look){cluster->valid ? SKY : BLUE, FILL_SOLID};
}

static bool is_another_owners(const Scene *scene, const Cluster *cluster)
{
    if (!is_dimmed(scene, NULL)) {
        return false;
    }
    const Process *chosen = scene->focus.process;
    if (cluster->use == USE_MAPPED) {
        return !process_uses_object(chosen, cluster->owner);
    }
    return cluster->owner == NO_INDEX ||
           cluster->owner != (cluster->use == USE_TEXT ? chosen->text : chosen->slot);
}

static Look look_of_cluster(const void *context, uint32_t number)
{
    const Scene *scene = context;
    const Cluster *cluster = &scene->model->clusters[number];
    const double read = scene->heat->read[number] / (double)HEAT_MAXIMUM;
    const double written = scene->heat->written[number] / (double)HEAT_MAXIMUM;
    const Colouring colouring = colouring_of(scene);
    Look look = {VACANT, FILL_SOLID};
    if (colouring == BY_HEAT) {
        look.colour = blend(blend(VACANT, SKY, read), ORANGE, written);
    } else if (colouring == BY_STATE) {
        look = look_by_state(cluster);
    } else {
        look = look_in_hue(cluster, colouring == BY_TYPE ? use_colour((Use)cluster->use)
                                                         : owner_colour(scene->model, cluster));
        if ((read > 0 || written > 0) && !(cluster->flags & OBSERVER_CLUSTER_FREE)) {
            look.colour = blend(look.colour, STRONG, MOST_GLOW * greater(read, written));
        }
    }
    if (is_another_owners(scene, cluster)) {
        look.colour = blend(WELL, look.colour, 0.22);
    }
    return look;
}

static const char intact_help[] = "On the free list but not yet reused: a touch gets it back";
static const char free_help[] = "On the free list, holding nothing";
static const char locked_help[] = "Being written to the disk, copied or used for raw I/O";
static const char transit_help[] = "On its way in from the disk";

static void draw_shapes_legend(Scene *scene, Box *box)
{
    const LegendKey keys[] = {
        {{ORANGE, FILL_DOTTED},
         "modified",
         "The disk has no true copy, so it must be written out before its frame is reused"},
        {reclaimable(ORANGE, FILL_SOLID),
         scene->ui->theme == THEME_DARK ? "darker: reclaimable" : "paler: reclaimable",
         scene->model->policy->reclaimable},
        {{ORANGE, FILL_HOLLOW}, "free, intact", intact_help},
        {{VACANT, FILL_SOLID}, "free", free_help},
        {locked, "locked", locked_help},
        {in_transit, "in transit", transit_help},
    };
    draw_legend(scene, box, keys, COUNT_OF(keys));
    box->h += 5;
}

static void draw_types_legend(Scene *scene, Box *box)
{
    const LegendKey keys[] = {
        {{use_colour(USE_KERNEL), FILL_SOLID},
         "kernel",
         "The kernel, its tables and its buffers: never paged"},
        {{use_colour(USE_TEXT), FILL_SOLID},
         "text",
         "A program's instructions, shared by all who run it"},
        {{use_colour(USE_DATA), FILL_SOLID}, "data", "A process's variables and heap"},
        {{use_colour(USE_STACK), FILL_SOLID}, "stack", NULL},
        {{use_colour(USE_MAPPED), FILL_SOLID}, "mapped", "A file or anonymous memory, from mmap"},
        {{use_colour(USE_PAGE_TABLE), FILL_SOLID}, "page table", NULL},
        {{use_colour(USE_U_AREA), FILL_SOLID},
         "u area",
         "What the kernel knows of a process, and its kernel stack"},
        {{blend(ORANGE, STRONG, MOST_GLOW), FILL_SOLID},
         scene->ui->theme == THEME_DARK ? "paler: just used" : "darker: just used",
         "Read or written a moment ago"},
    };
    draw_shapes_legend(scene, box);
    draw_legend(scene, box, keys, COUNT_OF(keys));
}

static void draw_owners_legend(Scene *scene, Box *box)
{
    const LegendKey keys[] = {
        {{use_colour(USE_KERNEL), FILL_SOLID}, "kernel", NULL},
        {{INK, FILL_SOLID}, "shared", NULL},
        {{SKY, FILL_SOLID}, "other colours: as in the list of processes", NULL},
    };
    draw_shapes_legend(scene, box);
    draw_legend(scene, box, keys, COUNT_OF(keys));
}

static void draw_states_legend(Scene *scene, Box *box)
{
    const char *reclaimable_help = scene->model->policy->reclaimable;
    const LegendKey keys[] = {
        {{SKY, FILL_SOLID}, "valid, clean", NULL},
        {{ORANGE, FILL_SOLID}, "valid, modified", NULL},
        {{BLUE, FILL_SOLID}, "reclaimable, clean", reclaimable_help},
        {{RUST, FILL_SOLID}, "reclaimable, modified", reclaimable_help},
        {{GREEN, FILL_SOLID}, "free, intact", intact_help},
        {{VACANT, FILL_SOLID}, "free", free_help},
        {{YELLOW, FILL_SOLID}, "locked", locked_help},
        {in_transit, "in transit", transit_help},
        {{SLATE, FILL_SOLID}, "not paged", "The kernel, page tables and u areas"},
    };
    draw_legend(scene, box, keys, COUNT_OF(keys));
}

static void draw_heat_legend(Scene *scene, Box *box)
{
    const LegendKey keys[] = {
        {{SKY, FILL_SOLID}, "just read or executed", NULL},
        {{ORANGE, FILL_SOLID}, "just written", NULL},
        {{blend(VACANT, SKY, 0.4), FILL_SOLID}, "fading", NULL},
        {{VACANT, FILL_SOLID}, "not used lately", NULL},
    };
    draw_legend(scene, box, keys, COUNT_OF(keys));
}

static void (*const legends[COLOURING_COUNT])(Scene *scene, Box *box) = {
    [BY_TYPE] = draw_types_legend,
    [BY_OWNER] = draw_owners_legend,
    [BY_STATE] = draw_states_legend,
    [BY_HEAT] = draw_heat_legend,
};

/* Round addresses, each beside the row that holds it. */
static void draw_addresses(const Scene *scene, const Grid *grid)
{
    uint32_t step = 16;
    while (step * grid->height < 36.0 * grid->columns) {
        step *= 2;
    }
    for (uint32_t index = (grid->first + step - 1) / step * step; index < grid->end;
         index += step) {
        const Box cell = grid_cell(grid, index);
        const Box label = {grid->box.x - GUTTER, cell.y, GUTTER - 5, greater(cell.h, 11)};
        const bool whole = index % 1024 == 0 && index != 0;
        if (label.y + label.h <= grid->box.y + grid->box.h + 1) {
            draw_text(scene->canvas, label, aligned(PEN_SMALL, ALIGN_RIGHT),
                      whole ? "%u MB" : "%u KB", whole ? index / 1024 : index);
        }
    }
}

/* A bar at the hand, a trail behind it while it moves, and a flag above or below. Returns the flag.
 */
static Box draw_hand(Scene *scene, const Grid *grid, bool front, Box taken)
{
    Canvas *canvas = scene->canvas;
    const Model *model = scene->model;
    const uint32_t hand = front ? model->front_hand : model->back_hand;
    const Colour colour = front ? FRONT_HAND_COLOUR : BACK_HAND_COLOUR;
    const PolicyWords *words = model->policy;
    const char *name = front ? words->front_hand : words->back_hand;
    if (name == NULL || !grid_shows(grid, hand)) {
        return taken;
    }
    for (uint32_t back = 1; back <= HAND_TRAIL && model->desscan != 0; back++) {
        if (grid_shows(grid, hand - back) && hand - back >= model->first_paged) {
            draw_box(canvas, grid_cell(grid, hand - back),
                     translucent(colour, 0.6 * (HAND_TRAIL + 1 - back) / HAND_TRAIL));
        }
    }
    const Box cell = grid_cell(grid, hand);
    const Box bar = centred((Box){cell.x, cell.y, 0, cell.h}, 3, cell.h + 10);
    const Pen pen = {FACE_BOLD, 11, WELL, ALIGN_CENTRE};
    Box flag = {0, bar.y - 15, text_width(canvas, pen, name) + 10, 16};
    flag.x = between(grid->box.x, bar.x - flag.w / 2, grid->box.x + grid->box.w - flag.w);
    /* Where there is room each flag points outward, and so hides nothing between the hands. */
    const double below = bar.y + bar.h - 1;
    const bool room_below = below + flag.h <= grid->box.y + grid->box.h + 4;
    flag.y = flag.y < grid->box.y - 4 || (front && room_below) ? below : flag.y;
    for (int move = 0; move < 2 && boxes_meet(flag, taken); move++) {
        flag.y = move == 0 ? below : taken.y + taken.h + 1;
    }
    draw_box(canvas, inset(bar, -1, 0), WELL);
    draw_round(canvas, inset(flag, -1, -1), 4, WELL);
    draw_box(canvas, bar, colour);
    draw_round(canvas, flag, 3, colour);
    draw_text(canvas, flag, pen, "%s", name);
    return flag;
}

static void choose_colouring(Scene *scene, Box *head)
{
    static const char *const labels[COLOURING_COUNT] = {"Type", "Owner", "State", "Heat"};
    for (Colouring colouring = COLOURING_COUNT; colouring-- > 0;) {
        if (button_right(scene, head, labels[colouring], scene->ui->colouring == colouring,
                         "What the colours show (Alt+C)")) {
            scene->ui->colouring = colouring;
        }
    }
}

/* Zooming keeps in sight the cell under the pointer, or else the selected one, or the middle. */
static Grid place_grid(Scene *scene, Box *head, Box box)
{
    const uint32_t count = scene->model->cluster_count;
    Zoom *zoom = &scene->ui->zooms[VIEW_MEMORY];
    Grid grid = grid_to_fit(scene->canvas, box, count, zoom->level);
    grid_scroll(&grid, (uint32_t)zoom->scroll);
    uint32_t anchor = grid_hovered(scene, &grid);
    const double height = anchor != NO_INDEX ? scene->pointer.y - box.y : box.h / 2;
    anchor = anchor != NO_INDEX ? anchor : scene->focus.cluster;
    anchor = anchor != NO_INDEX ? anchor : (grid.first + grid.end) / 2;
    const int most = MOST_ZOOM - (count <= 16384 ? 3 : 0) - (count <= 2048 ? 3 : 0);
    if (zoom_buttons(scene, head, zoom, 0, most)) {
        grid = grid_to_fit(scene->canvas, box, count, zoom->level);
        zoom->scroll = (double)anchor / grid.columns - height / grid.height;
    }
    scroll_bar(scene, box, &zoom->scroll, (int)(grid.box.h / grid.height + 0.5), grid_rows(&grid),
               greater(1, 40 / grid.height));
    grid_scroll(&grid, (uint32_t)zoom->scroll);
    return grid;
}

void draw_memory_map(Scene *scene, Box box)
{
    const Model *model = scene->model;
    Panel panel = draw_panel(scene, box, "Physical memory");
    legends[colouring_of(scene)](scene, &panel.body);
    cut_left(&panel.body, GUTTER);
    cut_top(&panel.body, 2);
    const Grid grid = place_grid(scene, &panel.head, panel.body);
    if (model->kind != KERNEL_UNKNOWN) {
        choose_colouring(scene, &panel.head);
    }
    draw_text(scene->canvas, panel.head, PEN_SMALL, "1 KB to a cell");
    draw_box(scene->canvas, inset(grid.box, -1, -1), WELL);
    draw_grid(scene->canvas, &grid, look_of_cluster, scene);
    draw_addresses(scene, &grid);
    draw_hand(scene, &grid, false, draw_hand(scene, &grid, true, (Box){-1000, -1000, 0, 0}));
    if (grid_shows(&grid, scene->focus.cluster)) {
        draw_ring(scene->canvas, grid_cell(&grid, scene->focus.cluster));
    }
    const uint32_t hovered = grid_hovered(scene, &grid);
    if (hovered != NO_INDEX) {
        draw_outline(scene->canvas, inset(grid_cell(&grid, hovered), -1, -1), 1, STRONG);
        offer_selection(scene, grid.box, select_cluster(model, hovered));
    }
}
