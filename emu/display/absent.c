/* The display of a build that has none: whatever would draw says why it cannot. */
#include <stdlib.h>

#include "emu/display/lesson.h"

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

Animation *animation_begin(Display *display, const char *path, const char *view, Error *error)
{
    display_screenshot(display, path, view, error);
    return NULL;
}

bool animation_add_frame(Animation *animation, uint32_t hundredths, Error *error)
{
    (void)hundredths;
    return animation_finish(animation, error);
}

bool animation_finish(Animation *animation, Error *error)
{
    (void)animation;
    return refuse(error);
}

void animation_discard(Animation *animation)
{
    (void)animation;
}

Lesson *lesson_load(const char *name, Error *error)
{
    (void)name;
    refuse(error);
    return NULL;
}

void lesson_destroy(Lesson *lesson)
{
    (void)lesson;
}

bool lesson_apply_options(const Lesson *lesson, Options *options, Error *error)
{
    (void)lesson;
    (void)options;
    return refuse(error);
}

bool lesson_print_list(FILE *out, Error *error)
{
    (void)out;
    return refuse(error);
}

bool display_start_lesson(Display *display, const Lesson *lesson, Error *error)
{
    (void)display;
    (void)lesson;
    return refuse(error);
}

bool display_lesson_command(Display *display, LessonCommand command, uint32_t number, FILE *out,
                            Error *error)
{
    (void)display;
    (void)command;
    (void)number;
    (void)out;
    return refuse(error);
}

void display_offer_lessons(Display *display)
{
    (void)display;
}

const char *display_wanted_lesson(const Display *display)
{
    (void)display;
    return NULL;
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
