/* date: prints the date and time, in UTC. */
#include <err.h>
#include <time.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    (void)argv;
    if (argc > 1) {
        usage("");
    }
    char text[DATE_SIZE];
    format_date(time(NULL), text);
    puts(text);
    return 0;
}
