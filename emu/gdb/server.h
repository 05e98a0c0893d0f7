/* The front end of --gdb: serves one GDB at a time, on a port of the loopback address. */
#ifndef EMU_GDB_SERVER_H
#define EMU_GDB_SERVER_H

#include "emu/monitor/monitor.h"

/* Runs each -e and --script, and then the machine as GDB says. Returns the exit status. */
ExitStatus gdb_main(Session *session, const MonitorConfig *config);

#endif
