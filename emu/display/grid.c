#include "emu/display/grid.h"

#include <math.h>

enum { LEAST_SPACED_PIXELS = 4, LARGEST_CELL = 48 };

/* Cells with room for a gap take whole pixels, so that they all look alike. */
static void space_cells(const Canvas *canvas, Grid *grid)
{
    const double pixel = 1 / canvas->scale;
    if (lesser(grid->width, grid->height) >= LEAST_SPACED_PIXELS * pixel - 0.001) {
        grid->width = floor(grid->width / pixel + 0.001) * pixel;
        grid->height = floor(grid->height / pixel + 0.001) * pixel;
        grid->gap = grid->height >= 20 * pixel ? 2 * pixel : pixel;
    }
    grid->box.x = snap(canvas, grid->box.x);
    grid->box.y = snap(canvas, grid->box.y);
}

static uint32_t cells_in_rows(const Grid *grid, double rows)
{
    return (uint32_t)between(0, rows * grid->columns, grid->count);
}

Grid grid_of_cells(const Canvas *canvas, Box box, uint32_t count, double side, Box sight)
{
    Grid grid = {.box = box, .count = count, .width = side, .height = side};
    space_cells(canvas, &grid);
    grid.columns = (uint32_t)greater(1, box.w / grid.width);
    grid.first = cells_in_rows(&grid, ceil((sight.y - box.y) / grid.height - 0.01));
    grid.end = cells_in_rows(&grid, floor((sight.y + sight.h - box.y) / grid.height + 0.01));
    grid.box.h = grid_rows(&grid) * grid.height;
    return grid;
}

static Grid grid_with_columns(const Canvas *canvas, Box box, uint32_t count, uint32_t columns,
                              double room)
{
    Grid grid = {.box = box, .count = count, .columns = columns};
    grid.width = lesser(box.w / columns, LARGEST_CELL);
    grid.height = lesser(room / grid_rows(&grid), 1.3 * grid.width);
    grid.width = lesser(grid.width, 1.3 * grid.height);
    space_cells(canvas, &grid);
    return grid;
}

Grid grid_to_fit(const Canvas *canvas, Box box, uint32_t count, int level)
{
    const double room = box.h * exp2(level);
    const double ideal = sqrt(count * box.w / room);
    const uint32_t step = ideal > 200 ? 16 : 4;
    Grid best = grid_with_columns(canvas, box, count, step, room);
    for (uint32_t columns = 2 * step; columns < 1.5 * ideal + step; columns += step) {
        const Grid grid = grid_with_columns(canvas, box, count, columns, room);
        if (grid.width * grid.height >= best.width * best.height) {
            best = grid;
        }
    }
    best.box.w = best.columns * best.width;
    best.box.x = snap(canvas, box.x + (box.w - best.box.w) / 2);
    best.box.h = lesser(grid_rows(&best), floor(box.h / best.height + 0.01)) * best.height;
    grid_scroll(&best, 0);
    return best;
}

void grid_scroll(Grid *grid, uint32_t row)
{
    grid->origin_row = row;
    grid->first = cells_in_rows(grid, row);
    grid->end = cells_in_rows(grid, row + round(grid->box.h / grid->height));
}

uint32_t grid_rows(const Grid *grid)
{
    return (grid->count + grid->columns - 1) / grid->columns;
}

bool grid_shows(const Grid *grid, uint32_t index)
{
    return index >= grid->first && index < grid->end;
}

Box grid_cell(const Grid *grid, uint32_t index)
{
    const uint32_t row = index / grid->columns - grid->origin_row;
    return (Box){grid->box.x + index % grid->columns * grid->width,
                 grid->box.y + row * grid->height, grid->width - grid->gap,
                 grid->height - grid->gap};
}

uint32_t grid_hovered(const Scene *scene, const Grid *grid)
{
    if (!is_hovered(scene, grid->box)) {
        return NO_INDEX;
    }
    const uint32_t column = (uint32_t)((scene->pointer.x - grid->box.x) / grid->width);
    const uint32_t row = (uint32_t)((scene->pointer.y - grid->box.y) / grid->height);
    const uint32_t index = (row + grid->origin_row) * grid->columns + column;
    return column < grid->columns && grid_shows(grid, index) ? index : NO_INDEX;
}

void draw_grid(Canvas *canvas, const Grid *grid,
               Look (*look_of)(const void *context, uint32_t index), const void *context)
{
    if (grid->gap > 0) {
        for (uint32_t index = grid->first; index < grid->end; index++) {
            draw_look(canvas, grid_cell(grid, index), look_of(context, index));
        }
        return;
    }
    /* Small cells touch, so that a run of one colour is one mark. */
    uint32_t start = grid->first;
    Colour colour = 0;
    for (uint32_t index = grid->first; index <= grid->end; index++) {
        const Colour next = index < grid->end ? plain_colour(look_of(context, index)) : 0;
        if (index > start && (next != colour || index == grid->end || index % grid->columns == 0)) {
            Box run = grid_cell(grid, start);
            run.w *= index - start;
            draw_box(canvas, run, colour);
            start = index;
        }
        colour = next;
    }
}
