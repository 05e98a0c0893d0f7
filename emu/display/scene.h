/*
 * One drawing of the whole display. Views are drawn afresh from the machine each time, and answer
 * the pointer as they draw; all that lasts from one scene to the next is in the Ui.
 */
#ifndef EMU_DISPLAY_SCENE_H
#define EMU_DISPLAY_SCENE_H

#include "emu/display/ui.h"
#include "emu/observe/story.h"

enum { TOOLTIP_SIZE = 640 };

typedef struct Pointer {
    double x; /* negative if it is outside */
    double y;
    double pressed_x; /* where the button last went down */
    double pressed_y;
    bool clicked; /* since the last scene, like the next */
    double wheel;
    bool held;
} Pointer;

#define POINTER_OUTSIDE ((Pointer){.x = -1, .y = -1, .pressed_x = -1, .pressed_y = -1})

typedef struct Scene {
    Canvas *canvas;
    Ui *ui;
    const Model *model;
    const EventLog *log;
    const Timeline *timeline;
    const Heat *heat;
    Focus focus;
    Pointer pointer;
    char tooltip[TOOLTIP_SIZE];
    bool is_compact;  /* the type is so large that one pane shows at a time */
    Box sight;        /* what a pane wants kept in sight if it has to be scrolled; or all zeros */
    bool is_outdated; /* something has scrolled, so it must be drawn again */
} Scene;

/* Pixels to a unit, for a picture of this size. */
double scene_scale(int width, int height, double magnification);

/* Lists the marks of the display on a canvas that has been begun. */
void scene_draw(Canvas *canvas, Ui *ui, Pointer pointer);

#endif
