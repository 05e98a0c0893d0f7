/* Xlib ends the process when it loses its server. This makes it return instead. */
#ifndef EMU_DISPLAY_SDL_X_SERVER_H
#define EMU_DISPLAY_SDL_X_SERVER_H

#include <SDL.h>

/*
 * From now on the loss of the window's X server sets `*lost`, on whichever thread meets it. The
 * caller must then make no further call to SDL. Does nothing under another window system, or with
 * an Xlib older than 1.7.
 */
void watch_x_server(SDL_Window *window, SDL_atomic_t *lost);

#endif
