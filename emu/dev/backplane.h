/* The inside of Hardware: every device that a machine can have. */
#ifndef EMU_DEV_BACKPLANE_H
#define EMU_DEV_BACKPLANE_H

#include "emu/dev/clocks.h"
#include "emu/dev/console.h"
#include "emu/dev/massbus/massbus_disk.h"
#include "emu/dev/massbus/tm03.h"
#include "emu/dev/sbi/memory_controller.h"
#include "emu/dev/unibus/dz11.h"
#include "emu/dev/unibus/ts11.h"
#include "emu/dev/unibus/uda.h"

struct Hardware {
    Machine *machine;
    TerminalListener *listeners;
    Unit *units[UNIT_COUNT];

    Sbi sbi;
    Clocks clocks;
    Console console;
    MemoryController memory_controllers[MEMORY_CONTROLLER_COUNT];
    Unibus unibus;
    Uda uda;
    Ts11 ts11;
    Dz11 dz11;
    Massbus disk_bus;
    MassbusDisk disks[MASSBUS_DRIVES];
    Massbus tape_bus;
    Tm03 tm03;
};

#endif
