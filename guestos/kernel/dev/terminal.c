/* A terminal as processes see it: opening, reading, writing and job control. */
#include "dev/terminal.h"

#include <fcntl.h>

#include "kern/user.h"

#define CONTROL(letter) ((letter)&0x1F)
#define CHUNK 64 /* bytes copied at once: a copy may fault, so it cannot be made at spltty() */

void terminal_init(Terminal *terminal, Device device, void (*service)(void))
{
    terminal->device = device;
    terminal->service = service;
    terminal->modes =
        (struct sgttyb){B9600, B9600, 0x7F, CONTROL('U'), ECHO | CRMOD | EVENP | ODDP};
    terminal->characters =
        (struct tchars){CONTROL('C'), CONTROL('\\'), CONTROL('Q'), CONTROL('S'), CONTROL('D'), -1};
    terminal->local_characters = (struct ltchars){CONTROL('Z'), CONTROL('Y'), CONTROL('R'),
                                                  CONTROL('O'), CONTROL('W'), CONTROL('V')};
    terminal->local_modes = LCRTBS | LCRTERA | LCRTKIL | LCTLECH | LPASS8;
    terminal->discipline = NTTYDISC;
}

void terminal_leave(void)
{
    u.files.terminal = NULL;
    curproc->p_pgrp = 0;
}

/* A process without a group takes the terminal as its controlling one, and joins its group. */
int terminal_open(Terminal *terminal)
{
    if (terminal->exclusive && !suser()) {
        return EBUSY;
    }
    if (curproc->p_pgrp == 0) {
        u.files.terminal = terminal;
        if (terminal->group == 0) {
            terminal->group = curproc->p_pid;
        }
        curproc->p_pgrp = terminal->group;
    }
    int ipl = spltty();
    terminal->open = true;
    terminal->service();
    splx(ipl);
    return 0;
}

/*
 * Output goes on being sent, and input that is queued waits for the next reader. The closer leaves
 * the terminal's group: Berkeley's init closes the console, and its children must each start anew.
 */
void terminal_close(Terminal *terminal)
{
    if (u.files.terminal == terminal) {
        terminal_leave();
    }
    terminal->open = false;
    terminal->exclusive = false;
    terminal->async = false;
    terminal->group = 0;
}

void terminal_signal(const Terminal *terminal, int number)
{
    if (terminal->group != 0) {
        gsignal(terminal->group, number);
    }
}

void terminal_notify(Terminal *terminal, Readiness what)
{
    if (what == READY_TO_READ) {
        wakeup(terminal->input);
    } else if (terminal->writer_asleep) {
        terminal->writer_asleep = false;
        wakeup(terminal->output);
    }
    select_wakeup();
    if (terminal->async && what == READY_TO_READ) {
        terminal_signal(terminal, SIGIO);
    }
}

void terminal_flush(Terminal *terminal, bool input, bool output)
{
    if (input) {
        terminal->input_head = terminal->input_tail;
        terminal->line_start = terminal->input_tail;
        terminal->quoting = false;
    }
    if (output) {
        terminal->output_head = terminal->output_tail;
        terminal->stopped = false;
        terminal_notify(terminal, READY_TO_WRITE);
    }
}

/* A process that cannot be stopped may write and set modes, but must not take the input. */
int terminal_await_foreground(const Terminal *terminal, int signal)
{
    while (u.files.terminal == terminal && curproc->p_pgrp != terminal->group &&
           curproc->p_pgrp != 0 && terminal->group != 0) {
        if (signal_is_shut_out(curproc, signal) || (curproc->p_flag & SVFORK) != 0) {
            return signal == SIGTTIN ? EIO : 0;
        }
        gsignal(curproc->p_pgrp, signal);
        int error = sleep_interruptibly(&lbolt, PTTYIN);
        if (error != 0) {
            return error;
        }
    }
    return 0;
}

int terminal_input_count(const Terminal *terminal)
{
    int count = 0;
    for (uint32_t i = terminal->input_head; i != terminal->line_start; i++) {
        count += (terminal->input[i % INPUT_SIZE] & INPUT_UNSEEN) == 0;
    }
    return count;
}

bool terminal_ready(Terminal *terminal, Readiness wanted)
{
    if (wanted == READY_TO_READ) {
        return terminal->input_head != terminal->line_start;
    }
    return wanted == READY_TO_WRITE && terminal_output_count(terminal) < OUTPUT_HIGH_WATER;
}

static int await_input(Terminal *terminal, const Io *io)
{
    for (;;) {
        int error = terminal_await_foreground(terminal, SIGTTIN);
        if (error != 0 || terminal_ready(terminal, READY_TO_READ)) {
            return error;
        }
        error =
            (io->flags & FNDELAY) != 0 ? EWOULDBLOCK : sleep_interruptibly(terminal->input, PTTYIN);
        if (error != 0) {
            return error;
        }
    }
}

/*
 * Takes ready characters up to the first that ends the read, and gives that one's marks. An end
 * of file right behind the last character that fits is taken too: it belongs to that line.
 */
