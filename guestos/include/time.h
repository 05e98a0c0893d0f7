/* Clocks and the calendar. Local time is UTC. */
#ifndef GUEST_TIME_H
#define GUEST_TIME_H

#include <stddef.h>

/* The kernel charges processor time by the tick. */
#define CLOCKS_PER_SEC 100L

typedef long clock_t;
typedef int time_t; /* as in <sys/types.h> */

struct tm {
    int tm_sec;
    int tm_min;
    int tm_hour;
    int tm_mday;
    int tm_mon;  /* from 0 */
    int tm_year; /* from 1900 */
    int tm_wday; /* from Sunday */
    int tm_yday; /* from 0 */
    int tm_isdst;
};

clock_t clock(void);
time_t time(time_t *result); /* NOLINT(readability-redundant-declaration) */
double difftime(time_t end, time_t start);
/* Brings the fields into their ranges. Returns -1 outside December 1901 to January 2038. */
time_t mktime(struct tm *date);

/* The next call overwrites what these four return. */
struct tm *gmtime(const time_t *when);
struct tm *localtime(const time_t *when);
char *asctime(const struct tm *date);
char *ctime(const time_t *when);

/* Knows C99's conversions. */
size_t strftime(char *text, size_t size, const char *format, const struct tm *date);

#ifndef __STRICT_ANSI__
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

#endif
