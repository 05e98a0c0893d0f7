/* Swap: each device with its chunks, one process's dmap, Userptmap, and a page's sector. */
#include <math.h>

#include "emu/display/panes.h"
#include "emu/display/widgets.h"
#include "emu/observe/swap_walk.h"

enum { NARROW = 800, RIBBON_ROW = 26, MOST_FLASHES = 400 };

/* A line of units, folded into rows. */
typedef struct Ribbon {
    Box box;
    double first; /* the unit at its top left */
    double per_row;
    int rows;
} Ribbon;

static Ribbon fold(Box box, double first, double units)
{
    const int rows = (int)greater(1, box.h / RIBBON_ROW);
    return (Ribbon){box, first, units / rows, rows};
}

/* The part of a run that lies in one row; it has no width if there is none. */
static Box ribbon_part(const Ribbon *ribbon, int row, double start, double size)
{
    const double origin = ribbon->first + row * ribbon->per_row;
    const double left = between(0, (start - origin) / ribbon->per_row, 1);
    const double right = between(0, (start + size - origin) / ribbon->per_row, 1);
    const double height = ribbon->box.h / ribbon->rows;
    return (Box){ribbon->box.x + left * ribbon->box.w, ribbon->box.y + row * height,
                 (right - left) * ribbon->box.w, height - 3};
}

static void draw_run(Canvas *canvas, const Ribbon *ribbon, double start, double size, Look look)
{
    const double first = floor((start - ribbon->first) / ribbon->per_row);
    for (int row = (int)between(0, first, ribbon->rows); row < ribbon->rows; row++) {
        const Box part = ribbon_part(ribbon, row, start, size);
        if (part.w <= 0 && row > first) {
            return;
        }
        draw_look(canvas, part, look);
    }
}

/* The same, with a dark line at its start that parts it from its neighbour. */
static void draw_bounded_run(Canvas *canvas, const Ribbon *ribbon, Run run, Look look)
{
    const double per_unit = ribbon->box.w / ribbon->per_row;
    draw_run(canvas, ribbon, run.start, run.size, look);
    if (run.size * per_unit >= 3) {
        draw_run(canvas, ribbon, run.start, 1 / per_unit, (Look){WELL, FILL_SOLID});
    }
}

/* Writes in the middle of a run. False if there is no room. */
static bool label_run(Canvas *canvas, const Ribbon *ribbon, Run run, Colour ink, const char *text)
{
    const Pen pen = {FACE_PLAIN, 11, ink, ALIGN_CENTRE};
    const double row = floor((run.start + run.size / 2.0 - ribbon->first) / ribbon->per_row);
    if (row < 0 || row >= ribbon->rows) {
        return false;
    }
    const Box part = ribbon_part(ribbon, (int)row, run.start, run.size);
    const bool fits = part.h >= 14 && part.w > text_width(canvas, pen, text) + 6;
    if (fits) {
        draw_text(canvas, part, pen, "%s", text);
    }
    return fits;
}

/* Writes the owner's name in a run of its colour, or else its pid. */
static void name_run(Canvas *canvas, const Ribbon *ribbon, Run run, const Process *owner)
{
    if (owner == NULL) {
        return;
    }
    const Colour ink = pid_colour(owner->pid) == BLUE                                     ? STRONG
                       : pid_colour(owner->pid) == MUTED || pid_colour(owner->pid) == SKY ? WELL
                                                                                          : ON_HUE;
    char name[2 * NAME_SIZE];
    snprintf(name, sizeof name, "%s (%d)", owner->name, owner->pid);
    if (!label_run(canvas, ribbon, run, ink, name)) {
        snprintf(name, sizeof name, "%d", owner->pid);
        label_run(canvas, ribbon, run, ink, name);
    }
}

static void ring_run(Canvas *canvas, const Ribbon *ribbon, Run run)
{
    for (int row = 0; row < ribbon->rows; row++) {
        const Box part = ribbon_part(ribbon, row, run.start, run.size);
        if (part.w > 0) {
            draw_ring(canvas, part);
        }
    }
}

/* The unit under the pointer, or NO_INDEX. */
static uint32_t ribbon_hovered(const Scene *scene, const Ribbon *ribbon)
{
    if (!is_hovered(scene, ribbon->box)) {
        return NO_INDEX;
    }
    const double row = floor((scene->pointer.y - ribbon->box.y) / ribbon->box.h * ribbon->rows);
    const double across = (scene->pointer.x - ribbon->box.x) / ribbon->box.w;
    return (uint32_t)(ribbon->first + (row + across) * ribbon->per_row);
}

