/* Where terminals meet the host: ATTACH DZ and SET CONSOLE TELNET. */
#ifndef EMU_SIMH_PORTS_H
#define EMU_SIMH_PORTS_H

#include "emu/simh/script.h"

/* Takes a list such as 2323 or Line=7,Connect=localhost:2324;notelnet. */
bool ports_attach_lines(Simh *simh, bool has_modems, const char *rest);

/* Takes what follows TELNET=: a port, or BUFFERED and the like. */
bool ports_attach_console(Simh *simh, const char *setting);

#endif
