/* The sieve of Eratosthenes: short loops over an array of bytes. */
#include <benchmark.h>
#include <stdbool.h>

#define LIMIT 60000

static bool is_composite[LIMIT];

static uint32_t count_primes(uint32_t round)
{
    const int limit = LIMIT - round % 100;
    for (int i = 0; i < limit; i++) {
        is_composite[i] = false;
    }
    uint32_t count = 0;
    for (int candidate = 2; candidate < limit; candidate++) {
        if (!is_composite[candidate]) {
            count++;
            for (int multiple = 2 * candidate; multiple < limit; multiple += candidate) {
                is_composite[multiple] = true;
            }
        }
    }
    return count;
}

int main(int argc, char **argv)
{
    return run_benchmark(argc, argv, count_primes);
}
