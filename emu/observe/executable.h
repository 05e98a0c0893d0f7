/* An a.out file, read as the image that it puts in memory. The file is untrusted. */
#ifndef EMU_OBSERVE_EXECUTABLE_H
#define EMU_OBSERVE_EXECUTABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "emu/base/error.h"

typedef struct Executable {
    const uint8_t *bytes; /* the caller's */
    size_t size;
    uint32_t base; /* where its text starts: 0, or the start of S0 for a kernel */
    uint32_t text_offset;
    uint32_t text_size;
    uint32_t data_start; /* from `base` */
    uint32_t data_size;
    uint64_t end; /* the address past its bss */
    uint64_t symbols_offset;
    uint32_t symbols_size;
} Executable;

/* False if the bytes are no a.out file. */
bool executable_parse(Executable *file, const uint8_t *bytes, size_t size);

/* The file's bytes for `length` bytes of text or data at `address`, or NULL. */
const uint8_t *executable_at(const Executable *file, uint32_t address, uint32_t length);

/* Reads a file whole, into memory that the caller frees. NULL, with `error`, on failure. */
uint8_t *executable_load(const char *path, size_t *size, Error *error);

#endif
