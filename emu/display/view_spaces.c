/* Address spaces: a row for each process, with a cell for each cluster of its segments. */
#include <math.h>

#include "emu/display/grid.h"
#include "emu/display/panes.h"

enum { LABEL_WIDTH = 150, LEAST_ROW = 34, ROW_GAP = 8, LARGEST_SIDE = 12 };
enum { TEXT_COLUMN, DATA_COLUMN, MAP_COLUMN, STACK_COLUMN, SEGMENTS };
enum { MOST_HARDWARE_PAGES = 65536 };

/* A run of pages, shown `unit` bytes to a cell. */
typedef struct Stretch {
    const Scene *scene;
    const Process *process; /* NULL for the processor's own map */
    uint32_t start;
    uint32_t cells;
    uint32_t unit;
} Stretch;

/* Where the columns lie, and whose rows they have. */
typedef struct Table {
    Box label;
    Box segments[SEGMENTS];
    double sides[SEGMENTS]; /* of their cells */
    const Process *rows[PROCESS_LIMIT];
    uint32_t row_count;
} Table;

static Box cut_column(Box *row, Box (*cut)(Box *box, double width), double share)
{
    const Box column = cut(row, row->w * share);
    cut(row, share > 0 ? 12 : 0);
    return column;
}

/* Mappings get a column only while there are any. */
static Table divide(Box row, const Model *model)
{
    Table table = {.label = cut_left(&row, LABEL_WIDTH)};
    table.segments[TEXT_COLUMN] =
        cut_column(&row, cut_left, model->kind != KERNEL_UNKNOWN ? 0.16 : 0);
    table.segments[STACK_COLUMN] = cut_column(&row, cut_right, 0.17);
    table.segments[MAP_COLUMN] = cut_column(&row, cut_right, model->mapping_count != 0 ? 0.5 : 0);
    table.segments[DATA_COLUMN] = row;
    return table;
}

static Stretch hardware_stretch(const Scene *scene, int segment)
{
    const MapRegisters *map = &scene->model->machine->cpu->mmu.map;
    Stretch stretch = {.scene = scene, .unit = PAGE_SIZE};
    if (segment == DATA_COLUMN) {
        stretch.cells = (uint32_t)lesser(map->p0lr, MOST_HARDWARE_PAGES);
    } else if (segment == STACK_COLUMN) {
        stretch.cells =
            (uint32_t)lesser(REGION_PAGES - lesser(map->p1lr, REGION_PAGES), MOST_HARDWARE_PAGES);
        stretch.start = SYSTEM_BASE - stretch.cells * PAGE_SIZE;
    }
    return stretch;
}

static Stretch stretch_of(const Scene *scene, const Process *process, int segment)
{
    if (process == NULL) {
        return hardware_stretch(scene, segment);
    }
    const MapSpace *maps = &process->maps;
    const uint32_t p1_pages = process->stack_pages + u_area_pages(process);
    Run pages[SEGMENTS] = {
        [TEXT_COLUMN] = {0, process->text_pages},
        [DATA_COLUMN] = {process->text_pages, own_data_pages(process)},
        [STACK_COLUMN] = {SYSTEM_BASE / PAGE_SIZE - p1_pages, p1_pages},
    };
    if (maps->count != 0) {
        const uint32_t start = maps->mappings[0].start;
        const uint32_t span = (maps->mappings[maps->count - 1].end - start) / PAGE_SIZE;
        pages[MAP_COLUMN] = (Run){start / PAGE_SIZE, (uint32_t)lesser(span, MOST_HARDWARE_PAGES)};
    }
    return (Stretch){scene, process, pages[segment].start * PAGE_SIZE,
                     pages[segment].size / CLUSTER_PAGES, CLUSTER_BYTES};
}

/* By mappings, or by processes since a fork. Shared text has a mark of its own. */
static bool is_shared_frame(const Model *model, const Page *page)
{
    const uint32_t number = page->frame / CLUSTER_PAGES;
    return page->state == PAGE_RESIDENT && number < model->cluster_count &&
           (model->clusters[number].pte_count > 1 || model->clusters[number].sharers != 0);
}

static Look look_of_page(const void *context, uint32_t index)
{
    const Stretch *stretch = context;
    const Page page =
        model_page(stretch->scene->model, stretch->process, stretch->start + index * stretch->unit);
    Look look = page_look(page.state, page.dirty);
    if (page.use == USE_U_AREA && stretch->process != NULL) {
        look = (Look){MUTED, FILL_SOLID};
    } else if (is_shared_frame(stretch->scene->model, &page)) {
        look.colour = GREEN;
    }
    if (is_dimmed(stretch->scene, stretch->process)) {
        look.colour = blend(WELL, look.colour, 0.35);
    }
    return look;
}

