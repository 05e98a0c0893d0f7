/* What a process has only one of: its terminal and its signals. */
#ifndef EMU_SESSION_HOST_H
#define EMU_SESSION_HOST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "emu/base/error.h"
#include "emu/host/clock.h"
#include "emu/host/signals.h"
#include "emu/host/terminal.h"

enum { HOST_OUTPUT_SIZE = 4096 };

typedef struct Host {
    bool has_window; /* which holds the console, so that the terminal does not */
    bool input_is_terminal;
    bool input_ended;
    bool quitting;      /* SIGTERM or SIGHUP came, or the output was lost */
    bool was_continued; /* SIGCONT came; whoever has to draw again clears it */
    int output_error;   /* the errno that lost it, or 0 */
    bool at_line_start; /* of what the console has printed here */

    Signals *signals;
    int signal_fd; /* ready to read when host_take_signals() has something */
    bool is_raw;
    TerminalModes original_modes;
    bool has_unread_key;
    uint8_t unread_key;
    uint8_t output[HOST_OUTPUT_SIZE];
    size_t output_size;
} Host;

/* Catches the signals that stop or end a run, so that they arrive between instructions. Do this
 * before any library starts a thread. */
bool host_open(Host *host, Error *error);

/* Writes what is pending, and puts the terminal and the signals back as they were. */
void host_close(Host *host);

/* Makes the terminal pass every key at once and unchanged, or gives it back its own modes. */
void host_set_raw(Host *host, bool raw);

/* Takes the signals that have come, and returns whether SIGINT was among them. */
bool host_take_signals(Host *host);

/* Reads what standard input has ready, without waiting. At its end, sets `input_ended`. */
size_t host_read(Host *host, uint8_t *bytes, size_t size);

/* Waits a moment for `key` to be typed a second time. Any other key is left for host_read(). */
bool host_key_repeats(Host *host, uint8_t key);

/* Console output, which reaches standard output at the next flush at the latest. */
void host_put(Host *host, uint8_t byte);
void host_flush(Host *host);

#endif
