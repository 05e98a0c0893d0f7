/* The lab's memory. If the host has none left, these say so and end the process with status 2. */
#ifndef EMU_LAB_ALLOCATE_H
#define EMU_LAB_ALLOCATE_H

#include <stdarg.h>
#include <stddef.h>

#include "emu/base/count.h"

/* Zeroed, and for free(). */
void *allocate(size_t count, size_t size);

/* Returns the array with room for element `count`. It must have been grown by this alone, from
 * NULL and one element at a time. */
void *make_room(void *array, size_t count, size_t size);

#define APPEND(array, count, ...)                                                                  \
    ((array) = make_room(array, count, sizeof(__VA_ARGS__)), (array)[count] = (__VA_ARGS__),       \
     (count)++)

/* What printf would print, for free(). */
char *format_text(const char *format, ...) __attribute__((format(printf, 1, 2)));
char *format_text_from(const char *format, va_list arguments) __attribute__((format(printf, 1, 0)));

/* Zeroed memory in which jobs can leave their results. */
void *allocate_shared(size_t count, size_t size);

/* Takes the same count and size. */
void free_shared(void *memory, size_t count, size_t size);

#endif