static Box clip(Box box, Box sight)
{
    const double top = greater(box.y, sight.y);
    return (Box){box.x, top, box.w, lesser(box.y + box.h, sight.y + sight.h) - top};
}

/* A selected text page is the same page in every process that shares it. */
static bool holds_focus(const Scene *scene, const Stretch *stretch)
{
    const Focus *focus = &scene->focus;
    if (!focus->has_page || (focus->address - stretch->start) / stretch->unit >= stretch->cells) {
        return false;
    }
    return focus->process == stretch->process ||
           (focus->page.shared && stretch->process != NULL && stretch->start == 0 &&
            focus->process->text == stretch->process->text);
}

/* A bar before the first cell of each mapping, since neighbours may look alike. */
static void mark_mappings(Canvas *canvas, const Grid *grid, const Stretch *stretch)
{
    const MapSpace *maps = &stretch->process->maps;
    for (uint32_t i = 0; i < maps->count; i++) {
        const uint32_t index = (maps->mappings[i].start - stretch->start) / CLUSTER_BYTES;
        if (index < stretch->cells && grid_shows(grid, index)) {
            const Box cell = grid_cell(grid, index);
            draw_box(canvas, (Box){cell.x - 1, cell.y - 1, 2, cell.h + 2}, STRONG);
        }
    }
}

static void draw_stretch(Scene *scene, Box box, const Stretch *stretch, double side, Box sight)
{
    Canvas *canvas = scene->canvas;
    const Process *process = stretch->process;
    const Grid grid = grid_of_cells(canvas, box, stretch->cells, side, sight);
    const uint32_t full_rows = stretch->cells / grid.columns;
    const Box body = {grid.box.x, grid.box.y, grid.columns * grid.width, full_rows * grid.height};
    const Box tail = {body.x, body.y + body.h, stretch->cells % grid.columns * grid.width,
                      grid.height};
    if (process != NULL && !process->has_table) {
        draw_look(canvas, clip(body, sight), page_look(PAGE_SWAPPED_OUT, false));
        draw_look(canvas, clip(tail, sight), page_look(PAGE_SWAPPED_OUT, false));
    } else {
        draw_grid(canvas, &grid, look_of_page, stretch);
    }
    if (process != NULL && stretch->start == 0 && process->text != NO_INDEX &&
        scene->model->texts[process->text].users > 1) {
        const Box all = {body.x, body.y, (full_rows > 0 ? body.w : tail.w) - grid.gap,
                         grid.box.h - grid.gap};
        draw_outline(canvas, clip(inset(all, -3, -3), inset(sight, 0, -3)), 2, PURPLE);
    }
    if (process != NULL) {
        mark_mappings(canvas, &grid, stretch);
    }
    const uint32_t chosen = (scene->focus.address - stretch->start) / stretch->unit;
    if (holds_focus(scene, stretch) && grid_shows(&grid, chosen)) {
        draw_ring(canvas, grid_cell(&grid, chosen));
    }
    const uint32_t hovered = grid_hovered(scene, &grid);
    if (hovered != NO_INDEX) {
        draw_outline(canvas, inset(grid_cell(&grid, hovered), -1, -1), 1, STRONG);
        offer_selection(scene, grid.box,
                        (Selection){SELECTED_PAGE, process != NULL ? process->pid : NO_PID,
                                    stretch->start + hovered * stretch->unit});
    }
}

static double row_height(const Scene *scene, const Table *table, const Process *process)
{
    double height = LEAST_ROW;
    for (int segment = 0; segment < SEGMENTS; segment++) {
        const Box box = table->segments[segment];
        const uint32_t cells = stretch_of(scene, process, segment).cells;
        if (cells != 0) {
            const Grid grid = grid_of_cells(scene->canvas, box, cells, table->sides[segment], box);
            height = greater(height, grid.box.h + ROW_GAP);
        }
    }
    return height;
}

static void draw_label(Scene *scene, Box box, const Process *process)
{
    Canvas *canvas = scene->canvas;
    if (process == NULL) {
        draw_text(canvas, cut_top(&box, 16), tinted(PEN_NOTE, INK), "The running process");
        return;
    }
    if (process == scene->focus.process) {
        draw_round(canvas, (Box){box.x - 4, box.y - 1, box.w - 4, 31}, 3, RULE);
    }
    add_stop(scene, box);
    offer_selection(scene, box, (Selection){SELECTED_PROCESS, process->pid, 0});
    Box row = cut_top(&box, 15);
    draw_box(canvas, centred(cut_left(&row, 9), 9, 9), pid_colour(process->pid));
    cut_left(&row, 5);
    draw_text(canvas, row, tinted(PEN_NOTE, INK), "%s (%d)", process->name, process->pid);
    cut_left(&box, 14);
    const bool out = process->state == PROCESS_SWAPPED;
    draw_text(canvas, cut_top(&box, 14),
              out ? tinted(PEN_SMALL, blend(VERMILION, STRONG, 0.3)) : PEN_SMALL, "%s, %s",
              in_pages(process->text_pages + pages_besides_text(process)).text,
              out ? "swapped out" : process_state_name(process->state));
}

