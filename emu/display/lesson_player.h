/*
 * Takes a machine from step to step of a lesson. A step that has been seen is revisited in the
 * machine's history. If the user has changed that, it is made again from the last step that stands.
 */
#ifndef EMU_DISPLAY_LESSON_PLAYER_H
#define EMU_DISPLAY_LESSON_PLAYER_H

#include "emu/display/lesson_script.h"

typedef struct LessonPlayer LessonPlayer;

enum { LESSON_PAGE_SIZE = 2 * LESSON_CAPTION_SIZE };

/* What there is to show of a lesson at this moment. */
typedef struct LessonPage {
    const Lesson *lesson;
    const LessonStep *step;         /* NULL until the first has been reached */
    uint32_t number;                /* of that step, from 1 */
    char verdict[LESSON_TEXT_SIZE]; /* on the last step's prediction, or "" */
    const char *caption;
    const char *failure; /* why the last move failed, or NULL */
} LessonPage;

/* It starts on its way to the first step. NULL if the host has no room. */
LessonPlayer *lesson_player_create(Ui *ui, const Lesson *lesson);

/* Takes NULL. */
void lesson_player_destroy(LessonPlayer *player);

LessonPage lesson_page(const LessonPlayer *player);

/* These three only set the goal. Steps count from 0; a move past either end does nothing. */
void lesson_go_to(LessonPlayer *player, uint32_t step);
void lesson_move(LessonPlayer *player, int steps);

/* Notes a prediction, and moves on. False if the step has no such choice. */
bool lesson_answer(LessonPlayer *player, uint32_t choice);

/* Whether it has yet to reach its goal. */
bool lesson_is_busy(const LessonPlayer *player);

/* Works towards the goal for about so many of the host's seconds. If somebody else is running the
 * machine, it only asks that run to stop. */
void lesson_work(LessonPlayer *player, double seconds);

#endif
