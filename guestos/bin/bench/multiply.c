/* The product of two integer matrices: indexed operands in a tight loop. */
#include <benchmark.h>

#define SIDE 48

static uint32_t left[SIDE][SIDE], right[SIDE][SIDE];

static uint32_t multiply_matrices(uint32_t round)
{
    for (int row = 0; row < SIDE; row++) {
        for (int column = 0; column < SIDE; column++) {
            left[row][column] = row * 3 + column + round;
            right[row][column] = row ^ column;
        }
    }
    uint32_t checksum = 0;
    for (int row = 0; row < SIDE; row++) {
        for (int column = 0; column < SIDE; column++) {
            uint32_t sum = 0;
            for (int i = 0; i < SIDE; i++) {
                sum += left[row][i] * right[i][column];
            }
            checksum = mix(checksum, sum);
        }
    }
    return checksum;
}

int main(int argc, char **argv)
{
    return run_benchmark(argc, argv, multiply_matrices);
}
