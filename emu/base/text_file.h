/* Reading files whole: as bytes, or as text the way editors on any system save it. */
#ifndef EMU_BASE_TEXT_FILE_H
#define EMU_BASE_TEXT_FILE_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "emu/base/error.h"

/* Returns the contents of a file or pipe of at most `limit` bytes, with a NUL after them, for the
 * caller to free; or NULL, with `error`. */
uint8_t *read_whole_file(const char *path, size_t limit, size_t *size, Error *error);

/* Opens a file or pipe, but no folder, for the caller to close; or returns NULL, with `error`. */
FILE *open_to_read(const char *path, Error *error);

/* Returns a text file as a string for the caller to free, or NULL, with `error`. UTF-16 becomes
 * UTF-8, a byte-order mark is dropped, and every kind of line end becomes \n. */
char *read_text_file(const char *path, Error *error);

/* Reads what follows a backslash in one of C's escapes, and moves past it. */
bool read_escape(const char **cursor, char *byte, Error *error);

/*
 * Cuts the next word off the line at `*cursor`, in place. Blanks separate words; # starts a
 * comment; double quotes hold blanks and C's escapes, so a word may hold NULs and comes with its
 * `*length`.
 * `*word` is NULL at the end of the line.
 */
bool next_word(char **cursor, char **word, size_t *length, Error *error);

#endif
