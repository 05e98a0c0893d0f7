/* Which bytes may be shown as they are: text from a guest or a file must not command a terminal. */
#ifndef EMU_BASE_PRINTABLE_H
#define EMU_BASE_PRINTABLE_H

#include <stddef.h>

/* The length of the character at `text` if it is well-formed UTF-8, no control and allowed in XML;
 * else 0. */
size_t printable_length(const char *text);

/* Replaces every other byte by a question mark, and returns `text`. */
char *make_printable(char *text);

/* Prints "PROGRAM: MESSAGE" on standard error, made printable. */
void print_error(const char *program, const char *message);

#endif
