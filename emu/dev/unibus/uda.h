/*
 * The UDA50 disk controller. Its port (uda.c) moves packets between two rings in the guest's
 * memory and the controller's slots; its MSCP server (mscp.c) turns commands into responses.
 */
#ifndef EMU_DEV_UNIBUS_UDA_H
#define EMU_DEV_UNIBUS_UDA_H

#include "emu/dev/unibus/unibus.h"
#include "emu/dev/unit.h"

enum { UDA_ADDRESS = 0772150, UDA_DRIVES = 4, UDA_SLOTS = 16 };
enum { COMMAND_SIZE = 36, PACKET_SIZE = 48 }; /* the longest command and response */
enum { UDA_MODEL = 6, UDA_MICROCODE_VERSION = 3 };

typedef enum SlotState {
    SLOT_FREE,
    SLOT_WAITING, /* for its drive */
    SLOT_ACTIVE,
    SLOT_ANSWERED, /* it waits for room in the response ring */
} SlotState;

typedef struct MscpDrive {
    Unit unit;
    struct Uda *uda;
    bool online;
    uint16_t flags; /* that the guest has set */
} MscpDrive;

typedef struct Uda {
    UnibusDevice port;
    uint8_t phase;
    uint16_t sa;
    uint16_t written; /* to SA */
    uint16_t options; /* from step 1 */
    uint32_t rings;   /* the response ring's address; the command ring follows it */
    uint8_t next_response;
    uint8_t next_command;
    bool polling;
    uint8_t credits; /* that the guest has yet to be given */
    Event event;

    uint16_t controller_flags;
    uint64_t serial; /* orders the slots */
    uint64_t slot_serial[UDA_SLOTS];
    uint8_t slot_state[UDA_SLOTS];
    uint8_t slot_length[UDA_SLOTS];
    uint8_t packets[UDA_SLOTS * PACKET_SIZE];
    MscpDrive drives[UDA_DRIVES];
} Uda;

/* The port, for the server */

/* A free slot, zeroed and made the youngest that is waiting; UDA_SLOTS if there is none. */
uint32_t uda_claim_slot(Uda *uda);

/* Sends the first `length` bytes of the slot to the guest, when it has room. */
void uda_send(Uda *uda, uint32_t slot, uint8_t length);

static inline uint8_t *uda_packet(Uda *uda, uint32_t slot)
{
    return uda->packets + slot * PACKET_SIZE;
}

/* The server, for the port */

void mscp_add_drives(Uda *uda, Hardware *hardware);

/* Stops the drives and takes them off line. */
void mscp_reset(Uda *uda);

/* Answers the command in the slot, or queues it for its drive. */
void mscp_receive(Uda *uda, uint32_t slot);

/* Whether a response ends a command, and so gives a credit back. */
bool mscp_ends_command(const uint8_t *packet);

#endif
