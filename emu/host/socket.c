#include "emu/host/socket.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <string.h>
#include <strings.h>
#include <sys/socket.h>

enum { BACKLOG = 64 };

static struct sockaddr_in address_of(Endpoint endpoint)
{
    return (struct sockaddr_in){.sin_family = AF_INET,
                                .sin_port = htons(endpoint.port),
                                .sin_addr.s_addr = htonl(endpoint.address)};
}

static void turn_on(int descriptor, int level, int option)
{
    setsockopt(descriptor, level, option, &(int){1}, sizeof(int));
}

/* Passes the descriptor on if `is_good`, and else closes it. */
static int keep_if(bool is_good, int descriptor)
{
    if (!is_good) {
        host_file_close(descriptor);
    }
    return is_good ? descriptor : -1;
}

static int never_waiting(int descriptor)
{
    return keep_if(descriptor >= 0 && fcntl(descriptor, F_SETFL, O_NONBLOCK) == 0 &&
                       fcntl(descriptor, F_SETFD, FD_CLOEXEC) == 0,
                   descriptor);
}

static int as_call(int descriptor)
{
    if (descriptor >= 0) {
        turn_on(descriptor, IPPROTO_TCP, TCP_NODELAY);
        turn_on(descriptor, SOL_SOCKET, SO_OOBINLINE);
    }
    return descriptor;
}

static bool bind_to(int descriptor, Endpoint local)
{
    const struct sockaddr_in address = address_of(local);
    return bind(descriptor, (const struct sockaddr *)&address, sizeof address) == 0;
}

static bool connect_to(int descriptor, Endpoint peer)
{
    const struct sockaddr_in address = address_of(peer);
    return connect(descriptor, (const struct sockaddr *)&address, sizeof address) == 0 ||
           errno == EINPROGRESS;
}

bool host_find_address(const char *name, uint32_t *address, Error *error)
{
    struct sockaddr_in found;
    if (inet_pton(AF_INET, strcasecmp(name, "localhost") == 0 ? "127.0.0.1" : name,
                  &found.sin_addr) != 1) {
        struct addrinfo *answers;
        const int status =
            getaddrinfo(name, NULL, &(struct addrinfo){.ai_family = AF_INET}, &answers);
        if (status != 0) {
            return fail(error, "cannot find the host %s: %s", name, gai_strerror(status));
        }
        memcpy(&found, answers->ai_addr, sizeof found);
        freeaddrinfo(answers);
    }
    *address = ntohl(found.sin_addr.s_addr);
    return true;
}

int host_socket_listen(Endpoint *local)
{
    const int descriptor = never_waiting(socket(AF_INET, SOCK_STREAM, 0));
    if (descriptor < 0) {
        return -1;
    }
    turn_on(descriptor, SOL_SOCKET, SO_REUSEADDR);
    turn_on(descriptor, SOL_SOCKET, SO_OOBINLINE);
    struct sockaddr_in address = address_of(*local);
    socklen_t size = sizeof address;
    const bool listens = bind_to(descriptor, *local) && listen(descriptor, BACKLOG) == 0 &&
                         getsockname(descriptor, (struct sockaddr *)&address, &size) == 0;
    local->port = ntohs(address.sin_port);
    return keep_if(listens, descriptor);
}

int host_socket_accept(int listener)
{
    return as_call(never_waiting(accept(listener, NULL, NULL)));
}

int host_socket_connect(Endpoint peer)
{
    const int descriptor = as_call(never_waiting(socket(AF_INET, SOCK_STREAM, 0)));
    return keep_if(descriptor >= 0 && connect_to(descriptor, peer), descriptor);
}

int host_socket_error(int descriptor)
{
    int cause = 0;
    socklen_t size = sizeof cause;
    return getsockopt(descriptor, SOL_SOCKET, SO_ERROR, &cause, &size) == 0 ? cause : errno;
}

int host_socket_datagrams(Endpoint local, Endpoint peer)
{
    const int descriptor = never_waiting(socket(AF_INET, SOCK_DGRAM, 0));
    return keep_if(descriptor >= 0 && bind_to(descriptor, local) && connect_to(descriptor, peer),
                   descriptor);
}

TransferResult host_socket_receive(int descriptor, void *bytes, size_t size, size_t *count)
{
    return host_file_read(descriptor, bytes, size, count);
}

TransferResult host_socket_send(int descriptor, const void *bytes, size_t size, size_t *count)
{
    const ssize_t sent = send(descriptor, bytes, size, MSG_NOSIGNAL);
    *count = sent > 0 ? (size_t)sent : 0;
    if (sent >= 0) {
        return TRANSFER_DONE;
    }
    return errno == EAGAIN || errno == EINTR ? TRANSFER_NOT_NOW : TRANSFER_FAILED;
}

bool host_socket_has_urgent(int descriptor)
{
    struct pollfd watched = {.fd = descriptor, .events = POLLPRI};
    return poll(&watched, 1, 0) > 0 && (watched.revents & POLLPRI) != 0;
}
