/* An error on its way to the user: the file or option, the cause and the cure, on one line. */
#ifndef EMU_BASE_ERROR_H
#define EMU_BASE_ERROR_H

#include <stdbool.h>

typedef struct Error {
    char message[1024];
} Error;

/* Sets the message and returns false, so that a caller can `return fail(error, ...)`. */
bool fail(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
