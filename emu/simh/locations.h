/* Memory and registers, by SIMH's names and in its hex: LOAD, EXAMINE and DEPOSIT. */
#ifndef EMU_SIMH_LOCATIONS_H
#define EMU_SIMH_LOCATIONS_H

#include "emu/simh/script.h"

/* False, with no error, if the processor has no such register. In the survey each holds zero. */
bool simh_read_register(Simh *simh, const char *name, uint64_t *value);

/* The same for a register or the longword at a physical address, with an error. */
bool simh_read_location(Simh *simh, const char *name, uint64_t *value);

SimhHandler simh_load, simh_examine, simh_deposit;

#endif
