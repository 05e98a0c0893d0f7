/* cmp FILE FILE: the status is 0 if they are the same, 1 if they differ, and 2 after an error. */
#include <err.h>
#include <string.h>

int main(int argc, char **argv)
{
    if (argc != 3) {
        usage("FILE FILE");
    }
    FILE *streams[2];
    for (int i = 0; i < 2; i++) {
        streams[i] = strcmp(argv[i + 1], "-") == 0 ? stdin : fopen(argv[i + 1], "r");
        if (streams[i] == NULL) {
            err(2, "%s", argv[i + 1]);
        }
    }
    for (int position = 1;; position++) {
        const int first = getc(streams[0]), second = getc(streams[1]);
        if (ferror(streams[0]) || ferror(streams[1])) {
            err(2, "%s", argv[ferror(streams[0]) ? 1 : 2]);
        }
        if (first != second) {
            printf("%s and %s differ at byte %d\n", argv[1], argv[2], position);
            return 1;
        }
        if (first == EOF) {
            return 0;
        }
    }
}
