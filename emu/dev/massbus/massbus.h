/* The Massbus adapter, RH780 or RH750, and what it asks of a drive. */
#ifndef EMU_DEV_MASSBUS_MASSBUS_H
#define EMU_DEV_MASSBUS_MASSBUS_H

#include "emu/dev/unit.h"

enum { MASSBUS_DRIVES = 8, MASSBUS_MAP_SIZE = 256, MASSBUS_LONGEST_TRANSFER = 65536 };

/* What disks and tapes have in common: registers, their bits, and commands with the GO bit. */
enum { MB_CS1, MB_DS, MB_ER, MB_MR, MB_AS, MB_DT = 6, MB_LA, MB_SN };
enum { CS1_GO = 01, CS1_COMMAND = 077, CS1_DVA = 04000 };
enum {
    DS_DRY = 0200,
    DS_DPR = 0400,
    DS_WRL = 04000,
    DS_MOL = 010000,
    DS_PIP = 020000,
    DS_ERR = 040000,
    DS_ATA = 0100000,
};
enum { ER_ILF = 01, ER_ILR = 02, ER_RMR = 04, ER_OPI = 020000, ER_UNS = 040000, ER_DCK = 0100000 };
enum {
    MB_NO_OPERATION = 001,
    MB_UNLOAD = 003,
    MB_DRIVE_CLEAR = 011,
    MB_PRESET = 021,
    MB_WRITE_CHECK = 051, /* this and all higher ones move data */
    MB_WRITE = 061,
    MB_READ = 071,
};

typedef struct MassbusDrive {
    struct Massbus *massbus;
    Unit *unit; /* its event's context is that of these calls */
    uint32_t register_count;
    uint16_t (*look)(const void *context, uint32_t number);
    /* A write that gives a data command must lead to massbus_finish(), at once if it is refused. */
    void (*write)(void *context, uint32_t number, uint16_t value);
    void (*initialise)(void *context);

    uint16_t command; /* CS1 */
    uint16_t errors;
    bool attention;
} MassbusDrive;

/* The rows for a drive's table of state. The drive calls its MassbusDrive `port`. */
#define MASSBUS_DRIVE_FIELDS(drive)                                                                \
    STATE_BOUNDED(drive, port.command, "cs1", CS1_COMMAND, "the command, and GO while it runs"),   \
        STATE_FIELD(drive, port.errors, "er", "errors"),                                           \
        STATE_FIELD(drive, port.attention, "ata", "attention")

typedef struct Massbus {
    Machine *machine;
    uint32_t nexus;
    MassbusDrive *drives[MASSBUS_DRIVES];
    bool present;
    uint32_t control;
    uint32_t status;
    uint32_t address;
    uint16_t count; /* negative */
    uint32_t diagnostic;
    uint32_t selected_map;
    uint32_t map[MASSBUS_MAP_SIZE];
    bool had_cause;
    Interrupt interrupt;
} Massbus;

typedef enum MassbusMove { MOVE_TO_MEMORY, MOVE_FROM_MEMORY, MOVE_COMPARE } MassbusMove;

/* For drives */

/* From 1 to MASSBUS_LONGEST_TRANSFER, before anything has moved. */
uint32_t massbus_wanted(const Massbus *massbus);

/*
 * Moves or compares `size` bytes through the map, and returns how many it could. In reverse it
 * starts with the last, and addresses fall.
 */
uint32_t massbus_move(Massbus *massbus, MassbusMove move, bool reverse, uint8_t *bytes,
                      uint32_t size);

/* Ends the data transfer, with an exception if the drive has errors. */
void massbus_finish(MassbusDrive *drive);

/* Each of these raises the drive's attention. */
void massbus_attend(MassbusDrive *drive);
void massbus_fault(MassbusDrive *drive, uint16_t errors);

/* Faults, and ends the transfer if `command` would have begun one. */
void massbus_refuse(MassbusDrive *drive, uint16_t command, uint16_t errors);

/* Clears GO, and ends the command as its kind does: with the transfer, or with attention. */
void massbus_complete(MassbusDrive *drive);

/* The bits of the status register that disks and tapes share, but for MOL and PIP. */
uint16_t massbus_drive_status(const MassbusDrive *drive);

static inline bool moves_data(uint32_t command)
{
    return (command & CS1_GO) && (command & CS1_COMMAND) >= MB_WRITE_CHECK;
}

#endif
