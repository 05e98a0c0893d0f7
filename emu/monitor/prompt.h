/* Commands from standard input, taken while the window stays live. */
#ifndef EMU_MONITOR_PROMPT_H
#define EMU_MONITOR_PROMPT_H

#include "emu/monitor/monitor.h"

/* From a terminal, with editing, history and completion. Errors do not change the exit status. */
void prompt_user(Monitor *monitor);

/* From a pipe or a file. An error sets the exit status, and the next line is still run. */
void read_commands(Monitor *monitor);

#endif
