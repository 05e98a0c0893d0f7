/* seq [FIRST] LAST: counts, a number to a line. */
#include <err.h>
#include <limits.h>

int main(int argc, char **argv)
{
    if (argc < 2 || argc > 3) {
        usage("[FIRST] LAST");
    }
    const int first = argc == 3 ? number_argument("FIRST", argv[1], INT_MIN, INT_MAX - 1) : 1;
    const int last = number_argument("LAST", argv[argc - 1], INT_MIN, INT_MAX - 1);
    for (int number = first; number <= last && !ferror(stdout); number++) {
        printf("%d\n", number);
    }
    return fflush(stdout) != 0 || ferror(stdout);
}
