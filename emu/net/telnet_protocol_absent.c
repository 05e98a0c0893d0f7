/* Stands in for telnet_protocol.c in a build without libtelnet. */
#include "emu/net/telnet_protocol.h"

bool telnet_protocol_is_built(Error *error)
{
    return fail(error, "this starvax was built without telnet; install libtelnet and build again");
}

TelnetProtocol *telnet_protocol_create(bool made_the_call, TelnetSinks sinks)
{
    (void)made_the_call;
    (void)sinks;
    return NULL;
}

void telnet_protocol_destroy(TelnetProtocol *protocol)
{
    (void)protocol;
}

void telnet_protocol_receive(TelnetProtocol *protocol, const uint8_t *bytes, size_t size,
                             bool commands_only)
{
    (void)protocol;
    (void)bytes;
    (void)size;
    (void)commands_only;
}

void telnet_protocol_send(TelnetProtocol *protocol, uint8_t byte)
{
    (void)protocol;
    (void)byte;
}
