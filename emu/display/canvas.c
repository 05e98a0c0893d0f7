#include "emu/display/canvas.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_SIZE = 512, FAR_AWAY = 1 << 16, HATCH_PITCH = 6 };

#define ELLIPSIS "…"
#define LINE_SPACING 1.12

static void release_pixels(Canvas *canvas)
{
    free(canvas->pixels);
    free(canvas->tiles);
    canvas->pixels = NULL;
    canvas->tiles = NULL;
    canvas->width = canvas->height = 0;
}

static bool resize(Canvas *canvas, int width, int height)
{
    release_pixels(canvas);
    canvas->tile_columns = (width + TILE_SIZE - 1) / TILE_SIZE;
    canvas->tile_rows = (height + TILE_SIZE - 1) / TILE_SIZE;
    const size_t tiles = (size_t)canvas->tile_columns * (size_t)canvas->tile_rows;
    canvas->pixels = calloc((size_t)width * (size_t)height, sizeof *canvas->pixels);
    canvas->tiles = calloc(tiles, sizeof *canvas->tiles);
    if (canvas->pixels == NULL || canvas->tiles == NULL) {
        release_pixels(canvas);
        return false;
    }
    canvas->width = width;
    canvas->height = height;
    return true;
}

bool canvas_begin(Canvas *canvas, int width, int height, double scale)
{
    canvas->mark_count = 0;
    canvas->text_size = 0;
    canvas->scale = scale;
    canvas->clip_top = -FAR_AWAY;
    canvas->clip_bottom = FAR_AWAY;
    return (width == canvas->width && height == canvas->height) || resize(canvas, width, height);
}

void canvas_release(Canvas *canvas)
{
    release_pixels(canvas);
    free(canvas->marks);
    free(canvas->text);
    *canvas = (Canvas){0};
}

void canvas_list_text(const Canvas *canvas, FILE *out)
{
    for (size_t i = 0; i < canvas->mark_count; i++) {
        const Mark *mark = &canvas->marks[i];
        const Pixels *bounds = &mark->bounds;
        if (mark->kind == MARK_TEXT) {
            fprintf(out, "%d %d %d %d %s %s\n", bounds->left, bounds->top,
                    bounds->right - bounds->left, bounds->bottom - bounds->top,
                    mark->elided ? "cut" : "whole", canvas->text + mark->detail);
        }
    }
}

static int to_pixels(const Canvas *canvas, double units)
{
    /* The offset makes truncation round; a NaN ends up far away. */
    return (int)(between(-FAR_AWAY, units * canvas->scale, FAR_AWAY) + (FAR_AWAY + 0.501)) -
           FAR_AWAY;
}

double snap(const Canvas *canvas, double units)
{
    return to_pixels(canvas, units) / canvas->scale;
}

void canvas_clip(Canvas *canvas, Box box)
{
    canvas->clip_top = to_pixels(canvas, box.y);
    canvas->clip_bottom = to_pixels(canvas, box.y + box.h);
}

static Rgb in_theme(Colour colour, Theme theme)
{
    return (Rgb)(theme == THEME_LIGHT ? colour >> 32 : colour);
}

/* False if nothing of the mark is left. */
static bool clip_mark(const Canvas *canvas, Mark *mark)
{
    Pixels *bounds = &mark->bounds;
    if (bounds->top >= canvas->clip_top && bounds->bottom <= canvas->clip_bottom) {
        return true;
    }
    bounds->top = (int)greater(bounds->top, canvas->clip_top);
    bounds->bottom = (int)lesser(bounds->bottom, canvas->clip_bottom);
    if (mark->kind == MARK_ROUND) {
        mark->detail = (int)lesser(mark->detail, (bounds->bottom - bounds->top) / 2.0);
    }
    return bounds->top < bounds->bottom && mark->kind != MARK_TEXT && mark->kind != MARK_TRIANGLE;
}

