/* Sleeping until one of several descriptors is ready. A poller is filled afresh for each wait. */
#ifndef EMU_HOST_POLLER_H
#define EMU_HOST_POLLER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { POLLER_CAPACITY = 512 };

/* An end or an error counts as whichever was asked for, since the call would not wait. */
typedef enum Readiness { READY_TO_READ = 1, READY_TO_WRITE = 2 } Readiness;

/* Starts with a `count` of zero. */
typedef struct Poller {
    size_t count;
    struct {
        int descriptor;
        uint8_t wanted;
        uint8_t found;
    } entries[POLLER_CAPACITY];
} Poller;

/* `wanted` is a sum of Readiness. A descriptor of -1, or one past the capacity, is left out. */
void poller_add(Poller *poller, int descriptor, unsigned wanted);

/* Waits at most that long, and returns whether any is ready. A signal may end the wait early.
 * The plain POSIX form rounds up to milliseconds. */
bool poller_wait(Poller *poller, uint64_t nanoseconds);

/* What the last wait found for a descriptor, as a sum of Readiness. */
unsigned poller_found(const Poller *poller, int descriptor);

/* The three steps for one descriptor. */
bool host_wait_for(int descriptor, unsigned wanted, uint64_t nanoseconds);

/* Whether a pipe's reader has left, or a terminal has been closed. */
bool host_has_hung_up(int descriptor);

#endif
