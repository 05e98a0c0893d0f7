/* A TM03 formatter on the Massbus, with one TU77 transport as its slave 0. */
#ifndef EMU_DEV_MASSBUS_TM03_H
#define EMU_DEV_MASSBUS_TM03_H

#include "emu/dev/massbus/massbus.h"
#include "emu/dev/transport.h"

typedef struct Tm03 {
    Unit unit;
    Transport transport;
    MassbusDrive port;

    uint8_t phase;
    uint16_t frame_count;
    uint16_t control;
    uint16_t maintenance;
    uint16_t news;           /* the bits of the status register that commands leave behind */
    uint16_t pending_errors; /* to be shown when the tape has stopped */
} Tm03;

void tm03_add(Tm03 *tm03, Massbus *massbus);

#endif
