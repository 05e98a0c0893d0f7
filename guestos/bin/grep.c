/* grep [-cinqv] PATTERN [FILE]...: prints the lines that match. A pattern may use . * ^ $ [ ]
 * and \. The status is 0 if a line was chosen, 1 if none was, and 2 after an error. */
#include <ctype.h>
#include <err.h>
#include <files.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *wanted;
static bool counts_only, ignores_case, numbers_lines, quiet, inverted, names_files;
static bool chose_any;

static int folded(char character)
{
    return ignores_case ? tolower(character) : character;
}

/* Returns what follows the first item of a pattern. An item stands for one character. */
static const char *after_item(const char *item)
{
    if (*item != '[') {
        return item + (item[0] == '\\' && item[1] != '\0' ? 2 : 1);
    }
    const char *first = item + 1 + (item[1] == '^');
    const char *closer = *first != '\0' ? strchr(first + 1, ']') : NULL;
    if (closer == NULL) {
        errx(2, "%s: a closing ] is missing", wanted);
    }
    return closer + 1;
}

static bool item_matches(const char *item, const char *rest, char character)
{
    if (character == '\0' || *item == '.') {
        return character != '\0';
    }
    if (*item != '[') {
        return folded(rest[-1]) == folded(character);
    }
    const bool negated = item[1] == '^';
    for (const char *at = item + 1 + negated; at < rest - 1; at++) {
        const char lowest = *at;
        at += at[1] == '-' && at + 2 < rest - 1 ? 2 : 0;
        if (folded(character) >= folded(lowest) && folded(character) <= folded(*at)) {
            return !negated;
        }
    }
    return negated;
}

static bool matches_at(const char *pattern, const char *text)
{
    while (*pattern != '\0' && strcmp(pattern, "$") != 0) {
        const char *rest = after_item(pattern);
        if (*rest == '*' && matches_at(rest + 1, text)) {
            return true;
        }
        if (!item_matches(pattern, rest, *text++)) {
            return false;
        }
        pattern = *rest == '*' ? pattern : rest;
    }
    return *pattern == '\0' || *text == '\0';
}

static bool matches(const char *line)
{
    if (*wanted == '^') {
        return matches_at(wanted + 1, line);
    }
    while (!matches_at(wanted, line)) {
        if (*line++ == '\0') {
            return false;
        }
    }
    return true;
}

static void search(FILE *stream, const char *path)
{
    const char *name = names_files ? path : "", *colon = names_files ? ":" : "";
    char *line = NULL;
    size_t size = 0;
    int chosen = 0;
    for (int number = 1, length; (length = getline(&line, &size, stream)) > 0; number++) {
        line[length - (line[length - 1] == '\n')] = '\0';
        if (matches(line) == inverted) {
            continue;
        }
        chosen++;
        if (!quiet && !counts_only) {
            printf(numbers_lines ? "%s%s%d:" : "%s%s", name, colon, number);
            puts(line);
        }
    }
    if (counts_only && !quiet) {
        printf("%s%s%d\n", name, colon, chosen);
    }
    chose_any |= chosen > 0;
    free(line);
}

int main(int argc, char **argv)
{
    int option;
    while ((option = getopt(argc, argv, "cinqv")) != -1 && option != '?') {
        counts_only |= option == 'c';
        ignores_case |= option == 'i';
        numbers_lines |= option == 'n';
        quiet |= option == 'q';
        inverted |= option == 'v';
    }
    if (option == '?' || optind == argc) {
        usage("[-cinqv] PATTERN [FILE]...");
    }
    wanted = argv[optind++];
    names_files = argc - optind > 1;
    return for_each_input(argv + optind, search) != 0 ? 2 : !chose_any;
}
