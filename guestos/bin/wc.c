/* wc [-clw] [FILE]...: counts lines, words and characters. */
#include <ctype.h>
#include <err.h>
#include <files.h>
#include <string.h>
#include <unistd.h>

enum { LINES, WORDS, CHARACTERS, KINDS };

static bool wanted[KINDS];
static int totals[KINDS];

static void print_counts(const int counts[KINDS], const char *name)
{
    const bool all = !wanted[LINES] && !wanted[WORDS] && !wanted[CHARACTERS];
    for (int kind = 0; kind < KINDS; kind++) {
        if (all || wanted[kind]) {
            printf(" %7d", counts[kind]);
        }
    }
    printf(strcmp(name, "-") == 0 ? "\n" : " %s\n", name);
}

static void count(FILE *stream, const char *path)
{
    int counts[KINDS] = {0};
    for (int character, previous = ' '; (character = getc(stream)) != EOF; previous = character) {
        counts[LINES] += character == '\n';
        counts[WORDS] += isspace(previous) && !isspace(character);
        counts[CHARACTERS]++;
    }
    print_counts(counts, path);
    for (int kind = 0; kind < KINDS; kind++) {
        totals[kind] += counts[kind];
    }
}

int main(int argc, char **argv)
{
    for (int option; (option = getopt(argc, argv, "clw")) != -1;) {
        if (option == '?') {
            usage("[-clw] [FILE]...");
        }
        wanted[LINES] |= option == 'l';
        wanted[WORDS] |= option == 'w';
        wanted[CHARACTERS] |= option == 'c';
    }
    const int status = for_each_input(argv + optind, count);
    if (argc - optind > 1) {
        print_counts(totals, "total");
    }
    return status;
}
