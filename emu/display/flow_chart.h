/* The kernel's way of serving a fault, with that of one page's last fault lit. */
#ifndef EMU_DISPLAY_FLOW_CHART_H
#define EMU_DISPLAY_FLOW_CHART_H

#include "emu/display/scene.h"

/* Draws a whole panel. */
void draw_flow_chart(Scene *scene, Box box, const Story *story);

#endif
