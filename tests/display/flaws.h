/* Finds text that is cut off, leaves the picture, or lies on other text. */
#ifndef TESTS_DISPLAY_FLAWS_H
#define TESTS_DISPLAY_FLAWS_H

#include "emu/display/canvas.h"

/* Prints each flaw among the marks from `first` on, and returns how many there are. */
int count_flaws(const Canvas *canvas, size_t first, const char *where);

/* The last text on the canvas that starts with `start`, or NULL. */
const Mark *find_text(const Canvas *canvas, const char *start);

#endif
