/* Clocks, sleeping and the calendar. */
#include <stdbool.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#define SECONDS_PER_DAY (24 * 60 * 60)

time_t time(time_t *result)
{
    struct timeval now;
    gettimeofday(&now, NULL);
    if (result != NULL) {
        *result = now.tv_sec;
    }
    return now.tv_sec;
}

uint32_t milliseconds_now(void)
{
    struct timeval now;
    gettimeofday(&now, NULL);
    return (uint32_t)now.tv_sec * 1000 + now.tv_usec / 1000;
}

void alarm(int seconds)
{
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_sec = seconds}, NULL);
}

/* Both sleeps end early when a signal is caught. */
void sleep(int seconds)
{
    select(0, NULL, NULL, NULL, &(struct timeval){.tv_sec = seconds});
}

void sleep_milliseconds(int milliseconds)
{
    select(0, NULL, NULL, NULL, &(struct timeval){milliseconds / 1000, milliseconds % 1000 * 1000});
}

static bool is_leap(int year)
{
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

static int days_in_month(int year, int month)
{
    static const char days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return days[month] + (month == 1 && is_leap(year));
}

void format_date(time_t when, char text[DATE_SIZE])
{
    static const char weekdays[] = "ThuFriSatSunMonTueWed"; /* 1970 began on a Thursday */
    static const char months[] = "JanFebMarAprMayJunJulAugSepOctNovDec";
    const int second = (uint32_t)when % SECONDS_PER_DAY;
    int day = (uint32_t)when / SECONDS_PER_DAY;
    const int weekday = day % 7;

    int year = 1970, month = 0;
    for (; day >= 365 + is_leap(year); year++) {
        day -= 365 + is_leap(year);
    }
    for (; day >= days_in_month(year, month); month++) {
        day -= days_in_month(year, month);
    }
    snprintf(text, DATE_SIZE, "%.3s %.3s %2d %02d:%02d:%02d %d", &weekdays[3 * weekday],
             &months[3 * month], day + 1, second / 3600, second / 60 % 60, second % 60, year);
}
