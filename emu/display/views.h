/* The views: which panes each has, and where. */
#ifndef EMU_DISPLAY_VIEWS_H
#define EMU_DISPLAY_VIEWS_H

#include "emu/display/scene.h"

/* What its tab says. */
const char *view_label(View view);

/* Draws the one that is showing. */
void draw_view(Scene *scene, Box box);

/* For large type: the place of the front pane among the view's, counted from 0, and their number.
 */
uint32_t front_pane_rank(const Ui *ui, uint32_t *count);

/* Brings the view's next pane to the front. */
void next_pane(Ui *ui);

/* False, with `error`, if none has that name. */
bool find_view(const char *name, View *view, Error *error);
bool find_colouring(const char *name, Colouring *colouring, Error *error);

/* By the name that lessons use; PANE_NONE if there is none. */
Pane find_pane(const char *name);

/* Whether the view can show that pane. */
bool view_has_pane(View view, Pane pane);

#endif
