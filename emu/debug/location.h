/* Whatever can be examined or deposited into: memory, registers and the fields of devices. */
#ifndef EMU_DEBUG_LOCATION_H
#define EMU_DEBUG_LOCATION_H

#include "emu/debug/subject.h"

typedef enum Space {
    SPACE_PHYSICAL,
    SPACE_VIRTUAL,
    SPACE_GENERAL,
    SPACE_INTERNAL, /* the processor registers of MTPR and MFPR */
    SPACE_PSL,
    SPACE_FIELD,
} Space;

typedef struct MachineLocation {
    Space space;
    uint32_t address; /* or a register's number, or an index in a field */
    const Component *component;
    const StateField *field;
} MachineLocation;

enum { INTERNAL_REGISTER_COUNT = 64 };

/* NULL for a number that names none. */
const char *internal_register_name(uint32_t number);

/* Finds "r3", "psl", "p0br" or "hp0.da". Letter case does not matter. */
bool location_named(const Debugger *debugger, const char *name, MachineLocation *location);

/* Writes a register's or a field's name, or an address. */
const char *location_name(const MachineLocation *location, char text[LABEL_SIZE]);

/* Whether it is in physical or virtual memory, and no register. */
static inline bool location_is_memory(const MachineLocation *location)
{
    return location->space == SPACE_PHYSICAL || location->space == SPACE_VIRTUAL;
}

/* The bytes in a value there: `size` in memory, and its own size elsewhere. */
uint32_t location_size(const MachineLocation *location, uint32_t size);

/* The location `count` values of `size` bytes further on. */
MachineLocation location_after(MachineLocation location, uint32_t size, uint32_t count);

/* Reads 1 to 8 bytes for the debugger's subject. Nothing in the machine can tell. */
bool location_read(Debugger *debugger, const MachineLocation *location, uint32_t size,
                   uint64_t *value);

/* After these two, call session_note_change(). They heed no protection. */
bool location_write(Debugger *debugger, const MachineLocation *location, uint32_t size,
                    uint64_t value);
bool location_write_bytes(Debugger *debugger, const MachineLocation *location, const void *bytes,
                          uint32_t length);

#endif
