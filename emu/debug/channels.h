/* What a sleeping process waits for, in the kernel's own names. */
#ifndef EMU_DEBUG_CHANNELS_H
#define EMU_DEBUG_CHANNELS_H

#include "emu/debug/programs.h"

/*
 * Names a kernel address as C would: "freemem", or in a table that was allocated at boot,
 * "proc[3].p_poip". A table is a pointer NAME with a count nNAME or NAME_count, or an end NAME_end.
 * Where there is no source it gives the symbol, and where there is none, the number.
 */
const char *name_channel(Debugger *debugger, uint32_t address, char text[LABEL_SIZE]);

/* The function that has asked the subject to sleep, or NULL if its stack cannot be read. */
const char *name_sleeper(Debugger *debugger, char text[SYMBOLIC_NAME_SIZE]);

#endif
