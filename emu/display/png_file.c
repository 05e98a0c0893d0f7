#include "emu/display/png_file.h"

#include <png.h>
#include <stdlib.h>

bool write_png(OutputDoor *door, const Canvas *canvas, const char *path, Error *error)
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
    Output *output = output_open(door, path, NULL, error);
    const bool encoded = output != NULL &&
                         png_image_write_to_stdio(&image, output_stream(output), 0, bytes, 0, NULL);
    free(bytes);
    if (output == NULL) {
        return false;
    }
    /* A failed write is the door's to tell of. */
    if (!encoded && !ferror(output_stream(output))) {
        output_discard(output);
        return fail(error, "%s: cannot make it: %s", path, image.message);
    }
    return output_commit(output, error);
}
