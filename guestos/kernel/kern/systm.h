/*
 * The services that every part of the kernel uses.
 *
 * The kernel is not preempted: a process leaves the processor only by sleeping or on its way back
 * to user mode. So only data that an interrupt also touches needs a raised IPL. A kernel stack is
 * 3 KB and must have room for a page fault: keep locals small.
 */
#ifndef KERN_SYSTM_H
#define KERN_SYSTM_H

#include "vax/cpu.h"

#include <errno.h>
#include <stddef.h>
#include <sys/time.h>

#define UNUSED __attribute__((unused))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define ROUND_UP(value, power_of_two) (((value) + (power_of_two)-1) & ~((power_of_two)-1))

/*
 * A system call gets its arguments, already copied in, and returns 0 or an errno. After 0 the
 * program sees result[0] in R0 and result[1] in R1; they start as 0 and as the old R1.
 */
typedef int SystemCall(const void *arguments, int32_t *result);

#define ERESTART (-1)    /* run the signal's handler, then the system call again */
#define EJUSTRETURN (-2) /* the system call has set the registers itself */

/* The greatest power of two that is not above a positive number. */
INLINE int32_t power_of_two_below(int32_t number)
{
    while (number & (number - 1)) {
        number &= number - 1;
    }
    return number;
}

/* The priority that a sleeper wakes with. Lower is more urgent. */
enum {
    PSWP = 0,
    PINOD = 10,
    PRIBIO = 20,
    PZERO = 25, /* sleeps above this may be long, so they invite the swapper */
    PPIPE = 26,
    PTTYIN = 28,
    PTTYOUT = 29,
    PWAIT = 30,
    PLOCK = 35,
    PSLEP = 40,
    PUSER = 50,
    MAXPRI = 127,
};

/*
 * Gives the processor up until wakeup(channel). The IPL drops meanwhile and is then restored, so
 * testing a condition and sleeping at a raised IPL loses no wakeup. Test again after waking. The
 * channel is an address in system space; the process may be swapped out while it sleeps.
 */
void sleep(const volatile void *channel, int priority);

/* The same, but a signal ends it. Returns 0, or EINTR or ERESTART for the system call to return. */
int sleep_interruptibly(const volatile void *channel, int priority);

/* Makes all that sleep on the channel runnable. Interrupts may call it. */
void wakeup(const volatile void *channel);

/* Calls `function(argument)` at IPL_SOFTCLOCK after that many ticks. Interrupts may call both. */
void timeout(void (*function)(void *), void *argument, int ticks);
void untimeout(void (*function)(void *), void *argument);

/* The ticks that cover an interval, at most INT32_MAX. */
int timeval_to_ticks(const struct timeval *interval);

extern volatile struct timeval time;
extern volatile uint32_t ticks_since_boot;
extern char lbolt; /* woken once a second */

/* These three return 0 or EFAULT. They may sleep in a page fault. */
int copyin(const void *user, void *kernel, size_t length);
int copyout(const void *kernel, void *user, size_t length);

/* Also ENAMETOOLONG. `length`, which may be NULL, gets the bytes copied, with the NUL. */
int copyinstr(const char *user, char *kernel, size_t size, size_t *length);

/* Whether the current process may read, or write, all of these bytes. */
bool useracc(const void *user, size_t length, bool write);

/* Prints on the console and into the message buffer. Knows %c, %d, %s, %u, %x and %o. */
__attribute__((format(printf, 1, 2))) void printf(const char *format, ...);
__attribute__((format(printf, 1, 2), noreturn)) void panic(const char *format, ...);

#endif