/* The least power-of-two share of `size` that reaches past everything in use. */
static double extent_to_show(double size, double used_end)
{
    return greater(1, size / exp2(between(0, floor(log2(size / greater(used_end * 1.1, 1))), 6)));
}

/* Devices */

static Look look_of_chunk(const Scene *scene, const Chunk *chunk)
{
    const Process *process = model_chunk_process(scene->model, chunk);
    const bool of_text = chunk->use == USE_TEXT || chunk->use == USE_PAGE_TABLE;
    Look look = {of_text ? INK : process != NULL ? pid_colour(process->pid) : SLATE, FILL_SOLID};
    const bool is_chosen_text =
        of_text && scene->focus.process != NULL && scene->focus.process->text == chunk->owner;
    look.fill = chunk->use == USE_U_AREA ? FILL_HOLLOW : FILL_SOLID;
    if (is_dimmed(scene, process) && !is_chosen_text) {
        look.colour = blend(WELL, look.colour, 0.25);
    }
    return look;
}

/* The part of a run of swap addresses that lies on a device, which is all of it or none. */
static Run run_on_device(const Model *model, uint32_t device, Run run)
{
    const SwapPlace place = model_swap_place(model, run.start);
    return (Run){place.sector, place.device == device ? run.size : 0};
}

/* A hole may go on through several stripes. */
static void draw_holes(const Scene *scene, const Ribbon *ribbon, uint32_t device)
{
    enum { MOST_PIECES = 2 * RUN_LIMIT };
    const Model *model = scene->model;
    uint32_t pieces = 0;
    for (uint32_t i = 0; i < model->swap_map.count; i++) {
        Run rest = model->swap_map.holes[i];
        for (; rest.size > 0 && pieces < MOST_PIECES; pieces++) {
            const uint32_t room = model->dmmax - rest.start % model->dmmax;
            const Run piece = {rest.start, rest.size < room ? rest.size : room};
            const Run run = run_on_device(model, device, piece);
            draw_run(scene->canvas, ribbon, run.start, run.size, (Look){VACANT, FILL_SOLID});
            rest = (Run){rest.start + piece.size, rest.size - piece.size};
        }
    }
}

/* Recent transfers, as marks that fade over a guest second or two. */
static void draw_transfers(const Scene *scene, const Ribbon *ribbon, uint32_t device)
{
    const Model *model = scene->model;
    uint32_t shown = 0;
    for (uint64_t number = log_after(scene->log, model->cycle);
         number-- > log_start(scene->log) && shown < MOST_FLASHES;) {
        const KernelEvent *event = log_get(scene->log, number);
        const double age = seconds_of(model->rate, model->cycle - event->cycle) / 1.5;
        if (age >= 1) {
            return;
        }
        const Run run = run_on_device(model, device, (Run){event->block, event->value});
        const int row =
            (int)between(-1, floor((run.start - ribbon->first) / ribbon->per_row), ribbon->rows);
        if (event->kind == OBSERVER_EVENT_SWAP_IO && run.size != 0 && row >= 0 &&
            row < ribbon->rows) {
            const Box part = ribbon_part(ribbon, row, run.start, run.size);
            const Box arrow = {part.x + part.w / 2 - 4, part.y + (event->detail ? 0 : part.h - 9),
                               8, 9};
            draw_triangle(scene->canvas, arrow, event->detail ? POINT_DOWN : POINT_UP,
                          translucent(ON_HUE, 1 - age * age));
            shown++;
        }
    }
}

