/* The console's RX01, which the guest reaches a byte at a time through the console's registers. */
#ifndef EMU_DEV_SBI_FLOPPY_H
#define EMU_DEV_SBI_FLOPPY_H

#include "emu/dev/unit.h"
#include "emu/media/disk.h"

/* Bits 11-8 of TXDB and RXDB say whom a byte is for, or from. */
enum {
    SELECT_TERMINAL = 0x000,
    SELECT_FLOPPY_DATA = 0x100,
    SELECT_FLOPPY_DONE = 0x200,
    SELECT_CONSOLE_MEMORY = 0x300,
    SELECT_FLOPPY_COMMAND = 0x900,
    SELECT_REQUEST = 0xF00,
    SELECT_MASK = 0xF00,
};

typedef struct Floppy {
    Unit unit;
    void (*has_replied)(void *context);
    void *context;

    uint8_t phase;
    bool writing;
    uint8_t status;
    uint8_t sector;
    uint8_t track;
    uint8_t index;
    uint8_t buffer[FLOPPY_SECTOR_SIZE];
} Floppy;

/* `has_replied` is called when a sector has been read or written. */
void floppy_add(Floppy *floppy, Hardware *hardware, void (*has_replied)(void *context),
                void *context);

/* Takes a word that the guest wrote to TXDB, with a floppy select code. */
void floppy_receive(Floppy *floppy, uint32_t word);

bool floppy_has_reply(const Floppy *floppy);

/* Removes the next word for RXDB. */
uint16_t floppy_take_reply(Floppy *floppy);

#endif
