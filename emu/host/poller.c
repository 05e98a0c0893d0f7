#include "emu/host/poller.h"

#include <poll.h>
#include <time.h>

#define NANOSECONDS_PER_SECOND UINT64_C(1000000000)
#define LONGEST_WAIT (86400 * NANOSECONDS_PER_SECOND)

static bool wait_on(struct pollfd *watched, size_t count, uint64_t nanoseconds)
{
    nanoseconds = nanoseconds < LONGEST_WAIT ? nanoseconds : LONGEST_WAIT;
#ifdef HOST_POSIX
    return poll(watched, (nfds_t)count, (int)((nanoseconds + 999999) / 1000000)) > 0;
#else
    const struct timespec delay = {.tv_sec = (time_t)(nanoseconds / NANOSECONDS_PER_SECOND),
                                   .tv_nsec = (long)(nanoseconds % NANOSECONDS_PER_SECOND)};
    return ppoll(watched, count, &delay, NULL) > 0;
#endif
}

static struct pollfd request(int descriptor, unsigned wanted)
{
    const int events =
        (wanted & READY_TO_READ ? POLLIN : 0) | (wanted & READY_TO_WRITE ? POLLOUT : 0);
    return (struct pollfd){.fd = descriptor, .events = (short)events};
}

static unsigned readiness(int events)
{
    if (events & (POLLERR | POLLHUP | POLLNVAL)) {
        return READY_TO_READ | READY_TO_WRITE;
    }
    return (events & POLLIN ? READY_TO_READ : 0U) | (events & POLLOUT ? READY_TO_WRITE : 0U);
}

void poller_add(Poller *poller, int descriptor, unsigned wanted)
{
    if (descriptor >= 0 && wanted != 0 && poller->count < POLLER_CAPACITY) {
        poller->entries[poller->count].descriptor = descriptor;
        poller->entries[poller->count].wanted = (uint8_t)wanted;
        poller->entries[poller->count].found = 0;
        poller->count++;
    }
}

bool poller_wait(Poller *poller, uint64_t nanoseconds)
{
    struct pollfd watched[POLLER_CAPACITY];
    const size_t count = poller->count;
    watched[0] = request(-1, 0);
    for (size_t i = 0; i < count; i++) {
        watched[i] = request(poller->entries[i].descriptor, poller->entries[i].wanted);
    }
    const bool any = wait_on(watched, count, nanoseconds);
    for (size_t i = 0; i < count; i++) {
        const unsigned found = any ? readiness(watched[i].revents) : 0;
        poller->entries[i].found = (uint8_t)(found & poller->entries[i].wanted);
    }
    return any;
}

unsigned poller_found(const Poller *poller, int descriptor)
{
    unsigned found = 0;
    for (size_t i = 0; i < poller->count; i++) {
        if (poller->entries[i].descriptor == descriptor) {
            found |= poller->entries[i].found;
        }
    }
    return found;
}

bool host_wait_for(int descriptor, unsigned wanted, uint64_t nanoseconds)
{
    struct pollfd watched = request(descriptor, wanted);
    return wait_on(&watched, 1, nanoseconds);
}

bool host_has_hung_up(int descriptor)
{
    struct pollfd watched = request(descriptor, READY_TO_WRITE);
    return wait_on(&watched, 1, 0) && (watched.revents & (POLLERR | POLLHUP)) != 0;
}
