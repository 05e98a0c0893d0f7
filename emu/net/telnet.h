/* The host's end of the DZ11: a telnet port on loopback, whose callers get the first free line. */
#ifndef EMU_NET_TELNET_H
#define EMU_NET_TELNET_H

#include "emu/host/poller.h"
#include "emu/machine/machine.h"

typedef struct Telnet Telnet;

/* Listens on 127.0.0.1 and adds the DZ11 to the machine. Port 0 means any that is free. */
Telnet *telnet_create(Machine *machine, uint16_t port, Error *error);

/* The same with no port: its only callers are those given to telnet_answer(). */
Telnet *telnet_create_unreachable(Machine *machine, Error *error);

/* Takes over a connected socket that does not block, and gives it a line or turns it away. */
void telnet_answer(Telnet *telnet, int socket);

/* Before the machine is destroyed. */
void telnet_destroy(Telnet *telnet);

uint16_t telnet_port(const Telnet *telnet);

/* Adds the sockets that would give telnet_service() something to do. */
void telnet_watch(const Telnet *telnet, Poller *poller);

/* Becomes readable when a caller has something for telnet_service(). */
int telnet_descriptor(const Telnet *telnet);

/*
 * Answers calls, sends what the guest wrote, and offers the machine what was typed. It never
 * blocks. Call it between runs, often, but not while the past is being repeated.
 */
void telnet_service(Telnet *telnet);

/* While muted, as when the past is being repeated, callers hear nothing from the guest. */
void telnet_mute(Telnet *telnet, bool muted);

#endif
