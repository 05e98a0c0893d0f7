/* The panes. Each draws itself in a box, and answers the pointer there. */
#ifndef EMU_DISPLAY_PANES_H
#define EMU_DISPLAY_PANES_H

#include "emu/display/scene.h"

typedef void PaneDrawer(Scene *scene, Box box);

PaneDrawer draw_console;
PaneDrawer draw_memory_map;
PaneDrawer draw_free_list;
PaneDrawer draw_census;
PaneDrawer draw_address_spaces;
PaneDrawer draw_translation;
PaneDrawer draw_tb;
PaneDrawer draw_tb_outcomes;
PaneDrawer draw_swap_devices;
PaneDrawer draw_swap_walk;
PaneDrawer draw_dmap;
PaneDrawer draw_userptmap;
PaneDrawer draw_timeline;
PaneDrawer draw_story;
PaneDrawer draw_reasons;
PaneDrawer draw_selection;
PaneDrawer draw_process_list;
PaneDrawer draw_totals;

/* The width of the console's pane with type of this size. */
double console_width(const Canvas *canvas, double size);

#endif
