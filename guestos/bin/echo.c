/* echo [-n] [WORD]...: prints its arguments, and a newline unless -n is given. */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

int main(int argc, char **argv)
{
    const bool no_newline = argc > 1 && strcmp(argv[1], "-n") == 0;
    for (int i = 1 + no_newline; i < argc; i++) {
        printf(i + 1 < argc ? "%s " : "%s", argv[i]);
    }
    if (!no_newline) {
        putchar('\n');
    }
    return fflush(stdout) != 0;
}
