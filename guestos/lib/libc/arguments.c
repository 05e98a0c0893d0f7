/* Reading options and numbers. */
#include <err.h>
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
