/* A lesson's file, parsed. */
#ifndef EMU_DISPLAY_LESSON_SCRIPT_H
#define EMU_DISPLAY_LESSON_SCRIPT_H

#include "emu/display/lesson.h"
#include "emu/display/ui.h"

enum {
    LESSON_STEP_LIMIT = 40,
    LESSON_ACTION_LIMIT = 16,
    LESSON_CHOICE_LIMIT = 3,
    LESSON_TITLE_SIZE = 56,
    LESSON_CHOICE_SIZE = 28,
    LESSON_TEXT_SIZE = 128,
    LESSON_CAPTION_SIZE = 480,
    LESSON_PATH_SIZE = 4096,
};

typedef enum LessonVerb {
    VERB_TYPE,
    VERB_REBOOT,
    VERB_RUN,
    VERB_UNTIL_TEXT,
    VERB_UNTIL_EVENT,
    VERB_UNTIL_THRASHING,
    VERB_SELECT_NOTHING,
    VERB_SELECT_EVENT,
    VERB_SELECT_OWNER,
    VERB_SELECT_VICTIM,
    VERB_SELECT_PROCESS,
    VERB_SELECT_PAGE,
    VERB_VIEW,
    VERB_COLOUR,
    VERB_ZOOM,
} LessonVerb;

typedef struct LessonAction {
    LessonVerb verb;
    uint32_t line;
    char text[LESSON_TEXT_SIZE]; /* to type or to await; boot arguments; a program, or "" for any */
    double number;               /* seconds; an address; a View, a Colouring or a zoom level */

    /* For VERB_UNTIL_EVENT, whose `number` is how many to pass over. */
    ObserverEvent kind;
    char detail[NAME_SIZE]; /* or "" */
    Use use;                /* or USE_NONE */
    bool is_of_selection;
} LessonAction;

typedef struct LessonStep {
    char title[LESSON_TITLE_SIZE];
    uint32_t line;
    LessonAction actions[LESSON_ACTION_LIMIT];
    uint32_t action_count;
    Highlight highlight;
    char caption[LESSON_CAPTION_SIZE]; /* with its {figures} still to be filled in */
    uint32_t caption_line;
    char question[LESSON_TEXT_SIZE];
    char choices[LESSON_CHOICE_LIMIT][LESSON_CHOICE_SIZE];
    uint32_t choice_count;
    uint32_t right_choice; /* or NO_INDEX */
} LessonStep;

struct Lesson {
    char path[LESSON_PATH_SIZE];
    char title[LESSON_TITLE_SIZE];
    char memory[NAME_SIZE];
    char boot_arguments[LESSON_TEXT_SIZE];
    LessonStep steps[LESSON_STEP_LIMIT];
    uint32_t step_count;
};

/* Parses the file at `path`. NULL, with "PATH:LINE: cause", on failure. */
Lesson *lesson_read(const char *path, Error *error);

#endif
