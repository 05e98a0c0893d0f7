/*
 * The display: views of the machine, in a window or in a PNG file. It follows the session by
 * itself. In a build without it, whatever would draw fails and says so.
 */
#ifndef EMU_DISPLAY_DISPLAY_H
#define EMU_DISPLAY_DISPLAY_H

#include <stdio.h>

#include "emu/observe/observer.h"

typedef struct Display Display;

/* Costs nothing until it first draws. NULL if the host has no room. Destroy it before its observer.
 */
Display *display_create(Observer *observer);
void display_destroy(Display *display);

/* Whether a front end is showing it: see viewport.h. */
bool display_is_open(const Display *display);

/* The names of the views, ending with NULL. */
extern const char *const display_view_names[];

/* Draws `view`, or with NULL the one that is showing, into a PNG file. Needs no window. */
bool display_screenshot(Display *display, const char *path, const char *view, Error *error);

/* A GIF file that is being made. */
typedef struct Animation Animation;

/* `view` is NULL, or a name that outlives the animation. NULL, with `error`, on failure. */
Animation *animation_begin(Display *display, const char *path, const char *view, Error *error);

/* Adds the present moment, to be shown for so many hundredths of a second. */
bool animation_add_frame(Animation *animation, uint32_t hundredths, Error *error);

/* Either one frees it. The first puts the file in place. */
bool animation_finish(Animation *animation, Error *error);
void animation_discard(Animation *animation);

/* The monitor's `display` command, given the words after that one. */
bool display_command(Display *display, size_t count, const char *const *words, FILE *out,
                     Error *error);

/* Its syntax, a line to each form, and the words that may come first, ending with NULL. */
extern const char display_command_help[];
extern const char *const display_command_words[];

#endif
