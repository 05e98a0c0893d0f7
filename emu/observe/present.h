/* Where a page is now, or what a cluster holds, in plain sentences. */
#ifndef EMU_OBSERVE_PRESENT_H
#define EMU_OBSERVE_PRESENT_H

#include <stddef.h>

#include "emu/observe/model.h"

/* With NULL for the process, the page under the processor's own map registers. */
void describe_page(const Model *model, const Process *process, uint32_t address, char *text,
                   size_t size);

/* `number` is that of a cluster of the model. */
void describe_cluster(const Model *model, uint32_t number, char *text, size_t size);

/* Adds to a string, as much as fits. */
void append_text(char *text, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
