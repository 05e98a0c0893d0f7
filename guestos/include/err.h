/* Complaints, which go to stderr after the name of the program. */
#ifndef GUEST_ERR_H
#define GUEST_ERR_H

#include <stdio.h>

extern const char *program_name;

/* Those without an x add the meaning of errno. */
void warn(const char *format, ...) PRINTF_LIKE(1);
void warnx(const char *format, ...) PRINTF_LIKE(1);
_Noreturn void err(int status, const char *format, ...) PRINTF_LIKE(2);
_Noreturn void errx(int status, const char *format, ...) PRINTF_LIKE(2);

/* Shows how the program is called and exits with status 2. */
_Noreturn void usage(const char *synopsis);

/* Returns the decimal number in `text`, or exits with status 2 and says what `name` must be. */
int number_argument(const char *name, const char *text, int least, int most);

/* Like realloc, but exits when memory runs out. */
void *must_realloc(void *block, size_t size);

#endif
