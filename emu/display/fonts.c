#include "emu/display/fonts.h"

#include <SDL_ttf.h>
#include <fontconfig/fontconfig.h>
#include <limits.h>
#include <stdlib.h>

enum { FONT_LIMIT = 40, ASCII = 128, OTHER_GLYPHS = 61, FIRST_SIZE = 13 };

struct Font {
    TTF_Font *source;
    Face face;
    int pixels;
    Glyph glyphs[ASCII + OTHER_GLYPHS]; /* ASCII, then a cache of the rest */
};

struct Fonts {
    char paths[FACE_COUNT][PATH_MAX];
    Font fonts[FONT_LIMIT]; /* the first FACE_COUNT stay open, as the last resort */
    int count;
};

static bool find_file(FcConfig *config, const char *name, char path[PATH_MAX])
{
    FcPattern *pattern = FcNameParse((const FcChar8 *)name);
    if (pattern == NULL) {
        return false;
    }
    FcResult result;
    FcChar8 *file = NULL;
    FcConfigSubstitute(config, pattern, FcMatchPattern);
    FcDefaultSubstitute(pattern);
    FcPattern *match = FcFontMatch(config, pattern, &result);
    const bool found =
        match != NULL && FcPatternGetString(match, FC_FILE, 0, &file) == FcResultMatch;
    if (found) {
        snprintf(path, PATH_MAX, "%s", (const char *)file);
    }
    if (match != NULL) {
        FcPatternDestroy(match);
    }
    FcPatternDestroy(pattern);
    return found;
}

static Font *open_font(Fonts *fonts, Face face, int pixels)
{
    TTF_Font *source = fonts->count < FONT_LIMIT ? TTF_OpenFont(fonts->paths[face], pixels) : NULL;
    if (source == NULL) {
        return NULL;
    }
    Font *font = &fonts->fonts[fonts->count++];
    *font = (Font){.source = source, .face = face, .pixels = pixels};
    return font;
}

static void close_from(Fonts *fonts, int first)
{
    while (fonts->count > first) {
        Font *font = &fonts->fonts[--fonts->count];
        for (int i = 0; i < ASCII + OTHER_GLYPHS; i++) {
            free(font->glyphs[i].mask);
        }
        TTF_CloseFont(font->source);
    }
}

Fonts *fonts_create(Error *error)
{
    static const char *const names[FACE_COUNT] = {
        [FACE_PLAIN] = "DejaVu Sans,sans-serif:width=100",
        [FACE_BOLD] = "DejaVu Sans,sans-serif:bold:width=100",
        [FACE_MONO] = "DejaVu Sans Mono,monospace",
    };
    Fonts *fonts = calloc(1, sizeof *fonts);
    if (fonts == NULL || TTF_Init() != 0) {
        free(fonts);
        fail(error, "cannot set up fonts: %s", TTF_GetError());
        return NULL;
    }
    FcConfig *config = FcInitLoadConfigAndFonts();
    bool found = config != NULL;
    for (Face face = 0; face < FACE_COUNT && found; face++) {
        found = find_file(config, names[face], fonts->paths[face]) &&
                open_font(fonts, face, FIRST_SIZE) != NULL;
    }
    if (config != NULL) {
        FcConfigDestroy(config);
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
        TTF_Quit();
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
    return TTF_FontHeight(font->source);
}

uint32_t font_identity(const Font *font)
{
    return (uint32_t)font->pixels * FACE_COUNT + font->face;
}

static uint8_t coverage_at(const SDL_Surface *surface, int x, int y)
{
    const uint32_t *row = (const uint32_t *)((const uint8_t *)surface->pixels + y * surface->pitch);
    return (uint8_t)(row[x] >> 24);
}

static bool is_blank_row(const SDL_Surface *surface, int y)
{
    for (int x = 0; x < surface->w; x++) {
        if (coverage_at(surface, x, y) != 0) {
            return false;
        }
    }
    return true;
}

static void copy_mask(Glyph *glyph, const SDL_Surface *surface)
{
    int bottom = surface->h;
    while (glyph->top < bottom && is_blank_row(surface, glyph->top)) {
        glyph->top++;
    }
    while (glyph->top < bottom && is_blank_row(surface, bottom - 1)) {
        bottom--;
    }
    glyph->mask = malloc((size_t)(surface->w * (bottom - glyph->top)) + 1);
    if (glyph->mask == NULL) {
        return;
    }
    glyph->width = surface->w;
    glyph->height = bottom - glyph->top;
    for (int y = 0; y < glyph->height; y++) {
        for (int x = 0; x < glyph->width; x++) {
            glyph->mask[y * glyph->width + x] = coverage_at(surface, x, glyph->top + y);
        }
    }
}

static void render(const Font *font, Glyph *glyph, uint32_t code)
{
    int left = 0;
    free(glyph->mask);
    *glyph = (Glyph){.code = code};
    TTF_GlyphMetrics32(font->source, code, &left, NULL, NULL, NULL, &glyph->advance);
    glyph->left = left < 0 ? left : 0;
    SDL_Surface *surface =
        TTF_RenderGlyph32_Blended(font->source, code, (SDL_Color){255, 255, 255, 255});
    if (surface != NULL) {
        copy_mask(glyph, surface);
        SDL_FreeSurface(surface);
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