static uint32_t take_input(Terminal *terminal, char *text, uint32_t size, int *marks)
{
    uint32_t count = 0;
    *marks = 0;
    while (*marks == 0 && terminal_ready(terminal, READY_TO_READ)) {
        int entry = terminal->input[terminal->input_head % INPUT_SIZE];
        if ((entry & INPUT_UNSEEN) == 0) {
            if (count == size) {
                break;
            }
            text[count++] = entry;
        }
        terminal->input_head++;
        *marks = entry & (INPUT_SUSPENDS | (terminal_edits_lines(terminal) ? INPUT_ENDS_LINE : 0));
    }
    terminal->service();
    return count;
}

int terminal_read(Terminal *terminal, Io *io)
{
    uint32_t wanted = io->remaining;
    int marks = 0;
    int error = 0;
    while (error == 0 && marks == 0 && io->remaining > 0) {
        char text[CHUNK];
        if (!useracc(io->segment.base, MIN(io->segment.length, CHUNK), true)) {
            return EFAULT; /* before any input is taken */
        }
        int ipl = spltty();
        error = io->remaining == wanted ? await_input(terminal, io) : 0;
        uint32_t count =
            error != 0 ? 0 : take_input(terminal, text, MIN(io->remaining, CHUNK), &marks);
        splx(ipl);
        if (count == 0 && io->remaining < wanted) {
            break;
        }
        error = error != 0 ? error : io_deliver(io, text, count);
    }
    if ((marks & INPUT_SUSPENDS) != 0) {
        terminal_signal(terminal, SIGTSTP);
        return error != 0 ? error : ERESTART;
    }
    return error;
}

static void enqueue(Terminal *terminal, int character)
{
    if (terminal_output_count(terminal) < OUTPUT_SIZE) {
        terminal->output[terminal->output_tail++ % OUTPUT_SIZE] = character;
    }
}

void terminal_put(Terminal *terminal, int character)
{
    int flags = terminal->modes.sg_flags;
    if ((terminal->local_modes & LFLUSHO) != 0) {
        return;
    }
    if ((flags & RAW) != 0 || (terminal->local_modes & LLITOUT) != 0) {
        enqueue(terminal, character);
        return;
    }
    character &= (terminal->local_modes & LPASS8) != 0 ? 0xFF : 0x7F;
    if (character >= ' ') {
        terminal->column += character != 0x7F;
    } else if (character == '\t') {
        int spaces = TAB_WIDTH - terminal->column % TAB_WIDTH;
        terminal->column += spaces;
        for (; (flags & XTABS) == XTABS && spaces > 1; spaces--) {
            enqueue(terminal, ' ');
        }
        character = (flags & XTABS) == XTABS ? ' ' : '\t';
    } else if (character == '\n' && (flags & CRMOD) != 0) {
        enqueue(terminal, '\r');
        terminal->column = 0;
    } else if (character == '\r') {
        terminal->column = 0;
    } else if (character == '\b' && terminal->column > 0) {
        terminal->column--;
    }
    enqueue(terminal, character);
}

int terminal_next_output(Terminal *terminal)
{
    uint32_t count = terminal_output_count(terminal);
    if (count == 0 || terminal->stopped) {
        return -1;
    }
    if (count == 1 || count == OUTPUT_LOW_WATER) {
        terminal_notify(terminal, READY_TO_WRITE);
    }
    return terminal->output[terminal->output_head++ % OUTPUT_SIZE] & 0xFF;
}

static int await_output(Terminal *terminal, uint32_t most)
{
    int error = 0;
    int ipl = spltty();
    while (error == 0 && terminal_output_count(terminal) > most) {
        terminal->writer_asleep = true;
        error = sleep_interruptibly(terminal->output, PTTYOUT);
    }
    splx(ipl);
    return error;
}

int terminal_drain(Terminal *terminal)
{
    return await_output(terminal, 0);
}

/* A character may become a tab's worth, so no more are taken than would fit if all did. */
static int write_chunk(Terminal *terminal, Io *io)
{
    char text[(OUTPUT_SIZE - OUTPUT_HIGH_WATER) / TAB_WIDTH];
    Io before = *io;
    uint32_t count = MIN(io->remaining, sizeof text);
    int error = io_collect(io, text, count);
    int ipl = spltty();
    if (error == 0 && terminal_ready(terminal, READY_TO_WRITE)) {
        for (uint32_t i = 0; i < count; i++) {
            terminal_put(terminal, text[i]);
        }
        terminal->service();
    } else {
        *io = before; /* others filled the queue while the copy slept */
    }
    splx(ipl);
    return error;
}

int terminal_write(Terminal *terminal, Io *io)
{
    int error = 0;
    while (error == 0 && io->remaining > 0) {
        if ((terminal->local_modes & LTOSTOP) != 0) {
            error = terminal_await_foreground(terminal, SIGTTOU);
        }
        if (error == 0 && terminal_ready(terminal, READY_TO_WRITE)) {
            error = write_chunk(terminal, io);
        } else if (error == 0) {
            error =
                (io->flags & FNDELAY) != 0 ? EWOULDBLOCK : await_output(terminal, OUTPUT_LOW_WATER);
        }
    }
    return error;
}
