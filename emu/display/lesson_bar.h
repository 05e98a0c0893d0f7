/* A lesson's caption, question and buttons, in place of the bottom bar. */
#ifndef EMU_DISPLAY_LESSON_BAR_H
#define EMU_DISPLAY_LESSON_BAR_H

#include "emu/display/scene.h"

/* Cuts what it needs from the bottom of `window`. */
void draw_lesson_bar(Scene *scene, Box *window);

#endif
