/* The bars above and below the views. Each is cut from `window`, which keeps the rest. */
#ifndef EMU_DISPLAY_BARS_H
#define EMU_DISPLAY_BARS_H

#include "emu/display/scene.h"

/* The tabs and the menus. */
void draw_top_bar(Scene *scene, Box *window);

/* The controls of the run, and the notice. */
void draw_bottom_bar(Scene *scene, Box *window);

#endif
