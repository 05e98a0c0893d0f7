#include "emu/session/console.h"

#include <string.h>

#include "emu/session/object.h"

enum { TEXT_LIMIT = 1024 * 1024, SAVED_TEXT_LIMIT = 64 * 1024 };

/* Output */

void console_follow_jump(Session *session)
{
    ConsoleText *text = &session->console_text;
    const uint64_t printed = session->state.printed;
    if (printed < text->start || printed > text->start + text->bytes.size) {
        buffer_release(&text->bytes);
        text->start = printed;
    }
}

static void keep_byte(Session *session, uint8_t byte)
{
    ConsoleText *text = &session->console_text;
    Buffer *kept = &text->bytes;
    const uint64_t index = session->state.printed++ - text->start;
    if (index < kept->size) {
        kept->bytes[index] = byte;
        return;
    }
    if (kept->size >= TEXT_LIMIT) {
        kept->size -= TEXT_LIMIT / 2;
        memmove(kept->bytes, kept->bytes + TEXT_LIMIT / 2, kept->size);
        text->start += TEXT_LIMIT / 2;
    }
    buffer_add(kept, &byte, 1);
    console_follow_jump(session);
}

const uint8_t *session_console_text(const Session *session, size_t *size, uint64_t *total)
{
    const ConsoleText *text = &session->console_text;
    *total = session->state.printed;
    *size = (size_t)(session->state.printed - text->start);
    return buffer_from(&text->bytes, 0);
}

static void hear_output(void *context, uint8_t byte)
{
    Session *session = context;
    keep_byte(session, byte);
    if (!session->history.visiting) {
        feeder_note_output(&session->feeder, session_cycle(session), byte);
    }
    if (session->history.seeking) {
        return;
    }
    const bool is_on_port = session->telnet != NULL && telnet_serves_console(session->telnet);
    if (session->host != NULL && !session->host->has_window && !is_on_port) {
        host_put(session->host, byte);
    }
    for (SessionListener *listener = session->listeners; listener != NULL;
         listener = listener->next) {
        if (listener->output != NULL) {
            listener->output(listener->context, byte);
        }
    }
}

static void hear_exception(void *context, const Exception *exception)
{
    Session *session = context;
    if (!session->history.visiting) {
        feeder_note_exception(&session->feeder, session->machine, exception);
    }
}

void console_connect(Session *session)
{
    session->terminal = (TerminalListener){.context = session, .console_output = hear_output};
    hardware_listen(session->machine->hardware, &session->terminal);
    session->exception_hook =
        (Hook){.kind = HOOK_EXCEPTION, .context = session, .call = hear_exception};
    cpu_add_hook(session->machine->cpu, &session->exception_hook);
}

/* Input */

int session_escape_key(const Session *session)
{
    enum { CONTROL_P = 0x10 }; /* as on the real console */
    const int key = session->options.escape_key;
    return key == DEFAULT_ESCAPE_KEY ? CONTROL_P : key;
}

void session_set_escape_key(Session *session, int key)
{
    session->options.escape_key = key;
}

bool session_take_early_key(Session *session, uint8_t *key)
{
    Host *host = session->host;
    return host != NULL && host->has_unread_key && host_read(host, key, 1) == 1;
}

void session_send(Session *session, const void *bytes, size_t size)
{
    History *history = &session->history;
    Feeder *feeder = &session->feeder;
    if (size == 0 || history->seeking) {
        return;
    }
    if (history_repeats(history) && !history->leaves_past) {
        feeder_clear(feeder, session_cycle(session));
        history_discard_future_soon(history);
    }
    feeder_add(feeder, session->machine, bytes, size);
    if (session->in_machine) {
        /* Where this stretch happens to end must not decide when the guest gets it. */
        const uint64_t interval = feeder_interval(session->machine);
        feeder->state.next_offer = (session_cycle(session) / interval + 1) * interval;
    } else if (history->leaves_past) {
        history_discard_future(history);
    }
    pace_wake(session);
}

bool console_reads_input(const Session *session)
{
    const Host *host = session->host;
    if (host == NULL || host->input_ended || !session->running) {
        return false;
    }
    if (host->input_is_terminal) {
        return host->is_raw;
    }
    return session->goal.attended && !host->has_window && !session->options.monitor &&
           !history_repeats(&session->history);
}

/* A pipe is read only as the guest takes its bytes, so what follows the escape key is left for the
 * monitor. */
static int next_piped_byte(void *context)
{
    Session *session = context;
    uint8_t byte;
    if (session->request != SESSION_REACHED || host_read(session->host, &byte, 1) == 0) {
        session->pipe_ready = false;
        return -1;
    }
    if (byte == session_escape_key(session)) {
        session->request = SESSION_INTERRUPTED;
        return -1;
    }
    return byte;
}

uint64_t console_feed(Session *session)
{
    const bool reads_pipe = console_reads_input(session) && !session->host->input_is_terminal;
    return feeder_offer(&session->feeder, session->machine, reads_pipe ? next_piped_byte : NULL,
                        session);
}

/* Saved states */

static void add_section(Payload *state, const char *name, const uint8_t *bytes, size_t size)
{
    buffer_add_string(&state->own, name);
    buffer_add_counted(&state->own, bytes, size);
}

void console_save(Session *session, Payload *state)
{
    Feeder feeder = session->feeder;
    /* In the past the feeder is that of the present, and has nothing to say about this moment. */
    if (history_repeats(&session->history)) {
        feeder.queue = (Buffer){0};
        feeder_clear(&feeder, session_cycle(session));
    }
    session->saved_feeder = feeder.state;
    add_section(state, SECTION_CONSOLE_INPUT, buffer_from(&feeder.queue, feeder.delivered),
                feeder_waiting(&feeder));

    size_t size;
    uint64_t total;
    const uint8_t *text = session_console_text(session, &size, &total);
    const size_t kept = (size_t)earlier(size, SAVED_TEXT_LIMIT);
    add_section(state, SECTION_CONSOLE_TEXT, text + (size - kept), kept);
}

void console_restore(Session *session, const SavedState *saved)
{
    const ByteReader input = saved_state_section(saved, SECTION_CONSOLE_INPUT);
    Feeder *feeder = &session->feeder;
    buffer_release(&feeder->queue);
    *feeder = (Feeder){.state = session->saved_feeder};
    buffer_add(&feeder->queue, input.bytes, input.size);
    feeder->state.next_offer = earlier(feeder->state.next_offer,
                                       session_cycle(session) + feeder_interval(session->machine));

    const ByteReader printed = saved_state_section(saved, SECTION_CONSOLE_TEXT);
    const size_t size = (size_t)earlier(printed.size, session->state.printed);
    ConsoleText *text = &session->console_text;
    buffer_release(&text->bytes);
    buffer_add(&text->bytes, printed.bytes, size);
    text->start = session->state.printed - size;
    console_follow_jump(session);
}
