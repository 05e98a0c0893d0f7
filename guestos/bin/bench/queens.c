/* The eight queens: deep recursion, so mostly CALLS and RET. */
#include <benchmark.h>
#include <stdbool.h>

#define SIDE 8

static int columns[SIDE];

__attribute__((noinline)) static bool is_safe(int row, int column)
{
    for (int above = 0; above < row; above++) {
        const int apart = columns[above] - column;
        if (apart == 0 || apart == row - above || apart == above - row) {
            return false;
        }
    }
    return true;
}

__attribute__((noinline)) static uint32_t place_from(int row)
{
    if (row == SIDE) {
        return 1;
    }
    uint32_t boards = 0;
    for (int column = 0; column < SIDE; column++) {
        if (is_safe(row, column)) {
            columns[row] = column;
            boards += place_from(row + 1);
        }
    }
    return boards;
}

static uint32_t count_boards(uint32_t round)
{
    return place_from(0) + round;
}

int main(int argc, char **argv)
{
    return run_benchmark(argc, argv, count_boards);
}
