#include "emu/lab/svg.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/printable.h"
#include "emu/lab/allocate.h"

enum {
    WIDTH = 720,
    LEFT = 72,
    RIGHT = WIDTH - 28,
    TOP = 44,
    BOTTOM = 330,
    LEGEND_TOP = BOTTOM + 66,
    LEGEND_ROW = 20,
    LEGEND_KEY = 34,
    LETTER_WIDTH = 7,
    MOST_TICKS = 8,
    WIDE_RANGE = 50, /* the ratio of values that calls for a logarithmic axis */
};

/* Okabe and Ito's colours, which stay apart under colour blindness. */
static const char *const colours[] = {"#0072b2", "#e69f00", "#009e73", "#cc79a7",
                                      "#000000", "#d55e00", "#56b4e9", "#888888"};

/* Marks differ too, so that one which covers another leaves it visible. */
static const char *const marks[] = {"m-4-4h8v8h-8z", "m0-4l4 4l-4 4l-4-4z", "m0-4l4 7h-8z",
                                    "m0 4l4-7h-8z", "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0"};

/* With a base, `low`, `high` and `step` are powers of it. */
typedef struct Axis {
    double base;
    double low;
    double high;
    double step;
    double start; /* in pixels */
    double end;
} Axis;

typedef struct AxisRange {
    double least;
    double most;
    bool is_whole;
} AxisRange;

typedef struct Drawing {
    const LabPlot *plot;
    Axis x;
    Axis y;
    FILE *out;
} Drawing;

void write_escaped(const char *text, FILE *out)
{
    while (*text != '\0') {
        const size_t length = *text == '\n' || *text == '\t' ? 1 : printable_length(text);
        if (strchr("<>&\"", *text) != NULL) {
            fprintf(out, "&#%d;", *text);
        } else {
            fprintf(out, "%.*s", length != 0 ? (int)length : 1, length != 0 ? text : "?");
        }
        text += length != 0 ? length : 1;
    }
}

static AxisRange range_of(const LabPlot *plot, bool of_y)
{
    AxisRange range = {.least = INFINITY, .most = 0, .is_whole = true};
    for (size_t i = 0; i < plot->series_count; i++) {
        for (size_t j = 0; j < plot->series[i].point_count; j++) {
            const PlotPoint point = plot->series[i].points[j];
            const double value = of_y ? point.y : point.x;
            range.least = fmin(range.least, value);
            range.most = fmax(range.most, value);
            range.is_whole &= value == floor(value);
        }
    }
    range.least = fmin(range.least, range.most);
    return range;
}

/* From zero, in steps of 1, 2 or 5 times a power of ten. */
static Axis linear_axis(AxisRange range, double start, double end)
{
    const double most = range.most > 0 ? range.most : 1;
    const double power = pow(10, floor(log10(most / MOST_TICKS)));
    const double rough = most / MOST_TICKS / power;
    double step = power * (rough <= 1 ? 1 : rough <= 2 ? 2 : rough <= 5 ? 5 : 10);
    step = range.is_whole ? fmax(step, 1) : step;
    return (Axis){.high = ceil(most / step) * step, .step = step, .start = start, .end = end};
}

static Axis logarithmic_axis(AxisRange range, double base, double start, double end)
{
    const double slack = 1e-9;
    const double low = floor(log(range.least) / log(base) + slack);
    const double high = fmax(low + 1, ceil(log(range.most) / log(base) - slack));
    return (Axis){base, low, high, ceil((high - low) / (MOST_TICKS + 4)), start, end};
}

static double place(const Axis *axis, double value)
{
    const double scaled = axis->base != 0 ? log(value) / log(axis->base) : value;
    return axis->start +
           (scaled - axis->low) / (axis->high - axis->low) * (axis->end - axis->start);
}

static void draw_text(FILE *out, double x, double y, const char *attributes, const char *text)
{
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    write_escaped(text, out);
    fputs("</text>\n", out);
}

static char *format_tick(const Axis *axis, double value)
{
    const double thousand = axis->base == 2 ? 1024 : 1000;
    if (value >= thousand * thousand) {
        return format_text("%gM", value / thousand / thousand);
    }
    const bool is_long = axis->base == 0 ? axis->high >= 10000 : true;
    return is_long && value >= thousand ? format_text("%gK", value / thousand)
                                        : format_text("%g", value);
}

