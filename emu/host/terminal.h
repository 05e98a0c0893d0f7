/* The terminal on standard input, and its modes. */
#ifndef EMU_HOST_TERMINAL_H
#define EMU_HOST_TERMINAL_H

#include <stdbool.h>

#include "emu/host/file.h"

/* Holds the host's own structure, which only terminal.c looks into. */
typedef struct TerminalModes {
    unsigned char bytes[128];
} TerminalModes;

/* Give it HOST_STDIN, HOST_STDOUT or HOST_STDERR. */
bool host_is_terminal(int descriptor);

/* False for a job in the background, as under timeout(1): touching the terminal would stop it. */
bool host_owns_terminal(void);

bool host_terminal_get_modes(TerminalModes *modes);
void host_terminal_set_modes(const TerminalModes *modes);

/* Sets modes like `base` that pass every key at once and unchanged. With `keys_only`, Ctrl-C and
 * Ctrl-Z still send signals, and output is still processed. */
void host_terminal_make_raw(const TerminalModes *base, bool keys_only);

#endif
