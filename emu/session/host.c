#include "emu/session/host.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "emu/host/poller.h"
#include "emu/host/program.h"

bool host_open(Host *host, Error *error)
{
    host_fill_standard_descriptors(false);
    *host = (Host){.input_is_terminal = host_is_terminal(HOST_STDIN), .at_line_start = true};
    host->signals = signals_open();
    if (host->signals == NULL) {
        return fail(error, "cannot receive signals: %s", strerror(errno));
    }
    host->signal_fd = signals_descriptor(host->signals);
    return true;
}

void host_close(Host *host)
{
    host_flush(host);
    host_set_raw(host, false);
    signals_close(host->signals);
    host->signals = NULL;
}

void host_set_raw(Host *host, bool raw)
{
    if (!host->input_is_terminal || raw == host->is_raw || !host_owns_terminal()) {
        return;
    }
    if (!raw) {
        host_terminal_set_modes(&host->original_modes);
        host->is_raw = false;
    } else if (host_terminal_get_modes(&host->original_modes)) {
        host_terminal_make_raw(&host->original_modes, host->has_window);
        host->is_raw = true;
    }
}

bool host_take_signals(Host *host)
{
    const unsigned kinds = signals_take(host->signals);
    host->quitting |= (kinds & SIGNAL_END) != 0;
    if (kinds & SIGNAL_CONTINUE) {
        host->was_continued = true;
        host->is_raw = host->is_raw && host_owns_terminal();
        if (host->is_raw) {
            host_terminal_make_raw(&host->original_modes, host->has_window);
        }
    }
    return (kinds & SIGNAL_INTERRUPT) != 0;
}

size_t host_read(Host *host, uint8_t *bytes, size_t size)
{
    if (host->has_unread_key) {
        host->has_unread_key = false;
        bytes[0] = host->unread_key;
        return 1;
    }
    if (host->input_ended || !host_wait_for(HOST_STDIN, READY_TO_READ, 0)) {
        return 0;
    }
    size_t count;
    const TransferResult result = host_file_read(HOST_STDIN, bytes, size, &count);
    host->input_ended = result == TRANSFER_ENDED || result == TRANSFER_FAILED;
    return count;
}

bool host_key_repeats(Host *host, uint8_t key)
{
    enum { NANOSECONDS_FOR_SECOND_KEY = 300 * 1000 * 1000 };
    if (!host_wait_for(HOST_STDIN, READY_TO_READ, NANOSECONDS_FOR_SECOND_KEY) ||
        host_read(host, &host->unread_key, 1) == 0) {
        return false;
    }
    host->has_unread_key = host->unread_key != key;
    return !host->has_unread_key;
}

/* Waits until standard output has room. False if the process is told to end meanwhile. */
static bool wait_for_room(const Host *host)
{
    enum { NANOSECONDS_BETWEEN_LOOKS = 100 * 1000 * 1000 };
    while (!host_wait_for(HOST_STDOUT, READY_TO_WRITE, NANOSECONDS_BETWEEN_LOOKS)) {
        if (host->quitting || signals_end_is_pending(host->signals)) {
            return false;
        }
    }
    return true;
}

void host_flush(Host *host)
{
    fflush(stdout);
    size_t done = 0;
    while (done < host->output_size && host->output_error == 0 && wait_for_room(host)) {
        size_t count;
        if (host_file_write(HOST_STDOUT, host->output + done, host->output_size - done, &count) ==
            TRANSFER_FAILED) {
            host->output_error = errno;
            host->quitting = true;
        }
        done += count;
    }
    host->output_size = 0;
}

void host_put(Host *host, uint8_t byte)
{
    if (host->output_size == sizeof host->output) {
        host_flush(host);
    }
    host->output[host->output_size++] = byte;
    if (byte == '\n' || byte >= ' ') {
        host->at_line_start = byte == '\n';
    }
}
