/* One direction of a serial link between the processor and its console. */
#ifndef EMU_DEV_CONSOLE_LINK_H
#define EMU_DEV_CONSOLE_LINK_H

#include "emu/dev/backplane.h"

enum { LINK_IE = 0x40, LINK_READY = 0x80 };

typedef struct ConsoleLink {
    uint8_t status; /* its control and status register */
    Event event;
    Interrupt interrupt;
} ConsoleLink;

/* Sets or clears bits of the status. It interrupts as both come to be set. */
static inline void link_set_status(ConsoleLink *link, uint32_t bits, bool set)
{
    const uint32_t both = LINK_IE | LINK_READY;
    const bool had_cause = link->status == both;
    link->status = (uint8_t)((set ? link->status | bits : link->status & ~bits) & both);
    interrupt_follow(&link->interrupt, had_cause, link->status == both);
}

#endif
