#include "vax/timer.h"

/* The register counts hundredths of a second from this on 1 January. Less means it lost power. */
#define TODR_NEW_YEAR 0x10000000U
#define DAY (24 * 60 * 60)
#define HALF_A_YEAR (183 * DAY)

void timer_start(void)
{
    mtpr(PR_NICR, -TICK_MICROSECONDS);
    mtpr(PR_ICCS, ICCS_RUN | ICCS_TRANSFER | ICCS_ENABLE | ICCS_INTERRUPT | ICCS_ERROR);
}

int timer_microseconds(void)
{
    int elapsed = TICK_MICROSECONDS + (int32_t)mfpr(PR_ICR);
    if (mfpr(PR_ICCS) & ICCS_INTERRUPT) {
        return TICK_MICROSECONDS - 1;
    }
    return MAX(0, MIN(elapsed, TICK_MICROSECONDS - 1));
}

/* Every fourth year from 1972 is a leap year, for as long as 32 bits last. */
static time_t start_of_year(time_t when)
{
    time_t start = 0;
    for (int year = 1970;; year++) {
        time_t length = (year % 4 == 0 ? 366 : 365) * DAY;
        if (when - start < length) {
            return start;
        }
        start += length;
    }
}

time_t todr_read(time_t hint)
{
    uint32_t count = mfpr(PR_TODR);
    if (count < TODR_NEW_YEAR) {
        return hint;
    }
    time_t into_year = (time_t)((count - TODR_NEW_YEAR) / 100);
    time_t now = start_of_year(hint) + into_year;
    if (now < hint - HALF_A_YEAR) {
        now = start_of_year(hint + HALF_A_YEAR) + into_year;
    }
    return now;
}

void todr_write(time_t now)
{
    mtpr(PR_TODR, TODR_NEW_YEAR + (uint32_t)(now - start_of_year(now)) * 100);
}
