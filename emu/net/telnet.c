#include "emu/net/telnet.h"

#include <arpa/inet.h>
#include <arpa/telnet.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "emu/dev/hardware.h"

/* The guest never waits for a caller, so one who stops reading is cut off when this fills. */
enum { OUTPUT_LIMIT = 1024 * 1024, INPUT_SIZE = 512 };

/* Where a caller's bytes are in the protocol. */
typedef enum Parse {
    PARSE_TEXT,
    PARSE_AFTER_RETURN,
    PARSE_COMMAND,
    PARSE_OPTION,
    PARSE_PARAMETERS,
    PARSE_PARAMETERS_COMMAND,
} Parse;

typedef struct Caller {
    int socket; /* -1 if the line is free */
    bool is_leaving;
    bool has_sent_all;
    Parse parse;
    uint8_t verb; /* before an option */
    uint8_t input[INPUT_SIZE];
    size_t input_start;
    size_t input_end;
    uint8_t *output;
    size_t output_size;
} Caller;

struct Telnet {
    Machine *machine;
    TerminalListener listener;
    int socket;
    int poller;
    uint16_t port;
    bool muted;
    Caller callers[LINE_COUNT];
};

static void queue(Caller *caller, const void *bytes, size_t size)
{
    if (caller->socket < 0 || caller->is_leaving) {
        return;
    }
    if (size > OUTPUT_LIMIT - caller->output_size) {
        caller->is_leaving = true;
        return;
    }
    memcpy(caller->output + caller->output_size, bytes, size);
    caller->output_size += size;
}

static void line_output(void *context, uint32_t line, uint8_t byte)
{
    Telnet *telnet = context;
    if (!telnet->muted) {
        queue(&telnet->callers[line], &byte, 1);
    }
}

static void line_hung_up(void *context, uint32_t line)
{
    Telnet *telnet = context;
    telnet->callers[line].is_leaving |= !telnet->muted;
}

/* The guest echoes, and wants each character as it is typed. Every other option is declined. */
static void negotiate(Caller *caller, uint8_t option)
{
    const bool is_ours = option == TELOPT_ECHO || option == TELOPT_SGA;
    if (caller->verb == DO && !is_ours) {
        queue(caller, (const uint8_t[]){IAC, WONT, option}, 3);
    } else if (caller->verb == WILL) {
        queue(caller, (const uint8_t[]){IAC, DONT, option}, 3);
    }
}

/* Follows the protocol through one byte. True if that is for the guest. */
static bool parse(Caller *caller, uint8_t byte)
{
    const Parse state = caller->parse;
    caller->parse = PARSE_TEXT;
    switch (state) {
    case PARSE_COMMAND:
        caller->verb = byte;
        if (byte == SB || (byte >= WILL && byte <= DONT)) {
            caller->parse = byte == SB ? PARSE_PARAMETERS : PARSE_OPTION;
        }
        return byte == IAC;
    case PARSE_OPTION:
        negotiate(caller, byte);
        return false;
    case PARSE_PARAMETERS:
        caller->parse = byte == IAC ? PARSE_PARAMETERS_COMMAND : PARSE_PARAMETERS;
        return false;
    case PARSE_PARAMETERS_COMMAND:
        caller->parse = byte == SE ? PARSE_TEXT : PARSE_PARAMETERS;
        return false;
    default:
        if (byte == IAC || byte == '\r') {
            caller->parse = byte == IAC ? PARSE_COMMAND : PARSE_AFTER_RETURN;
        }
        /* The Return key arrives as CR LF or CR NUL. */
        return byte != IAC && !(state == PARSE_AFTER_RETURN && (byte == '\n' || byte == '\0'));
    }
}

static bool would_block(void)
{
    return errno == EAGAIN || errno == EINTR;
}

static void fill_input(Caller *caller)
{
    const ssize_t size = recv(caller->socket, caller->input, sizeof caller->input, 0);
    caller->has_sent_all = size == 0 || (size < 0 && !would_block());
    caller->input_start = caller->input_end = 0;
    for (ssize_t i = 0; i < size; i++) {
        if (parse(caller, caller->input[i])) {
            caller->input[caller->input_end++] = caller->input[i];
        }
    }
}

static void offer_input(Telnet *telnet, uint32_t line)
{
    Caller *caller = &telnet->callers[line];
    if (caller->input_start == caller->input_end && !caller->has_sent_all) {
        fill_input(caller);
    }
    while (
        caller->input_start < caller->input_end &&
        machine_input(telnet->machine, INPUT_LINE_BYTE, line, caller->input[caller->input_start])) {
        caller->input_start++;
    }
    caller->is_leaving |= caller->has_sent_all;
}

static void send_output(Caller *caller)
{
    if (caller->output_size == 0) {
        return;
    }
    const ssize_t sent = send(caller->socket, caller->output, caller->output_size, MSG_NOSIGNAL);
    if (sent > 0) {
        caller->output_size -= (size_t)sent;
        memmove(caller->output, caller->output + sent, caller->output_size);
    } else if (!would_block()) {
        caller->is_leaving = true;
    }
}

static void hang_up(Caller *caller)
{
    if (caller->socket >= 0) {
        close(caller->socket);
    }
    free(caller->output);
    *caller = (Caller){.socket = -1};
}

