/* Rectangles in layout units, and ways to divide them. A window is at least 1280 by 720 units. */
#ifndef EMU_DISPLAY_BOX_H
#define EMU_DISPLAY_BOX_H

#include <stdbool.h>

typedef struct Box {
    double x;
    double y;
    double w;
    double h;
} Box;

static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline double between(double low, double value, double high)
{
    return greater(low, lesser(value, high));
}

/* Each of these returns a strip from one side of `box`, and leaves the rest in it. */

static inline Box cut_top(Box *box, double height)
{
    const Box strip = {box->x, box->y, box->w, lesser(height, box->h)};
    box->y += strip.h;
    box->h -= strip.h;
    return strip;
}

static inline Box cut_bottom(Box *box, double height)
{
    height = lesser(height, box->h);
    box->h -= height;
    return (Box){box->x, box->y + box->h, box->w, height};
}

static inline Box cut_left(Box *box, double width)
{
    const Box strip = {box->x, box->y, lesser(width, box->w), box->h};
    box->x += strip.w;
    box->w -= strip.w;
    return strip;
}

static inline Box cut_right(Box *box, double width)
{
    width = lesser(width, box->w);
    box->w -= width;
    return (Box){box->x + box->w, box->y, width, box->h};
}

static inline Box inset(Box box, double across, double down)
{
    return (Box){box.x + across, box.y + down, box.w - 2 * across, box.h - 2 * down};
}

/* A box of this size at the centre of `box`. */
static inline Box centred(Box box, double width, double height)
{
    return inset(box, (box.w - width) / 2, (box.h - height) / 2);
}

static inline bool boxes_meet(Box a, Box b)
{
    return a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;
}

static inline bool box_contains(Box box, double x, double y)
{
    return x >= box.x && x < box.x + box.w && y >= box.y && y < box.y + box.h;
}

#endif
