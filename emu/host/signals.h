/* Signals as news on a descriptor, so that they are acted on between instructions. */
#ifndef EMU_HOST_SIGNALS_H
#define EMU_HOST_SIGNALS_H

#include <stdbool.h>

typedef enum SignalKind {
    SIGNAL_INTERRUPT = 1, /* SIGINT */
    SIGNAL_END = 2,       /* SIGTERM, or SIGHUP unless nohup asks that it end nothing */
    SIGNAL_CONTINUE = 4,  /* SIGCONT, as after `fg` */
} SignalKind;

typedef struct Signals Signals;

/*
 * Starts to catch them; a process has one of these at a time. From now on a lost reader is an
 * error of the write, not the process's end. Call it before any library starts a thread.
 * NULL, with errno, on failure.
 */
Signals *signals_open(void);

/* Drops those that are pending, and lets later ones act as they did before. Accepts NULL. */
void signals_close(Signals *signals);

/* Is ready to read while any is pending. */
int signals_descriptor(const Signals *signals);

/* Takes those that have come, as a sum of SignalKind. */
unsigned signals_take(Signals *signals);

/* Whether SIGNAL_END is pending. It takes nothing. */
bool signals_end_is_pending(const Signals *signals);

#endif