/* The youngest first. With no kernel to list them, there is one: the processor's own. */
static void list_rows(const Model *model, Table *table)
{
    table->row_count = model->kind == KERNEL_UNKNOWN;
    table->rows[0] = NULL;
    for (uint32_t i = model->process_count; i-- > 0;) {
        if (model->by_pid[i]->state != PROCESS_ZOMBIE) {
            table->rows[table->row_count++] = model->by_pid[i];
        }
    }
}

static double total_height(const Scene *scene, const Table *table)
{
    double total = 0;
    for (uint32_t row = 0; row < table->row_count; row++) {
        total += row_height(scene, table, table->rows[row]);
    }
    return total;
}

/* Each column gets the largest cells with which all rows fit, or nearly so where they are many. */
static void choose_sides(const Scene *scene, Table *table, double room, int zoom)
{
    static const int order[SEGMENTS] = {DATA_COLUMN, MAP_COLUMN, TEXT_COLUMN, STACK_COLUMN};
    const double pixel = 1 / scene->canvas->scale;
    room = greater(room, table->row_count * LEAST_ROW + room / 4);
    for (int segment = 0; segment < SEGMENTS; segment++) {
        table->sides[segment] = 2 * pixel;
    }
    for (int i = 0; i < SEGMENTS; i++) {
        double *side = &table->sides[order[i]];
        room = greater(room, total_height(scene, table));
        for (int pixels = (int)(LARGEST_SIDE / pixel); pixels >= 2; pixels -= 1 + pixels / 12) {
            *side = pixels * pixel;
            if (total_height(scene, table) <= room) {
                break;
            }
        }
    }
    for (int segment = 0; segment < SEGMENTS; segment++) {
        const double zoomed = table->sides[segment] * exp2(zoom / 2.0);
        table->sides[segment] = snap(scene->canvas, lesser(zoomed, 2 * LARGEST_SIDE));
    }
}

static void draw_rows(Scene *scene, Box box, Table *table, Zoom *zoom)
{
    list_rows(scene->model, table);
    choose_sides(scene, table, box.h, zoom->level);
    scroll_bar(scene, box, &zoom->scroll, box.h, total_height(scene, table), 60);
    double y = box.y - snap(scene->canvas, zoom->scroll);
    for (uint32_t row = 0; row < table->row_count && y < box.y + box.h; row++) {
        const Process *process = table->rows[row];
        const double end = y + row_height(scene, table, process);
        const double label_y = greater(y, box.y) + 2;
        if (label_y + 29 <= lesser(end, box.y + box.h)) {
            draw_label(scene, (Box){table->label.x, label_y, LABEL_WIDTH, 29}, process);
        }
        for (int segment = 0; segment < SEGMENTS && end > box.y; segment++) {
            const Stretch stretch = stretch_of(scene, process, segment);
            const Box column = table->segments[segment];
            if (stretch.cells != 0) {
                draw_stretch(scene, (Box){column.x, y + 5, column.w, end - y}, &stretch,
                             table->sides[segment], box);
            }
        }
        if (y >= box.y) {
            draw_box(scene->canvas, (Box){box.x, y, box.w, 1 / scene->canvas->scale}, RAISED);
        }
        y = end;
    }
}

/* S0 can have a hundred thousand pages, so each sliver of the strip shows one of those it covers.
 */
