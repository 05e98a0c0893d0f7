#include "emu/monitor/report.h"

#include <cJSON.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/printable.h"

enum { NUMBER_SIZE = 48, ESCAPE_LENGTH = 4 };

/* A copy for the caller to free, with escapes for all controls but `allowed`; or NULL. */
static char *safe_copy(const char *text, const char *allowed)
{
    char *copy = malloc(ESCAPE_LENGTH * strlen(text) + 1);
    if (copy == NULL) {
        return NULL;
    }
    char *end = copy;
    for (const char *next = text; *next != '\0';) {
        const size_t length = strchr(allowed, *next) != NULL ? 1 : printable_length(next);
        if (length == 0) {
            end += sprintf(end, "\\%03o", (uint8_t)*next++);
        } else {
            end = mempcpy(end, next, length);
            next += length;
        }
    }
    *end = '\0';
    return copy;
}

void print_safely(FILE *out, const char *text)
{
    char *safe = safe_copy(text, "\n\t");
    fprintf(out, "%s\n", safe != NULL ? safe : "");
    free(safe);
}

void quote_bytes(const void *bytes, size_t length, char *text, size_t size)
{
    static const char specials[] = "\n\r\t\\\"";
    static const char letters[] = "nrt\\\"";
    size_t used = 0;
    for (size_t i = 0; i < length && used + ESCAPE_LENGTH < size; i++) {
        const uint8_t byte = ((const uint8_t *)bytes)[i];
        const char *special = byte == 0 ? NULL : strchr(specials, byte);
        if (special != NULL) {
            used += (size_t)sprintf(text + used, "\\%c", letters[special - specials]);
        } else if (byte < ' ' || byte > '~') {
            used += (size_t)sprintf(text + used, "\\%03o", byte);
        } else {
            text[used++] = (char)byte;
        }
    }
    text[used] = '\0';
}

void report_fresh_line(Report *report)
{
    if (report->unfinished != NULL) {
        fputc('\n', report->unfinished);
        fflush(report->unfinished);
        report->unfinished = NULL;
    }
}

static void start_line(Report *report)
{
    if (report->unfinished == report->out) {
        report_fresh_line(report);
    }
}

/* The value as text, for the caller to free; or NULL. */
static char *format_cell(const Cell *cell, bool json)
{
    char number[NUMBER_SIZE] = "-";
    if (cell->kind == CELL_TEXT) {
        return safe_copy(cell->text, json ? "\n\t" : "");
    }
    if (cell->kind == CELL_HEX && json) {
        snprintf(number, sizeof number, "%" PRIu64, (uint64_t)cell->number);
    } else if (cell->kind == CELL_HEX) {
        snprintf(number, sizeof number, "0x%0*" PRIx64, cell->digits, (uint64_t)cell->number);
    } else if (cell->kind == CELL_NUMBER) {
        snprintf(number, sizeof number, "%" PRId64, cell->number);
    } else if (cell->kind == CELL_REAL) {
        snprintf(number, sizeof number, "%.*f", cell->digits, cell->real);
    }
    return strdup(number);
}

static void add_member(cJSON *object, const Cell *cell)
{
    char *value = format_cell(cell, true);
    if (value == NULL || cell->kind == CELL_NONE) {
        cJSON_AddNullToObject(object, cell->name);
    } else if (cell->kind == CELL_TEXT) {
        cJSON_AddStringToObject(object, cell->name, value);
    } else {
        /* As digits, since a double would round 64-bit values. */
        cJSON_AddRawToObject(object, cell->name, value);
    }
    free(value);
}

static void print_object(Report *report, const Cell *cells, const char *message)
{
    cJSON *object = cJSON_CreateObject();
    for (const Cell *cell = cells; cell != NULL && cell->name != NULL; cell++) {
        add_member(object, cell);
    }
    if (message != NULL) {
        add_member(object, CELLS(text_cell("message", message)));
    }
    char *text = cJSON_PrintUnformatted(object);
    start_line(report);
    fprintf(report->out, "%s\n", text != NULL ? text : "{}");
    cJSON_free(text);
    cJSON_Delete(object);
}

static void print_row(Report *report, char **row)
{
    start_line(report);
    size_t blanks = 0;
    for (size_t column = 0; column < report->column_count; column++) {
        const char *text = row[column] != NULL ? row[column] : "";
        const size_t spare = report->widths[column] - strlen(text);
        blanks += report->flush_right[column] ? spare : 0;
        if (*text != '\0') {
            fprintf(report->out, "%*s%s", (int)blanks, "", text);
            blanks = 0;
        }
        blanks += 2 + (report->flush_right[column] ? 0 : spare);
        free(row[column]);
        row[column] = NULL;
    }
    fputc('\n', report->out);
}

static void print_rows(Report *report)
{
    for (size_t row = 0; row < report->row_count; row++) {
        print_row(report, report->rows[row]);
    }
    report->row_count = 0;
}

static void end_table(Report *report)
{
    print_rows(report);
    report->column_count = 0;
    memset(report->widths, 0, sizeof report->widths);
    memset(report->flush_right, 0, sizeof report->flush_right);
}

static void place_text(Report *report, size_t column, char *text)
{
    report->rows[report->row_count][column] = text;
    if (text != NULL && strlen(text) > report->widths[column]) {
        report->widths[column] = strlen(text);
    }
}

static void add_heading(Report *report, const Cell *cells)
{
    size_t column = 0;
    for (; column < REPORT_COLUMNS && cells[column].name != NULL; column++) {
        place_text(report, column, strdup(cells[column].name));
    }
    report->column_count = column;
    report->row_count++;
}

void report_row(Report *report, const Cell *cells)
{
    if (report->json) {
        print_object(report, cells, NULL);
        return;
    }
    if (report->column_count == 0) {
        add_heading(report, cells);
    }
    for (size_t column = 0; column < report->column_count; column++) {
        const Cell *cell = &cells[column];
        report->flush_right[column] |= cell->kind == CELL_NUMBER || cell->kind == CELL_REAL;
        place_text(report, column, format_cell(cell, false));
    }
    if (++report->row_count == REPORT_ROWS) {
        print_rows(report);
    }
}

void report_flush(Report *report)
{
    end_table(report);
    fflush(report->out);
}

void report_record(Report *report, const Cell *cells)
{
    end_table(report);
    if (report->json) {
        print_object(report, cells, NULL);
        return;
    }
    size_t width = 0;
    for (const Cell *cell = cells; cell->name != NULL; cell++) {
        width = strlen(cell->name) > width ? strlen(cell->name) : width;
    }
    start_line(report);
    for (const Cell *cell = cells; cell->name != NULL; cell++) {
        char *value = format_cell(cell, false);
        if (value != NULL && cell->kind != CELL_NONE) {
            fprintf(report->out, "%-*s  %s\n", (int)width, cell->name, value);
        }
        free(value);
    }
}

void report_line(Report *report, const Cell *cells, const char *format, ...)
{
    char *message = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&message, format, arguments);
    va_end(arguments);
    if (length < 0) {
        return;
    }
    end_table(report);
    if (report->json) {
        print_object(report, cells, message);
    } else {
        start_line(report);
        print_safely(report->out, message);
    }
    free(message);
}
