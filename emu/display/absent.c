/* The display of a build that has none: whatever would draw says why it cannot. */
#include <stdlib.h>

#include "emu/display/display.h"

struct Display {
    Observer *observer;
};

const char *const display_view_names[] = {NULL};
const char *const display_command_words[] = {NULL};
const char display_command_help[] = "This build has no display.\n";

static bool refuse(Error *error)
{
    return fail(error, "this build has no display: configure it with --with-display");
}

Display *display_create(Observer *observer)
{
    Display *display = malloc(sizeof *display);
    if (display != NULL) {
        display->observer = observer;
    }
    return display;
}

void display_destroy(Display *display)
{
    free(display);
}

bool display_is_open(const Display *display)
{
    (void)display;
    return false;
}

bool display_screenshot(Display *display, const char *path, const char *view, Error *error)
{
    (void)display;
    (void)path;
    (void)view;
    return refuse(error);
}

bool display_command(Display *display, size_t count, const char *const *words, FILE *out,
                     Error *error)
{
    (void)display;
    (void)count;
    (void)words;
    (void)out;
    return refuse(error);
}
