#include "emu/net/telnet.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/dev/hardware.h"
#include "emu/host/clock.h"
#include "emu/net/connection.h"
#include "emu/net/telnet_protocol.h"

/* The lines' stations come first. The last station has only a port, which it shares out. */
enum { CONSOLE = LINE_COUNT, SHARED, STATION_COUNT };
enum { BACKLOG_SIZE = 32 * 1024, NANOSECONDS_BETWEEN_CALLS = 1000 * 1000 * 1000 };

typedef enum RouteKind { NO_ROUTE, ANSWERS, DIALS } RouteKind;

/* The host's end of one line. */
typedef struct Station {
    RouteKind kind;
    LineRoute route;
    int socket;         /* that listens, or whose call is not yet answered; else -1 */
    uint64_t next_call; /* by host_now() */
    Connection *connection;
    bool guest_hung_up;
} Station;

struct Telnet {
    Machine *machine;
    TerminalListener listener;
    bool muted;
    Station stations[STATION_COUNT];
    uint8_t backlog[BACKLOG_SIZE]; /* a ring of the console's output while it has no caller */
    uint64_t backlog_total;
};

/* From the guest */

static void line_output(void *context, uint32_t line, uint8_t byte)
{
    const Telnet *telnet = context;
    const Station *station = &telnet->stations[line];
    if (!telnet->muted && station->connection != NULL && !station->guest_hung_up) {
        connection_put(station->connection, byte);
    }
}

static void console_output(void *context, uint8_t byte)
{
    Telnet *telnet = context;
    if (telnet_console_has_caller(telnet)) {
        line_output(telnet, CONSOLE, byte);
    } else if (telnet_serves_console(telnet) && !telnet->muted) {
        telnet->backlog[telnet->backlog_total++ % BACKLOG_SIZE] = byte;
    }
}

static void line_hung_up(void *context, uint32_t line)
{
    Telnet *telnet = context;
    Station *station = &telnet->stations[line];
    station->guest_hung_up |= !telnet->muted && station->connection != NULL;
}

/* Starting and ending calls */

static void hang_up(Station *station)
{
    connection_destroy(station->connection);
    station->connection = NULL;
    station->guest_hung_up = false;
}

static void send_backlog(Telnet *telnet)
{
    const uint64_t total = telnet->backlog_total;
    telnet->backlog_total = 0;
    for (uint64_t i = total > BACKLOG_SIZE ? total - BACKLOG_SIZE : 0; i < total; i++) {
        line_output(telnet, CONSOLE, telnet->backlog[i % BACKLOG_SIZE]);
    }
}

/* The station that gets a call to the port of `called`, or NULL. */
static Station *free_station(Telnet *telnet, Station *called)
{
    if (called != &telnet->stations[SHARED]) {
        return called->connection == NULL ? called : NULL;
    }
    for (uint32_t line = 0; line < hardware_line_count(telnet->machine->hardware); line++) {
        Station *station = &telnet->stations[line];
        if (station->kind == NO_ROUTE && station->connection == NULL) {
            return station;
        }
    }
    return NULL;
}

static void answer(Telnet *telnet, Station *called, int socket)
{
    static const char busy[] = "All lines are in use.\r\n";
    Station *station = free_station(telnet, called);
    if (station == NULL) {
        host_socket_send(socket, busy, sizeof busy - 1, &(size_t){0});
        host_file_close(socket);
        return;
    }
    station->connection =
        connection_create(socket, called->route.is_raw ? CONNECTION_RAW : CONNECTION_ANSWERED);
    if (station == &telnet->stations[CONSOLE]) {
        send_backlog(telnet);
    }
}

void telnet_answer(Telnet *telnet, int socket)
{
    answer(telnet, &telnet->stations[SHARED], socket);
}

/* Returns whether anybody called. */
static bool answer_calls(Telnet *telnet, Station *station)
{
    bool any = false;
    /* A look costs the host much less than an accept() that finds nobody. */
    while (host_wait_for(station->socket, READY_TO_READ, 0)) {
        const int socket = host_socket_accept(station->socket);
        if (socket < 0) {
            break;
        }
        answer(telnet, station, socket);
        any = true;
    }
    return any;
}

static void dial(Station *station)
{
    if (station->socket < 0 && host_now() >= station->next_call) {
        station->next_call = host_now() + NANOSECONDS_BETWEEN_CALLS;
        station->socket = host_socket_connect(station->route.endpoint);
    }
    if (station->socket < 0 || !host_wait_for(station->socket, READY_TO_WRITE, 0)) {
        return;
    }
    if (host_socket_error(station->socket) == 0) {
        station->connection = connection_create(
            station->socket, station->route.is_raw ? CONNECTION_RAW : CONNECTION_DIALLED);
    } else {
        host_file_close(station->socket);
    }
    station->socket = -1;
}

static bool wants_to_dial(const Telnet *telnet, uint32_t line)
{
    const Station *station = &telnet->stations[line];
    if (station->kind != DIALS || station->connection != NULL) {
        return false;
    }
    return station->socket >= 0 || !station->route.waits_for_dtr ||
           hardware_line_is_ready(telnet->machine->hardware, line);
}

/* Serving */

/* The machine's carrier may differ from the truth after a restore, too. */
static void update_carrier(Telnet *telnet, uint32_t line)
{
    const bool connected = telnet->stations[line].connection != NULL;
    if (line != CONSOLE &&
        hardware_line_has_carrier(telnet->machine->hardware, line) != connected) {
        machine_input(telnet->machine, INPUT_LINE_CARRIER, line, connected);
    }
}

