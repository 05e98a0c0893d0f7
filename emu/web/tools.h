/* The subcommands that the page offers. They run to their end, so each gets a worker of its own. */
#ifndef EMU_WEB_TOOLS_H
#define EMU_WEB_TOOLS_H

#include "emu/web/page.h"

/* Runs `starvax test ...` or `starvax lab ...`, given as page_open takes it. Returns its status. */
FOR_PAGE int tools_run(char *words, int count);

#endif
