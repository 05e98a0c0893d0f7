/* tail [-LINES] [FILE]...: prints the last lines. */
#include <err.h>
#include <files.h>
#include <stdlib.h>

struct line {
    char *text;
    size_t size;
};

/* The ring has one place more than is wanted, for the line being read. */
static struct line *ring;
static int line_count;

static void print_tail(FILE *stream, const char *path)
{
    (void)path;
    int total = 0;
    for (struct line *next = ring; getline(&next->text, &next->size, stream) >= 0;) {
        next = &ring[++total % (line_count + 1)];
    }
    for (int i = total > line_count ? total - line_count : 0; i < total; i++) {
        fputs(ring[i % (line_count + 1)].text, stdout);
    }
}

int main(int argc, char **argv)
{
    (void)argc;
    argv++;
    line_count = take_line_count(&argv);
    ring = calloc(line_count + 1, sizeof *ring);
    if (ring == NULL) {
        err(1, "%d lines", line_count);
    }
    return for_each_input(argv, print_tail);
}
