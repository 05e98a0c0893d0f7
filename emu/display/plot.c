#include "emu/display/plot.h"

#include <math.h>
#include <string.h>

enum { SERIES_LIMIT = 5, BIN_LIMIT = 640, MINUTE = 60 };

typedef enum PlotUnit { PER_SECOND, PAGES, PAGES_PER_SECOND, PERCENT } PlotUnit;

typedef struct PlotSeries {
    const char *name;
    Measure measure;
    Colour colour;
    const char *short_name; /* if there is one, for a legend with every series */
} PlotSeries;

/* A plot's series are stacked. */
typedef struct PlotDefinition {
    const char *title;
    PlotUnit unit;
    bool needs_kernel;
    PlotSeries series[SERIES_LIMIT];
} PlotDefinition;

static const PlotDefinition plots[] = {
    [PLOT_FAULTS] = {"Faults",
                     PER_SECOND,
                     false,
                     {{"on swap", MEASURE_ON_SWAP, VERMILION, "swap"},
                      {"reclaim", MEASURE_RECLAIMS, BLUE, NULL},
                      {"zero-fill", MEASURE_ZERO_FILLS, FAINT, "zero"},
                      {"from file", MEASURE_TEXT_FILLS, YELLOW, "file"},
                      {"mapped", MEASURE_MAPPED, PURPLE, NULL}}},
    [PLOT_PAGING] = {"Paging",
                     PAGES_PER_SECOND,
                     true,
                     {{"in", MEASURE_PAGES_IN, SKY, NULL},
                      {"out", MEASURE_PAGES_OUT, ORANGE, NULL}}},
    [PLOT_PAGE_INS] = {"Page-ins", PER_SECOND, true, {{"transfers", MEASURE_PAGE_INS, SKY, NULL}}},
    [PLOT_PAGE_OUTS] = {"Page-outs",
                        PER_SECOND,
                        true,
                        {{"transfers", MEASURE_PAGE_OUTS, ORANGE, NULL}}},
    [PLOT_SCANS] = {"Scan rate", PER_SECOND, true, {{"clusters", MEASURE_SCANS, PURPLE, NULL}}},
    [PLOT_FREE] = {"Free memory", PAGES, true, {{"free", MEASURE_COUNT, GREEN, NULL}}},
    [PLOT_PROCESSOR] = {"Processor",
                        PERCENT,
                        false,
                        {{"user", MEASURE_USER, SKY, NULL},
                         {"system", MEASURE_SYSTEM, ORANGE, NULL},
                         {"idle", MEASURE_IDLE, RAISED, NULL}}},
    [PLOT_SWAP_TRAFFIC] = {"Swap traffic",
                           PAGES_PER_SECOND,
                           true,
                           {{"read", MEASURE_SECTORS_READ, SKY, NULL},
                            {"written", MEASURE_SECTORS_WRITTEN, ORANGE, NULL}}},
};

typedef struct Values {
    double of[SERIES_LIMIT];
    double sum;
} Values;

/* Most guests map nothing, so that series, which is the last, appears with its first fault. */
static bool is_shown(const Scene *scene, const PlotSeries *series)
{
    if (series->measure != MEASURE_MAPPED) {
        return series->name != NULL;
    }
    const Sample *latest = timeline_get(scene->timeline, timeline_end(scene->timeline) - 1);
    return latest != NULL && latest->totals[MEASURE_MAPPED] != 0;
}

static size_t series_count(const Scene *scene, const PlotDefinition *plot)
{
    size_t count = 0;
    while (count < SERIES_LIMIT && is_shown(scene, &plot->series[count])) {
        count++;
    }
    return count;
}

static Values values_at(const Scene *scene, const PlotDefinition *plot, uint64_t number,
                        uint32_t span)
{
    const Sample *sample = timeline_get(scene->timeline, number);
    Values values = {0};
    for (size_t i = 0; i < series_count(scene, plot) && sample != NULL; i++) {
        values.of[i] = plot->unit == PAGES
                           ? sample->freemem
                           : timeline_rate(scene->timeline, number, span, plot->series[i].measure);
        values.sum += values.of[i];
    }
    if (plot->unit == PERCENT && values.sum > 0) {
        for (size_t i = 0; i < SERIES_LIMIT; i++) {
            values.of[i] *= 100 / values.sum;
        }
        values.sum = 100;
    }
    return values;
}

