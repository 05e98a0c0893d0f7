/* Lessons, as a front end uses them. doc/lessons.md has the format of their files. */
#ifndef EMU_DISPLAY_LESSON_H
#define EMU_DISPLAY_LESSON_H

#include "emu/display/display.h"

enum { LESSON_NAME_SIZE = 32 };

typedef struct Lesson Lesson;

/* Reads a bundled lesson, or else the file of that name. NULL, with the line at fault, on failure.
 */
Lesson *lesson_load(const char *name, Error *error);

/* Takes NULL. */
void lesson_destroy(Lesson *lesson);

/* Makes the options describe the lesson's machine. They then point into the lesson. */
bool lesson_apply_options(const Lesson *lesson, Options *options, Error *error);

/* Prints the name and the title of each bundled lesson. */
bool lesson_print_list(FILE *out, Error *error);

/*
 * Begins a lesson on a machine that was made with its options, and has not run. It outlives the
 * display. A display that is on show runs to the first step by itself; any other at the first
 * command.
 */
bool display_start_lesson(Display *display, const Lesson *lesson, Error *error);

typedef enum LessonCommand {
    LESSON_SHOW,
    LESSON_NEXT,
    LESSON_BACK,
    LESSON_STEP,   /* `number` counts from 1, like the next */
    LESSON_ANSWER, /* and goes on */
} LessonCommand;

/* Only between runs. Takes the machine to the step, and prints that. */
bool display_lesson_command(Display *display, LessonCommand command, uint32_t number, FILE *out,
                            Error *error);

/*
 * For a front end that can start afresh with another lesson. If this machine has nothing of the
 * user's, choosing a lesson in the window then ends the run with SESSION_QUIT, and a user's first
 * start opens on the menu of lessons.
 */
void display_offer_lessons(Display *display);

/* The name of the lesson that the user has chosen so; or NULL. */
const char *display_wanted_lesson(const Display *display);

#endif
