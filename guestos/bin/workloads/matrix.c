/* matrix [rows|columns|both [KB]]: adds up the same elements of a matrix in two orders. */
#include <err.h>
#include <lesson.h>
#include <pattern.h>
#include <stdbool.h>
#include <string.h>

/* A row is one cluster. Only some columns are used, since each costs a sweep of them all. */
#define COLUMNS 8

typedef uint32_t row_type[WORDS_PER_KB];

static uint32_t sum_by_rows(row_type *matrix, int rows)
{
    uint32_t sum = 0;
    for (int row = 0; row < rows; row++) {
        for (int column = 0; column < COLUMNS; column++) {
            sum += matrix[row][column];
        }
    }
    return sum;
}

static uint32_t sum_by_columns(row_type *matrix, int rows)
{
    uint32_t sum = 0;
    for (int column = 0; column < COLUMNS; column++) {
        for (int row = 0; row < rows; row++) {
            sum += matrix[row][column];
        }
    }
    return sum;
}

int main(int argc, char **argv)
{
    const bool both = argc < 2 || strcmp(argv[1], "both") == 0;
    const bool by_rows = both || strcmp(argv[1], "rows") == 0;
    const bool by_columns = both || strcmp(argv[1], "columns") == 0;
    if (argc > 3 || (!by_rows && !by_columns)) {
        usage("[rows|columns|both [KB]]");
    }
    const int rows = optional_size(argc, argv, 2, 125);
    row_type *matrix = (row_type *)grow_by_kb(rows);

    printf("Adding up %d columns of a matrix with %d rows of 1 KB. By rows, each page\n"
           "is visited once. By columns it is visited %d times, and if the matrix is larger\n"
           "than memory it has gone each time.\n",
           COLUMNS, rows, COLUMNS);
    start_table();
    for (int row = 0; row < rows; row++) {
        for (int column = 0; column < COLUMNS; column++) {
            matrix[row][column] = row + column;
        }
    }
    table_row("filling");
    if (by_rows) {
        table_row("by rows: %u", sum_by_rows(matrix, rows));
    }
    if (by_columns) {
        table_row("by columns: %u", sum_by_columns(matrix, rows));
    }
    return 0;
}
