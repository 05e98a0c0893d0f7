/* chmod MODE FILE...: the mode is octal, or like +x or go-w. */
#include <err.h>
#include <files.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SYNOPSIS "OCTAL|[ugoa]+-=[rwxst] FILE..."

static int bits_to_clear, bits_to_set;

/* Adds up the masks of the letters at `*text`, and moves past them. */
static int take_letters(const char **text, const char *letters, const int *masks)
{
    int sum = 0;
    for (; **text != '\0' && strchr(letters, **text) != NULL; ++*text) {
        sum |= masks[strchr(letters, **text) - letters];
    }
    return sum;
}

static bool parse_mode(const char *text)
{
    char *rest;
    bits_to_set = strtol(text, &rest, 8);
    if (rest != text) {
        bits_to_clear = 07777;
        return *rest == '\0' && (bits_to_set & ~07777) == 0;
    }
    int whom = take_letters(&text, "ugoa", (const int[]){05700, 02070, 00007, 07777});
    whom = whom == 0 ? 07777 : whom;
    const char action = *text++;
    if (action != '+' && action != '-' && action != '=') {
        return false;
    }
    const int bits =
        whom & take_letters(&text, "rwxst", (const int[]){0444, 0222, 0111, 06000, 01000});
    bits_to_clear = action == '=' ? whom : bits;
    bits_to_set = action == '-' ? 0 : bits;
    return *text == '\0';
}

static int change_mode(const char *path)
{
    struct stat status;
    if (stat(path, &status) < 0) {
        return -1;
    }
    return chmod(path, (status.st_mode & 07777 & ~bits_to_clear) | bits_to_set);
}

int main(int argc, char **argv)
{
    if (argc < 3 || !parse_mode(argv[1])) {
        usage(SYNOPSIS);
    }
    return for_each_path(argv + 2, SYNOPSIS, change_mode);
}
