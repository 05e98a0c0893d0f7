/* Turns a canvas's marks into pixels, tile by tile, where they differ from the last ones. */
#include <math.h>
#include <string.h>

#include "emu/display/canvas.h"

enum { OVERHANG = 3 /* pixels by which a glyph may pass its box */ };

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static int larger(int a, int b)
{
    return a > b ? a : b;
}

static Pixels intersect(Pixels a, Pixels b)
{
    return (Pixels){larger(a.left, b.left), larger(a.top, b.top), smaller(a.right, b.right),
                    smaller(a.bottom, b.bottom)};
}

static uint32_t *row_of(const Canvas *canvas, int y)
{
    return canvas->pixels + (size_t)y * (size_t)canvas->width;
}

static uint32_t opacity_of(Rgb colour)
{
    return OPAQUE - (colour >> 24);
}

static void fill_span(uint32_t *row, int left, int right, Rgb colour)
{
    /* Fixed-size copies become vector stores even where loops are not vectorised. */
    const uint32_t four[] = {colour, colour, colour, colour};
    if (right - left < 4) {
        for (int x = left; x < right; x++) {
            row[x] = colour;
        }
        return;
    }
    for (int x = left; x + 4 < right; x += 4) {
        memcpy(row + x, four, sizeof four);
    }
    memcpy(row + right - 4, four, sizeof four);
}

static void paint_box(const Canvas *canvas, Pixels area, Rgb colour)
{
    const uint32_t weight = opacity_of(colour);
    for (int y = area.top; y < area.bottom; y++) {
        uint32_t *row = row_of(canvas, y);
        if (weight == OPAQUE) {
            fill_span(row, area.left, area.right, colour);
            continue;
        }
        for (int x = area.left; x < area.right; x++) {
            row[x] = cover(row[x], colour, weight);
        }
    }
}

static void paint_share(uint32_t *pixel, Rgb colour, double share)
{
    *pixel = cover(*pixel, colour, (uint32_t)(between(0, share, 1) * opacity_of(colour)));
}

/* A row that passes through the corners, `rise` pixels from their centres. */
static void paint_corner_row(const Canvas *canvas, const Mark *mark, Pixels row, double rise)
{
    const int radius = mark->detail;
    const Pixels middle = {mark->bounds.left + radius, row.top, mark->bounds.right - radius,
                           row.bottom};
    paint_box(canvas, intersect(row, middle), mark->colour);
    for (int step = 0; step < radius; step++) {
        const double share = radius + 0.5 - sqrt((step + 0.5) * (step + 0.5) + rise * rise);
        const int places[] = {middle.left - 1 - step, middle.right + step};
        for (int side = 0; side < 2; side++) {
            if (places[side] >= row.left && places[side] < row.right) {
                paint_share(&row_of(canvas, row.top)[places[side]], mark->colour, share);
            }
        }
    }
}

static void paint_round(const Canvas *canvas, const Mark *mark, Pixels area)
{
    const int top = mark->bounds.top + mark->detail;
    const int bottom = mark->bounds.bottom - mark->detail;
    for (int y = area.top; y < area.bottom; y++) {
        const Pixels row = {area.left, y, area.right, y + 1};
        if (y >= top && y < bottom) {
            paint_box(canvas, row, mark->colour);
        } else {
            paint_corner_row(canvas, mark, row, y < top ? top - y - 0.5 : y - bottom + 0.5);
        }
    }
}

static void paint_hatch(const Canvas *canvas, const Mark *mark, Pixels area)
{
    const int pitch = mark->detail;
    for (int y = area.top; y < area.bottom; y++) {
        for (int x = area.left - (area.left + y) % pitch; x < area.right; x += pitch) {
            fill_span(row_of(canvas, y), larger(x, area.left), smaller(x + pitch / 3, area.right),
                      mark->colour);
        }
    }
}

static void paint_triangle(const Canvas *canvas, const Mark *mark, Pixels area)
{
    const Pixels *bounds = &mark->bounds;
    const bool upright = mark->detail == POINT_UP || mark->detail == POINT_DOWN;
    const double width = bounds->right - bounds->left;
    const double height = bounds->bottom - bounds->top;
    for (int y = area.top; y < area.bottom; y++) {
        for (int x = area.left; x < area.right; x++) {
            const double across = (x + 0.5 - bounds->left) / width;
            const double down = (y + 0.5 - bounds->top) / height;
            const double along = upright ? down : across;
            const double spread =
                mark->detail == POINT_UP || mark->detail == POINT_LEFT ? along : 1 - along;
            const double inside = spread / 2 - fabs((upright ? across : down) - 0.5);
            paint_share(&row_of(canvas, y)[x], mark->colour,
                        inside * (upright ? width : height) + 0.5);
        }
    }
}

static void paint_glyph(const Canvas *canvas, const Glyph *glyph, Pixels place, Pixels area,
                        Rgb colour)
{
    const Pixels part = intersect(place, area);
    for (int y = part.top; y < part.bottom; y++) {
        const uint8_t *mask = glyph->mask + (y - place.top) * glyph->width;
        uint32_t *row = row_of(canvas, y);
        for (int x = part.left; x < part.right; x++) {
            const uint32_t coverage = mask[x - place.left];
            if (coverage != 0) {
                row[x] = cover(row[x], colour, coverage + (coverage >> 7));
            }
        }
    }
}