static void draw_device(Scene *scene, Box box, uint32_t device, Zoom *zoom)
{
    Canvas *canvas = scene->canvas;
    const Model *model = scene->model;
    const uint32_t sectors = model->swap_devices[device].sectors;
    double used_end = 0;
    for (uint32_t i = 0; i < model->chunk_count; i++) {
        const Run run = run_on_device(model, device, model->chunks[i].run);
        used_end = greater(used_end, run.size != 0 ? (double)run.start + run.size : 0);
    }
    const double extent = lesser(sectors, extent_to_show(sectors, used_end) / exp2(zoom->level));
    const Box caption = cut_top(&box, ROW);
    scroll_bar(scene, box, &zoom->scroll, extent / sectors, 1, extent / sectors / 4);
    const Ribbon ribbon = fold(box, zoom->scroll * sectors, extent);
    draw_text(canvas, caption, tinted(PEN_NOTE, INK), "%s, %s", model->swap_devices[device].name,
              in_pages(sectors).text);
    draw_text(canvas, caption, aligned(PEN_SMALL, ALIGN_RIGHT), "sectors %.0f to %.0f of %u",
              ribbon.first, ribbon.first + extent - 1, sectors);
    draw_run(canvas, &ribbon, 0, sectors, (Look){SLATE, FILL_SOLID});
    for (uint32_t i = 0; i < model->chunk_count; i++) {
        const Chunk *chunk = &model->chunks[i];
        const Run run = run_on_device(model, device, chunk->run);
        const Process *owner = model_chunk_process(model, chunk);
        draw_bounded_run(canvas, &ribbon, run, look_of_chunk(scene, chunk));
        if (chunk->use != USE_TEXT && is_pageable(chunk->use) && !is_dimmed(scene, owner)) {
            name_run(canvas, &ribbon, run, owner);
        } else if (chunk->use == USE_TEXT) {
            label_run(canvas, &ribbon, run, WELL, model->texts[chunk->owner].name);
        }
    }
    draw_holes(scene, &ribbon, device);
    draw_transfers(scene, &ribbon, device);
    if (scene->focus.swap_address != 0) {
        ring_run(canvas, &ribbon,
                 run_on_device(model, device, (Run){scene->focus.swap_address, CLUSTER_PAGES}));
    }
    const uint32_t hovered = ribbon_hovered(scene, &ribbon);
    if (hovered != NO_INDEX) {
        offer_selection(
            scene, box,
            select_swap(model, model_swap_address(model, (SwapPlace){device, hovered})));
    }
}

void draw_swap_devices(Scene *scene, Box box)
{
    const Model *model = scene->model;
    const LegendKey keys[] = {
        {{SKY, FILL_SOLID}, "data, stack or mapping, by process", NULL},
        {{SKY, FILL_HOLLOW}, "u area and page table", NULL},
        {{INK, FILL_SOLID}, "text", NULL},
        {{SLATE, FILL_SOLID}, "other", "Set aside, or listed only in a u area that is swapped out"},
        {{VACANT, FILL_SOLID}, "hole", "Free: the swap map lists it"},
    };
    Panel panel = draw_panel(scene, box, "Swap space");
    if (draw_absence(scene, panel.body)) {
        return;
    }
    Zoom *zoom = &scene->ui->zooms[VIEW_SWAP];
    uint32_t in_use = 0;
    for (uint32_t i = 0; i < model->swap_device_count; i++) {
        in_use += model->swap_devices[i].sectors != 0;
    }
    zoom_buttons(scene, &panel.head, zoom, -6, 6);
    draw_text(scene->canvas, panel.head, PEN_NOTE, "%s KB free in %s, the largest %s",
              with_commas(model->swap_map.free / 2).text,
              counted(model->swap_map.count, "hole").text, in_pages(model->swap_map.largest).text);
    if (panel.body.w > NARROW) {
        draw_text(scene->canvas,
                  (Box){panel.body.x, panel.body.y + panel.body.h - ROW, panel.body.w, ROW},
                  aligned(PEN_NOTE, ALIGN_RIGHT), "▲ just read   ▼ just written");
    }
    draw_legend(scene, &panel.body, keys, COUNT_OF(keys));
    if (in_use == 0) {
        draw_reason(scene, panel.body, "No device is being used for swap.");
    }
    const double height = greater(panel.body.h / greater(in_use, 1), ROW + 14);
    for (uint32_t i = 0; i < model->swap_device_count && panel.body.h > height - 1; i++) {
        if (model->swap_devices[i].sectors != 0) {
            draw_device(scene, cut_top(&panel.body, height), i, zoom);
        }
    }
}

/* One dmap */

static const Process *process_to_show(const Scene *scene)
{
    const Process *largest = NULL;
    for (uint32_t i = 0; i < scene->model->process_count; i++) {
        const Process *process = scene->model->by_pid[i];
        if ((process->data_chunks[0] != 0 ||
             (scene->model->lazy_swap && process->swap_sectors != 0)) &&
            (largest == NULL || process->data_pages > largest->data_pages)) {
            largest = process;
        }
    }
    return scene->focus.process != NULL ? scene->focus.process : largest;
}

/* A dmap's picture needs only whether a page is in memory, on swap, or nowhere yet. */
static PageState whereabouts(const Page *page)
{
    if (page->frame != NO_INDEX) {
        return PAGE_RESIDENT;
    }
    return page->state == PAGE_TEXT_FILL ? PAGE_ZERO_FILL : page->state;
}

