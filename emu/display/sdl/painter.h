/*
 * Paints a canvas and sends it to its window while the machine runs on. Between painter_start() and
 * painter_wait() the canvas, its fonts and all of SDL are the painter's.
 */
#ifndef EMU_DISPLAY_SDL_PAINTER_H
#define EMU_DISPLAY_SDL_PAINTER_H

#include <SDL.h>

#include "emu/display/canvas.h"

typedef struct Painter {
    SDL_Window *window;
    Canvas *canvas;
    bool sends_all; /* and not only what has changed */
    bool busy;
    bool closing;
    SDL_Thread *thread; /* NULL if the work is done at once, by the caller */
    SDL_sem *started;
    SDL_sem *finished;
} Painter;

/* The painter stays where it is until it is closed. */
void painter_open(Painter *painter, SDL_Window *window);
void painter_close(Painter *painter);

/* The canvas has the size of the window's surface. */
void painter_start(Painter *painter, Canvas *canvas, bool sends_all);

/* Also takes a painter that is all zeros. */
void painter_wait(Painter *painter);

#endif
