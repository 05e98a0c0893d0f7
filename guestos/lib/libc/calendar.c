/* Dates, in UTC, and their text. */
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define SECONDS_PER_DAY (24 * 60 * 60)
#define THURSDAY 4 /* 1 January 1970 */

static const char weekdays[][10] = {"Sunday",   "Monday", "Tuesday", "Wednesday",
                                    "Thursday", "Friday", "Saturday"};
static const char months[][10] = {"January",   "February", "March",    "April",
                                  "May",       "June",     "July",     "August",
                                  "September", "October",  "November", "December"};

static int days_in_year(int year)
{
    return 365 + (year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

static int days_in_month(int year, int month)
{
    static const char days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return days[month] + (month == 1 ? days_in_year(year) - 365 : 0);
}

/* The remainder that is never negative. */
static int modulo(int dividend, int divisor)
{
    return (dividend % divisor + divisor) % divisor;
}

static void break_down(time_t when, struct tm *date)
{
    const int second = modulo(when, SECONDS_PER_DAY);
    int day = when / SECONDS_PER_DAY - (when % SECONDS_PER_DAY < 0);
    *date = (struct tm){.tm_sec = second % 60,
                        .tm_min = second / 60 % 60,
                        .tm_hour = second / 3600,
                        .tm_wday = modulo(day + THURSDAY, 7)};
    int year = 1970;
    while (day < 0) {
        day += days_in_year(--year);
    }
    while (day >= days_in_year(year)) {
        day -= days_in_year(year++);
    }
    date->tm_year = year - 1900;
    date->tm_yday = day;
    while (day >= days_in_month(year, date->tm_mon)) {
        day -= days_in_month(year, date->tm_mon++);
    }
    date->tm_mday = day + 1;
}

struct tm *gmtime(const time_t *when)
{
    static struct tm date;
    break_down(*when, &date);
    return &date;
}

struct tm *localtime(const time_t *when)
{
    return gmtime(when);
}

/* The sums are in doubles, which hold them exactly whatever the fields are. */
time_t mktime(struct tm *date)
{
    const int more_years = date->tm_mon / 12 - (date->tm_mon % 12 < 0);
    const double whole_year = 1900.0 + date->tm_year + more_years;
    if (whole_year < 1 || whole_year > 9999) {
        return -1;
    }
    const int year = (int)whole_year, past = year - 1;
    const int days_before_1970 = 719162;
    int days = 365 * past + past / 4 - past / 100 + past / 400 - days_before_1970 - 1;
    for (int month = 0; month < modulo(date->tm_mon, 12); month++) {
        days += days_in_month(year, month);
    }
    const double when =
        ((((double)days + date->tm_mday) * 24 + date->tm_hour) * 60 + date->tm_min) * 60 +
        date->tm_sec;
    if (when < INT_MIN || when > INT_MAX) {
        return -1;
    }
    break_down((time_t)when, date);
    return (time_t)when;
}

double difftime(time_t end, time_t start)
{
    return (double)end - start;
}

static void write_date(const struct tm *date, char text[DATE_SIZE])
{
    snprintf(text, DATE_SIZE, "%.3s %.3s %2d %02d:%02d:%02d %d", weekdays[modulo(date->tm_wday, 7)],
             months[modulo(date->tm_mon, 12)], date->tm_mday, date->tm_hour, date->tm_min,
             date->tm_sec, date->tm_year + 1900);
}

void format_date(time_t when, char text[DATE_SIZE])
{
    struct tm date;
    break_down(when, &date);
    write_date(&date, text);
}

char *asctime(const struct tm *date)
{
    static char text[DATE_SIZE + 1];
    write_date(date, text);
    return strcat(text, "\n");
}

char *ctime(const time_t *when)
{
    return asctime(localtime(when));
}

/* ISO 8601's week belongs to the year that has its Thursday. */
static int iso_week(const struct tm *date, int *year)
{
    *year = date->tm_year + 1900;
    int thursday = date->tm_yday - modulo(date->tm_wday - 1, 7) + 3;
    if (thursday < 0) {
        thursday += days_in_year(--*year);
    } else if (thursday >= days_in_year(*year)) {
        thursday -= days_in_year((*year)++);
    }
    return thursday / 7 + 1;
}

/* Writes one of strftime's conversions that is a number. False if it is none. */
static bool write_number(char letter, const struct tm *date, char text[DATE_SIZE])
{
    const int year = date->tm_year + 1900;
    const int days_past_monday = modulo(date->tm_wday - 1, 7);
    int week_year;
    const int week = iso_week(date, &week_year);
    const struct {
        char letter;
        char digits;
        int value;
    } numbers[] = {
        {'C', 2, year / 100},
        {'d', 2, date->tm_mday},
        {'e', 2, date->tm_mday},
        {'G', 1, week_year},
        {'g', 2, week_year % 100},
        {'H', 2, date->tm_hour},
        {'I', 2, (date->tm_hour + 11) % 12 + 1},
        {'j', 3, date->tm_yday + 1},
        {'M', 2, date->tm_min},
        {'m', 2, date->tm_mon + 1},
        {'S', 2, date->tm_sec},
        {'U', 2, (date->tm_yday + 7 - date->tm_wday) / 7},
        {'u', 1, days_past_monday + 1},
        {'V', 2, week},
        {'W', 2, (date->tm_yday + 7 - days_past_monday) / 7},
        {'w', 1, date->tm_wday},
        {'Y', 1, year},
        {'y', 2, year % 100},
    };
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        if (numbers[i].letter == letter) {
            snprintf(text, DATE_SIZE, letter == 'e' ? "%*d" : "%0*d", numbers[i].digits,
                     numbers[i].value);
            return true;
        }
    }
    return false;
}

/* An unknown conversion gives its own letter. */
static void write_conversion(char letter, const struct tm *date, char text[DATE_SIZE])
{
    /* Each is a letter, and the format that it stands for. */
    static const char *const shorthands[] = {
        "c%a %b %e %T %Y", "D%m/%d/%y", "F%Y-%m-%d", "h%b", "n\n",    "R%H:%M", "r%I:%M:%S %p",
        "T%H:%M:%S",       "t\t",       "X%T",       "x%D", "z+0000", "ZUTC"};
    for (size_t i = 0; i < sizeof shorthands / sizeof *shorthands; i++) {
        if (*shorthands[i] == letter) {
            strftime(text, DATE_SIZE, shorthands[i] + 1, date);
            return;
        }
    }
    const size_t size = letter == 'a' || letter == 'b' ? sizeof "Sun" : DATE_SIZE;
    if (letter == 'a' || letter == 'A') {
        strlcpy(text, weekdays[modulo(date->tm_wday, 7)], size);
    } else if (letter == 'b' || letter == 'B') {
        strlcpy(text, months[modulo(date->tm_mon, 12)], size);
    } else if (letter == 'p') {
        strcpy(text, date->tm_hour < 12 ? "AM" : "PM");
    } else if (!write_number(letter, date, text)) {
        snprintf(text, DATE_SIZE, "%c", letter);
    }
}

size_t strftime(char *text, size_t size, const char *format, const struct tm *date)
{
    size_t length = 0;
    strlcpy(text, "", size);
    for (; *format != '\0' && length < size; format++) {
        char piece[DATE_SIZE] = {*format};
        if (*format == '%' && format[1] != '\0') {
            format += (format[1] == 'E' || format[1] == 'O') && format[2] != '\0' ? 2 : 1;
            write_conversion(*format, date, piece);
        }
        length += strlcpy(text + length, piece, size - length);
    }
    return length < size ? length : 0;
}
