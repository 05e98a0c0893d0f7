/* ATTACH and DETACH: images, the printer's file, and the network. */
#ifndef EMU_SIMH_ATTACH_H
#define EMU_SIMH_ATTACH_H

#include "emu/simh/script.h"

/* Refuses a format of disk or tape images that is not read here. */
bool simh_check_format(Simh *simh, const char *format);

SimhHandler simh_attach, simh_detach;

#endif
