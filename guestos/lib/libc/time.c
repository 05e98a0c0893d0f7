/* Clocks and sleeping. */
#include <time.h>
#include <unistd.h>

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

clock_t clock(void)
{
    struct rusage used;
    getrusage(RUSAGE_SELF, &used);
    return (used.ru_utime.tv_sec + used.ru_stime.tv_sec) * CLOCKS_PER_SEC +
           (used.ru_utime.tv_usec + used.ru_stime.tv_usec) / (1000000 / CLOCKS_PER_SEC);
}
