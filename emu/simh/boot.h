/* BOOT. */
#ifndef EMU_SIMH_BOOT_H
#define EMU_SIMH_BOOT_H

#include "emu/simh/script.h"

SimhHandler simh_boot;

#endif
