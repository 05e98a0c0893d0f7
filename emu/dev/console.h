/* The console: its terminal at 9600 baud, its floppy, and the requests that it takes. */
#ifndef EMU_DEV_CONSOLE_H
#define EMU_DEV_CONSOLE_H

#include "emu/dev/floppy.h"
#include "emu/dev/sbi/sbi.h"
#include "emu/dev/typist.h"

/* One direction of the link with the processor. */
typedef struct ConsoleLink {
    uint8_t status; /* RXCS or TXCS */
    Event event;
    Interrupt interrupt;
} ConsoleLink;

typedef struct Console {
    Machine *machine;
    TerminalListener *const *listeners;
    ConsoleLink receiver;
    ConsoleLink transmitter;
    uint16_t rxdb;
    uint16_t answer; /* to a read of the console's memory, on its way to RXDB; or 0 */
    bool warm_start;
    bool cold_start;
    Typist typist; /* a byte stays here until the guest has read it */
    Floppy floppy;
} Console;

void console_add(Console *console, Sbi *sbi, TerminalListener *const *listeners);

/* `number` is IPR_RXCS to IPR_TXDB. False if the register cannot be used that way. */
bool console_look(const Console *console, uint32_t number, uint32_t *value);
void console_was_read(Console *console, uint32_t number);
bool console_write(Console *console, uint32_t number, uint32_t value);

#endif
