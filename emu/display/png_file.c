#include "emu/display/png_file.h"

#include <errno.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

bool write_png(const Canvas *canvas, const char *path, Error *error)
{
    enum { CHANNELS = 3 };
    const size_t count = (size_t)canvas->width * (size_t)canvas->height;
    uint8_t *bytes = malloc(count * CHANNELS);
    if (bytes == NULL) {
        return fail(error, "%s: the host has too little memory to make it", path);
    }
    for (size_t i = 0; i < count; i++) {
        bytes[CHANNELS * i] = (uint8_t)(canvas->pixels[i] >> 16);
        bytes[CHANNELS * i + 1] = (uint8_t)(canvas->pixels[i] >> 8);
        bytes[CHANNELS * i + 2] = (uint8_t)canvas->pixels[i];
    }
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)canvas->width,
                       .height = (png_uint_32)canvas->height,
                       .format = PNG_FORMAT_RGB,
                       /* Flat colours compress better, as well as faster, unfiltered. */
                       .flags = PNG_IMAGE_FLAG_FAST};
    /* Not png_image_write_to_file, which on failure would remove whatever has that name. */
    FILE *file = fopen(path, "wbe");
    bool written = file != NULL && png_image_write_to_stdio(&image, file, 0, bytes, 0, NULL);
    if (file != NULL) {
        written &= fclose(file) == 0;
    }
    free(bytes);
    return written || fail(error, "%s: cannot write it: %s", path, strerror(errno));
}
