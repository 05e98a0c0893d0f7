/*
 * A picture, kept as a list of marks. Painting turns the list into pixels, and touches only the
 * parts that differ from the last picture's.
 */
#ifndef EMU_DISPLAY_CANVAS_H
#define EMU_DISPLAY_CANVAS_H

#include <stddef.h>
#include <stdio.h>

#include "emu/display/box.h"
#include "emu/display/fonts.h"

/* 0xRRGGBB. A top byte that is not zero lets that much of what lies below show through. */
typedef uint32_t Rgb;

typedef enum Theme { THEME_DARK, THEME_LIGHT, THEME_COUNT } Theme;

/* An Rgb for each theme. The canvas picks one as it lists a mark. */
typedef uint64_t Colour;

#define THEMED(dark, light) ((Colour)(light) << 32 | (Colour)(dark))

typedef enum Align { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT } Align;
typedef enum Direction { POINT_UP, POINT_DOWN, POINT_LEFT, POINT_RIGHT } Direction;

typedef struct Pen {
    Face face;
    double size;
    Colour colour;
    Align align;
} Pen;

typedef struct Pixels {
    int left;
    int top;
    int right;
    int bottom;
} Pixels;

typedef enum MarkKind { MARK_BOX, MARK_ROUND, MARK_HATCH, MARK_TRIANGLE, MARK_TEXT } MarkKind;

typedef struct Mark {
    MarkKind kind;
    Rgb colour;
    Pixels bounds;
    int detail;  /* a radius, a pitch, a Direction, or where the text starts in Canvas.text */
    bool elided; /* the text did not fit */
    Font *font;
} Mark;

enum { TILE_SIZE = 32 };

typedef struct Tile {
    uint64_t painted;  /* a digest of the marks that its pixels show */
    uint64_t digest;   /* of those that they should */
    size_t first_mark; /* those before it are covered */
    bool changed;      /* by the last painting */
} Tile;

typedef struct Canvas {
    Fonts *fonts;
    int width; /* pixels */
    int height;
    double scale; /* pixels to a unit */
    Theme theme;

    /* Only what lies between these rows of pixels is listed; text and triangles, only whole. */
    int clip_top;
    int clip_bottom;

    /* While `sought` is set, `found` becomes the place of the first text that starts with it. */
    const char *sought;
    Box found;
    Mark *marks;
    size_t mark_count;
    size_t mark_room;
    char *text;
    size_t text_size;
    size_t text_room;

    uint32_t *pixels;
    int tile_columns;
    int tile_rows;
    Tile *tiles;
} Canvas;

/* Starts an empty picture. False if the host has no room for one of that size. */
bool canvas_begin(Canvas *canvas, int width, int height, double scale);

/* Brings the pixels up to date with the marks, and notes which tiles that has changed. */
void canvas_paint(Canvas *canvas);

/* Frees what it holds, and leaves it all zeros. */
void canvas_release(Canvas *canvas);

/* Confines the marks that follow to the rows of `box`. */
void canvas_clip(Canvas *canvas, Box box);

/* Prints each text: its left, top, width and height in pixels, "cut" or "whole", and its words. */
void canvas_list_text(const Canvas *canvas, FILE *out);

/* The nearest length, or place, that is a whole number of pixels. */
double snap(const Canvas *canvas, double units);

/* Whatever has any size covers at least a pixel. */
void draw_box(Canvas *canvas, Box box, Colour colour);
void draw_round(Canvas *canvas, Box box, double radius, Colour colour);
void draw_outline(Canvas *canvas, Box box, double thickness, Colour colour);
void draw_hatch(Canvas *canvas, Box box, Colour colour);
void draw_triangle(Canvas *canvas, Box box, Direction direction, Colour colour);

/* One line, midway up `box`, ending in an ellipsis if it is too long. Returns its width. */
double draw_text(Canvas *canvas, Box box, Pen pen, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Lines that are broken between words, from the top of `box`. Both return the height needed. */
double draw_paragraph(Canvas *canvas, Box box, Pen pen, const char *text);
double paragraph_height(const Canvas *canvas, double width, Pen pen, const char *text);

double text_width(const Canvas *canvas, Pen pen, const char *text);
double line_height(const Canvas *canvas, Pen pen);

enum { OPAQUE = 256 };

/* `below` under `colour`, which has a weight from 0 to OPAQUE. */
static inline uint32_t cover(uint32_t below, Rgb colour, uint32_t weight)
{
    const uint32_t outer = (below & 0xFF00FF) * (OPAQUE - weight) + (colour & 0xFF00FF) * weight;
    const uint32_t green = (below & 0x00FF00) * (OPAQUE - weight) + (colour & 0x00FF00) * weight;
    return (outer >> 8 & 0xFF00FF) | (green >> 8 & 0x00FF00);
}

/* `first` with this share, 0 to 1, of `second`. */
Colour blend(Colour first, Colour second, double share);
Colour translucent(Colour colour, double opacity);

#endif