static Words in_unit(PlotUnit unit, double value)
{
    static const char *const endings[] = {
        [PER_SECOND] = "/s", [PAGES] = "", [PAGES_PER_SECOND] = "/s", [PERCENT] = "%"};
    Words words = unit == PAGES || unit == PAGES_PER_SECOND ? in_pages(value) : briefly(value);
    const size_t length = strlen(words.text);
    snprintf(words.text + length, sizeof words.text - length, "%s", endings[unit]);
    return words;
}

/* The top of the scale: a round figure at or above the highest value. */
static double scale_top(PlotUnit unit, double highest)
{
    if (unit == PERCENT) {
        return 100;
    }
    if (unit != PER_SECOND) {
        return exp2(ceil(log2(greater(highest, 64))));
    }
    const double decade = pow(10, floor(log10(greater(highest, 10))));
    const double share = highest / decade;
    return decade * (share <= 1 ? 1 : share <= 2 ? 2 : share <= 3 ? 3 : share <= 5 ? 5 : 10);
}

Period period_of_length(const Scene *scene, double length)
{
    const double newest = seconds_of(scene->model->rate, session_newest_cycle(scene->ui->session));
    const double start =
        lesser(newest - length, seconds_of(scene->model->rate, scene->model->cycle) - length / 20);
    /* Moving a sample at a time, the plot is still between samples and needs no painting. */
    return (Period){ceil(greater(start, 0) * SAMPLES_PER_SECOND) / SAMPLES_PER_SECOND, length};
}

Bins bins_of(const Scene *scene, Period period, Box box)
{
    const double samples = period.length * SAMPLES_PER_SECOND;
    const uint64_t start = (uint64_t)(period.start * (double)scene->model->rate);
    const uint64_t end = (uint64_t)((period.start + period.length) * (double)scene->model->rate);
    Bins bins = {.step = (uint32_t)ceil(samples / between(1, box.w / 2, BIN_LIMIT - 4))};
    /* Groups keep their members as time goes on, so that the plot does not shimmer. */
    bins.first = (timeline_after(scene->timeline, start) + bins.step - 1) / bins.step * bins.step;
    bins.end = timeline_after(scene->timeline, end);
    if (bins.end > bins.first + (uint64_t)BIN_LIMIT * bins.step) {
        bins.end = bins.first + (uint64_t)BIN_LIMIT * bins.step;
    }
    return bins;
}

Box bin_box(const Scene *scene, Period period, Box box, Bins bins, uint64_t number)
{
    const Sample *last = timeline_get(scene->timeline, number);
    const Sample *before = timeline_get(scene->timeline, number - bins.step);
    const double right = period_x(period, box, seconds_of(scene->model->rate, last->cycle));
    const double left =
        before != NULL
            ? greater(box.x, period_x(period, box, seconds_of(scene->model->rate, before->cycle)))
            : right;
    return (Box){left, box.y, right - left, box.h};
}

static void hint_at_values(Scene *scene, Box box, const PlotDefinition *plot, uint64_t number,
                           const Values *values)
{
    char text[TOOLTIP_SIZE / 2] = "";
    for (size_t i = 0; i < series_count(scene, plot); i++) {
        const size_t length = strlen(text);
        snprintf(text + length, sizeof text - length, "%s%s %s", i == 0 ? "" : ", ",
                 plot->series[i].name, in_unit(plot->unit, values->of[i]).text);
    }
    hint(scene, box, "%s at %.1f s\n%s", plot->title,
         seconds_of(scene->model->rate, timeline_get(scene->timeline, number)->cycle), text);
}

/* Writes on a patch of the well, so that it can be read over whatever is plotted. */
static void draw_tag(Canvas *canvas, Box box, const char *text)
{
    const double width = text_width(canvas, PEN_SMALL, text) + 6;
    const Box patch = cut_left(&box, width);
    draw_box(canvas, patch, translucent(WELL, 0.75));
    draw_text(canvas, patch, aligned(tinted(PEN_SMALL, MUTED), ALIGN_CENTRE), "%s", text);
}