static void draw_chunk_pages(Scene *scene, Box box, const Process *process, const Chunk *chunk)
{
    const Model *model = scene->model;
    const uint32_t slivers = (uint32_t)between(1, chunk->run.size / 2.0, box.w);
    for (uint32_t i = 0; i < slivers; i++) {
        const uint32_t place = chunk->run.start + (uint32_t)((double)chunk->run.size * i / slivers);
        const Page page =
            model_page(model, process, model_chunk_address(model, chunk, process, place));
        const Box sliver = {box.x + box.w * i / slivers, box.y, box.w / slivers, box.h};
        draw_box(scene->canvas, sliver, page_look(whereabouts(&page), false).colour);
        if (is_hovered(scene, sliver)) {
            offer_selection(scene, sliver, select_swap(model, place));
        }
    }
    const uint32_t offset = scene->focus.swap_address - chunk->run.start;
    if (offset < chunk->run.size) {
        draw_ring(scene->canvas, (Box){box.x + box.w * offset / chunk->run.size, box.y, 2, box.h});
    }
}

static void draw_chunk(Scene *scene, Box column, const Process *process, const Chunk *chunk)
{
    const Words size = in_pages(chunk->run.size);
    const Box start = cut_bottom(&column, 14);
    const Box label = cut_bottom(&column, 18);
    draw_chunk_pages(scene, column, process, chunk);
    char place[24];
    snprintf(place, sizeof place, "at %u", chunk->run.start);
    if (label.w > greater(text_width(scene->canvas, PEN_SMALL, place),
                          text_width(scene->canvas, PEN_NOTE, size.text))) {
        draw_text(scene->canvas, label, tinted(PEN_NOTE, INK), "%s", size.text);
        draw_text(scene->canvas, start, PEN_SMALL, "%s", place);
    } else if (label.w > text_width(scene->canvas, PEN_SMALL, size.text)) {
        draw_text(scene->canvas, label, tinted(PEN_SMALL, INK), "%s", size.text);
    }
}

void draw_dmap(Scene *scene, Box box)
{
    const Model *model = scene->model;
    const Process *process = process_to_show(scene);
    Panel panel = draw_panel(scene, box, "One dmap");
    Chunk chunks[DMAP_LIMIT];
    uint32_t count = 0;
    double weight = 0;
    for (uint32_t i = 0, page = 0;
         process != NULL && i < DMAP_LIMIT && (process->data_chunks[i] != 0 || model->lazy_swap);
         i++) {
        const Run run = {process->data_chunks[i],
                         (uint32_t)lesser(model->dmmin * exp2(i), model->dmmax)};
        if (run.start != 0) {
            chunks[count++] = (Chunk){run, USE_DATA, process->slot, i, page};
            weight += cbrt(run.size);
        }
        page += run.size;
    }
    if (count == 0) {
        draw_reason(scene, panel.body, "Select a process that has data to see its chunks of swap.");
        return;
    }
    draw_text(scene->canvas, panel.head, PEN_NOTE,
              "The data of %s (%d): each chunk is twice the last, up to %s", process->name,
              process->pid, in_pages(model->dmmax).text);
    const LegendKey keys[] = {{page_look(PAGE_ON_SWAP, false), "only on swap", NULL},
                              {page_look(PAGE_RESIDENT, false), "in memory", NULL},
                              {page_look(PAGE_ZERO_FILL, false), "untouched", NULL},
                              {page_look(PAGE_UNMAPPED, false), "spare", NULL}};
    Box legend =
        panel.body.w > NARROW ? cut_right(&panel.head, 370) : cut_bottom(&panel.body, ROW + 8);
    cut_bottom(&legend, 4);
    draw_legend(scene, &legend, keys, COUNT_OF(keys));
    const double width = panel.body.w;
    for (uint32_t i = 0; i < count; i++) {
        Box column = cut_left(&panel.body, width * cbrt(chunks[i].run.size) / weight);
        column.w -= 3;
        draw_chunk(scene, column, process, &chunks[i]);
    }
}

/* Userptmap */

