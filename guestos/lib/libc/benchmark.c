/* The frame of a benchmark program. */
#include <benchmark.h>
#include <err.h>
#include <limits.h>

int run_benchmark(int argc, char **argv, uint32_t (*round)(uint32_t number))
{
    if (argc > 2) {
        usage("[REPEATS]");
    }
    const int repeats = argc > 1 ? number_argument("REPEATS", argv[1], 0, INT_MAX) : 1;
    uint32_t checksum = 0;
    for (int number = 0; number < repeats; number++) {
        checksum = mix(checksum, round(number));
    }
    printf("%s: checksum %08x\n", program_name, checksum);
    return 0;
}
