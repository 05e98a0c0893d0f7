/* Reading options and numbers. */
#include <ctype.h>
#include <err.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

char *optarg;
int optind = 1;

int getopt(int argc, char *const argv[], const char *letters)
{
    static char *next;
    if (next == NULL || *next == '\0') {
        if (optind >= argc || argv[optind][0] != '-' || argv[optind][1] == '\0' ||
            strcmp(argv[optind++], "--") == 0) {
            return -1;
        }
        next = argv[optind - 1] + 1;
    }
    const char *known = strchr(letters, *next++);
    if (known == NULL || *known == ':') {
        return '?';
    }
    if (known[1] == ':') {
        if (*next == '\0' && optind >= argc) {
            return '?';
        }
        optarg = *next != '\0' ? next : argv[optind++];
        next = NULL;
    }
    return *known;
}

static int digit_value(char character)
{
    if (isdigit(character)) {
        return character - '0';
    }
    return isalpha(character) ? tolower(character) - 'a' + 10 : INT_MAX;
}

long strtol(const char *text, char **rest, int base)
{
    const char *at = text;
    while (isspace(*at)) {
        at++;
    }
    const bool negative = *at == '-';
    at += *at == '-' || *at == '+';
    if ((base == 0 || base == 16) && at[0] == '0' && tolower(at[1]) == 'x' &&
        digit_value(at[2]) < 16) {
        base = 16;
        at += 2;
    } else if (base == 0) {
        base = *at == '0' ? 8 : 10;
    }

    const uint32_t limit = (uint32_t)LONG_MAX + negative;
    uint32_t value = 0;
    for (; digit_value(*at) < base; text = ++at) {
        if (value > (limit - digit_value(*at)) / base) {
            errno = ERANGE;
            value = limit;
        } else {
            value = value * base + digit_value(*at);
        }
    }
    if (rest != NULL) {
        *rest = (char *)text;
    }
    return (long)(negative ? -value : value);
}

int number_argument(const char *name, const char *text, int least, int most)
{
    char *rest;
    errno = 0;
    const long value = strtol(text, &rest, 10);
    if (rest == text || *rest != '\0' || errno != 0 || value < least || value > most) {
        errx(2, "%s must be a number from %d to %d, not \"%s\"", name, least, most, text);
    }
    return value;
}
