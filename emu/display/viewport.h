/*
 * The display on show, for a front end that has somewhere to show it. About 60 times a second the
 * front end does this:
 *
 *     viewport_handle(display, &event);          for each event that has come
 *     if (viewport_update(display)) {            whether a frame is due
 *         Canvas *canvas = viewport_draw(display);
 *         canvas_paint(canvas);                  then it shows the pixels of the changed tiles
 *     }
 *
 * All of these are for use between runs or slices.
 */
#ifndef EMU_DISPLAY_VIEWPORT_H
#define EMU_DISPLAY_VIEWPORT_H

#include "emu/display/canvas.h"
#include "emu/display/display.h"
#include "emu/display/input.h"

/* Below 1280 by 720 the picture is the same, only smaller. */
enum { SMALLEST_WIDTH = 960, SMALLEST_HEIGHT = 540, LARGEST_SIDE_PIXELS = 8192 };

/* What the display asks of its front end. Any of the functions may be NULL. */
typedef struct WindowSystem {
    void *context;
    void (*resize)(void *context, int width, int height);
    void (*toggle_full_screen)(void *context);
    void (*set_clipboard)(void *context, const char *text);
    /* For the display to free; or NULL. */
    char *(*get_clipboard)(void *context);
    /* Returns once no other thread is painting the canvas. */
    void (*finish_painting)(void *context);
    /* Handles the events that have come, and draws a frame at once. */
    void (*redraw)(void *context);
} WindowSystem;

/*
 * From now on the display follows the console and the kernel's events. Its Pause stops the run with
 * SESSION_REQUESTED, and its Run is session_request_resume. False, with the reason, if the host has
 * no fonts or no room.
 */
bool viewport_open(Display *display, const WindowSystem *system, Error *error);
void viewport_close(Display *display);

/* The size that the user asked for; false, with both left alone, if there is none. */
bool viewport_wanted_size(const Display *display, int *width, int *height);

/* Sets the size of the picture in pixels. The layout follows it. */
void viewport_resize(Display *display, int width, int height);

void viewport_handle(Display *display, const UiEvent *event);

/* Does what the user has asked of the machine, such as going to another moment. Returns whether the
 * picture should be drawn again. */
bool viewport_update(Display *display);

/* Lists the marks of the next frame. The canvas is the display's; NULL if the host has no room. */
Canvas *viewport_draw(Display *display);

/* Adds to what `display statistics` counts as the time for which drawing held the machine up. */
void viewport_count_wait(Display *display, double seconds);

#endif
