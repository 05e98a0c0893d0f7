/* head [-LINES] [FILE]...: prints the first lines. */
#include <files.h>

static int line_count;

static void print_head(FILE *stream, const char *path)
{
    (void)path;
    for (int left = line_count, character; left > 0 && (character = getc(stream)) != EOF;) {
        putchar(character);
        left -= character == '\n';
    }
}

int main(int argc, char **argv)
{
    (void)argc;
    argv++;
    line_count = take_line_count(&argv);
    return for_each_input(argv, print_head);
}
