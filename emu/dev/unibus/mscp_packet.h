/* The layout of MSCP's packets, and its codes. */
#ifndef EMU_DEV_UNIBUS_MSCP_PACKET_H
#define EMU_DEV_UNIBUS_MSCP_PACKET_H

#include "mmu/bytes.h"

/* Offsets. A response overwrites its command, and has the status where the modifiers were. */
enum {
    P_REFERENCE = 0,
    P_UNIT = 4,
    P_OPCODE = 8,
    P_END_FLAGS = 9,
    P_MODIFIERS = 10,
    P_STATUS = 10,
    P_PARAMETERS = 12,

    P_BYTE_COUNT = 12, /* transfers */
    P_BUFFER = 16,
    P_BLOCK = 28,

    P_OUTSTANDING = 12, /* ABORT and GET COMMAND STATUS */
    P_COMMAND_STATUS = 16,

    P_VERSION = 12, /* SET CONTROLLER CHARACTERISTICS */
    P_CONTROLLER_FLAGS = 14,
    P_TIMEOUT = 16,
    P_MICROCODE = 18,

    P_MULTI_UNIT = 12, /* descriptions of a unit */
    P_UNIT_FLAGS = 14,
    P_IDENTIFIER = 20, /* of a controller too */
    P_MODEL = 26,
    P_CLASS = 27,
    P_MEDIA = 28,
    P_SHADOW_UNIT = 32,
    P_UNIT_SIZE = 36, /* ONLINE */
    P_VOLUME_SERIAL = 40,
    P_TRACK_SIZE = 36, /* GET UNIT STATUS */
    P_GROUP_SIZE = 38,
    P_CYLINDER_SIZE = 40,
    P_TABLE_SIZE = 44,
    P_SPARES_PER_TRACK = 46,
    P_TABLE_COPIES = 47,
};

/* The lengths of responses. */
enum {
    LENGTH_PLAIN = 12,
    LENGTH_ABORT = 16,
    LENGTH_COMMAND_STATUS = 20,
    LENGTH_TRANSFER = 32,
    LENGTH_CONTROLLER = 32,
    LENGTH_ATTENTION = 32,
    LENGTH_ONLINE = 44,
    LENGTH_UNIT_STATUS = 48,
};

enum {
    MSCP_ABORT = 001,
    MSCP_GET_COMMAND_STATUS = 002,
    MSCP_GET_UNIT_STATUS = 003,
    MSCP_SET_CONTROLLER = 004,
    MSCP_AVAILABLE = 010,
    MSCP_ONLINE = 011,
    MSCP_SET_UNIT = 012,
    MSCP_DETERMINE_PATHS = 013,
    MSCP_ACCESS = 020,
    MSCP_COMPARE_CONTROLLER = 021,
    MSCP_ERASE = 022,
    MSCP_FLUSH = 023,
    MSCP_COMPARE = 040,
    MSCP_READ = 041,
    MSCP_WRITE = 042,
    MSCP_NOW_AVAILABLE = 0100,
    MSCP_END = 0200,
};

/* A code in five bits, and a subcode above it. */
enum {
    MSCP_SUCCESS = 0,
    MSCP_ALREADY_ONLINE = 8 << 5,
    MSCP_INVALID = 1, /* with the offset of the field at fault in the high byte */
    MSCP_ABORTED = 2,
    MSCP_UNKNOWN_UNIT = 3,
    MSCP_NO_VOLUME = 3 | 1 << 5,
    MSCP_NOT_ONLINE = 4,
    MSCP_PROTECTED_BY_SOFTWARE = 6 | 128 << 5,
    MSCP_PROTECTED_BY_HARDWARE = 6 | 256 << 5,
    MSCP_DIFFERENT = 7,
    MSCP_DATA_ERROR = 8 | 7 << 5,
    MSCP_ODD_ADDRESS = 9 | 1 << 5,
    MSCP_ODD_COUNT = 9 | 2 << 5,
    MSCP_NO_MEMORY = 9 | 3 << 5,
};

enum { MODIFIER_NEXT_UNIT = 01, MODIFIER_SET_PROTECTION = 04 };
enum { CONTROLLER_SETTABLE = 0360, CONTROLLER_ATTENTION = 0200 };
enum { CLASS_CONTROLLER = 1, CLASS_DISK = 2 };
enum {
    UNIT_FLAG_COMPARES = 03,
    UNIT_FLAG_REMOVABLE = 0200,
    UNIT_FLAG_SOFTWARE_PROTECTED = 010000,
    UNIT_FLAG_HARDWARE_PROTECTED = 020000,
    UNIT_FLAG_REPLACES_BLOCKS = 0100000,
};

static inline uint32_t word_at(const uint8_t *packet, uint32_t offset)
{
    return load_little(packet + offset, SIZE_WORD);
}

static inline uint32_t long_at(const uint8_t *packet, uint32_t offset)
{
    return load_little(packet + offset, SIZE_LONG);
}

#endif