static bool offer(Telnet *telnet, uint32_t line, uint8_t byte)
{
    return line == CONSOLE ? machine_input(telnet->machine, INPUT_CONSOLE, 0, byte)
                           : machine_input(telnet->machine, INPUT_LINE_BYTE, line, byte);
}

static void serve_lines(Telnet *telnet)
{
    for (uint32_t line = 0; line <= CONSOLE; line++) {
        Station *station = &telnet->stations[line];
        if (wants_to_dial(telnet, line)) {
            dial(station);
        }
        update_carrier(telnet, line);
        if (station->connection == NULL) {
            continue;
        }
        connection_transfer(station->connection);
        uint8_t byte;
        while (connection_peek(station->connection, &byte) && offer(telnet, line, byte)) {
            connection_advance(station->connection);
        }
        if (station->guest_hung_up || connection_has_ended(station->connection)) {
            hang_up(station);
            update_carrier(telnet, line);
        }
    }
}

void telnet_service(Telnet *telnet)
{
    serve_lines(telnet);
    bool has_new_caller = false;
    for (size_t i = 0; i < STATION_COUNT; i++) {
        if (telnet->stations[i].kind == ANSWERS) {
            has_new_caller |= answer_calls(telnet, &telnet->stations[i]);
        }
    }
    if (has_new_caller) {
        serve_lines(telnet);
    }
}

void telnet_watch(const Telnet *telnet, Poller *poller)
{
    for (size_t i = 0; i < STATION_COUNT; i++) {
        const Station *station = &telnet->stations[i];
        poller_add(poller, station->socket,
                   station->kind == DIALS ? READY_TO_WRITE : READY_TO_READ);
        if (station->connection != NULL) {
            connection_watch(station->connection, poller);
        }
    }
}

/* Routes */

static Station *station_of(Telnet *telnet, uint32_t line)
{
    if (line == ROUTE_ANY_LINE || line == ROUTE_CONSOLE) {
        return &telnet->stations[line == ROUTE_CONSOLE ? CONSOLE : SHARED];
    }
    return line < LINE_COUNT ? &telnet->stations[line] : NULL;
}

static void clear_station(Station *station)
{
    hang_up(station);
    host_file_close(station->socket);
    *station = (Station){.socket = -1};
}

static Station *take_station(Telnet *telnet, const LineRoute *route, Error *error)
{
    Station *station = station_of(telnet, route->line);
    if (station == NULL) {
        fail(error, "there is no line %u: the last is %d", route->line, LINE_COUNT - 1);
        return NULL;
    }
    if (!route->is_raw && !telnet_protocol_is_built(error)) {
        return NULL;
    }
    clear_station(station);
    return station;
}

bool telnet_listen(Telnet *telnet, LineRoute *route, Error *error)
{
    Station *station = take_station(telnet, route, error);
    if (station == NULL) {
        return false;
    }
    const Endpoint wanted = route->endpoint;
    station->socket = host_socket_listen(&route->endpoint);
    if (station->socket < 0) {
        return fail(error, "cannot listen on %u.%u.%u.%u port %u: %s; choose another port",
                    wanted.address >> 24, wanted.address >> 16 & 0xFF, wanted.address >> 8 & 0xFF,
                    wanted.address & 0xFF, wanted.port, strerror(errno));
    }
    station->kind = ANSWERS;
    station->route = *route;
    return true;
}

bool telnet_dial(Telnet *telnet, const LineRoute *route, Error *error)
{
    if (route->line == ROUTE_ANY_LINE || route->line == ROUTE_CONSOLE) {
        return fail(error, "an outgoing call needs the number of a line");
    }
    Station *station = take_station(telnet, route, error);
    if (station == NULL) {
        return false;
    }
    station->kind = DIALS;
    station->route = *route;
    return true;
}

void telnet_drop_route(Telnet *telnet, uint32_t line)
{
    for (size_t i = 0; i < STATION_COUNT; i++) {
        Station *station = &telnet->stations[i];
        if (station == station_of(telnet, line) || (line == ROUTE_ANY_LINE && i != CONSOLE)) {
            clear_station(station);
        }
    }
}

Telnet *telnet_create_unreachable(Machine *machine, Error *error)
{
    Telnet *telnet = calloc(1, sizeof *telnet);
    if (telnet == NULL) {
        fail(error, "the host has no room for the terminal lines");
        return NULL;
    }
    telnet->machine = machine;
    for (size_t i = 0; i < STATION_COUNT; i++) {
        telnet->stations[i].socket = -1;
    }
    telnet->listener = (TerminalListener){.context = telnet,
                                          .console_output = console_output,
                                          .line_output = line_output,
                                          .line_hung_up = line_hung_up};
    hardware_listen(machine->hardware, &telnet->listener);
    return telnet;
}

Telnet *telnet_create(Machine *machine, uint16_t port, Error *error)
{
    Telnet *telnet = telnet_create_unreachable(machine, error);
    LineRoute route = {.line = ROUTE_ANY_LINE, .endpoint = loopback_port(port)};
    if (telnet == NULL || !telnet_listen(telnet, &route, error) ||
        !hardware_add_lines(machine->hardware, 8, error)) {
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
    for (size_t i = 0; i < STATION_COUNT; i++) {
        clear_station(&telnet->stations[i]);
    }
    free(telnet);
}

uint16_t telnet_port(const Telnet *telnet)
{
    return telnet->stations[SHARED].route.endpoint.port;
}

bool telnet_serves_console(const Telnet *telnet)
{
    return telnet->stations[CONSOLE].kind != NO_ROUTE;
}

bool telnet_console_has_caller(const Telnet *telnet)
{
    return telnet->stations[CONSOLE].connection != NULL;
}

void telnet_mute(Telnet *telnet, bool muted)
{
    telnet->muted = muted;
}
