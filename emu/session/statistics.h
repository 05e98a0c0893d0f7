/* --stats. Nothing in it depends on the host, so two runs that agree write the same bytes. */
#ifndef EMU_SESSION_STATISTICS_H
#define EMU_SESSION_STATISTICS_H

#include "emu/host/output.h"
#include "emu/machine/machine.h"

/* Finds out before a long run that the file could not be written, and keeps other outputs off it.
 */
bool statistics_reserve(OutputDoor *door, const char *path, Error *error);

/* Writes the machine's counts as JSON. On failure a file of that name stays as it was. */
bool statistics_write(const Machine *machine, OutputDoor *door, const char *path, Error *error);

#endif
