/*
 * The ways to start a system. Each resets the machine, loads a program and sets its registers, and
 * leaves the processor stopped at its start. `unit` is an index for hardware_unit(), and has an
 * image.
 */
#ifndef EMU_DEV_BOOT_H
#define EMU_DEV_BOOT_H

#include "emu/machine/machine.h"

/* It fits in the smallest memory. */
typedef struct BootProgram {
    const uint8_t *bytes;
    uint32_t size;
} BootProgram;

/* Boots a disk as roms/boot.h describes, with `size` bytes of arguments that hold a string. */
void boot_with_bootstrap(Machine *machine, uint32_t unit, BootProgram bootstrap, uint32_t flags,
                         const char *arguments, uint32_t size);

/* Boots a disk as DEC's console does, with `flags` in R5. */
void boot_with_vmb(Machine *machine, uint32_t unit, BootProgram vmb, uint32_t flags);

/*
 * Loads a record, counted from 0, and starts it at address 0 with the registers that the tape boot
 * blocks of UNIX expect. False, with nothing changed, if the tape's first file has no such record.
 */
bool boot_from_tape(Machine *machine, uint32_t unit, uint32_t record, Error *error);

#endif