/* A mark for which the host has no room is left out. */
static void add_mark(Canvas *canvas, Mark mark)
{
    if (!clip_mark(canvas, &mark)) {
        return;
    }
    if (canvas->mark_count == canvas->mark_room) {
        const size_t room = 2 * canvas->mark_room + 1024;
        Mark *marks = realloc(canvas->marks, room * sizeof *marks);
        if (marks == NULL) {
            return;
        }
        canvas->marks = marks;
        canvas->mark_room = room;
    }
    canvas->marks[canvas->mark_count++] = mark;
}

static void add_shape(Canvas *canvas, MarkKind kind, Box box, Colour colour, int detail)
{
    if (!(box.w > 0 && box.h > 0)) {
        return;
    }
    Pixels bounds = {to_pixels(canvas, box.x), to_pixels(canvas, box.y),
                     to_pixels(canvas, box.x + box.w), to_pixels(canvas, box.y + box.h)};
    bounds.right += bounds.right == bounds.left;
    bounds.bottom += bounds.bottom == bounds.top;
    add_mark(canvas, (Mark){.kind = kind,
                            .colour = in_theme(colour, canvas->theme),
                            .bounds = bounds,
                            .detail = detail});
}

void draw_box(Canvas *canvas, Box box, Colour colour)
{
    add_shape(canvas, MARK_BOX, box, colour, 0);
}

void draw_round(Canvas *canvas, Box box, double radius, Colour colour)
{
    add_shape(canvas, MARK_ROUND, box, colour,
              to_pixels(canvas, lesser(radius, lesser(box.w, box.h) / 2)));
}

void draw_outline(Canvas *canvas, Box box, double thickness, Colour colour)
{
    thickness = greater(snap(canvas, thickness), 1 / canvas->scale);
    draw_box(canvas, cut_top(&box, thickness), colour);
    draw_box(canvas, cut_bottom(&box, thickness), colour);
    draw_box(canvas, cut_left(&box, thickness), colour);
    draw_box(canvas, cut_right(&box, thickness), colour);
}

void draw_hatch(Canvas *canvas, Box box, Colour colour)
{
    add_shape(canvas, MARK_HATCH, box, colour, (int)greater(3, to_pixels(canvas, HATCH_PITCH)));
}

void draw_triangle(Canvas *canvas, Box box, Direction direction, Colour colour)
{
    add_shape(canvas, MARK_TRIANGLE, box, colour, (int)direction);
}

/* Text */

static Font *font_of(const Canvas *canvas, Pen pen)
{
    /* Rounding down keeps text within boxes that were sized in units. */
    return fonts_get(canvas->fonts, pen.face,
                     (int)between(4, pen.size * canvas->scale + 0.05, 200));
}

static int measure(Font *font, const char *text)
{
    int width = 0;
    while (*text != '\0') {
        width += font_next_glyph(font, &text)->advance;
    }
    return width;
}

/* How many bytes of `text` fit in `room` pixels. */
static size_t fit(Font *font, const char *text, int room)
{
    const char *end = text;
    for (const char *next = text; *next != '\0'; end = next) {
        room -= font_next_glyph(font, &next)->advance;
        if (room < 0) {
            break;
        }
    }
    return (size_t)(end - text);
}

/* Returns where the copy starts, or -1. */
static int keep_text(Canvas *canvas, const char *text)
{
    const size_t size = strlen(text) + 1;
    if (canvas->text_size + size > canvas->text_room) {
        const size_t room = 2 * canvas->text_room + 8 * LINE_SIZE;
        char *larger = realloc(canvas->text, room);
        if (larger == NULL) {
            return -1;
        }
        canvas->text = larger;
        canvas->text_room = room;
    }
    memcpy(canvas->text + canvas->text_size, text, size);
    canvas->text_size += size;
    return (int)(canvas->text_size - size);
}

