/* The host's end of the Ethernet: it carries frames between the machine and a back end. */
#ifndef EMU_NET_NETWORK_H
#define EMU_NET_NETWORK_H

#include "emu/host/poller.h"
#include "emu/machine/machine.h"
#include "emu/net/network_spec.h"

#define ETHERNET_DEVICE "xu0"

typedef struct Network Network;

/*
 * Opens the back end, and plugs the controller in unless the machine has it already, in which case
 * it keeps its address. NULL, with the machine unchanged, on failure.
 */
Network *network_create(Machine *machine, const NetworkSpec *spec, Error *error);

/* Before the machine is destroyed. Accepts NULL. */
void network_destroy(Network *network);

/* Adds the sockets that would give network_service() something to do. */
void network_watch(const Network *network, Poller *poller);

/*
 * The first lets the back end do its work, and then does as the second, which offers the machine
 * the frames that wait for it. Call them between runs, but not while the past is being repeated.
 */
void network_service(Network *network);
void network_deliver(Network *network);

bool network_has_frames(const Network *network);

/* While muted, as when the past is being repeated, nothing that the guest sends goes anywhere. */
void network_mute(Network *network, bool muted);

#endif
