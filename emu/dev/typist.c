#include "emu/dev/typist.h"

/* The pause that it waits for, and how long it will wait, so that Ctrl-C can stop a flood. */
#define PAUSE (2 * CYCLES_PER_MILLISECOND)
#define PATIENCE (250 * CYCLES_PER_MILLISECOND)

bool typist_add(Typist *typist, uint8_t byte, uint64_t now)
{
    if (typist->count == TYPIST_CAPACITY) {
        return false;
    }
    /* Patience runs from now, or an answer would arrive while its prompt is still printing. */
    if (typist->count == 0 && now < typist->printed_at + PAUSE) {
        typist->typed_at = now;
    }
    typist->bytes[(typist->first + typist->count++) % TYPIST_CAPACITY] = byte;
    return true;
}

uint64_t typist_due(const Typist *typist, uint64_t character_time)
{
    if (typist->count == 0) {
        return CYCLE_NEVER;
    }
    const uint64_t earliest = typist->typed_at + character_time + PAUSE;
    const uint64_t latest = earliest + PATIENCE;
    const uint64_t quiet = typist->printed_at + PAUSE;
    if (quiet < earliest) {
        return earliest;
    }
    return quiet < latest ? quiet : latest;
}

void typist_advance(Typist *typist, uint64_t now)
{
    if (typist->count > 0) {
        typist->first = (uint8_t)((typist->first + 1) % TYPIST_CAPACITY);
        typist->count--;
        typist->typed_at = now;
    }
}
