#include "emu/display/fonts.h"

#include <ft2build.h>
#include <stdlib.h>
#include <string.h>
#include FT_FREETYPE_H

#include "emu/display/font_files.h"

enum { FONT_LIMIT = 40, ASCII = 128, OTHER_GLYPHS = 61, FIRST_SIZE = 13 };

/* FreeType measures in 64ths of a pixel. */
enum { SUBPIXELS = 64 };

struct Font {
    FT_Face source;
    Face face;
    int pixels;
    int ascent;
    int height;
    Glyph glyphs[ASCII + OTHER_GLYPHS]; /* ASCII, then a cache of the rest */
};

struct Fonts {
    FT_Library library;
    char paths[FACE_COUNT][FONT_PATH_SIZE];
    Font fonts[FONT_LIMIT]; /* the first FACE_COUNT stay open, as the last resort */
    int count;
};

static int rounded_up(FT_Pos length)
{
    return (int)((length + SUBPIXELS - 1) / SUBPIXELS);
}

static Font *open_font(Fonts *fonts, Face face, int pixels)
{
    FT_Face source = NULL;
    if (fonts->count == FONT_LIMIT ||
        FT_New_Face(fonts->library, fonts->paths[face], 0, &source) != 0) {
        return NULL;
    }
    if (!FT_IS_SCALABLE(source) || FT_Set_Pixel_Sizes(source, 0, (FT_UInt)pixels) != 0) {
        FT_Done_Face(source);
        return NULL;
    }
    const FT_Fixed scale = source->size->metrics.y_scale;
    Font *font = &fonts->fonts[fonts->count++];
    *font = (Font){.source = source,
                   .face = face,
                   .pixels = pixels,
                   .ascent = rounded_up(FT_MulFix(source->ascender, scale)),
                   .height = rounded_up(FT_MulFix(source->ascender - source->descender, scale))};
    return font;
}

static void close_from(Fonts *fonts, int first)
{
    while (fonts->count > first) {
        Font *font = &fonts->fonts[--fonts->count];
        for (int i = 0; i < ASCII + OTHER_GLYPHS; i++) {
            free(font->glyphs[i].mask);
        }
        FT_Done_Face(font->source);
    }
}

Fonts *fonts_create(Error *error)
{
    Fonts *fonts = calloc(1, sizeof *fonts);
    if (fonts == NULL || FT_Init_FreeType(&fonts->library) != 0) {
        free(fonts);
        fail(error, "the host has too little memory for fonts");
        return NULL;
    }
    bool found = find_font_files(fonts->paths);
    for (Face face = 0; face < FACE_COUNT && found; face++) {
        found = open_font(fonts, face, FIRST_SIZE) != NULL;
    }
    if (!found) {
        fonts_destroy(fonts);
        fail(error, "no usable font was found; install the DejaVu fonts (fonts-dejavu-core)");
        return NULL;
    }
    return fonts;
}

void fonts_destroy(Fonts *fonts)
{
    if (fonts != NULL) {
        close_from(fonts, 0);
        FT_Done_FreeType(fonts->library);
        free(fonts);
    }
}

Font *fonts_get(Fonts *fonts, Face face, int pixels)
{
    for (int i = 0; i < fonts->count; i++) {
        if (fonts->fonts[i].face == face && fonts->fonts[i].pixels == pixels) {
            return &fonts->fonts[i];
        }
    }
    Font *font = open_font(fonts, face, pixels);
    return font != NULL ? font : &fonts->fonts[face];
}

void fonts_tidy(Fonts *fonts)
{
    if (fonts->count > FONT_LIMIT / 2) {
        close_from(fonts, FACE_COUNT);
    }
}

int font_height(const Font *font)
{
    return font->height;
}

uint32_t font_identity(const Font *font)
{
    return (uint32_t)font->pixels * FACE_COUNT + font->face;
}

/* A glyph that cannot be had is blank. */
static void render(const Font *font, Glyph *glyph, uint32_t code)
{
    free(glyph->mask);
    *glyph = (Glyph){.code = code};
    if (FT_Load_Char(font->source, code, FT_LOAD_RENDER | FT_LOAD_NO_BITMAP) != 0) {
        return;
    }
    const struct FT_GlyphSlotRec_ *slot = font->source->glyph;
    const FT_Bitmap *bitmap = &slot->bitmap;
    glyph->advance = rounded_up(slot->advance.x);
    glyph->mask = malloc((size_t)bitmap->width * bitmap->rows + 1);
    if (glyph->mask == NULL || bitmap->width == 0 || bitmap->pixel_mode != FT_PIXEL_MODE_GRAY) {
        return;
    }
    glyph->left = slot->bitmap_left;
    glyph->top = font->ascent - slot->bitmap_top;
    glyph->width = (int)bitmap->width;
    glyph->height = (int)bitmap->rows;
    for (int y = 0; y < glyph->height; y++) {
        memcpy(glyph->mask + y * glyph->width, bitmap->buffer + y * bitmap->pitch, bitmap->width);
    }
}

static uint32_t next_code(const char **text)
{
    const uint8_t first = (uint8_t) * (*text)++;
    if (first < ASCII) {
        return first;
    }
    uint32_t code = first & (first >= 0xE0 ? 0x0FU : 0x1FU);
    while (((uint8_t) * *text & 0xC0) == 0x80) {
        code = code << 6 | ((uint8_t) * (*text)++ & 0x3F);
    }
    return code >= ASCII && code <= UINT16_MAX ? code : '?';
}

const Glyph *font_next_glyph(Font *font, const char **text)
{
    const uint32_t code = next_code(text);
    Glyph *glyph = &font->glyphs[code < ASCII ? code : ASCII + code % OTHER_GLYPHS];
    if (glyph->code != code) {
        render(font, glyph, code);
    }
    return glyph;
}