/* Only news wakes the poller, so that input which the guest is slow to take keeps nobody awake. */
static bool watch(const Telnet *telnet, int socket)
{
    struct epoll_event event = {.events = EPOLLIN | EPOLLET};
    return epoll_ctl(telnet->poller, EPOLL_CTL_ADD, socket, &event) == 0;
}

void telnet_answer(Telnet *telnet, int socket)
{
    static const char busy[] = "All lines are in use.\r\n";
    static const uint8_t offer[] = {IAC, WILL, TELOPT_ECHO, IAC, WILL, TELOPT_SGA};
    const uint32_t lines = hardware_line_count(telnet->machine->hardware);
    Caller *caller = telnet->callers;
    while (caller < telnet->callers + lines && caller->socket >= 0) {
        caller++;
    }
    uint8_t *output = caller < telnet->callers + lines ? malloc(OUTPUT_LIMIT) : NULL;
    if (output == NULL || !watch(telnet, socket)) {
        send(socket, busy, sizeof busy - 1, MSG_NOSIGNAL);
        close(socket);
        free(output);
        return;
    }
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    *caller = (Caller){.socket = socket, .output = output};
    queue(caller, offer, sizeof offer);
}

/* The machine's carrier may differ from the truth after a restore, too. */
static void update_carrier(Telnet *telnet, uint32_t line)
{
    const bool connected = telnet->callers[line].socket >= 0;
    if (hardware_line_has_carrier(telnet->machine->hardware, line) != connected) {
        machine_input(telnet->machine, INPUT_LINE_CARRIER, line, connected);
    }
}

static void serve_lines(Telnet *telnet)
{
    for (uint32_t line = 0; line < LINE_COUNT; line++) {
        Caller *caller = &telnet->callers[line];
        update_carrier(telnet, line);
        if (caller->socket >= 0) {
            offer_input(telnet, line);
            send_output(caller);
        }
        if (caller->is_leaving) {
            hang_up(caller);
            update_carrier(telnet, line);
        }
    }
}

void telnet_service(Telnet *telnet)
{
    struct epoll_event events[LINE_COUNT + 1];
    const bool has_news = epoll_wait(telnet->poller, events, LINE_COUNT + 1, 0) > 0;
    serve_lines(telnet);
    if (has_news) {
        const int flags = SOCK_NONBLOCK | SOCK_CLOEXEC;
        for (int socket; (socket = accept4(telnet->socket, NULL, NULL, flags)) >= 0;) {
            telnet_answer(telnet, socket);
        }
        serve_lines(telnet);
    }
}

static bool start_listening(Telnet *telnet, uint16_t port)
{
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    telnet->socket = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    const bool listens =
        telnet->socket >= 0 &&
        setsockopt(telnet->socket, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(telnet->socket, (struct sockaddr *)&address, size) == 0 &&
        listen(telnet->socket, 2 * LINE_COUNT) == 0 &&
        getsockname(telnet->socket, (struct sockaddr *)&address, &size) == 0 &&
        watch(telnet, telnet->socket);
    telnet->port = ntohs(address.sin_port);
    return listens;
}

Telnet *telnet_create_unreachable(Machine *machine, Error *error)
{
    Telnet *telnet = calloc(1, sizeof *telnet);
    const int poller = telnet != NULL ? epoll_create1(EPOLL_CLOEXEC) : -1;
    if (poller < 0) {
        fail(error, "the host has no room for the terminal lines: %s", strerror(errno));
        free(telnet);
        return NULL;
    }
    telnet->machine = machine;
    telnet->poller = poller;
    telnet->socket = -1;
    for (uint32_t line = 0; line < LINE_COUNT; line++) {
        telnet->callers[line].socket = -1;
    }
    telnet->listener = (TerminalListener){
        .context = telnet, .line_output = line_output, .line_hung_up = line_hung_up};
    hardware_listen(machine->hardware, &telnet->listener);
    hardware_add_lines(machine->hardware, 8, error);
    return telnet;
}

Telnet *telnet_create(Machine *machine, uint16_t port, Error *error)
{
    Telnet *telnet = telnet_create_unreachable(machine, error);
    if (telnet != NULL && !start_listening(telnet, port)) {
        fail(error, "cannot listen on 127.0.0.1 port %u: %s; choose another port", port,
             strerror(errno));
        telnet_destroy(telnet);
        return NULL;
    }
    return telnet;
}

void telnet_destroy(Telnet *telnet)
{
    if (telnet == NULL) {
        return;
    }
    hardware_unlisten(telnet->machine->hardware, &telnet->listener);
    for (uint32_t line = 0; line < LINE_COUNT; line++) {
        send_output(&telnet->callers[line]);
        hang_up(&telnet->callers[line]);
    }
    if (telnet->socket >= 0) {
        close(telnet->socket);
    }
    close(telnet->poller);
    free(telnet);
}

uint16_t telnet_port(const Telnet *telnet)
{
    return telnet->port;
}

void telnet_watch(const Telnet *telnet, Poller *poller)
{
    poller_add(poller, telnet->poller, READY_TO_READ);
}

int telnet_descriptor(const Telnet *telnet)
{
    return telnet->poller;
}

void telnet_mute(Telnet *telnet, bool muted)
{
    telnet->muted = muted;
}
