/* The kinds of value that options take. Where there is an `error`, it gets the cause and the cure.
 */
#ifndef EMU_SESSION_OPTION_VALUES_H
#define EMU_SESSION_OPTION_VALUES_H

#include "emu/session/options.h"

/* Decimal, or hexadecimal after 0x. */
bool option_longword(const char *text, uint32_t *value, Error *error);

/* A number of bytes, or of K, M or G, with or without a B or iB. */
bool option_size(const char *text, uint64_t *size);

/* Reads a number that is above zero and may have a fraction, and leaves `*rest` after it. */
bool option_positive(const char *text, double *number, const char **rest);

/* A day, perhaps with a time, as seconds since 1970 in UTC. */
bool option_date(const char *text, int64_t *date, Error *error);

/* Copies the first `length` bytes of `text`, with the home folder in place of a leading tilde. */
bool option_path(char path[PATH_MAX], const char *text, size_t length, Error *error);

/* Takes the flags off the end of the path. A name may hold commas itself, so a file wins. */
bool option_image_flags(Attachment *attachment, Error *error);

#endif
