/* A moving picture as a GIF file.  */
#ifndef EMU_DISPLAY_GIF_FILE_H
#define EMU_DISPLAY_GIF_FILE_H

#include "emu/display/canvas.h"
#include "emu/host/output.h"

typedef struct GifWriter GifWriter;

/* Begins a file for pictures of the canvas's size, which loops. NULL, with `error`, on failure. */
GifWriter *gif_open(OutputDoor *door, const char *path, const Canvas *canvas, Error *error);

/* Adds what has changed on the canvas, which has been painted once since the last frame. */
bool gif_add_frame(GifWriter *writer, const Canvas *canvas, uint32_t hundredths, Error *error);

/* Either one frees the writer. The first puts the file in place; the second takes NULL. */
bool gif_commit(GifWriter *writer, Error *error);
void gif_discard(GifWriter *writer);

#endif
