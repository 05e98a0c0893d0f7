#include "emu/net/network_spec.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Takes `word` if the text starts with it. */
static bool accept(const char **text, const char *word)
{
    const size_t length = strlen(word);
    const bool found = strncmp(*text, word, length) == 0;
    *text += found ? length : 0;
    return found;
}

static bool take_port(const char **text, uint16_t *port)
{
    if (!isdigit((unsigned char)**text)) {
        return false;
    }
    char *end;
    const bool is_hex = (*text)[0] == '0' && tolower((unsigned char)(*text)[1]) == 'x';
    const unsigned long value = strtoul(*text, &end, is_hex ? 16 : 10);
    *text = end;
    *port = (uint16_t)value;
    return value >= 1 && value <= UINT16_MAX;
}

static bool take_ports(const char **text, uint16_t *first, uint16_t *second)
{
    return take_port(text, first) && accept(text, ":") && take_port(text, second);
}

static bool is_at_end(const char *text)
{
    return *text == '\0' || *text == ',';
}

static bool take_forward(const char **text, NetworkSpec *spec, Error *error)
{
    if (spec->forward_count == FORWARD_LIMIT) {
        return fail(error, "at most %d ports can be forwarded", FORWARD_LIMIT);
    }
    PortForward *forward = &spec->forwards[spec->forward_count++];
    const bool has_ports = take_ports(text, &forward->host_port, &forward->guest_port);
    forward->is_udp = accept(text, "/udp");
    return (has_ports && is_at_end(*text)) ||
           fail(error, "write forward=HOSTPORT:GUESTPORT, with ports from 1 to 65535, as in "
                       "forward=2323:23");
}

static bool take_mac(const char **text, uint8_t mac[MAC_SIZE])
{
    for (size_t i = 0; i < MAC_SIZE; i++) {
        if ((i != 0 && !accept(text, ":") && !accept(text, "-")) ||
            !isxdigit((unsigned char)(*text)[0]) || !isxdigit((unsigned char)(*text)[1])) {
            return false;
        }
        mac[i] = (uint8_t)strtoul((const char[]){(*text)[0], (*text)[1], '\0'}, NULL, 16);
        *text += 2;
    }
    return is_at_end(*text) && mac[0] % 2 == 0;
}

static bool take_setting(const char **text, NetworkSpec *spec, Error *error)
{
    const char *start = *text;
    const bool is_user = spec->kind == NETWORK_USER;
    if (is_user && accept(text, "forward=")) {
        return take_forward(text, spec, error);
    }
    if (accept(text, "mac=")) {
        spec->has_mac = true;
        return take_mac(text, spec->mac) ||
               fail(error, "write mac= and six bytes, of which the first is even, as in "
                           "mac=08:00:2b:01:02:03");
    }
    if (is_user && accept(text, "outbound") && is_at_end(*text)) {
        spec->outbound = true;
        return true;
    }
    return fail(error, "\"%.*s\" is no setting of this network; use %s", (int)strcspn(start, ","),
                start, is_user ? "forward=, outbound or mac=" : "mac=");
}

bool network_parse(const char *text, NetworkSpec *spec, Error *error)
{
    *spec = (NetworkSpec){.kind = NETWORK_USER};
    if (accept(&text, "udp=")) {
        spec->kind = NETWORK_UDP;
        if (!take_ports(&text, &spec->local_port, &spec->peer_port) || !is_at_end(text) ||
            spec->local_port == spec->peer_port) {
            return fail(error, "write udp=LOCALPORT:PEERPORT, with two different ports from 1 to "
                               "65535, as in udp=5001:5002");
        }
    } else if (!accept(&text, "user") || !is_at_end(text)) {
        return fail(error, "choose user, or udp=LOCALPORT:PEERPORT; no interface or tap of the "
                           "host can be used");
    }
    while (accept(&text, ",")) {
        if (!take_setting(&text, spec, error)) {
            return false;
        }
    }
    return true;
}
