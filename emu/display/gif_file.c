#include "emu/display/gif_file.h"

#include <gif_lib.h>
#include <stdlib.h>
#include <string.h>

/* Colours are counted in bins of five bits a channel. */
enum { BIN_COUNT = 1 << 15, PALETTE_SIZE = 256, COLOUR_BITS = 8 };

typedef struct ColourBin {
    uint32_t count;
    Rgb first; /* stands for them all */
} ColourBin;

struct GifWriter {
    Output *output;
    GifFileType *file;
    int width;
    int height;
    bool has_frames;
    GifPixelType *row;
    ColourBin bins[BIN_COUNT];
    ColourBin ranked[BIN_COUNT];
    uint8_t entries[BIN_COUNT]; /* of the palette, by bin */
};

static int write_bytes(GifFileType *file, const GifByteType *bytes, int size)
{
    const GifWriter *writer = file->UserData;
    fwrite(bytes, 1, (size_t)size, output_stream(writer->output));
    return size;
}

static bool put_loop(GifFileType *file)
{
    static const char application[] = "NETSCAPE2.0";
    static const uint8_t for_ever[] = {1, 0, 0};
    return EGifPutExtensionLeader(file, APPLICATION_EXT_FUNC_CODE) == GIF_OK &&
           EGifPutExtensionBlock(file, sizeof application - 1, application) == GIF_OK &&
           EGifPutExtensionBlock(file, sizeof for_ever, for_ever) == GIF_OK &&
           EGifPutExtensionTrailer(file) == GIF_OK;
}

GifWriter *gif_open(OutputDoor *door, const char *path, const Canvas *canvas, Error *error)
{
    Output *output = output_open(door, path, NULL, error);
    if (output == NULL) {
        return NULL;
    }
    GifWriter *writer = calloc(1, sizeof *writer);
    int code = 0;
    if (writer == NULL) {
        output_discard(output);
    } else {
        writer->output = output;
        writer->width = canvas->width;
        writer->height = canvas->height;
        writer->row = malloc((size_t)canvas->width);
        writer->file = writer->row != NULL ? EGifOpen(writer, write_bytes, &code) : NULL;
    }
    if (writer != NULL && writer->file != NULL) {
        EGifSetGifVersion(writer->file, true);
        if (EGifPutScreenDesc(writer->file, canvas->width, canvas->height, COLOUR_BITS, 0, NULL) ==
                GIF_OK &&
            put_loop(writer->file)) {
            return writer;
        }
    }
    gif_discard(writer);
    fail(error, "%s: the host has too little memory to make it", path);
    return NULL;
}

/* Never empty, since a frame must have a pixel. */
static Pixels changed_area(const Canvas *canvas)
{
    Pixels area = {canvas->width, canvas->height, 0, 0};
    for (int i = 0; i < canvas->tile_columns * canvas->tile_rows; i++) {
        const int left = i % canvas->tile_columns * TILE_SIZE;
        const int top = i / canvas->tile_columns * TILE_SIZE;
        if (canvas->tiles[i].changed) {
            area = (Pixels){(int)lesser(area.left, left), (int)lesser(area.top, top),
                            (int)between(area.right, left + TILE_SIZE, canvas->width),
                            (int)between(area.bottom, top + TILE_SIZE, canvas->height)};
        }
    }
    return area.left < area.right ? area : (Pixels){0, 0, 1, 1};
}

static uint32_t bin_of(Rgb colour)
{
    return (colour >> 9 & 0x7C00) | (colour >> 6 & 0x03E0) | (colour >> 3 & 0x001F);
}

static int commonest_first(const void *first, const void *second)
{
    const ColourBin *a = first;
    const ColourBin *b = second;
    return a->count != b->count ? (a->count < b->count) - (a->count > b->count)
                                : (a->first > b->first) - (a->first < b->first);
}

