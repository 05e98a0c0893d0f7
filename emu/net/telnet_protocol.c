#include "emu/net/telnet_protocol.h"

#include <stdlib.h>

#include <libtelnet.h>

#include "emu/base/count.h"
#include "emu/dev/typist.h"

#define CONTROL(letter) ((letter)&037)

enum { UNASSIGNED_OPTION = 200 };

/* What the next byte from the peer will be. */
typedef enum NextByte { NEXT_TEXT, NEXT_COMMAND, NEXT_OPTION, NEXT_SUBJECT } NextByte;

struct TelnetProtocol {
    telnet_t *library;
    TelnetSinks sinks;
    NextByte next;
    bool drops_text;
    bool sends_binary;
    bool receives_binary;
    bool sent_return; /* as the last byte of text */
    bool received_return;
};

static const telnet_telopt_t answerer_options[] = {
    {TELNET_TELOPT_BINARY, TELNET_WILL, TELNET_DO},
    {TELNET_TELOPT_SGA, TELNET_WILL, TELNET_DO},
    {TELNET_TELOPT_ECHO, TELNET_WILL, TELNET_DONT},
    {-1, 0, 0},
};

static const telnet_telopt_t caller_options[] = {
    {TELNET_TELOPT_BINARY, TELNET_WILL, TELNET_DO},
    {TELNET_TELOPT_SGA, TELNET_WILL, TELNET_DO},
    {TELNET_TELOPT_ECHO, TELNET_WONT, TELNET_DO},
    {-1, 0, 0},
};

/* A client in line mode sends commands for these keys. The guest gets 4.3BSD's usual ones. */
static const struct {
    uint8_t command;
    uint8_t key;
} keys[] = {
    {TELNET_IP, CONTROL('C')},  {TELNET_AO, CONTROL('O')},   {TELNET_EL, CONTROL('U')},
    {TELNET_EOF, CONTROL('D')}, {TELNET_SUSP, CONTROL('Z')}, {TELNET_ABORT, CONTROL('\\')},
    {TELNET_EC, 0177},          {TELNET_BREAK, 0},
};

/* Outside binary mode, the Return key arrives as CR LF or CR NUL. */
static void take_text(TelnetProtocol *protocol, uint8_t byte)
{
    const bool ends_return = protocol->received_return && (byte == '\n' || byte == '\0');
    protocol->received_return = byte == '\r' && !protocol->receives_binary;
    if (!ends_return && !protocol->drops_text) {
        protocol->sinks.to_guest(protocol->sinks.context, byte);
    }
}

static void take_command(TelnetProtocol *protocol, uint8_t command)
{
    if (command == TELNET_AYT) {
        for (const char *text = "\r\n[starvax is here]\r\n"; *text != '\0'; text++) {
            telnet_protocol_send(protocol, (uint8_t)*text);
        }
    }
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (keys[i].command == command) {
            protocol->sinks.to_guest(protocol->sinks.context, keys[i].key);
        }
    }
}

static void follow_binary_mode(TelnetProtocol *protocol, telnet_event_type_t change)
{
    if (change == TELNET_EV_DO || change == TELNET_EV_DONT) {
        protocol->sends_binary = change == TELNET_EV_DO;
        protocol->sent_return = false;
    } else {
        protocol->receives_binary = change == TELNET_EV_WILL;
        protocol->received_return = false;
    }
}

static void handle(telnet_t *library, telnet_event_t *event, void *context)
{
    (void)library;
    TelnetProtocol *protocol = context;
    switch (event->type) {
    case TELNET_EV_DATA:
        for (size_t i = 0; i < event->data.size; i++) {
            take_text(protocol, (uint8_t)event->data.buffer[i]);
        }
        break;
    case TELNET_EV_SEND:
        protocol->sinks.to_peer(protocol->sinks.context, event->data.buffer, event->data.size);
        break;
    case TELNET_EV_IAC:
        take_command(protocol, event->iac.cmd);
        break;
    case TELNET_EV_WILL:
    case TELNET_EV_WONT:
    case TELNET_EV_DO:
    case TELNET_EV_DONT:
        if (event->neg.telopt == TELNET_TELOPT_BINARY) {
            follow_binary_mode(protocol, event->type);
        }
        break;
    default:
        break;
    }
}

bool telnet_protocol_is_built(Error *error)
{
    (void)error;
    return true;
}

TelnetProtocol *telnet_protocol_create(bool made_the_call, TelnetSinks sinks)
{
    TelnetProtocol *protocol = calloc(1, sizeof *protocol);
    if (protocol == NULL) {
        return NULL;
    }
    protocol->sinks = sinks;
    protocol->library =
        telnet_init(made_the_call ? caller_options : answerer_options, handle, 0, protocol);
    if (protocol->library == NULL) {
        free(protocol);
        return NULL;
    }
    if (made_the_call) {
        telnet_negotiate(protocol->library, TELNET_WILL, TELNET_TELOPT_BINARY);
        telnet_negotiate(protocol->library, TELNET_DO, TELNET_TELOPT_BINARY);
    } else {
        telnet_negotiate(protocol->library, TELNET_WILL, TELNET_TELOPT_ECHO);
    }
    /* An end that never sends Go Ahead must say so (RFC 1123, 3.2.2). */
    telnet_negotiate(protocol->library, TELNET_WILL, TELNET_TELOPT_SGA);
    return protocol;
}

void telnet_protocol_destroy(TelnetProtocol *protocol)
{
    if (protocol != NULL) {
        telnet_free(protocol->library);
        free(protocol);
    }
}

/*
 * libtelnet acts on some subnegotiations even though their options were refused: one starts
 * decompressing all that follows. We agree to none, so each gets a subject that means nothing.
 */
static uint8_t hide_subject(TelnetProtocol *protocol, uint8_t byte)
{
    const NextByte role = protocol->next;
    protocol->next = NEXT_TEXT;
    if (role == NEXT_TEXT && byte == TELNET_IAC) {
        protocol->next = NEXT_COMMAND;
    } else if (role == NEXT_COMMAND && byte == TELNET_SB) {
        protocol->next = NEXT_SUBJECT;
    } else if (role == NEXT_COMMAND && byte >= TELNET_WILL && byte <= TELNET_DONT) {
        protocol->next = NEXT_OPTION;
    }
    return role == NEXT_SUBJECT ? UNASSIGNED_OPTION : byte;
}

void telnet_protocol_receive(TelnetProtocol *protocol, const uint8_t *bytes, size_t size,
                             bool commands_only)
{
    protocol->drops_text = commands_only;
    for (size_t i = 0; i < size; i++) {
        const uint8_t byte = hide_subject(protocol, bytes[i]);
        telnet_recv(protocol->library, (const char *)&byte, 1);
    }
}

void telnet_protocol_send(TelnetProtocol *protocol, uint8_t byte)
{
    if (!protocol->sends_binary) {
        if (!terminal_shows(&byte)) {
            return;
        }
        /* A CR by itself travels as CR NUL. */
        if (protocol->sent_return && byte != '\n') {
            telnet_send(protocol->library, "", 1);
        }
        protocol->sent_return = byte == '\r';
    }
    telnet_send(protocol->library, (const char *)&byte, 1);
}