static void draw_lotsfree(const Scene *scene, Box box, double top)
{
    const double y = box.y + box.h * (1 - lesser(scene->model->lotsfree / top, 1));
    for (int dash = 0; dash * 8 + 4 < box.w; dash++) {
        draw_box(scene->canvas, (Box){box.x + dash * 8, y, 4, 1}, MUTED);
    }
    draw_tag(scene->canvas, (Box){box.x + 70, y - 15 < box.y ? y + 1 : y - 15, box.w - 70, 14},
             "lotsfree");
}

void draw_plot(Scene *scene, Box box, PlotKind kind, Period period)
{
    const PlotDefinition *plot = &plots[kind];
    const Bins bins = bins_of(scene, period, box);
    const uint32_t span =
        (uint32_t)greater(bins.step, lesser(SAMPLES_PER_SECOND, period.length / 5));
    Values values[BIN_LIMIT];
    double highest = kind == PLOT_FREE ? scene->model->lotsfree * 1.25 : 0;
    draw_box(scene->canvas, box, WELL);
    if (plot->needs_kernel && scene->model->kind == KERNEL_UNKNOWN) {
        draw_reason(scene, box, "Only a known kernel tells this.");
        return;
    }
    for (uint64_t number = bins.first, i = 0; number < bins.end; number += bins.step, i++) {
        values[i] = values_at(scene, plot, number, span);
        highest = greater(highest, values[i].sum);
    }
    const double top = scale_top(plot->unit, highest);
    for (uint64_t number = bins.first, i = 0; number < bins.end; number += bins.step, i++) {
        Box column = bin_box(scene, period, box, bins, number);
        if (is_hovered(scene, column)) {
            hint_at_values(scene, column, plot, number, &values[i]);
        }
        for (size_t series = 0; series < SERIES_LIMIT; series++) {
            const Box part = cut_bottom(&column, box.h * values[i].of[series] / top);
            if (part.h > 0.3) {
                draw_box(scene->canvas, part, plot->series[series].colour);
            }
        }
    }
    if (kind == PLOT_FREE) {
        draw_lotsfree(scene, box, top);
    }
    draw_tag(scene->canvas, (Box){box.x, box.y, box.w, 14}, in_unit(plot->unit, top).text);
}

static void draw_present_value(const Scene *scene, Box box, const PlotDefinition *plot)
{
    const uint64_t number = timeline_after(scene->timeline, scene->model->cycle) - 1;
    const Values values = values_at(scene, plot, number, SAMPLES_PER_SECOND);
    const double value = plot->unit == PAGES     ? scene->model->freemem
                         : plot->unit == PERCENT ? values.of[0]
                                                 : values.sum;
    if (!plot->needs_kernel || scene->model->kind != KERNEL_UNKNOWN) {
        draw_text(scene->canvas, box, aligned(PEN_FIGURE, ALIGN_RIGHT), "%s%s",
                  in_unit(plot->unit, value).text, plot->unit == PERCENT ? " user" : "");
    }
}

static void draw_series_legend(Scene *scene, Box *box, const PlotDefinition *plot)
{
    LegendKey keys[SERIES_LIMIT];
    const size_t count = series_count(scene, plot);
    for (size_t i = 0; i < count; i++) {
        const PlotSeries *series = &plot->series[i];
        const bool shortened = count == SERIES_LIMIT && series->short_name != NULL;
        keys[i] = (LegendKey){.look = {series->colour, FILL_SOLID},
                              .label = shortened ? series->short_name : series->name};
    }
    if (count > 1) {
        draw_legend(scene, box, keys, count);
    }
}

void draw_plot_heading(Scene *scene, Box box, PlotKind kind)
{
    const Box row = cut_top(&box, 18);
    draw_text(scene->canvas, row, (Pen){FACE_BOLD, 12, INK, ALIGN_LEFT}, "%s", plots[kind].title);
    draw_present_value(scene, row, &plots[kind]);
    box.h = kind == PLOT_FAULTS ? 2 * ROW : ROW;
    draw_series_legend(scene, &box, &plots[kind]);
}

void draw_plot_panel(Scene *scene, Box box, PlotKind kind)
{
    const PlotDefinition *plot = &plots[kind];
    Panel panel = draw_panel(scene, box, plot->title);
    draw_text(scene->canvas, panel.head, PEN_SMALL, "last minute");
    draw_present_value(scene, panel.head, plot);
    draw_series_legend(scene, &panel.body, plot);
    draw_plot(scene, panel.body, kind, period_of_length(scene, MINUTE));
}
