/* Glyphs as coverage masks, from the host's fonts. */
#ifndef EMU_DISPLAY_FONTS_H
#define EMU_DISPLAY_FONTS_H

#include <stdint.h>

#include "emu/base/error.h"

typedef enum Face { FACE_PLAIN, FACE_BOLD, FACE_MONO, FACE_COUNT } Face;

typedef struct Glyph {
    uint32_t code;
    int left; /* of the mask, from the pen and from the top of the line */
    int top;
    int width;
    int height;
    int advance;
    uint8_t *mask;
} Glyph;

typedef struct Font Font;
typedef struct Fonts Fonts;

/* NULL, with `error`, if the host has no usable font. */
Fonts *fonts_create(Error *error);
void fonts_destroy(Fonts *fonts);

/* Never NULL: where a size cannot be had, another serves. Good until fonts_tidy(). */
Font *fonts_get(Fonts *fonts, Face face, int pixels);

/* Lets go of fonts if many sizes have been used. */
void fonts_tidy(Fonts *fonts);

int font_height(const Font *font);

/* The same for the same face and size. */
uint32_t font_identity(const Font *font);

/* Takes one UTF-8 character from `*text`. The glyph is good until the next call. */
const Glyph *font_next_glyph(Font *font, const char **text);

#endif
