/* sort [-nru] [FILE]...: sorts lines: by leading number, in reverse, without repeats. */
#include <err.h>
#include <files.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool by_number, reversed, unique;
static char **lines;
static size_t line_count, room;

static void read_lines(FILE *stream, const char *path)
{
    (void)path;
    char *line = NULL;
    size_t size = 0;
    for (int length; (length = getline(&line, &size, stream)) > 0;) {
        if (line_count == room) {
            room = 2 * room + 256;
            lines = must_realloc(lines, room * sizeof *lines);
        }
        line[length - (line[length - 1] == '\n')] = '\0';
        lines[line_count++] = strcpy(must_realloc(NULL, length + 1), line);
    }
    free(line);
}

static int compare(const void *left, const void *right)
{
    const char *first = *(char *const *)(reversed ? right : left);
    const char *second = *(char *const *)(reversed ? left : right);
    if (by_number && strtol(first, NULL, 10) != strtol(second, NULL, 10)) {
        return strtol(first, NULL, 10) < strtol(second, NULL, 10) ? -1 : 1;
    }
    return strcmp(first, second);
}

int main(int argc, char **argv)
{
    for (int option; (option = getopt(argc, argv, "nru")) != -1;) {
        if (option == '?') {
            usage("[-nru] [FILE]...");
        }
        by_number |= option == 'n';
        reversed |= option == 'r';
        unique |= option == 'u';
    }
    const int status = for_each_input(argv + optind, read_lines);
    qsort(lines, line_count, sizeof *lines, compare);
    for (size_t i = 0; i < line_count; i++) {
        if (!unique || i == 0 || strcmp(lines[i], lines[i - 1]) != 0) {
            puts(lines[i]);
        }
    }
    fflush(stdout);
    return !worked(ferror(stdout) ? -1 : 0, "standard output") || status;
}