static void draw_system_space(Scene *scene, Box box)
{
    Canvas *canvas = scene->canvas;
    const Model *model = scene->model;
    const double pages = lesser(model->machine->cpu->mmu.map.slr, REGION_PAGES);
    Box label = cut_left(&box, LABEL_WIDTH);
    draw_text(canvas, cut_top(&label, 15), tinted(PEN_NOTE, INK), "S0, the system");
    draw_text(canvas, label, PEN_SMALL, "%s, the same for all", in_pages(pages).text);
    const Box strip = centred(box, box.w, 18);
    const uint32_t slivers = (uint32_t)lesser(pages, strip.w / 2);
    for (uint32_t i = 0; i < slivers; i++) {
        const uint32_t address = SYSTEM_BASE + (uint32_t)(pages * i / slivers) * PAGE_SIZE;
        const Page page = model_page(model, NULL, address);
        const Box sliver = {strip.x + strip.w * i / slivers, strip.y, strip.w / slivers, strip.h};
        const bool is_table = (address - model->usrpt) / PAGE_SIZE < model->usrpt_pages;
        const Colour resident = is_table ? PURPLE : page_look(PAGE_RESIDENT, false).colour;
        draw_box(canvas, sliver, page.state == PAGE_RESIDENT ? resident : VACANT);
        if (is_hovered(scene, sliver)) {
            offer_selection(scene, sliver, (Selection){SELECTED_PAGE, NO_PID, address});
        }
    }
    const double chosen = (double)((scene->focus.address - SYSTEM_BASE) >> PAGE_SHIFT);
    if (scene->focus.has_page && chosen < pages) {
        draw_ring(canvas, (Box){strip.x + strip.w * chosen / pages, strip.y, 2, strip.h});
    }
}

static void draw_spaces_legend(Scene *scene, Box *box)
{
    const LegendKey keys[] = {
        {page_look(PAGE_RESIDENT, false), "resident", "Valid: the processor can use it"},
        {page_look(PAGE_RESIDENT, true), "modified",
         "The disk has no true copy of it. That holds for text just read from its file, too"},
        {page_look(PAGE_INVALID, false), "not valid", NULL},
    };
    const LegendKey known[] = {
        keys[0],
        keys[1],
        {page_look(PAGE_RECLAIMABLE, false), "reclaimable", scene->model->policy->reclaimable},
        {page_look(PAGE_ON_FREE_LIST, false), "on the free list",
         "Its frame is free but not yet reused"},
        {page_look(PAGE_IN_TRANSIT, false), "in transit", "On its way in from the disk"},
        {page_look(PAGE_ZERO_FILL, false), "zero-fill",
         "Never touched: it will be filled with zeros"},
        {page_look(PAGE_TEXT_FILL, false), "in its file",
         "It will be read from the program's file, or from the mapped one"},
        {{GREEN, FILL_SOLID},
         "shared frame",
         "Resident, and other mappings, or other processes since a fork, have the same frame"},
        {page_look(PAGE_ON_SWAP, false), "on swap", "Only on the disk"},
        {page_look(PAGE_SWAPPED_OUT, false), "process swapped out",
         "Even its page table is on the disk"},
        {{MUTED, FILL_SOLID}, "u area", "The kernel's part of P1"},
        {{PURPLE, FILL_HOLLOW},
         "shared text",
         "One copy serves every process that runs the program"},
        {{PURPLE, FILL_SOLID}, "page tables in S0", NULL},
    };
    const bool is_known = scene->model->kind != KERNEL_UNKNOWN;
    draw_legend(scene, box, is_known ? known : keys, is_known ? COUNT_OF(known) : COUNT_OF(keys));
}

void draw_address_spaces(Scene *scene, Box box)
{
    Canvas *canvas = scene->canvas;
    const bool known = scene->model->kind != KERNEL_UNKNOWN;
    Zoom *zoom = &scene->ui->zooms[VIEW_SPACES];
    Panel panel = draw_panel(scene, box, "Address spaces");
    if (!scene->model->machine->cpu->mmu.map.enabled) {
        draw_reason(scene, panel.body, "Mapping is off, so there are no page tables to show.");
        return;
    }
    zoom_buttons(scene, &panel.head, zoom, 0, 6);
    draw_text(canvas, panel.head, PEN_SMALL, "%s",
              scene->is_compact ? ""
              : known           ? "1 KB to a cell; addresses rise from left to right and row by row"
                                : scene->model->absence);
    draw_spaces_legend(scene, &panel.body);
    draw_system_space(scene, cut_bottom(&panel.body, 30));
    cut_bottom(&panel.body, GAP);
    Table table = divide(cut_top(&panel.body, 18), scene->model);
    if (known) {
        draw_text(canvas, table.segments[TEXT_COLUMN], PEN_NOTE, "P0: text");
    }
    draw_text(canvas, table.segments[DATA_COLUMN], PEN_NOTE, known ? "P0: data and heap" : "P0");
    if (scene->model->mapping_count != 0) {
        draw_text(canvas, table.segments[MAP_COLUMN], PEN_NOTE, "P1: mappings");
    }
    draw_text(canvas, table.segments[STACK_COLUMN], PEN_NOTE, "%s",
              !known              ? "P1"
              : scene->is_compact ? "P1: stack"
                                  : "P1: stack, u area");
    draw_rows(scene, panel.body, &table, zoom);
}
