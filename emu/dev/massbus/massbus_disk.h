/* An RP or RM disk drive. */
#ifndef EMU_DEV_MASSBUS_MASSBUS_DISK_H
#define EMU_DEV_MASSBUS_MASSBUS_DISK_H

#include "emu/dev/massbus/massbus.h"

typedef struct MassbusDisk {
    Unit unit;
    MassbusDrive port;
    uint16_t address; /* track and sector */
    uint16_t desired_cylinder;
    uint16_t offset;
    uint16_t maintenance;
    uint16_t holding;
    bool volume_valid;
    bool offset_mode;
    bool last_sector;
} MassbusDisk;

void massbus_disk_add(MassbusDisk *disk, Massbus *massbus, uint32_t number);

#endif
