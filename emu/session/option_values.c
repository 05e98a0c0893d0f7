#include "emu/session/option_values.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "emu/host/path.h"

#define MIN_SPEED 1e-6
#define MAX_SPEED 1e6

/* Reads a decimal number, or a hexadecimal one after 0x, and leaves `*rest` after it. */
static bool read_number(const char *text, uint64_t *number, const char **rest)
{
    const bool hex = strncasecmp(text, "0x", 2) == 0;
    char *end;
    errno = 0;
    *number = strtoull(text, &end, hex ? 16 : 10);
    *rest = end;
    return isdigit((unsigned char)text[0]) && errno == 0;
}

bool option_longword(const char *text, uint32_t *value, Error *error)
{
    uint64_t number;
    const char *rest;
    if (!read_number(text, &number, &rest) || *rest != '\0' || number > UINT32_MAX) {
        return fail(error, "\"%s\" is not a 32-bit number; write it in decimal, or in hex after 0x",
                    text);
    }
    *value = (uint32_t)number;
    return true;
}

bool option_size(const char *text, uint64_t *size)
{
    static const char units[] = "KMG";
    const char *rest;
    if (!read_number(text, size, &rest) || *size > UINT32_MAX) {
        return false;
    }
    const char *unit = *rest != '\0' ? strchr(units, toupper((unsigned char)*rest)) : NULL;
    if (unit != NULL) {
        *size <<= 10 * (unit - units + 1);
        rest++;
    }
    return *rest == '\0' || strcasecmp(rest, "B") == 0 || strcasecmp(rest, "iB") == 0;
}

bool option_positive(const char *text, double *number, const char **rest)
{
    char *end;
    *number = strtod(text, &end);
    *rest = end;
    return (isdigit((unsigned char)text[0]) || text[0] == '.') && isfinite(*number) && *number > 0;
}

bool options_parse_speed(const char *text, double *speed)
{
    if (strcasecmp(text, "max") == 0 || strcasecmp(text, "real") == 0) {
        *speed = strcasecmp(text, "max") == 0 ? SPEED_MAX : 1;
        return true;
    }
    const char *rest;
    return option_positive(text, speed, &rest) && strcasecmp(rest, "x") == 0 &&
           *speed >= MIN_SPEED && *speed <= MAX_SPEED;
}

bool option_path(char path[PATH_MAX], const char *text, size_t length, Error *error)
{
    if (length == 0 || length >= PATH_MAX) {
        return fail(error,
                    length == 0 ? "the file's name is missing" : "the file's name is too long");
    }
    /* Shells do not expand a tilde after UNIT=. */
    const char *home = strncmp(text, "~/", 2) == 0 ? getenv("HOME") : NULL;
    const int skip = home != NULL;
    return snprintf(path, PATH_MAX, "%s%.*s", home != NULL ? home : "", (int)length - skip,
                    text + skip) < PATH_MAX ||
           fail(error, "the file's name is too long");
}

bool option_image_flags(Attachment *attachment, Error *error)
{
    for (char *comma = strrchr(attachment->path, ',');
         comma != NULL && !host_path_exists(attachment->path);
         comma = strrchr(attachment->path, ',')) {
        const char *flag = comma + 1;
        if (strcasecmp(flag, "ro") == 0) {
            attachment->read_only = true;
        } else if (strcasecmp(flag, "overlay") == 0) {
            attachment->overlay = true;
        } else if (strncasecmp(flag, "type=", 5) == 0 && flag[5] != '\0') {
            snprintf(attachment->type, sizeof attachment->type, "%s", flag + 5);
        } else if (strpbrk(flag, "./") != NULL) {
            break;
        } else {
            return fail(error, "\"%s\" is not a flag; the flags are type=T, ro and overlay", flag);
        }
        *comma = '\0';
    }
    return attachment->path[0] != '\0' || fail(error, "the file's name is missing");
}

bool options_parse_attachment(const char *text, Attachment *attachment, Error *error)
{
    *attachment = (Attachment){0};
    const size_t length = strcspn(text, "=,/");
    if (text[length] != '=' || length == 0 || length >= sizeof attachment->unit) {
        return fail(error, "write UNIT=FILE, as in hp0=root.dsk or ts0=dump.tap");
    }
    for (size_t i = 0; i < length; i++) {
        attachment->unit[i] = (char)tolower((unsigned char)text[i]);
    }
    const char *path = text + length + 1;
    return option_path(attachment->path, path, strlen(path), error) &&
           option_image_flags(attachment, error);
}

bool options_unit_is_disk(const char *unit)
{
    return strncasecmp(unit, "hp", 2) == 0 || strncasecmp(unit, "ra", 2) == 0;
}

bool option_date(const char *text, int64_t *date, Error *error)
{
    static const char *const formats[] = {"%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S",
                                          "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M", "%Y-%m-%d"};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        struct tm fields = {0};
        const char *rest = strptime(text, formats[i], &fields);
        const int day = fields.tm_mday;
        if (rest != NULL &&
            (*rest == '\0' || strcmp(rest, "Z") == 0 || strcmp(rest, " UTC") == 0) &&
            fields.tm_year >= 70) {
            *date = timegm(&fields);
            return fields.tm_mday == day || fail(error, "that month has no day %d", day);
        }
    }
    return fail(error, "write a time in UTC, from 1970 on, as 1986-06-06 or 1986-06-06T12:30:00");
}
