/*
 * Bytes typed ahead at a terminal, and the pace at which they go in. A UNIX terminal driver throws
 * its input away once about 256 bytes wait in it, which happens when a paste outruns the echo and
 * the program's output. So the typist, like a person, waits for the printing to pause.
 */
#ifndef EMU_DEV_TYPIST_H
#define EMU_DEV_TYPIST_H

#include "emu/dev/hardware.h"

enum { TYPIST_CAPACITY = 256 };

typedef struct Typist {
    uint8_t bytes[TYPIST_CAPACITY];
    uint8_t first;
    uint16_t count;
    uint64_t typed_at;   /* when the last byte went in, or the typist began again */
    uint64_t printed_at; /* and at which the last output is complete */
} Typist;

/* The rows for a terminal's table of state. The terminal calls its Typist `typist`. */
#define TYPIST_FIELDS(terminal)                                                                    \
    STATE_ARRAY(terminal, typist.bytes, "typed", "a ring of bytes typed ahead"),                   \
        STATE_FIELD(terminal, typist.first, "typed_first", "where the ring starts"),               \
        STATE_BOUNDED(terminal, typist.count, "typed_count", TYPIST_CAPACITY, "bytes in it"),      \
        STATE_FIELD(terminal, typist.typed_at, "typed_at", "when the last byte went in"),          \
        STATE_FIELD(terminal, typist.printed_at, "printed_at", "when the last output ends")

/* False if there is no room. */
bool typist_add(Typist *typist, const Machine *machine, uint8_t byte);

/* The first cycle at which the next byte may go in, or CYCLE_NEVER if there is none. */
uint64_t typist_due(const Typist *typist, const Machine *machine, uint64_t character_time);

/* Removes the next byte, if there is one. */
void typist_advance(Typist *typist, uint64_t now);

static inline uint8_t typist_next(const Typist *typist)
{
    return typist->bytes[typist->first];
}

/* Strips the parity from a byte of output. False if it is fill, which a terminal ignores. */
static inline bool terminal_shows(uint8_t *byte)
{
    *byte &= 0x7F;
    return *byte != 0 && *byte != 0x7F;
}

#endif
