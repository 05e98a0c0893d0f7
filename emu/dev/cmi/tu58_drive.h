/* The TU58 cartridge drive, which speaks DEC's radial serial protocol a byte at a time. */
#ifndef EMU_DEV_CMI_TU58_DRIVE_H
#define EMU_DEV_CMI_TU58_DRIVE_H

#include "emu/dev/unit.h"

/* A flag, a count, up to 128 bytes, and a checksum. */
enum { RSP_DATA_LIMIT = 128, RSP_PACKET_LIMIT = RSP_DATA_LIMIT + 4 };

typedef enum Tu58Task {
    TU58_IDLE,
    TU58_SEEKING,
    TU58_READING,
    TU58_WRITING,
    TU58_BOOTING
} Tu58Task;

typedef struct Tu58Drive {
    Unit unit;
    uint8_t incoming[RSP_PACKET_LIMIT];
    uint8_t incoming_size;
    uint8_t outgoing[RSP_PACKET_LIMIT];
    uint8_t outgoing_size;
    uint8_t outgoing_next;
    bool saw_init; /* one of the two that restart it */

    uint8_t task;
    uint8_t opcode;
    uint8_t unit_number;
    bool has_short_blocks;
    uint16_t wanted;
    uint16_t moved;
} Tu58Drive;

/* Drops the command in hand, and whatever it had yet to send, as a break on the line does. */
void tu58_abort(Tu58Drive *drive);

/* Takes a byte from the processor. */
void tu58_receive(Tu58Drive *drive, uint8_t byte);

/* To be called when the unit's event fires. */
void tu58_seek_ended(Tu58Drive *drive);

static inline bool tu58_has_reply(const Tu58Drive *drive)
{
    return drive->outgoing_next < drive->outgoing_size;
}

/* Removes the next byte for the processor. There must be one. */
uint8_t tu58_take_reply(Tu58Drive *drive);

#endif
