#include "emu/display/lesson_figures.h"

#include <stdarg.h>
#include <string.h>

#include "emu/display/widgets.h"
#include "emu/observe/present.h"
#include "emu/observe/process_story.h"

/* One figure that is being worked out. */
typedef struct FigureRequest {
    const Ui *ui;
    const Model *model;
    const StepCounts *before;
    Focus focus;
    char name[NAME_SIZE];
    char argument[NAME_SIZE];
    char text[2 * NAME_SIZE + 16];
} FigureRequest;

StepCounts take_step_counts(const Model *model)
{
    const Cpu *cpu = model->machine->cpu;
    StepCounts counts = {.cycle = model->cycle,
                         .translations = cpu->stalls.counters.translations,
                         .tb_misses = cpu->mmu.counters.tb_misses};
    for (uint32_t i = 0; i < model->counter_count; i++) {
        counts.counters[i] = model->counters[i].value;
    }
    return counts;
}

__attribute__((format(printf, 2, 3))) static bool give(FigureRequest *request, const char *format,
                                                       ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(request->text, sizeof request->text, format, arguments);
    va_end(arguments);
    return true;
}

static bool is_named(const FigureRequest *request, const char *name)
{
    return strcmp(request->name, name) == 0;
}

/* Each of these returns false if the figure has no value now. */

static bool give_time(FigureRequest *request)
{
    const uint64_t start = is_named(request, "elapsed") ? request->before->cycle : 0;
    const double seconds = seconds_of(request->model->rate, request->model->cycle - start);
    return seconds < 1 ? give(request, "%.*f ms", seconds < 0.01 ? 2 : 0, 1000 * seconds)
                       : give(request, "%.1f s", seconds);
}

static bool give_of_page(FigureRequest *request)
{
    const Focus *focus = &request->focus;
    const uint32_t half = focus->address / PAGE_SIZE % CLUSTER_PAGES;
    if (!focus->has_page) {
        return false;
    }
    if (is_named(request, "address")) {
        return give(request, "0x%x", focus->address);
    }
    if (is_named(request, "page-number")) {
        return give(request, "%u", page_in_region(focus->address));
    }
    if (is_named(request, "pte")) {
        return give(request, "0x%08x", focus->page.pte);
    }
    const uint32_t frame = focus->page.frame + (focus->process != NULL ? half : 0);
    return focus->page.frame != NO_INDEX &&
           (is_named(request, "frame")
                ? give(request, "%u", frame)
                : give(request, "0x%x", frame * PAGE_SIZE + (focus->address & PAGE_OFFSET_MASK)));
}

static bool give_of_swap(FigureRequest *request)
{
    const uint32_t block = request->focus.swap_address;
    if (block == 0 || request->model->swap_device_count == 0) {
        return false;
    }
    const SwapPlace place = model_swap_place(request->model, block);
    return is_named(request, "block") ? give(request, "%u", block)
                                      : give(request, "sector %u of %s", place.sector,
                                             request->model->swap_devices[place.device].name);
}

static bool give_of_process(FigureRequest *request)
{
    const Process *process = request->focus.process;
    if (process == NULL) {
        return false;
    }
    if (is_named(request, "process")) {
        return give(request, "%s (%d)", process->name, process->pid);
    }
    if (is_named(request, "table-pages")) {
        return give(request, "%u", process->table_pages);
    }
    const uint32_t pages = is_named(request, "size")   ? pages_besides_text(process)
                           : is_named(request, "swap") ? process->swap_sectors
                                                       : resident_besides_text(process);
    return give(request, "%s", in_pages(pages).text);
}

static bool give_share(FigureRequest *request)
{
    static const char *const names[ACTIVITY_COUNT] = {"running", "ready",   "frame",
                                                      "disk",    "swapped", "asleep"};
    if (request->focus.process == NULL) {
        return false;
    }
    ProcessStory story;
    story_of_process(&story, request->model, observer_log(request->ui->observer),
                     observer_processes(request->ui->observer), request->focus.process);
    for (Activity activity = 0; activity < ACTIVITY_COUNT && story.life != 0; activity++) {
        if (strcmp(request->argument, names[activity]) == 0) {
            return give(request, "%.0f%%",
                        100 * (double)story.times[activity] / (double)story.life);
        }
    }
    return false;
}

static bool give_free(FigureRequest *request)
{
    return request->model->kind != KERNEL_UNKNOWN &&
           give(request, "%s", in_pages(request->model->freemem).text);
}

static bool give_clusters(FigureRequest *request)
{
    static const char *const names[2][2] = {{"invalid-clean", "invalid-modified"},
                                            {"valid-clean", "valid-modified"}};
    uint32_t count = 0;
    for (uint32_t number = 0; number < request->model->cluster_count; number++) {
        const Cluster *cluster = &request->model->clusters[number];
        count += !(cluster->flags & OBSERVER_CLUSTER_FREE) && is_pageable((Use)cluster->use) &&
                 is_named(request, names[cluster->valid][cluster->dirty]);
    }
    return request->model->kind != KERNEL_UNKNOWN && give(request, "%u", count);
}

