#include "emu/lab/report.h"

#include <stdlib.h>
#include <string.h>

#include "emu/base/printable.h"
#include "emu/lab/allocate.h"

enum { TEXT_WIDTH = 100 };

void add_text(Texts *texts, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_text_from(format, arguments);
    va_end(arguments);
    APPEND(texts->items, texts->count, text);
}

void texts_release(Texts *texts)
{
    for (size_t i = 0; i < texts->count; i++) {
        free(texts->items[i]);
    }
    free(texts->items);
    *texts = (Texts){0};
}

Section *add_section(LabReport *report, const char *name, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const Section section = {.name = name, .title = format_text_from(format, arguments)};
    va_end(arguments);
    APPEND(report->sections, report->section_count, section);
    return &report->sections[report->section_count - 1];
}

LabPlot *add_plot(Section *section, const char *name, const char *title, const char *x_label,
                  const char *y_label)
{
    const LabPlot plot = {.name = format_text("%s", name),
                          .title = format_text("%s", title),
                          .x_label = format_text("%s", x_label),
                          .y_label = format_text("%s", y_label)};
    APPEND(section->plots, section->plot_count, plot);
    return &section->plots[section->plot_count - 1];
}

LabSeries *add_series(LabPlot *plot, const char *label, Stroke stroke)
{
    const LabSeries series = {.label = format_text("%s", label), .stroke = stroke};
    APPEND(plot->series, plot->series_count, series);
    return &plot->series[plot->series_count - 1];
}

void add_point(LabSeries *series, double x, double y)
{
    APPEND(series->points, series->point_count, (PlotPoint){x, y});
    PlotPoint *points = series->points;
    for (size_t i = series->point_count - 1; i > 0 && points[i - 1].x > x; i--) {
        points[i] = points[i - 1];
        points[i - 1] = (PlotPoint){x, y};
    }
}

static void plot_release(LabPlot *plot)
{
    for (size_t i = 0; i < plot->series_count; i++) {
        free(plot->series[i].label);
        free(plot->series[i].points);
    }
    free(plot->series);
    texts_release(&plot->categories);
    free(plot->name);
    free(plot->title);
    free(plot->x_label);
    free(plot->y_label);
}

void report_release(LabReport *report)
{
    for (size_t i = 0; i < report->section_count; i++) {
        Section *section = &report->sections[i];
        for (size_t j = 0; j < section->plot_count; j++) {
            plot_release(&section->plots[j]);
        }
        free(section->plots);
        texts_release(&section->notes);
        texts_release(&section->columns);
        texts_release(&section->cells);
        free(section->title);
        free(section->verbatim);
    }
    free(report->sections);
    free(report->invocation);
    *report = (LabReport){0};
}

bool is_numeric_column(const Section *section, size_t column)
{
    for (size_t i = column; i < section->cells.count; i += section->columns.count) {
        const char *cell = section->cells.items[i];
        if (cell[strspn(cell, "0123456789.KM")] != '\0') {
            return false;
        }
    }
    return true;
}

static void print_wrapped(const char *text, FILE *out)
{
    while (strlen(text) > TEXT_WIDTH) {
        const char *gap = memrchr(text, ' ', TEXT_WIDTH + 1);
        gap = gap != NULL ? gap : strchr(text, ' ');
        if (gap == NULL) {
            break;
        }
        fprintf(out, "%.*s\n", (int)(gap - text), text);
        text = gap + 1;
    }
    fprintf(out, "%s\n", text);
}

/* A negative width lines its column up on the left. */
static void print_row(char *const *cells, const int *widths, size_t count, FILE *out)
{
    while (count > 1 && *cells[count - 1] == '\0') {
        count--;
    }
    for (size_t i = 0; i < count; i++) {
        const bool is_last = i + 1 == count;
        fprintf(out, "%*s%s", is_last && widths[i] < 0 ? 0 : widths[i], cells[i],
                is_last ? "\n" : "  ");
    }
}

static void print_table(const Section *section, FILE *out)
{
    const size_t count = section->columns.count;
    int *widths = allocate(count, sizeof *widths);
    for (size_t column = 0; column < count; column++) {
        size_t width = strlen(section->columns.items[column]);
        for (size_t i = column; i < section->cells.count; i += count) {
            const size_t length = strlen(section->cells.items[i]);
            width = length > width ? length : width;
        }
        widths[column] = is_numeric_column(section, column) ? (int)width : -(int)width;
    }
    fputc('\n', out);
    print_row(section->columns.items, widths, count, out);
    for (size_t i = 0; i < section->cells.count; i += count) {
        print_row(section->cells.items + i, widths, count, out);
    }
    free(widths);
}

void report_print(const LabReport *report, FILE *out)
{
    for (size_t i = 0; i < report->section_count; i++) {
        const Section *section = &report->sections[i];
        if (section->is_file_only) {
            continue;
        }
        fprintf(out, "%s== %s\n", i == 0 ? "" : "\n", section->title);
        for (size_t j = 0; j < section->notes.count; j++) {
            print_wrapped(section->notes.items[j], out);
        }
        if (section->columns.count != 0) {
            print_table(section, out);
        }
        if (section->verbatim != NULL) {
            fputs(section->verbatim, out);
        }
    }
}

/* A spreadsheet would evaluate it, unless an apostrophe comes first. */
static bool looks_like_formula(const char *cell)
{
    char *end;
    strtod(cell, &end);
    return *end != '\0' && strchr("=+-@\t\r", *cell) != NULL;
}

static void write_csv_rows(const Texts *cells, size_t width, FILE *out)
{
    for (size_t i = 0; i < cells->count; i++) {
        const char *cell = cells->items[i];
        const char *quote = strpbrk(cell, ",\"\r\n") != NULL ? "\"" : "";
        fprintf(out, "%s%s", quote, looks_like_formula(cell) ? "'" : "");
        for (; *cell != '\0'; cell++) {
            if (*cell == '"') {
                fputc('"', out);
            }
            fputc(*cell, out);
        }
        fprintf(out, "%s%c", quote, (i + 1) % width == 0 ? '\n' : ',');
    }
}

void section_write_csv(const Section *section, FILE *out)
{
    write_csv_rows(&section->columns, section->columns.count, out);
    write_csv_rows(&section->cells, section->columns.count, out);
}
