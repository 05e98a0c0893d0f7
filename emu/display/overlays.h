/* What lies over the views: the list of keys, the menus and the address prompt. */
#ifndef EMU_DISPLAY_OVERLAYS_H
#define EMU_DISPLAY_OVERLAYS_H

#include "emu/display/scene.h"

/* Draws the one that is open. */
void draw_overlay(Scene *scene, Box window);

#endif