static uint8_t nearest_entry(const GifColorType palette[PALETTE_SIZE], Rgb colour)
{
    int least = INT32_MAX;
    uint8_t nearest = 0;
    for (int i = 0; i < PALETTE_SIZE; i++) {
        const int red = palette[i].Red - (int)(colour >> 16 & 0xFF);
        const int green = palette[i].Green - (int)(colour >> 8 & 0xFF);
        const int blue = palette[i].Blue - (int)(colour & 0xFF);
        const int distance = red * red + green * green + blue * blue;
        nearest = distance < least ? (uint8_t)i : nearest;
        least = distance < least ? distance : least;
    }
    return nearest;
}

/* Takes the commonest colours of the area, and gives each of the others the nearest of those. */
static void choose_palette(GifWriter *writer, const Canvas *canvas, Pixels area,
                           GifColorType palette[PALETTE_SIZE])
{
    size_t used = 0;
    memset(writer->bins, 0, sizeof writer->bins);
    for (int y = area.top; y < area.bottom; y++) {
        const uint32_t *row = canvas->pixels + (size_t)y * (size_t)canvas->width;
        for (int x = area.left; x < area.right; x++) {
            ColourBin *bin = &writer->bins[bin_of(row[x])];
            bin->first = bin->count++ == 0 ? row[x] : bin->first;
        }
    }
    for (size_t i = 0; i < BIN_COUNT; i++) {
        if (writer->bins[i].count != 0) {
            writer->ranked[used++] = writer->bins[i];
        }
    }
    qsort(writer->ranked, used, sizeof *writer->ranked, commonest_first);
    for (size_t i = 0; i < PALETTE_SIZE; i++) {
        const Rgb colour = writer->ranked[i < used ? i : 0].first;
        palette[i] =
            (GifColorType){(uint8_t)(colour >> 16), (uint8_t)(colour >> 8), (uint8_t)colour};
    }
    for (size_t i = 0; i < used; i++) {
        const Rgb colour = writer->ranked[i].first;
        writer->entries[bin_of(colour)] = nearest_entry(palette, colour);
    }
}

bool gif_add_frame(GifWriter *writer, const Canvas *canvas, uint32_t hundredths, Error *error)
{
    if (canvas->width != writer->width || canvas->height != writer->height) {
        return fail(error, "the window changed its size while the animation was being made");
    }
    const Pixels area =
        writer->has_frames ? changed_area(canvas) : (Pixels){0, 0, canvas->width, canvas->height};
    const int width = area.right - area.left;
    const GraphicsControlBlock control = {.DisposalMode = DISPOSE_DO_NOT,
                                          .DelayTime = (int)hundredths,
                                          .TransparentColor = NO_TRANSPARENT_COLOR};
    GifByteType extension[4];
    GifColorType palette[PALETTE_SIZE];
    choose_palette(writer, canvas, area, palette);
    const ColorMapObject map = {
        .ColorCount = PALETTE_SIZE, .BitsPerPixel = COLOUR_BITS, .Colors = palette};
    writer->has_frames = true;
    bool written =
        EGifPutExtension(writer->file, GRAPHICS_EXT_FUNC_CODE,
                         (int)EGifGCBToExtension(&control, extension), extension) == GIF_OK &&
        EGifPutImageDesc(writer->file, area.left, area.top, width, area.bottom - area.top, false,
                         &map) == GIF_OK;
    for (int y = area.top; y < area.bottom && written; y++) {
        const uint32_t *row = canvas->pixels + (size_t)y * (size_t)canvas->width + area.left;
        for (int x = 0; x < width; x++) {
            writer->row[x] = writer->entries[bin_of(row[x])];
        }
        written = EGifPutLine(writer->file, writer->row, width) == GIF_OK;
    }
    return written ||
           fail(error, "cannot make the animation: %s", GifErrorString(writer->file->Error));
}

/* Returns its output. */
static Output *close_writer(GifWriter *writer)
{
    Output *output = writer->output;
    int code = 0;
    if (writer->file != NULL) {
        EGifCloseFile(writer->file, &code);
    }
    free(writer->row);
    free(writer);
    return output;
}

bool gif_commit(GifWriter *writer, Error *error)
{
    return output_commit(close_writer(writer), error);
}

void gif_discard(GifWriter *writer)
{
    if (writer != NULL) {
        output_discard(close_writer(writer));
    }
}
