/* 4.3BSD's requests to a terminal. No change of mode discards what has been typed. */
#include <string.h>

#include "dev/terminal.h"
#include "kern/user.h"

/* The bits of TIOCFLUSH's argument; neither means both. */
#define FLUSH_INPUT 1
#define FLUSH_OUTPUT 2

/* Copies out what a request asks for. Returns whether it was of that sort. */
static bool report(const Terminal *terminal, uint32_t command, void *data)
{
    int *value = data;
    switch (command) {
    case TIOCGETP:
        *(struct sgttyb *)data = terminal->modes;
        break;
    case TIOCGETC:
        *(struct tchars *)data = terminal->characters;
        break;
    case TIOCGLTC:
        *(struct ltchars *)data = terminal->local_characters;
        break;
    case TIOCGWINSZ:
        *(struct winsize *)data = terminal->window;
        break;
    case TIOCGETD:
        *value = terminal->discipline;
        break;
    case TIOCLGET:
        *value = terminal->local_modes;
        break;
    case TIOCGPGRP:
        *value = terminal->group;
        break;
    case FIOGETOWN:
        *value = -terminal->group;
        break;
    case TIOCOUTQ:
        *value = terminal_output_count(terminal);
        break;
    case FIONREAD:
        *value = terminal_input_count(terminal);
        break;
    default:
        return false;
    }
    return true;
}

static int set_modes(Terminal *terminal, const struct sgttyb *modes, bool drain)
{
    int error = drain ? terminal_drain(terminal) : 0;
    if (error != 0) {
        return error;
    }
    int changed = terminal->modes.sg_flags ^ modes->sg_flags;
    terminal->modes = *modes;
    if ((changed & (RAW | CBREAK)) != 0) {
        terminal->stopped = false;
        terminal_requeue(terminal);
    }
    return 0;
}

static int set_window(Terminal *terminal, const struct winsize *window)
{
    if (memcmp(&terminal->window, window, sizeof *window) != 0) {
        terminal->window = *window;
        terminal_signal(terminal, SIGWINCH);
    }
    return 0;
}

static int check_control(const Terminal *terminal)
{
    return suser() || u.files.terminal == terminal ? 0 : EACCES;
}

static int set_group(Terminal *terminal, int group)
{
    int error = check_control(terminal);
    if (error == 0) {
        terminal->group = group;
        wakeup(terminal->input); /* a reader may now be in the background */
    }
    return error;
}

/* The owner is a process group if negative, and otherwise a process that stands for its group. */
static int set_owner(Terminal *terminal, int owner)
{
    if (owner <= 0) {
        return set_group(terminal, -owner);
    }
    const Proc *process = pfind(owner);
    return process == NULL ? ESRCH : set_group(terminal, process->p_pgrp);
}

static int simulate_input(Terminal *terminal, char character)
{
    int error = terminal_can_receive(terminal) ? check_control(terminal) : EWOULDBLOCK;
    if (error == 0) {
        terminal_receive(terminal, character);
    }
    return error;
}

/* The changes that cannot fail. */
static int set(Terminal *terminal, uint32_t command, const void *data)
{
    int value = *(const int *)data;
    switch (command) {
    case TIOCSETC:
        terminal->characters = *(const struct tchars *)data;
        break;
    case TIOCSLTC:
        terminal->local_characters = *(const struct ltchars *)data;
        break;
    case TIOCLSET:
        terminal->local_modes = value;
        break;
    case TIOCLBIS:
        terminal->local_modes |= value;
        break;
    case TIOCLBIC:
        terminal->local_modes &= ~value;
        break;
    case TIOCEXCL:
    case TIOCNXCL:
        terminal->exclusive = command == TIOCEXCL;
        break;
    case TIOCSTOP:
    case TIOCSTART:
        terminal->stopped = command == TIOCSTOP;
        break;
    case FIOASYNC:
        terminal->async = value != 0;
        break;
    case TIOCFLUSH:
        value &= FLUSH_INPUT | FLUSH_OUTPUT;
        terminal_flush(terminal, value != FLUSH_OUTPUT, value != FLUSH_INPUT);
        break;
    case TIOCNOTTY:
        terminal_leave();
        break;
    case TIOCHPCL: /* the line has no modem to hang up */
        break;
    default:
        return ENOTTY;
    }
    return 0;
}

static int change(Terminal *terminal, uint32_t command, const void *data)
{
    int value = *(const int *)data;
    switch (command) {
    case TIOCSETP:
    case TIOCSETN:
        return set_modes(terminal, data, command == TIOCSETP);
    case TIOCSWINSZ:
        return set_window(terminal, data);
    case TIOCSPGRP:
        return set_group(terminal, value);
    case FIOSETOWN:
        return set_owner(terminal, value);
    case TIOCSTI:
        return simulate_input(terminal, *(const char *)data);
    case TIOCSETD:
        if (value != OTTYDISC && value != NTTYDISC) {
            return ENXIO;
        }
        terminal->discipline = value;
        return 0;
    default:
        return set(terminal, command, data);
    }
}

/* A job in the background is stopped before it changes the terminal under the foreground. */
int terminal_ioctl(Terminal *terminal, uint32_t command, void *data)
{
    int error = 0;
    int ipl = spltty();
    if (!report(terminal, command, data)) {
        if (terminal->discipline == NTTYDISC && (command & IOC_IN) != 0 && command != FIOASYNC) {
            error = terminal_await_foreground(terminal, SIGTTOU);
        }
        error = error != 0 ? error : change(terminal, command, data);
        terminal->service();
    }
    splx(ipl);
    return error;
}
