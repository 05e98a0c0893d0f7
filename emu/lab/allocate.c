#include "emu/lab/allocate.h"

#include <stdio.h>
#include <stdlib.h>

#include "emu/host/memory.h"
#include "emu/session/session.h"

static void *or_exit(void *memory)
{
    if (memory == NULL) {
        fputs("starvax lab: the host has no more memory; try a smaller experiment\n", stderr);
        exit(STATUS_WRONG_CALL);
    }
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return or_exit(calloc(count != 0 ? count : 1, size));
}

void *make_room(void *array, size_t count, size_t size)
{
    const bool is_full = (count & (count - 1)) == 0;
    return is_full ? or_exit(reallocarray(array, count != 0 ? 2 * count : 1, size)) : array;
}

char *format_text_from(const char *format, va_list arguments)
{
    char *text;
    return or_exit(vasprintf(&text, format, arguments) >= 0 ? text : NULL);
}

char *format_text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_text_from(format, arguments);
    va_end(arguments);
    return text;
}

/* The extra byte makes a mapping of nothing possible. */
void *allocate_shared(size_t count, size_t size)
{
    return or_exit(host_reserve_shared(count * size + 1));
}

void free_shared(void *memory, size_t count, size_t size)
{
    host_release_shared(memory, count * size + 1);
}
