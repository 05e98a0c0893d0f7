/* The calendar, in UTC. */
#ifndef GUEST_TIME_H
#define GUEST_TIME_H

#include <sys/time.h>

#define DATE_SIZE sizeof "Sun Jun  1 00:00:00 1986"

/* Writes the date in the form shown above. */
void format_date(time_t when, char text[DATE_SIZE]);

static inline int milliseconds_in(struct timeval span)
{
    return span.tv_sec * 1000 + span.tv_usec / 1000;
}

/* A clock for measuring intervals: only differences of its values mean anything. */
uint32_t milliseconds_now(void);

#endif