void draw_userptmap(Scene *scene, Box box)
{
    Canvas *canvas = scene->canvas;
    const Model *model = scene->model;
    const ResourceMap *map = &model->kernel_map;
    Panel panel = draw_panel(scene, box, "Userptmap");
    if (draw_absence(scene, panel.body)) {
        return;
    }
    const Run *last = &map->holes[map->count > 0 ? map->count - 1 : 0];
    const bool ends_free = map->count > 0 && last->start + last->size >= model->usrpt_pages;
    const double extent =
        ceil(extent_to_show(model->usrpt_pages, ends_free ? last->start : model->usrpt_pages));
    draw_text(canvas, panel.head, PEN_SMALL, "a page table needs one unbroken run");
    draw_text(canvas, panel.head, aligned(PEN_SMALL, ALIGN_RIGHT), "the first %.0f of %u entries",
              extent, model->usrpt_pages);
    draw_text(canvas, cut_bottom(&panel.body, ROW), PEN_NOTE,
              "%s entries free in %s, the largest %s: %.0f%% fragmented",
              with_commas(map->free).text, counted(map->count, "hole").text,
              with_commas(map->largest).text,
              map->free == 0 ? 0 : 100 * (1 - map->largest / (double)map->free));
    const Ribbon ribbon = fold(panel.body, 0, extent);
    const uint32_t hovered = ribbon_hovered(scene, &ribbon);
    draw_run(canvas, &ribbon, 0, extent, (Look){SLATE, FILL_SOLID});
    for (uint32_t i = 0; i < map->count; i++) {
        draw_run(canvas, &ribbon, map->holes[i].start, map->holes[i].size,
                 (Look){VACANT, FILL_SOLID});
        if (hovered - map->holes[i].start < map->holes[i].size && hovered != NO_INDEX) {
            hint(scene, ribbon.box, "A hole of %u entries, enough to map %s", map->holes[i].size,
                 in_pages((double)map->holes[i].size * PTES_PER_PAGE).text);
        }
    }
    for (uint32_t i = 0; i < model->process_count; i++) {
        const Process *process = model->by_pid[i];
        const Run run = {process->table_index, process->has_table ? process->table_pages : 0};
        const Colour colour =
            blend(WELL, pid_colour(process->pid), is_dimmed(scene, process) ? 0.25 : 1);
        draw_bounded_run(canvas, &ribbon, run, (Look){colour, FILL_SOLID});
        name_run(canvas, &ribbon, run, is_dimmed(scene, process) ? NULL : process);
        if (hovered - run.start < run.size) {
            offer_selection(scene, ribbon.box, (Selection){SELECTED_PROCESS, process->pid, 0});
        }
    }
    const Process *chosen = scene->focus.process;
    if (chosen != NULL && chosen->has_table) {
        ring_run(canvas, &ribbon, (Run){chosen->table_index, chosen->table_pages});
    }
}

/* From a page to its sector */

void draw_swap_walk(Scene *scene, Box box)
{
    enum { NUMBER_WIDTH = 24, TITLE_HEIGHT = 16, STEP_GAP = 4 };
    Canvas *canvas = scene->canvas;
    const Focus focus = page_in_view(scene);
    const Pen title = {FACE_BOLD, 12, INK, ALIGN_LEFT};
    char heading[3 * NAME_SIZE];
    SwapWalk walk;
    walk_to_swap(&walk, scene->model, focus.process, focus.address);
    snprintf(heading, sizeof heading, "From 0x%x to its sector", focus.address);
    const Panel panel = draw_panel(scene, box, heading);
    const double width = panel.body.w - NUMBER_WIDTH;
    double height = -STEP_GAP;
    for (uint32_t i = 0; i < walk.count; i++) {
        height +=
            TITLE_HEIGHT + paragraph_height(canvas, width, PEN_NOTE, walk.steps[i].text) + STEP_GAP;
    }
    Scroller scroller = begin_scrolling(scene, panel.body, height, &scene->ui->walk_scroll);
    Box rest = scroller.content;
    for (uint32_t i = 0; i < walk.count; i++) {
        Box row = cut_top(&rest, TITLE_HEIGHT);
        const Box badge = {cut_left(&row, NUMBER_WIDTH).x, row.y, 17, 17};
        draw_round(canvas, badge, 9, walk.has_sector ? SKY : VERMILION);
        draw_text(canvas, badge, (Pen){FACE_BOLD, 11, WELL, ALIGN_CENTRE}, "%u", i + 1);
        draw_text(canvas, row, title, "%s", walk.steps[i].title);
        const Box text = {row.x, rest.y, width, rest.h + 1};
        cut_top(&rest, draw_paragraph(canvas, text, PEN_NOTE, walk.steps[i].text) + STEP_GAP);
    }
    show_highlight(scene, &scroller);
    end_scrolling(scene, &scroller);
}
