#include "emu/web/picture.h"

#include <stdlib.h>

static int least(int a, int b)
{
    return a < b ? a : b;
}

static int most(int a, int b)
{
    return a > b ? a : b;
}

static Pixels changed_area(const Canvas *canvas, bool is_all_new)
{
    Pixels area = {.left = canvas->width, .top = canvas->height};
    for (int row = 0; row < canvas->tile_rows; row++) {
        for (int column = 0; column < canvas->tile_columns; column++) {
            if (is_all_new || canvas->tiles[row * canvas->tile_columns + column].changed) {
                area.left = least(area.left, column * TILE_SIZE);
                area.top = least(area.top, row * TILE_SIZE);
                area.right = most(area.right, least((column + 1) * TILE_SIZE, canvas->width));
                area.bottom = least((row + 1) * TILE_SIZE, canvas->height);
            }
        }
    }
    return area;
}

static bool make_room(Picture *picture, size_t size)
{
    if (size > picture->room) {
        free(picture->bytes);
        picture->bytes = malloc(size);
        picture->room = picture->bytes != NULL ? size : 0;
    }
    return size <= picture->room;
}

/* WebAssembly is little-endian, so a word of 0xAABBGGRR is the four bytes in their order. */
static void convert_row(uint32_t *to, const uint32_t *from, int count)
{
    for (int i = 0; i < count; i++) {
        to[i] = 0xFF000000 | (from[i] & 0xFF) << 16 | (from[i] & 0xFF00) | (from[i] >> 16 & 0xFF);
    }
}

bool picture_take(Picture *picture, const Canvas *canvas)
{
    const Pixels area = changed_area(canvas, canvas->width != picture->whole_width ||
                                                 canvas->height != picture->whole_height);
    const int width = area.right - area.left;
    const int height = area.bottom - area.top;
    if (width <= 0 || !make_room(picture, (size_t)width * (size_t)height * sizeof(uint32_t))) {
        return false;
    }
    picture->whole_width = canvas->width;
    picture->whole_height = canvas->height;
    picture->left = area.left;
    picture->top = area.top;
    picture->width = width;
    picture->height = height;
    uint32_t *pixels = (uint32_t *)(void *)picture->bytes;
    for (int row = 0; row < height; row++) {
        convert_row(pixels + row * width,
                    canvas->pixels + (area.top + row) * canvas->width + area.left, width);
    }
    return true;
}

void picture_release(Picture *picture)
{
    free(picture->bytes);
    *picture = (Picture){0};
}