static void draw_ticks(FILE *out, const Axis *axis, bool is_y)
{
    const int steps = (int)floor((axis->high - axis->low) / axis->step + 1e-6);
    for (int i = 0; i <= steps; i++) {
        const double tick = axis->low + i * axis->step;
        const double value = axis->base != 0 ? pow(axis->base, tick) : tick;
        const double at = place(axis, value);
        char *label = format_tick(axis, value);
        if (is_y) {
            fprintf(out, "<path d=\"M%d %.1fH%d\" stroke=\"#e2e2e2\"/>", LEFT, at, RIGHT);
            draw_text(out, LEFT - 8, at + 4, "text-anchor=\"end\"", label);
        } else {
            fprintf(out, "<path d=\"M%.1f %dV%d\" stroke=\"#e2e2e2\"/>", at, TOP, BOTTOM);
            draw_text(out, at, BOTTOM + 18, "text-anchor=\"middle\"", label);
        }
        free(label);
    }
}

static const char *colour_of(size_t series)
{
    return colours[series % COUNT_OF(colours)];
}

static void start_line(const Drawing *drawing, size_t index)
{
    const bool is_dashed = drawing->plot->series[index].stroke == STROKE_DASHED;
    /* The first of several is wider, so that it shows under one that takes the same course. */
    const int width = index == 0 && drawing->plot->series_count > 2 ? 4 : 2;
    fprintf(drawing->out, "<path fill=\"none\" stroke=\"%s\" stroke-width=\"%d\"%s d=\"",
            colour_of(index), width, is_dashed ? " stroke-dasharray=\"6 4\"" : "");
}

/* Leaves the element open for a title. */
static void start_mark(FILE *out, size_t index, double x, double y)
{
    fprintf(out, "<path fill=\"%s\" d=\"M%.1f %.1f%s\">", colour_of(index), x, y,
            marks[index % COUNT_OF(marks)]);
}

static void draw_line(const Drawing *drawing, size_t index)
{
    const LabSeries *series = &drawing->plot->series[index];
    FILE *out = drawing->out;
    start_line(drawing, index);
    PlotPoint last = {0};
    for (size_t i = 0; i < series->point_count; i++) {
        const PlotPoint at = {place(&drawing->x, series->points[i].x),
                              place(&drawing->y, series->points[i].y)};
        if (i + 1 == series->point_count || hypot(at.x - last.x, at.y - last.y) >= 0.5) {
            fprintf(out, "%c%.1f %.1f", i == 0 ? 'M' : 'L', at.x, at.y);
            last = at;
        }
    }
    fputs("\"/>\n", out);
    for (size_t i = 0; series->stroke != STROKE_PLAIN && i < series->point_count; i++) {
        const PlotPoint point = series->points[i];
        start_mark(out, index, place(&drawing->x, point.x), place(&drawing->y, point.y));
        fprintf(out, "<title>%.9g at %.9g</title></path>\n", point.y, point.x);
    }
}

static void draw_bars(const Drawing *drawing, size_t index)
{
    const LabPlot *plot = drawing->plot;
    const double room = (double)(RIGHT - LEFT) / (double)plot->categories.count;
    const double width = 0.7 * room / (double)plot->series_count;
    for (size_t i = 0; i < plot->series[index].point_count; i++) {
        const PlotPoint point = plot->series[index].points[i];
        const double x = LEFT + (point.x + 0.15) * room + (double)index * width;
        const double y = place(&drawing->y, point.y);
        fprintf(drawing->out,
                "<path fill=\"%s\" d=\"M%.1f %dV%.1fh%.1fV%dz\"><title>%.9g</title></path>\n",
                colour_of(index), x, BOTTOM, y, width, BOTTOM, point.y);
        char *value = format_text(point.y >= 100 ? "%.0f" : "%.3g", point.y);
        if ((double)strlen(value) * LETTER_WIDTH <= width) {
            draw_text(drawing->out, x + width / 2, y - 4, "text-anchor=\"middle\"", value);
        }
        free(value);
    }
}

