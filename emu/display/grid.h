/* Numbered cells in rows, as maps of memory are drawn. */
#ifndef EMU_DISPLAY_GRID_H
#define EMU_DISPLAY_GRID_H

#include "emu/display/widgets.h"

typedef struct Grid {
    Box box;
    uint32_t count;
    uint32_t columns;
    double width; /* of a cell, with its gap */
    double height;
    double gap;
    uint32_t origin_row; /* the one at the top of `box` */
    uint32_t first;      /* the cells in sight */
    uint32_t end;
} Grid;

/* Square cells of this side, as many to a row as fit. Only rows within `sight` are in sight. */
Grid grid_of_cells(const Canvas *canvas, Box box, uint32_t count, double side, Box sight);

/* The largest cells that show all at zoom level 0, in rows of a round length. */
Grid grid_to_fit(const Canvas *canvas, Box box, uint32_t count, int level);

/* Brings a row of a grid_to_fit() to the top. */
void grid_scroll(Grid *grid, uint32_t row);

uint32_t grid_rows(const Grid *grid);
bool grid_shows(const Grid *grid, uint32_t index);
Box grid_cell(const Grid *grid, uint32_t index);

/* The cell under the pointer, or NO_INDEX. */
uint32_t grid_hovered(const Scene *scene, const Grid *grid);

/* Draws the cells in sight. */
void draw_grid(Canvas *canvas, const Grid *grid,
               Look (*look_of)(const void *context, uint32_t index), const void *context);

#endif