static void paint_text(const Canvas *canvas, const Mark *mark, Pixels area)
{
    int pen = mark->bounds.left;
    for (const char *next = canvas->text + mark->detail;
         *next != '\0' && pen < area.right + OVERHANG;) {
        const Glyph *glyph = font_next_glyph(mark->font, &next);
        const int left = pen + glyph->left;
        const int top = mark->bounds.top + glyph->top;
        if (left + glyph->width > area.left) {
            paint_glyph(canvas, glyph,
                        (Pixels){left, top, left + glyph->width, top + glyph->height}, area,
                        mark->colour);
        }
        pen += glyph->advance;
    }
}

static void paint_mark(const Canvas *canvas, const Mark *mark, Pixels area)
{
    switch (mark->kind) {
    case MARK_BOX:
        paint_box(canvas, area, mark->colour);
        break;
    case MARK_ROUND:
        paint_round(canvas, mark, area);
        break;
    case MARK_HATCH:
        paint_hatch(canvas, mark, area);
        break;
    case MARK_TRIANGLE:
        paint_triangle(canvas, mark, area);
        break;
    case MARK_TEXT:
        paint_text(canvas, mark, area);
        break;
    }
}

/* The pixels that a mark may touch. False if there are none. */
static bool find_reach(const Canvas *canvas, const Mark *mark, Pixels *reach)
{
    const int overhang = mark->kind == MARK_TEXT ? OVERHANG : 0;
    *reach = intersect((Pixels){mark->bounds.left - overhang, mark->bounds.top,
                                mark->bounds.right + overhang, mark->bounds.bottom + overhang},
                       (Pixels){0, 0, canvas->width, canvas->height});
    return reach->left < reach->right && reach->top < reach->bottom;
}

static uint64_t stir(uint64_t digest, uint64_t value)
{
    digest = (digest ^ value) * UINT64_C(0xD6E8FEB86659FD93);
    return digest ^ digest >> 29;
}

static uint64_t pair(int high, int low)
{
    return (uint64_t)(uint32_t)high << 32 | (uint32_t)low;
}

static uint64_t digest_of(const Canvas *canvas, const Mark *mark)
{
    uint64_t digest = stir(0, (uint64_t)mark->colour << 8 | mark->kind);
    digest = stir(digest, pair(mark->bounds.left, mark->bounds.top));
    digest = stir(digest, pair(mark->bounds.right, mark->bounds.bottom));
    if (mark->kind != MARK_TEXT) {
        return digest + (uint32_t)mark->detail;
    }
    for (const char *next = canvas->text + mark->detail; *next != '\0'; next++) {
        digest = stir(digest, (uint8_t)*next);
    }
    return digest + font_identity(mark->font);
}

static bool hides_tile(const Mark *mark, int column, int row)
{
    const int margin = mark->kind == MARK_ROUND ? mark->detail : 0;
    const Pixels *bounds = &mark->bounds;
    return bounds->left + margin <= column * TILE_SIZE &&
           bounds->right - margin >= (column + 1) * TILE_SIZE && bounds->top <= row * TILE_SIZE &&
           bounds->bottom >= (row + 1) * TILE_SIZE &&
           (mark->kind == MARK_BOX || mark->kind == MARK_ROUND) &&
           opacity_of(mark->colour) == OPAQUE;
}

static void note_mark(const Canvas *canvas, size_t index, Pixels reach)
{
    const Mark *mark = &canvas->marks[index];
    const uint64_t digest = digest_of(canvas, mark);
    for (int row = reach.top / TILE_SIZE; row * TILE_SIZE < reach.bottom; row++) {
        for (int column = reach.left / TILE_SIZE; column * TILE_SIZE < reach.right; column++) {
            Tile *tile = &canvas->tiles[row * canvas->tile_columns + column];
            const bool hidden = hides_tile(mark, column, row);
            tile->first_mark = hidden ? index : tile->first_mark;
            tile->digest = hidden ? stir(1, mark->colour) : stir(tile->digest, digest);
        }
    }
}

static void find_changed_tiles(const Canvas *canvas)
{
    const int count = canvas->tile_columns * canvas->tile_rows;
    for (int i = 0; i < count; i++) {
        canvas->tiles[i] = (Tile){.painted = canvas->tiles[i].digest};
    }
    for (size_t i = 0; i < canvas->mark_count; i++) {
        Pixels reach;
        if (find_reach(canvas, &canvas->marks[i], &reach)) {
            note_mark(canvas, i, reach);
        }
    }
    for (int i = 0; i < count; i++) {
        canvas->tiles[i].changed = canvas->tiles[i].digest != canvas->tiles[i].painted;
    }
}

/* Paints a mark on each run of tiles, in one row of them, that have changed and that show it. */
static void paint_in_row(const Canvas *canvas, size_t index, Pixels reach, int row)
{
    const Tile *tiles = canvas->tiles + row * canvas->tile_columns;
    for (int column = reach.left / TILE_SIZE; column * TILE_SIZE < reach.right; column++) {
        const int first = column;
        while (column * TILE_SIZE < reach.right && tiles[column].changed &&
               tiles[column].first_mark <= index) {
            column++;
        }
        if (column > first) {
            const Pixels run = {first * TILE_SIZE, row * TILE_SIZE, column * TILE_SIZE,
                                (row + 1) * TILE_SIZE};
            paint_mark(canvas, &canvas->marks[index], intersect(reach, run));
        }
    }
}

void canvas_paint(Canvas *canvas)
{
    find_changed_tiles(canvas);
    for (size_t i = 0; i < canvas->mark_count; i++) {
        Pixels reach;
        if (find_reach(canvas, &canvas->marks[i], &reach)) {
            for (int row = reach.top / TILE_SIZE; row * TILE_SIZE < reach.bottom; row++) {
                paint_in_row(canvas, i, reach, row);
            }
        }
    }
}
