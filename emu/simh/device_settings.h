/* SET for the processor, a device or a unit. */
#ifndef EMU_SIMH_DEVICE_SETTINGS_H
#define EMU_SIMH_DEVICE_SETTINGS_H

#include "emu/simh/devices.h"

/* Each applies one setting of a list: NAME, or NAME=VALUE. `value` is empty if there is none. */
bool simh_set_processor(Simh *simh, const char *name, const char *value);
bool simh_set_device(Simh *simh, const SimhUnitName *unit, const char *name, const char *value);

/* Whether `word` abbreviates any of `names`, which blanks part. */
bool simh_is_one_of(const char *word, const char *names);

#endif
