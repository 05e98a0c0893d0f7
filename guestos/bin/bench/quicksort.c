/* Quicksort of random numbers: branches that cannot be predicted. */
#include <benchmark.h>
#include <stdlib.h>

#define COUNT 5000

static uint32_t numbers[COUNT];

static void sort_between(int first, int last)
{
    while (first < last) {
        const uint32_t pivot = numbers[(first + last) / 2];
        int low = first, high = last;
        while (low <= high) {
            if (numbers[low] < pivot) {
                low++;
            } else if (numbers[high] > pivot) {
                high--;
            } else {
                const uint32_t kept = numbers[low];
                numbers[low++] = numbers[high];
                numbers[high--] = kept;
            }
        }
        sort_between(first, high);
        first = low;
    }
}

static uint32_t sort_numbers(uint32_t round)
{
    for (int i = 0; i < COUNT; i++) {
        numbers[i] = next_random(&round);
    }
    sort_between(0, COUNT - 1);
    uint32_t checksum = 0;
    for (int i = 0; i < COUNT; i++) {
        checksum = mix(checksum, numbers[i]);
    }
    return checksum;
}

int main(int argc, char **argv)
{
    return run_benchmark(argc, argv, sort_numbers);
}
