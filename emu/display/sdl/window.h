/* The window: shows a display through SDL. In a build without SDL, opening one fails and says so.
 */
#ifndef EMU_DISPLAY_SDL_WINDOW_H
#define EMU_DISPLAY_SDL_WINDOW_H

#include "emu/display/display.h"

typedef struct SdlWindow SdlWindow;

/*
 * Opens the window, which answers its user and draws at each session_refresh. Closing it, or losing
 * the X server, is SESSION_QUIT. NULL, with the reason, where no display exists.
 */
SdlWindow *window_open(Display *display, Session *session, Error *error);

/* Takes NULL. Close it before its display is destroyed. */
void window_close(SdlWindow *window);

#endif
