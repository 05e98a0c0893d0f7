/* The part of a canvas that has changed, in the form that a browser's putImageData takes. */
#ifndef EMU_WEB_PICTURE_H
#define EMU_WEB_PICTURE_H

#include "emu/display/canvas.h"

/* site/machine.js reads these as 32-bit numbers, in this order. */
typedef struct Picture {
    int whole_width;
    int whole_height;
    int left;
    int top;
    int width;
    int height;
    uint8_t *bytes; /* red, green, blue and opacity, row by row */
    size_t room;
} Picture;

/* Takes what the last painting changed, or everything at a new size. False if there is nothing. */
bool picture_take(Picture *picture, const Canvas *canvas);
void picture_release(Picture *picture);

#endif
