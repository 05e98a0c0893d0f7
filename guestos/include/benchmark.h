/* The frame of a benchmark program. */
#ifndef GUEST_BENCHMARK_H
#define GUEST_BENCHMARK_H

#include <stdint.h>

/* Runs `round` as often as the one argument says, or once, and prints "NAME: checksum XXXXXXXX"
 * from the results. Returns the exit status. */
int run_benchmark(int argc, char **argv, uint32_t (*round)(uint32_t number));

/* Mixes a value into a checksum. */
static inline uint32_t mix(uint32_t checksum, uint32_t value)
{
    return checksum * 33 + value;
}

#endif
