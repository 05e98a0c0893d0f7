#include "emu/host/terminal.h"

#include <string.h>
#include <termios.h>
#include <unistd.h>

_Static_assert(sizeof(struct termios) <= sizeof(TerminalModes), "the host's modes fit");

static struct termios unpack(const TerminalModes *modes)
{
    struct termios settings;
    memcpy(&settings, modes->bytes, sizeof settings);
    return settings;
}

bool host_is_terminal(int descriptor)
{
    return isatty(descriptor);
}

bool host_owns_terminal(void)
{
    const pid_t owner = tcgetpgrp(STDIN_FILENO);
    return owner <= 0 || owner == getpgrp();
}

bool host_terminal_get_modes(TerminalModes *modes)
{
    struct termios settings;
    if (tcgetattr(STDIN_FILENO, &settings) != 0) {
        return false;
    }
    memcpy(modes->bytes, &settings, sizeof settings);
    return true;
}

void host_terminal_set_modes(const TerminalModes *modes)
{
    const struct termios settings = unpack(modes);
    tcsetattr(STDIN_FILENO, TCSANOW, &settings);
}

void host_terminal_make_raw(const TerminalModes *base, bool keys_only)
{
    struct termios settings = unpack(base);
    settings.c_iflag &= ~(tcflag_t)(ICRNL | INLCR | IGNCR | IXON | ISTRIP | BRKINT);
    settings.c_lflag &= ~(tcflag_t)(ICANON | ECHO | IEXTEN);
    if (!keys_only) {
        settings.c_lflag &= ~(tcflag_t)ISIG;
        settings.c_oflag &= ~(tcflag_t)OPOST;
    }
    settings.c_cc[VMIN] = 1;
    settings.c_cc[VTIME] = 0;
    tcsetattr(STDIN_FILENO, TCSANOW, &settings);
}
