/* The names of 4.3BSD's system calls, which are the bundled guest's too. */
#ifndef EMU_MONITOR_SYSTEM_CALLS_H
#define EMU_MONITOR_SYSTEM_CALLS_H

#include <stdint.h>

enum { SYSTEM_CALL_COUNT = 151 };

/* NULL for a number that has none. */
const char *system_call_name(uint32_t number);

#endif
