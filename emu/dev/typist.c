#include "emu/dev/typist.h"

/* The pause that it waits for, and how long it will wait, so that Ctrl-C can stop a flood. */
enum { PAUSE_MICROSECONDS = 2000, PATIENCE_MICROSECONDS = 250000 };

bool typist_add(Typist *typist, const Machine *machine, uint8_t byte)
{
    if (typist->count == TYPIST_CAPACITY) {
        return false;
    }
    const uint64_t now = machine_now(machine);
    /* Patience runs from now, or an answer would arrive while its prompt is still printing. */
    if (typist->count == 0 &&
        now < typist->printed_at + machine_microseconds(machine, PAUSE_MICROSECONDS)) {
        typist->typed_at = now;
    }
    typist->bytes[(typist->first + typist->count++) % TYPIST_CAPACITY] = byte;
    return true;
}

uint64_t typist_due(const Typist *typist, const Machine *machine, uint64_t character_time)
{
    if (typist->count == 0) {
        return CYCLE_NEVER;
    }
    const uint64_t pause = machine_microseconds(machine, PAUSE_MICROSECONDS);
    const uint64_t earliest = typist->typed_at + character_time + pause;
    const uint64_t latest = earliest + machine_microseconds(machine, PATIENCE_MICROSECONDS);
    const uint64_t quiet = typist->printed_at + pause;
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
