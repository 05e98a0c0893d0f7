/* The console terminal, which the processor reaches through four of its own registers. */
#include "dev/drivers.h"
#include "dev/terminal.h"
#include "kern/systm.h"
#include "vax/machine.h"

#define CS_IE 0x40
#define CS_READY 0x80    /* RXCS: a character has come; TXCS: the last one has gone */
#define DB_CHANNEL 0xF00 /* 0 is the terminal */

static Terminal console;

static bool is_ready(uint32_t status_register)
{
    return (mfpr(status_register) & CS_READY) != 0;
}

static void send_polled(int character)
{
    while (!is_ready(PR_TXCS)) {
    }
    mtpr(PR_TXDB, character & 0xFF);
}

/* What processes have already written comes first, so the two do not mix within a line. */
void console_put(char character)
{
    int ipl = splhigh();
    for (int queued; (queued = terminal_next_output(&console)) >= 0;) {
        send_polled(queued);
    }
    if (character == '\n') {
        send_polled('\r');
    }
    send_polled(character);
    splx(ipl);
}

/*
 * A character that the terminal cannot take stays in RXDB, and holds up those behind it. Whatever
 * makes room comes here again, so no interrupt is needed for it meanwhile.
 */
static void service(void)
{
    if (is_ready(PR_RXCS) && terminal_can_receive(&console)) {
        uint32_t data = mfpr(PR_RXDB);
        if ((data & DB_CHANNEL) == 0) {
            terminal_receive(&console, data & 0xFF);
        }
    }
    if (is_ready(PR_TXCS)) {
        int character = terminal_next_output(&console);
        if (character >= 0) {
            mtpr(PR_TXDB, character);
        }
    }
}

static void interrupt(int unused)
{
    (void)unused;
    int ipl = spltty();
    service();
    splx(ipl);
}

void console_attach(void)
{
    terminal_init(&console, MAKE_DEVICE(CHARACTER_MAJOR_CONSOLE, 0), service);
    interrupt_attach(SCB_CONSOLE_RECEIVE, interrupt, 0);
    interrupt_attach(SCB_CONSOLE_TRANSMIT, interrupt, 0);
    mtpr(PR_RXCS, CS_IE);
    mtpr(PR_TXCS, CS_IE);
}

void console_drain(void)
{
    int ipl = spltty();
    console.stopped = false;
    service();
    terminal_drain(&console);
    splx(ipl);
}

static int console_open(Device device, int flags)
{
    (void)flags;
    return DEVICE_MINOR(device) == 0 ? terminal_open(&console) : ENXIO;
}

static void console_close(Device device)
{
    (void)device;
    terminal_close(&console);
}

static int console_read(Device device, Io *io)
{
    (void)device;
    return terminal_read(&console, io);
}

static int console_write(Device device, Io *io)
{
    (void)device;
    return terminal_write(&console, io);
}

static int console_ioctl(Device device, uint32_t command, void *data)
{
    (void)device;
    return terminal_ioctl(&console, command, data);
}

static bool console_ready(Device device, Readiness wanted)
{
    (void)device;
    return terminal_ready(&console, wanted);
}

const CharacterDriver console_driver = {.open = console_open,
                                        .close = console_close,
                                        .read = console_read,
                                        .write = console_write,
                                        .ioctl = console_ioctl,
                                        .ready = console_ready};
