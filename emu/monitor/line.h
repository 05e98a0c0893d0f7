/*
 * A cursor over one line of commands. Each command takes its own arguments from it, so quotes,
 * patterns and expressions may hold the characters that elsewhere end a command.
 */
#ifndef EMU_MONITOR_LINE_H
#define EMU_MONITOR_LINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "emu/base/error.h"

enum { LINE_LIMIT = 4096, WORD_SIZE = 128, LONG_NAME_MARK = '~' };

typedef struct Line {
    const char *next;
    Error *error;
    uint32_t radix; /* of numbers with no prefix */
    uint64_t rate;  /* cycles in a second */
} Line;

/* A word or a quoted string. It may hold NULs, and one follows it. */
typedef struct Argument {
    char bytes[LINE_LIMIT + 1];
    size_t length;
} Argument;

/* Skips blanks and returns the character that follows them, without taking it. */
char line_peek(Line *line);

/* Takes `character` if it comes next. */
bool line_accept(Line *line, char character);

/* Takes `keyword`, in any letter case, if it comes next as a whole word. */
bool line_accept_word(Line *line, const char *keyword);

/* Whether the command ends here: at a semicolon, a comment or the end of the line. */
bool line_at_end(Line *line);

/* The same, as a demand. A command calls this before it does anything. */
bool line_end(Line *line);

/* Fails with "expected WHAT" and what is there instead. */
bool line_expected(Line *line, const char *what);

/* Takes a run of letters, digits and the characters in `others`. False if there is none. One that
 * is too long ends in LONG_NAME_MARK, and so names nothing. */
bool line_name(Line *line, const char *others, char name[WORD_SIZE]);

/* Takes a string in double quotes with C's escapes, or else a word as it stands. */
bool line_text(Line *line, const char *what, Argument *text);

/* Takes the rest of the command as it stands, to a semicolon outside quotes. */
void line_rest(Line *line, Argument *text);

/* Takes one of `choices`, which NULL ends, or an abbreviation that fits only one. */
bool line_choice(Line *line, const char *const *choices, size_t *index);

/* Takes a number with a unit (s, ms, us or c) if one comes next, and converts it to cycles. */
bool line_accept_time(Line *line, uint64_t *cycles);

/* The same as a demand; a number with no unit is in seconds. */
bool line_duration(Line *line, uint64_t *cycles);

bool has_prefix(const char *text, const char *prefix);

#endif
