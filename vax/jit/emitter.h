/* A buffer of host code that is being written, for a place where it will run later. */
#ifndef VAX_JIT_EMITTER_H
#define VAX_JIT_EMITTER_H

#include "mmu/bytes.h"

typedef struct Emitter {
    uint8_t *bytes;
    uint32_t length; /* passes `capacity` if the code does not fit */
    uint32_t capacity;
    const uint8_t *origin; /* where `bytes` will run */
} Emitter;

static inline const uint8_t *emitter_here(const Emitter *code)
{
    return code->origin + code->length;
}

/* Appends the low 1 to 4 bytes of `value`. */
static inline void emitter_put(Emitter *code, uint32_t size, uint32_t value)
{
    if (code->length + size <= code->capacity) {
        store_little(code->bytes + code->length, size, value);
    }
    code->length += size;
}

#endif
