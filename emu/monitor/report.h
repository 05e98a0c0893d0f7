/*
 * All that the monitor prints, as text or as one JSON object to a line. Control characters are
 * written as escapes, so nothing that comes from a guest or a script can act on the terminal.
 */
#ifndef EMU_MONITOR_REPORT_H
#define EMU_MONITOR_REPORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

enum { REPORT_COLUMNS = 16, REPORT_ROWS = 512 };

typedef enum CellKind { CELL_NONE, CELL_HEX, CELL_NUMBER, CELL_REAL, CELL_TEXT } CellKind;

/* A named value: a column of a table, or a member of a JSON object. */
typedef struct Cell {
    const char *name; /* NULL ends a row */
    CellKind kind;
    int digits;
    int64_t number;
    double real;
    const char *text;
} Cell;

#define CELLS(...) ((const Cell[]){__VA_ARGS__, {.name = NULL}})

typedef struct Report {
    FILE *out;
    bool json;
    FILE *unfinished; /* a stream on which the guest's console has left a line open, or NULL */

    /* The table under way. Rows wait here until the widths of their columns are known. */
    size_t column_count;
    size_t row_count;
    bool flush_right[REPORT_COLUMNS];
    size_t widths[REPORT_COLUMNS];
    char *rows[REPORT_ROWS][REPORT_COLUMNS];
} Report;

/* Adds a row to a table, whose heading is the names in its first row. */
void report_row(Report *report, const Cell *cells);

/* Ends the table under way, if any, and flushes the stream. */
void report_flush(Report *report);

/* Prints a name and a value to a line. */
void report_record(Report *report, const Cell *cells);

/* Prints a line of prose; in JSON, `cells`, which may be NULL, and the prose as "message". */
void report_line(Report *report, const Cell *cells, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Ends the line that the guest's console has left open. */
void report_fresh_line(Report *report);

/* Writes text with escapes in place of control characters, then a newline. */
void print_safely(FILE *out, const char *text);

/* Writes bytes as C would between quotes; `size` allows four characters for each, and a NUL. */
void quote_bytes(const void *bytes, size_t length, char *text, size_t size);

static inline Cell sized_cell(const char *name, uint64_t value, size_t bytes)
{
    return (Cell){
        .name = name, .kind = CELL_HEX, .digits = 2 * (int)bytes, .number = (int64_t)value};
}

static inline Cell hex_cell(const char *name, uint32_t value)
{
    return sized_cell(name, value, sizeof value);
}

static inline Cell signed_cell(const char *name, int64_t value)
{
    return (Cell){.name = name, .kind = CELL_NUMBER, .number = value};
}

static inline Cell number_cell(const char *name, uint64_t value)
{
    return signed_cell(name, (int64_t)value);
}

static inline Cell real_cell(const char *name, double value, int decimals)
{
    return (Cell){.name = name, .kind = CELL_REAL, .digits = decimals, .real = value};
}

static inline Cell text_cell(const char *name, const char *text)
{
    return (Cell){.name = name, .kind = text == NULL ? CELL_NONE : CELL_TEXT, .text = text};
}

/* The cell, or one with no value: a dash, or null. */
static inline Cell cell_if(bool present, Cell cell)
{
    return present ? cell : (Cell){.name = cell.name};
}

#endif
