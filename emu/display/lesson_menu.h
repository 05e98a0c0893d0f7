/* The bundled lessons: the files NUMBER-NAME.lesson in the guest's folder lessons. */
#ifndef EMU_DISPLAY_LESSON_MENU_H
#define EMU_DISPLAY_LESSON_MENU_H

#include "emu/display/lesson_script.h"

enum { LESSON_MENU_LIMIT = 16 };

typedef struct LessonEntry {
    char name[LESSON_NAME_SIZE];
    char title[LESSON_TITLE_SIZE];
    char path[LESSON_PATH_SIZE];
} LessonEntry;

typedef struct LessonMenu {
    LessonEntry entries[LESSON_MENU_LIMIT]; /* in the order of the tour */
    uint32_t count;
    const char *wanted; /* the name of the one that the user has chosen, or NULL */
} LessonMenu;

/* For the caller to free; NULL if the host has no room. */
LessonMenu *lesson_menu_create(void);

#endif
