/* SDL's events, as the display's own. */
#ifndef EMU_DISPLAY_SDL_EVENTS_H
#define EMU_DISPLAY_SDL_EVENTS_H

#include <SDL.h>
#include <stdbool.h>

#include "emu/display/input.h"

/* `density` is the pixels to a point of the pointer's. False for an event that means nothing to the
 * display. The result's text lies in `source`. */
bool translate_event(const SDL_Event *source, double density, UiEvent *event);

#endif
