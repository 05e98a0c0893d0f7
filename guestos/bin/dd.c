/* dd [if=FILE] [of=FILE] [bs=BYTES] [count=N] [skip=N] [seek=N]: copies records of one size, as a
 * raw disk needs. A number may end in k. */
#include <err.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SYNOPSIS "[if=FILE] [of=FILE] [bs=BYTES] [count=N] [skip=N] [seek=N]"

static const char *input_path, *output_path;
static int record_size = 512, most_records = INT_MAX, skipped_records, sought_records;

static int parse_number(const char *name, char *text, int least)
{
    char *suffix = strchr(text, 'k');
    const int unit = suffix != NULL && suffix[1] == '\0' ? 1024 : 1;
    if (unit > 1) {
        *suffix = '\0';
    }
    return unit * number_argument(name, text, least, INT_MAX / unit);
}

static void parse_operand(char *name)
{
    char *value = strchr(name, '=');
    if (value == NULL) {
        usage(SYNOPSIS);
    }
    *value++ = '\0';
    if (strcmp(name, "if") == 0) {
        input_path = value;
    } else if (strcmp(name, "of") == 0) {
        output_path = value;
    } else if (strcmp(name, "bs") == 0) {
        record_size = parse_number(name, value, 1);
    } else if (strcmp(name, "count") == 0) {
        most_records = parse_number(name, value, 0);
    } else if (strcmp(name, "skip") == 0) {
        skipped_records = parse_number(name, value, 0);
    } else if (strcmp(name, "seek") == 0) {
        sought_records = parse_number(name, value, 0);
    } else {
        usage(SYNOPSIS);
    }
}

static int open_at(const char *path, int flags, int standard_fd, int records)
{
    const int fd = path != NULL ? open(path, flags, 0666) : standard_fd;
    errno = fd < 0 ? errno : EFBIG;
    if (fd < 0 || records > INT_MAX / record_size ||
        (records > 0 && lseek(fd, records * record_size, L_INCR) < 0)) {
        err(1, "%s", path != NULL ? path : "cannot seek");
    }
    return fd;
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        parse_operand(argv[i]);
    }
    char *record = must_realloc(NULL, record_size);
    const int input = open_at(input_path, O_RDONLY, STDIN_FILENO, skipped_records);
    const int output =
        open_at(output_path, O_WRONLY | O_CREAT | (sought_records == 0 ? O_TRUNC : 0),
                STDOUT_FILENO, sought_records);
    int whole = 0, partial = 0, length = 0;
    while (whole + partial < most_records && (length = read(input, record, record_size)) > 0) {
        if (write(output, record, length) != length) {
            length = -1;
            break;
        }
        ++*(length == record_size ? &whole : &partial);
    }
    if (length < 0) {
        warn("record %d", whole + partial + 1);
    }
    fprintf(stderr, "%d+%d records copied\n", whole, partial);
    return length < 0;
}
