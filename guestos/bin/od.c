/* od [FILE]...: shows bytes in hexadecimal and as characters. */
#include <ctype.h>
#include <files.h>

#define ROW 16

static void dump(FILE *stream, const char *path)
{
    (void)path;
    for (int offset = 0, length = ROW; length == ROW; offset += ROW) {
        char shown[ROW];
        printf("%06x ", offset);
        length = 0;
        for (int byte; length < ROW && (byte = getc(stream)) != EOF; length++) {
            printf(" %02x", byte);
            shown[length] = isprint(byte) ? byte : '.';
        }
        printf("%*s%.*s\n", length > 0 ? 3 * (ROW - length) + 2 : 0, "", length, shown);
    }
}

int main(int argc, char **argv)
{
    (void)argc;
    return for_each_input(argv + 1, dump);
}
