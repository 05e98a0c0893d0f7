/*
 * The terminal driver, between a line's hardware and processes. Interrupts share a Terminal, so it
 * changes only at spltty(). Positions in the queues only grow, and wrap when used as an index.
 *
 *   input:  | read | ready to be read | the line being typed | free |
 *                  input_head         line_start             input_tail
 */
#ifndef DEV_TERMINAL_H
#define DEV_TERMINAL_H

#include <sys/ioctl.h>

#include "dev/device.h"

#define INPUT_SIZE 1024
#define OUTPUT_SIZE 512
#define OUTPUT_HIGH_WATER 256 /* writers stop here, which leaves room for echoes */
#define OUTPUT_LOW_WATER 64
#define TAB_WIDTH 8

/* Marks on a character in the input queue. */
#define INPUT_CHARACTER 0x0FF
#define INPUT_ENDS_LINE 0x100
#define INPUT_UNSEEN 0x200 /* it is not handed to the reader */
#define INPUT_SUSPENDS 0x400

typedef struct Terminal {
    Device device;
    void (*service)(void); /* has the line send, and receive, what it now can */

    struct sgttyb modes;
    struct tchars characters;
    struct ltchars local_characters;
    struct winsize window;
    uint16_t local_modes;
    int discipline;
    int16_t group; /* the foreground process group */

    bool open;
    bool exclusive;
    bool async;
    bool stopped;
    bool quoting; /* the next character is literal */
    bool erasing; /* a printing terminal is between its backslash and its slash */
    bool writer_asleep;
    uint16_t column;
    uint16_t line_column; /* where the echo of the line being typed began */

    uint32_t input_head;
    uint32_t line_start;
    uint32_t input_tail;
    uint32_t output_head;
    uint32_t output_tail;
    uint16_t input[INPUT_SIZE];
    char output[OUTPUT_SIZE];
} Terminal;

/* For a line's entry in the device switch. */
void terminal_init(Terminal *terminal, Device device, void (*service)(void));
int terminal_open(Terminal *terminal);
void terminal_close(Terminal *terminal);
int terminal_read(Terminal *terminal, Io *io);
int terminal_write(Terminal *terminal, Io *io);
int terminal_ioctl(Terminal *terminal, uint32_t command, void *data);
bool terminal_ready(Terminal *terminal, Readiness wanted);

/* For its interrupts. A character that cannot be received yet must be left in the hardware. */
bool terminal_can_receive(const Terminal *terminal);
void terminal_receive(Terminal *terminal, int character);
int terminal_next_output(Terminal *terminal); /* -1 if there is nothing to send */

/* Signals the foreground process group. */
void terminal_signal(const Terminal *terminal, int number);

/* The rest is shared by the driver's own files. */

static inline bool terminal_edits_lines(const Terminal *terminal)
{
    return (terminal->modes.sg_flags & (RAW | CBREAK)) == 0;
}

static inline uint32_t terminal_output_count(const Terminal *terminal)
{
    return terminal->output_tail - terminal->output_head;
}

/* Queues a character for output, with the translations that the modes ask for. */
void terminal_put(Terminal *terminal, int character);

/* Tells sleepers, select and the owner that the terminal has input, or room for output. */
void terminal_notify(Terminal *terminal, Readiness what);

void terminal_flush(Terminal *terminal, bool input, bool output);

/* Sleeps until all output has been sent. Returns 0, EINTR or ERESTART. */
int terminal_drain(Terminal *terminal);

/* Makes what is in the input queue fit the modes, after line editing was turned on or off. */
void terminal_requeue(Terminal *terminal);

/* The bytes that can be read now. */
int terminal_input_count(const Terminal *terminal);

/* Takes the controlling terminal and the group from the current process. */
void terminal_leave(void);

/* Stops a process in the background with this signal until it is in the foreground. */
int terminal_await_foreground(const Terminal *terminal, int signal);

#endif
