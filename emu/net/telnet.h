/* The host's end of the terminal lines: ports that answer calls, and lines that make them. */
#ifndef EMU_NET_TELNET_H
#define EMU_NET_TELNET_H

#include "emu/host/poller.h"
#include "emu/host/socket.h"
#include "emu/machine/machine.h"

typedef struct Telnet Telnet;

/* In place of a line's number: the lowest free one that has no route of its own; the console. */
enum { ROUTE_ANY_LINE = 1000, ROUTE_CONSOLE };

typedef struct LineRoute {
    uint32_t line;
    Endpoint endpoint;
    bool is_raw;        /* plain TCP, without telnet's protocol */
    bool waits_for_dtr; /* an outgoing call is made only while the guest holds the line open */
} LineRoute;

/* Adds the DZ11 to the machine, and listens for it on 127.0.0.1. Port 0 means any that is free. */
Telnet *telnet_create(Machine *machine, uint16_t port, Error *error);

/* Has no port, and adds nothing to the machine. */
Telnet *telnet_create_unreachable(Machine *machine, Error *error);

/* Before the machine is destroyed. Accepts NULL. */
void telnet_destroy(Telnet *telnet);

/* Answers calls at the route's endpoint, whose port is written back, in place of any earlier
 * route of that line. The console's callers find what it printed last, while nobody listened. */
bool telnet_listen(Telnet *telnet, LineRoute *route, Error *error);

/* Makes a numbered line call the route's endpoint, and call again each second while that fails. */
bool telnet_dial(Telnet *telnet, const LineRoute *route, Error *error);

/* Drops the route of a line, and its call. ROUTE_ANY_LINE drops all but the console's. */
void telnet_drop_route(Telnet *telnet, uint32_t line);

/* Takes over a connected socket that does not block, and gives it a line or turns it away. */
void telnet_answer(Telnet *telnet, int socket);

/* The port for ROUTE_ANY_LINE, or 0. */
uint16_t telnet_port(const Telnet *telnet);

/* Whether the console has a route, and whether somebody is connected to it. */
bool telnet_serves_console(const Telnet *telnet);
bool telnet_console_has_caller(const Telnet *telnet);

/* Adds the sockets that would give telnet_service() something to do. */
void telnet_watch(const Telnet *telnet, Poller *poller);

/*
 * Answers and makes calls, sends what the guest wrote, and offers the machine what was typed. It
 * never blocks. Call it between runs, often, but not while the past is being repeated.
 */
void telnet_service(Telnet *telnet);

/* While muted, as when the past is being repeated, callers hear nothing from the guest. */
void telnet_mute(Telnet *telnet, bool muted);

#endif
