/* A picture as a PNG file. */
#ifndef EMU_DISPLAY_PNG_FILE_H
#define EMU_DISPLAY_PNG_FILE_H

#include "emu/display/canvas.h"
#include "emu/host/output.h"

/* Writes a canvas that has been painted. */
bool write_png(OutputDoor *door, const Canvas *canvas, const char *path, Error *error);

#endif
