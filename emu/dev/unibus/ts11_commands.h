/* The TS11's commands, and the bits of the packets and registers in which they report. */
#ifndef EMU_DEV_UNIBUS_TS11_COMMANDS_H
#define EMU_DEV_UNIBUS_TS11_COMMANDS_H

#include "emu/dev/unibus/ts11.h"

enum {
    SR_CLASS = 016,
    SR_OFFLINE = 0100,
    SR_READY = 0200,
    SR_ADDRESS_SHIFT = 8,
    SR_NEEDS_BUFFER = 02000,
    SR_NO_MEMORY = 04000,
    SR_REFUSED = 010000,
    SR_SPECIAL = 0100000,
};

/* How a command ended, from best to worst, as it stands in TSSR. */
typedef enum Termination {
    ENDED_WELL = 0,
    ENDED_ALERT = 04,
    ENDED_REJECTED = 06,
    ENDED_MOVED = 010, /* with an error that a retry may cure */
    ENDED_UNMOVED = 012,
    ENDED_LOST = 014,
} Termination;

enum {
    HEADER_COMMAND = 07437, /* the code and its mode */
    HEADER_MUST_BE_ZERO = 0140,
    HEADER_INTERRUPT = 0200,
    HEADER_SWAP = 010000,
    HEADER_OPPOSITE = 020000,
    HEADER_CLEAR_VOLUME_CHECK = 040000,
    HEADER_ACKNOWLEDGE = 0100000,
};

enum {
    XS0_BOT = 02,
    XS0_WLK = 04,
    XS0_PED = 010,
    XS0_VCK = 020,
    XS0_IE = 040,
    XS0_ONL = 0100,
    XS0_MOT = 0200,
    XS0_ILA = 0400,
    XS0_ILC = 01000,
    XS0_NEF = 02000,
    XS0_WLE = 04000,
    XS0_RLL = 010000,
    XS0_LET = 020000,
    XS0_RLS = 040000,
    XS0_TMK = 0100000,
    XS1_UNC = 02,
    XS3_RIB = 01,
    XS3_REV = 040,
    XS3_OPI = 0100,
};

enum {
    MESSAGE_END = 020,
    MESSAGE_FAIL,
    MESSAGE_ERROR,
    MESSAGE_ILLEGAL = 0400,
    MESSAGE_CANNOT = 01000
};
enum { TS_PACKET_SIZE = 8, MESSAGE_SIZE = 14, SMALLEST_CHARACTERISTICS = 6 };
enum { RELEASE_INTERRUPTS = 020, BEGINNING_IS_MARK = 0100, STOP_AT_TWO_MARKS = 0200 };

/* Fetches the packet at `address`, moves the tape and the data, and notes how that ended. */
void ts11_run_command(Ts11 *ts11);

void ts11_note_no_memory(Ts11 *ts11, Termination termination);

#endif
