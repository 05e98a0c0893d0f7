/* What output.c needs of the door's list, beyond the public calls. */
#ifndef EMU_HOST_OUTPUT_GUARD_H
#define EMU_HOST_OUTPUT_GUARD_H

#include "emu/host/output.h"

/* Guards a file from every other output until door_unguard(). NULL if the host has no memory. */
GuardedFile *door_guard_open_output(OutputDoor *door, const char *path);

/* Accepts NULL. */
void door_unguard(OutputDoor *door, GuardedFile *file);

#endif
