/* The results of an experiment: sections, each with a table and any number of plots. A report owns
 * copies of all its text. A pointer to a part is good until the next such part is added. */
#ifndef EMU_LAB_REPORT_H
#define EMU_LAB_REPORT_H

#include <stdio.h>

#include "emu/base/error.h"

#define PRINTS(first) __attribute__((format(printf, first, (first) + 1)))

typedef struct Texts {
    char **items;
    size_t count;
} Texts;

void add_text(Texts *texts, const char *format, ...) PRINTS(2);
void texts_release(Texts *texts);

typedef struct Point {
    double x;
    double y;
} Point;

typedef enum Stroke {
    STROKE_MARKED, /* a line through marked points */
    STROKE_PLAIN,  /* a line alone, for a curve that is known everywhere */
    STROKE_DASHED, /* marked and dashed, to set it apart */
} Stroke;

typedef struct Series {
    char *label;
    Stroke stroke;
    Point *points; /* by rising x */
    size_t point_count;
} Series;

typedef struct Plot {
    char *name; /* of its file */
    char *title;
    char *x_label;
    char *y_label;
    bool x_doubles;    /* the x axis is logarithmic */
    bool y_may_be_log; /* so is the y axis, if the values range widely */
    Texts categories;  /* if any, the plot has bars, and x is an index of these */
    Series *series;
    size_t series_count;
} Plot;

typedef struct Section {
    const char *name; /* of its CSV file; NULL if it is to have none */
    char *title;
    Texts notes;
    Texts columns;
    Texts cells;       /* row after row */
    bool is_file_only; /* too long to read */
    char *verbatim;    /* text to show as it is, or NULL */
    Plot *plots;
    size_t plot_count;
} Section;

/* Starts as all zeros. */
typedef struct Report {
    char *invocation;
    Section *sections;
    size_t section_count;
} Report;

Section *add_section(Report *report, const char *name, const char *format, ...) PRINTS(3);
Plot *add_plot(Section *section, const char *name, const char *title, const char *x_label,
               const char *y_label);
Series *add_series(Plot *plot, const char *label, Stroke stroke);
void add_point(Series *series, double x, double y);
void report_release(Report *report);

/* Whether a column holds nothing but numbers and blanks, and so lines up on the right. */
bool is_numeric_column(const Section *section, size_t column);

void report_print(const Report *report, FILE *out);
void section_write_csv(const Section *section, FILE *out);

#endif