static void draw_categories(const Drawing *drawing)
{
    const Texts *names = &drawing->plot->categories;
    const double room = (double)(RIGHT - LEFT) / (double)names->count;
    for (size_t i = 0; i < names->count; i++) {
        const bool fits = (double)strlen(names->items[i]) * LETTER_WIDTH <= room;
        char *name = fits ? format_text("%s", names->items[i])
                          : format_text("%.*s…", (int)(room / LETTER_WIDTH), names->items[i]);
        draw_text(drawing->out, LEFT + ((double)i + 0.5) * room, BOTTOM + 18,
                  "text-anchor=\"middle\"", name);
        free(name);
    }
}

static void draw_key(const Drawing *drawing, size_t index, double x, double y)
{
    const LabSeries *series = &drawing->plot->series[index];
    FILE *out = drawing->out;
    if (drawing->plot->categories.count != 0) {
        fprintf(out, "<path fill=\"%s\" d=\"M%.1f %.1fh28v10h-28z\"/>", colour_of(index), x, y - 9);
    } else {
        start_line(drawing, index);
        fprintf(out, "M%.1f %.1fh28\"/>", x, y - 4);
    }
    if (drawing->plot->categories.count == 0 && series->stroke != STROKE_PLAIN) {
        start_mark(out, index, x + 14, y - 4);
        fputs("</path>", out);
    }
    draw_text(out, x + LEGEND_KEY, y, "", series->label);
}

/* Returns where the legend ends; with no file, only that. A lone series needs no legend. */
static int draw_legend(const Drawing *drawing)
{
    const LabPlot *plot = drawing->plot;
    if (plot->series_count < 2) {
        return LEGEND_TOP - LEGEND_ROW;
    }
    int x = LEFT;
    int y = LEGEND_TOP;
    for (size_t i = 0; i < plot->series_count; i++) {
        const int width = LEGEND_KEY + (int)strlen(plot->series[i].label) * LETTER_WIDTH;
        if (x > LEFT && x + width > RIGHT) {
            x = LEFT;
            y += LEGEND_ROW;
        }
        if (drawing->out != NULL) {
            draw_key(drawing, i, x, y);
        }
        x += width + LEGEND_ROW;
    }
    return y;
}

static void draw_frame(const Drawing *drawing)
{
    const LabPlot *plot = drawing->plot;
    FILE *out = drawing->out;
    draw_text(out, LEFT, 22, "font-size=\"15\" font-weight=\"bold\"", plot->title);
    draw_ticks(out, &drawing->y, true);
    if (plot->categories.count != 0) {
        draw_categories(drawing);
    } else {
        draw_ticks(out, &drawing->x, false);
    }
    fprintf(out, "<path d=\"M%d %dV%dH%d\" fill=\"none\" stroke=\"#555\"/>\n", LEFT, TOP, BOTTOM,
            RIGHT);
    draw_text(out, (LEFT + RIGHT) / 2.0, BOTTOM + 40, "text-anchor=\"middle\"", plot->x_label);
    char *label = format_text("%s%s", plot->y_label, drawing->y.base != 0 ? " (log scale)" : "");
    draw_text(out, -(TOP + BOTTOM) / 2.0, 18, "text-anchor=\"middle\" transform=\"rotate(-90)\"",
              label);
    free(label);
}

void plot_write_svg(const LabPlot *plot, FILE *out)
{
    const AxisRange x = range_of(plot, false);
    const AxisRange y = range_of(plot, true);
    const bool y_is_log = plot->y_may_be_log && y.least > 0 && y.most > WIDE_RANGE * y.least;
    Drawing drawing = {
        .plot = plot,
        .x = plot->x_doubles && x.least > 0 ? logarithmic_axis(x, 2, LEFT, RIGHT)
                                            : linear_axis(x, LEFT, RIGHT),
        .y = y_is_log ? logarithmic_axis(y, 10, BOTTOM, TOP) : linear_axis(y, BOTTOM, TOP),
    };
    const int height = draw_legend(&drawing) + 14;
    drawing.out = out;
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"%d\" height=\"%d\" "
            "viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">\n"
            "<title>",
            WIDTH, height, WIDTH, height);
    write_escaped(plot->title, out);
    fputs("</title><rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n", out);
    draw_frame(&drawing);
    for (size_t i = 0; i < plot->series_count; i++) {
        if (plot->categories.count != 0) {
            draw_bars(&drawing, i);
        } else {
            draw_line(&drawing, i);
        }
    }
    draw_legend(&drawing);
    fputs("</svg>\n", out);
}
