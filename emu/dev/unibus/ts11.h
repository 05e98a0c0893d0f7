/* The TS11 tape subsystem, which takes its commands from packets in memory. */
#ifndef EMU_DEV_UNIBUS_TS11_H
#define EMU_DEV_UNIBUS_TS11_H

#include "emu/dev/transport.h"
#include "emu/dev/unibus/unibus.h"

enum { TS11_ADDRESS = 0772520, TS11_EXTENDED_STATUS = 4 };

typedef struct Ts11 {
    Unit unit;
    Transport transport;
    UnibusDevice port;

    uint8_t phase;
    uint32_t address; /* TSBA, with all 18 bits */
    uint16_t status;  /* TSSR's error bits and termination class */
    uint16_t header;  /* of the command */
    bool reports;     /* the command ends with a message */
    uint16_t residue;
    uint16_t extended[TS11_EXTENDED_STATUS];
    bool volume_check;

    /* What SET CHARACTERISTICS gives. */
    bool has_message_buffer;
    uint32_t message_address;
    uint16_t characteristics;
} Ts11;

#endif