/* `line` has room for an ellipsis after its text. */
static double add_line(Canvas *canvas, Box box, Pen pen, char *line, bool elided)
{
    Font *font = font_of(canvas, pen);
    const int room = to_pixels(canvas, box.w) + 1;
    int width = measure(font, line);
    if (elided || width > room) {
        memcpy(line + fit(font, line, room - measure(font, ELLIPSIS)), ELLIPSIS, sizeof ELLIPSIS);
        width = measure(font, line);
        elided = true;
    }
    const int left = to_pixels(canvas, box.x) + (room - 1 - width) * (int)pen.align / 2;
    const int top = to_pixels(canvas, box.y + box.h / 2) - font_height(font) / 2;
    if (canvas->sought != NULL && strncmp(line, canvas->sought, strlen(canvas->sought)) == 0) {
        canvas->found = (Box){left / canvas->scale, top / canvas->scale, width / canvas->scale,
                              font_height(font) / canvas->scale};
        canvas->sought = NULL;
    }
    const int start = line[0] != '\0' ? keep_text(canvas, line) : -1;
    if (start >= 0) {
        add_mark(canvas, (Mark){.kind = MARK_TEXT,
                                .colour = in_theme(pen.colour, canvas->theme),
                                .bounds = {left, top, left + width, top + font_height(font)},
                                .detail = start,
                                .elided = elided,
                                .font = font});
    }
    return width / canvas->scale;
}

double draw_text(Canvas *canvas, Box box, Pen pen, const char *format, ...)
{
    char line[LINE_SIZE + sizeof ELLIPSIS];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, LINE_SIZE, format, arguments);
    va_end(arguments);
    return add_line(canvas, box, pen, line, false);
}

/* Copies the next line of a paragraph, and returns what follows it. */
static const char *break_line(Font *font, const char *text, int room, char *line)
{
    size_t length = fit(font, text, room);
    const size_t forced = strcspn(text, "\n");
    length = length < LINE_SIZE ? length : LINE_SIZE - 1;
    if (forced <= length) {
        length = forced;
    } else {
        size_t space = length;
        while (space > 0 && text[space] != ' ') {
            space--;
        }
        length = space > 0 ? space : length + (length == 0);
    }
    memcpy(line, text, length);
    line[length] = '\0';
    return text + length + (text[length] == ' ' || text[length] == '\n');
}

double line_height(const Canvas *canvas, Pen pen)
{
    return font_height(font_of(canvas, pen)) / canvas->scale;
}

double paragraph_height(const Canvas *canvas, double width, Pen pen, const char *text)
{
    char line[LINE_SIZE];
    int lines = 0;
    for (; *text != '\0'; lines++) {
        text = break_line(font_of(canvas, pen), text, to_pixels(canvas, width), line);
    }
    return lines * snap(canvas, line_height(canvas, pen) * LINE_SPACING);
}

double draw_paragraph(Canvas *canvas, Box box, Pen pen, const char *text)
{
    const double height = snap(canvas, line_height(canvas, pen) * LINE_SPACING);
    const double needed = paragraph_height(canvas, box.w, pen, text);
    char line[LINE_SIZE + sizeof ELLIPSIS];
    while (*text != '\0' && box.h > height - 1) {
        const Box row = cut_top(&box, height);
        text = break_line(font_of(canvas, pen), text, to_pixels(canvas, box.w), line);
        add_line(canvas, row, pen, line, *text != '\0' && box.h <= height - 1);
    }
    return needed;
}

double text_width(const Canvas *canvas, Pen pen, const char *text)
{
    return measure(font_of(canvas, pen), text) / canvas->scale;
}

Colour blend(Colour first, Colour second, double share)
{
    const uint32_t weight = (uint32_t)(between(0, share, 1) * OPAQUE);
    return THEMED(cover(in_theme(first, THEME_DARK), in_theme(second, THEME_DARK), weight),
                  cover(in_theme(first, THEME_LIGHT), in_theme(second, THEME_LIGHT), weight));
}

Colour translucent(Colour colour, double opacity)
{
    const Rgb clearness = (Rgb)((1 - between(0, opacity, 1)) * 255) << 24;
    return (colour & THEMED(0xFFFFFF, 0xFFFFFF)) | THEMED(clearness, clearness);
}
