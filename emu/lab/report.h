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

/* Appends what printf would print. */
void add_text(Texts *texts, const char *format, ...) PRINTS(2);

/* Frees them, and leaves the list empty. */
void texts_release(Texts *texts);

typedef struct PlotPoint {
    double x;
    double y;
} PlotPoint;

typedef enum Stroke {
    STROKE_MARKED, /* a line through marked points */
    STROKE_PLAIN,  /* a line alone, for a curve that is known everywhere */
    STROKE_DASHED, /* marked and dashed, to set it apart */
} Stroke;

typedef struct LabSeries {
    char *label;
    Stroke stroke;
    PlotPoint *points; /* by rising x */
    size_t point_count;
} LabSeries;

typedef struct LabPlot {
    char *name; /* of its file */
    char *title;
    char *x_label;
    char *y_label;
    bool x_doubles;    /* the x axis is logarithmic */
    bool y_may_be_log; /* so is the y axis, if the values range widely */
    Texts categories;  /* if any, the plot has bars, and x is an index of these */
    LabSeries *series;
    size_t series_count;
} LabPlot;

typedef struct Section {
    const char *name; /* of its CSV file; NULL if it is to have none */
    char *title;
    Texts notes;
    Texts columns;
    Texts cells;       /* row after row */
    bool is_file_only; /* too long to read */
    char *verbatim;    /* text to show as it is, or NULL */
    LabPlot *plots;
    size_t plot_count;
} Section;

/* Starts as all zeros. */
typedef struct LabReport {
    char *invocation;
    Section *sections;
    size_t section_count;
} LabReport;

/* Each of these three appends an empty part, and returns it. The format gives the title. */
Section *add_section(LabReport *report, const char *name, const char *format, ...) PRINTS(3);
LabPlot *add_plot(Section *section, const char *name, const char *title, const char *x_label,
                  const char *y_label);
LabSeries *add_series(LabPlot *plot, const char *label, Stroke stroke);

/* Keeps the points in order of x. */
void add_point(LabSeries *series, double x, double y);

/* Frees all its parts. */
void report_release(LabReport *report);

/* Whether a column holds nothing but numbers and blanks, and so lines up on the right. */
bool is_numeric_column(const Section *section, size_t column);

/* Prints the notes and tables as plain text. */
void report_print(const LabReport *report, FILE *out);

/* Writes its table, so that no spreadsheet takes a cell for a formula. */
void section_write_csv(const Section *section, FILE *out);

#endif
