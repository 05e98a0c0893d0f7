/* SET and SHOW. */
#ifndef EMU_SIMH_SETTINGS_H
#define EMU_SIMH_SETTINGS_H

#include "emu/simh/script.h"

SimhHandler simh_set, simh_show;

#endif
