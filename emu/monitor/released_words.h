/*
 * Scripts may cut a word to any start that was unique when they were written. So among the words
 * that a start fits, those of a release come before any that were added since.
 */
#ifndef EMU_MONITOR_RELEASED_WORDS_H
#define EMU_MONITOR_RELEASED_WORDS_H

#include <stdbool.h>

/* Whether 0.1.0 had a command of this name. */
bool is_released_command(const char *name);

/* Whether it had this among the words that a command chooses from. */
bool is_released_choice(const char *word);

#endif
