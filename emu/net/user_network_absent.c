/* Stands in for user_network.c in a build without libslirp. */
#include "emu/net/ethernet_back_end.h"

bool user_network_open(EthernetBackEnd *back_end, const NetworkSpec *spec, FrameSink sink,
                       Error *error)
{
    (void)back_end;
    (void)spec;
    (void)sink;
    return fail(error, "this starvax was built without libslirp; build it with that, or use udp=");
}
