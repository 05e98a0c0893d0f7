/* The map of physical memory: a cell for each cluster, with the pagedaemon's hands. */
#include "emu/display/grid.h"
#include "emu/observe/policies.h"

enum { GUTTER = 60, MOST_ZOOM = 8, HAND_TRAIL = 24 };

#define FRONT_HAND_COLOUR WHITE
#define BACK_HAND_COLOUR 0xFF4F6E
#define RUST 0x8F3F00
#define MOST_GLOW 0.4

static const Look in_transit = {WHITE, FILL_SOLID};
static const Look locked = {WHITE, FILL_HOLLOW};

static Colouring colouring_of(const Scene *scene)
{
    return scene->model->kind == KERNEL_UNKNOWN ? BY_HEAT : scene->desk->colouring;
}

static Colour owner_colour(const Model *model, const Cluster *cluster)
{
    const Process *process = model_cluster_process(model, cluster);
    if (process == NULL) {
        return cluster->use == USE_TEXT ? INK : use_colour((Use)cluster->use);
    }
    const bool shared = cluster->use == USE_TEXT && model->texts[cluster->owner].users > 1;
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
    if ((cluster->flags & OBSERVER_CLUSTER_LOCKED) && cluster->use <= USE_STACK) {
        return locked;
    }
    return cluster->mapped && !cluster->valid ? reclaimable(hue, fill) : (Look){hue, fill};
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
    if (cluster->use > USE_STACK) {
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
            look.colour = blend(look.colour, WHITE, MOST_GLOW * greater(read, written));
        }
    }
    if (is_another_owners(scene, cluster)) {
        look.colour = blend(WELL, look.colour, 0.22);
    }
    return look;
}

static void draw_map_legend(Scene *scene, Box *box)
{
    const Key states[] = {
        {{ORANGE, FILL_DOTTED},
         "modified",
         "Swap has no true copy, so it must be written out before its frame is reused"},
        {reclaimable(ORANGE, FILL_SOLID), "darker: reclaimable",
         policy_words(scene->model->replacement)->reclaimable},
        {{ORANGE, FILL_HOLLOW},
         "free, intact",
         "On the free list but not yet reused: a touch gets it back"},
        {{VACANT, FILL_SOLID}, "free", "On the free list, holding nothing"},
        {locked, "locked", "Being written to swap, copied or used for raw I/O"},
        {in_transit, "in transit", "On its way in from the disk"},
    };
    const Key types[] = {
        {{use_colour(USE_KERNEL), FILL_SOLID},
         "kernel",
         "The kernel, its tables and its buffers: never paged"},
        {{use_colour(USE_TEXT), FILL_SOLID},
         "text",
         "A program's instructions, shared by all who run it"},
        {{use_colour(USE_DATA), FILL_SOLID}, "data", "A process's variables and heap"},
        {{use_colour(USE_STACK), FILL_SOLID}, "stack", NULL},
        {{use_colour(USE_PAGE_TABLE), FILL_SOLID}, "page table", NULL},
        {{use_colour(USE_U_AREA), FILL_SOLID},
         "u area",
         "What the kernel knows of a process, and its kernel stack"},
        {{blend(ORANGE, WHITE, MOST_GLOW), FILL_SOLID},
         "paler: just used",
         "Read or written a moment ago"},
    };
    const Key owners[] = {
        {{use_colour(USE_KERNEL), FILL_SOLID}, "kernel", NULL},
        {{INK, FILL_SOLID}, "shared text", NULL},
        {{SKY, FILL_SOLID}, "other colours: as in the list of processes", NULL},
    };
    const Key by_state[] = {
        {{SKY, FILL_SOLID}, "valid, clean", NULL},
        {{ORANGE, FILL_SOLID}, "valid, modified", NULL},
        {{BLUE, FILL_SOLID}, "reclaimable, clean", states[1].help},
        {{RUST, FILL_SOLID}, "reclaimable, modified", states[1].help},
        {{GREEN, FILL_SOLID}, states[2].label, states[2].help},
        states[3],
        {{YELLOW, FILL_SOLID}, states[4].label, states[4].help},
        states[5],
        {{SLATE, FILL_SOLID}, "not paged", "The kernel, page tables and u areas"},
    };
    const Key heats[] = {
        {{SKY, FILL_SOLID}, "just read or executed", NULL},
        {{ORANGE, FILL_SOLID}, "just written", NULL},
        {{blend(VACANT, SKY, 0.4), FILL_SOLID}, "fading", NULL},
        {{VACANT, FILL_SOLID}, "not used lately", NULL},
    };
    switch (colouring_of(scene)) {
    case BY_STATE:
        draw_legend(scene, box, by_state, COUNT_OF(by_state));
        break;
    case BY_HEAT:
        draw_legend(scene, box, heats, COUNT_OF(heats));
        break;
    default:
        draw_legend(scene, box, states, COUNT_OF(states));
        box->h += 5;
        draw_legend(scene, box, colouring_of(scene) == BY_TYPE ? types : owners,
                    colouring_of(scene) == BY_TYPE ? COUNT_OF(types) : COUNT_OF(owners));
        break;
    }
}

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
    const PolicyWords *words = policy_words(model->replacement);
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
        if (button_right(scene, head, labels[colouring], scene->desk->colouring == colouring,
                         "What the colours show (Alt+C)")) {
            scene->desk->colouring = colouring;
        }
    }
}

/* Zooming keeps in sight the cell under the pointer, or else the selected one, or the middle. */
static Grid place_grid(Scene *scene, Box *head, Box box)
{
    const uint32_t count = scene->model->cluster_count;
    Zoom *zoom = &scene->desk->zooms[VIEW_MEMORY];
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
    draw_map_legend(scene, &panel.body);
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
        draw_outline(scene->canvas, inset(grid_cell(&grid, hovered), -1, -1), 1, WHITE);
        offer_selection(scene, grid.box, select_cluster(model, hovered));
    }
}
