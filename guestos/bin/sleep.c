/* sleep SECONDS */
#include <err.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    if (argc != 2) {
        usage("SECONDS");
    }
    sleep(number_argument("SECONDS", argv[1], 0, 10000000));
    return 0;
}