static bool give_of_userptmap(FigureRequest *request)
{
    const ResourceMap *map = &request->model->kernel_map;
    if (is_named(request, "holes")) {
        return give(request, "%s", counted(map->count, "hole").text);
    }
    return give(request, "%s",
                with_commas(is_named(request, "largest-hole") ? map->largest : map->free).text);
}

static bool give_of_tb(FigureRequest *request)
{
    const StepCounts now = take_step_counts(request->model);
    const uint64_t misses = now.tb_misses - request->before->tb_misses;
    const uint64_t translations = now.translations - request->before->translations;
    if (is_named(request, "tb-misses")) {
        return give(request, "%s", with_commas(misses).text);
    }
    return translations > misses &&
           give(request, "%.1f%%", 100 - 100 * (double)misses / (double)translations);
}

static bool give_counter(FigureRequest *request)
{
    const Model *model = request->model;
    const Figure *counter = model_find_counter(model, request->argument);
    if (counter == NULL) {
        return false;
    }
    /* A counter that has fallen has started again, with its kernel. */
    const uint32_t before = request->before->counters[counter - model->counters];
    const uint32_t value =
        counter->value - (is_named(request, "count") || before > counter->value ? 0 : before);
    return give(request, "%s",
                is_named(request, "new-kb") ? in_pages(value).text : with_commas(value).text);
}

static bool give_tunable(FigureRequest *request)
{
    const Model *model = request->model;
    const Figure *tunable = figure_named(model->tunables, model->tunable_count, request->argument);
    return tunable != NULL && give(request, "%s",
                                   is_named(request, "kb") ? in_pages(tunable->value).text
                                                           : with_commas(tunable->value).text);
}

typedef struct FigureKind {
    const char *name;
    bool (*give)(FigureRequest *request);
    bool has_argument;
} FigureKind;

static const FigureKind figure_kinds[] = {
    {"time", give_time, false},
    {"elapsed", give_time, false},
    {"address", give_of_page, false},
    {"page-number", give_of_page, false},
    {"pte", give_of_page, false},
    {"frame", give_of_page, false},
    {"physical", give_of_page, false},
    {"block", give_of_swap, false},
    {"sector", give_of_swap, false},
    {"process", give_of_process, false},
    {"size", give_of_process, false},
    {"resident", give_of_process, false},
    {"swap", give_of_process, false},
    {"table-pages", give_of_process, false},
    {"share", give_share, true},
    {"free", give_free, false},
    {"valid-clean", give_clusters, false},
    {"valid-modified", give_clusters, false},
    {"invalid-clean", give_clusters, false},
    {"invalid-modified", give_clusters, false},
    {"holes", give_of_userptmap, false},
    {"largest-hole", give_of_userptmap, false},
    {"free-entries", give_of_userptmap, false},
    {"tb-misses", give_of_tb, false},
    {"tb-hit-rate", give_of_tb, false},
    {"count", give_counter, true},
    {"new", give_counter, true},
    {"new-kb", give_counter, true},
    {"tunable", give_tunable, true},
    {"kb", give_tunable, true},
};

/* Reads the figure whose opening brace `*text` is at, and moves past it. NULL if it is faulty. */
static const FigureKind *parse_figure(const char **text, FigureRequest *request, Error *error)
{
    const char *name = *text + 1;
    const int length = (int)strcspn(name, "}");
    const int name_length = (int)strcspn(name, " }");
    const int blanks = (int)strspn(name + name_length, " ");
    if (name[length] == '\0') {
        fail(error, "a { has no } on its line");
        return NULL;
    }
    *text = name + length + 1;
    snprintf(request->name, sizeof request->name, "%.*s", name_length, name);
    snprintf(request->argument, sizeof request->argument, "%.*s", length - name_length - blanks,
             name + name_length + blanks);
    for (size_t i = 0; i < COUNT_OF(figure_kinds); i++) {
        if (is_named(request, figure_kinds[i].name) &&
            figure_kinds[i].has_argument == (request->argument[0] != '\0')) {
            return &figure_kinds[i];
        }
    }
    fail(error, "there is no figure {%.*s}", length, name);
    return NULL;
}

bool check_figures(const char *text, Error *error)
{
    FigureRequest request;
    while ((text = strchr(text, '{')) != NULL) {
        if (parse_figure(&text, &request, error) == NULL) {
            return false;
        }
    }
    return true;
}

bool fill_in_figures(const Ui *ui, const StepCounts *before, const char *text, char *filled,
                     size_t size, Error *error)
{
    const Model *model = observer_model(ui->observer);
    FigureRequest request = {
        .ui = ui, .model = model, .before = before, .focus = focus_of(model, ui->selection)};
    filled[0] = '\0';
    for (const char *start; (start = strchr(text, '{')) != NULL;) {
        append_text(filled, size, "%.*s", (int)(start - text), text);
        text = start;
        const FigureKind *kind = parse_figure(&text, &request, error);
        if (kind == NULL || !kind->give(&request)) {
            return fail(error, "%.*s has no value at this step", (int)(text - start), start);
        }
        append_text(filled, size, "%s", request.text);
    }
    append_text(filled, size, "%s", text);
    return true;
}
