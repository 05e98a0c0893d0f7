#include "emu/lab/request.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emu/host/path.h"
#include "emu/host/workers.h"
#include "emu/lab/allocate.h"
#include "emu/lab/workload.h"

enum {
    KILOBYTE = 1024,
    MEGABYTE = 1024 * 1024,
    MOST_VALUES = 4096,
    MOST_COPIES = 200,
};

enum {
    FOR_SWEEP = 1 << EXPERIMENT_SWEEP,
    FOR_TRACE = 1 << EXPERIMENT_TRACE,
    FOR_PAGES = 1 << EXPERIMENT_PAGES,
    FOR_GUEST = FOR_SWEEP | FOR_TRACE,
    FOR_ALL = FOR_GUEST | FOR_PAGES,
};

static const char *const experiment_names[] = {"sweep", "trace", "pages"};

typedef struct LabOption {
    const char *name;
    const char *value; /* what the help calls it; NULL for a switch */
    unsigned experiments;
    /* On failure `error` holds the cause and the cure. NULL for an option of the machine's. */
    bool (*apply)(Request *request, const char *value, Error *error);
    const char *help;
} LabOption;

bool read_amount(const char *text, uint64_t *amount)
{
    char *rest;
    *amount = strtoull(text, &rest, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);
    if (!isdigit((unsigned char)*text) || *amount > UINT32_MAX) {
        return false;
    }
    const int unit = toupper((unsigned char)*rest);
    if (unit != 'K' && unit != 'M') {
        return *rest == '\0';
    }
    *amount *= unit == 'K' ? KILOBYTE : MEGABYTE;
    return rest[1] == '\0' || strcasecmp(rest + 1, "B") == 0 || strcasecmp(rest + 1, "iB") == 0;
}

char *format_size(uint64_t size)
{
    return size % MEGABYTE == 0 ? format_text("%" PRIu64 "M", size / MEGABYTE)
                                : format_text("%" PRIu64 "K", size / KILOBYTE);
}

/* FIRST..LAST or FIRST..LAST+STEP, which this cuts up. */
static bool add_range(Texts *values, char *range, uint64_t step, Error *error)
{
    char *last_text = strstr(range, "..");
    *last_text = '\0';
    char *step_text = last_text + 2;
    last_text = strsep(&step_text, "+");
    uint64_t first;
    uint64_t last;
    if (!read_amount(range, &first) || !read_amount(last_text, &last) ||
        (step_text != NULL && !read_amount(step_text, &step)) || step == 0 || last < first) {
        return fail(error, "write a range as FIRST..LAST or FIRST..LAST+STEP, from low to high");
    }
    if ((last - first) / step >= MOST_VALUES) {
        return fail(error, "a range has at most %d values; give a +STEP", MOST_VALUES);
    }
    for (uint64_t value = first; value <= last; value += step) {
        add_text(values, "%" PRIu64, value);
    }
    return true;
}

static bool add_list(Texts *values, const char *list, uint64_t default_step, Error *error)
{
    char *copy = format_text("%s", list);
    const size_t before = values->count;
    bool added = true;
    for (char *rest = copy; added && rest != NULL;) {
        char *item = strsep(&rest, ", ");
        if (isdigit((unsigned char)*item) && strstr(item, "..") != NULL) {
            added = add_range(values, item, default_step, error);
        } else if (*item != '\0') {
            add_text(values, "%s", item);
        }
    }
    free(copy);
    return added && (values->count > before || fail(error, "give values, with commas between"));
}

static bool add_counts(Texts *values, const char *list, uint64_t most, Error *error)
{
    if (!add_list(values, list, 1, error)) {
        return false;
    }
    for (size_t i = 0; i < values->count; i++) {
        uint64_t count;
        if (!read_amount(values->items[i], &count) || count < 1 || count > most) {
            return fail(error, "give numbers from 1 to %" PRIu64 ", as in 1,2,4 or 1..6", most);
        }
    }
    return true;
}

/* An option that is repeated adds values. */
static Texts *values_of(Request *request, FactorKind kind, const char *name, size_t length)
{
    for (size_t i = 0; i < request->factor_count; i++) {
        Factor *factor = &request->factors[i];
        if (factor->kind == kind && strlen(factor->name) == length &&
            strncmp(factor->name, name, length) == 0) {
            return &factor->values;
        }
    }
    APPEND(request->factors, request->factor_count,
           (Factor){.kind = kind, .name = NULL, .values = {0}});
    Factor *added = &request->factors[request->factor_count - 1];
    added->name = format_text("%.*s", (int)length, name);
    return &added->values;
}

static bool set_memory(Request *request, const char *value, Error *error)
{
    Texts *sizes = values_of(request, FACTOR_MEMORY, "memory", strlen("memory"));
    if (!add_list(sizes, value, 256 * KILOBYTE, error)) {
        return false;
    }
    for (size_t i = 0; i < sizes->count; i++) {
        uint64_t size;
        if (!read_amount(sizes->items[i], &size) || size < MEMORY_MINIMUM ||
            size > MEMORY_MAXIMUM || size % (64 * KILOBYTE) != 0) {
            return fail(error, "give multiples of 64K from 512K to 128M, as in 1M,1536K or 1M..4M");
        }
        free(sizes->items[i]);
        sizes->items[i] = format_size(size);
    }
    return true;
}

static bool set_processes(Request *request, const char *value, Error *error)
{
    Texts *counts = values_of(request, FACTOR_PROCESSES, "processes", strlen("processes"));
    return add_counts(counts, value, MOST_COPIES, error) &&
           (request->experiment == EXPERIMENT_SWEEP || counts->count == 1 ||
            fail(error, "a trace takes one number of processes"));
}

static bool set_varied(Request *request, const char *value, Error *error)
{
    size_t length = 0;
    while (isalnum((unsigned char)value[length]) || value[length] == '_') {
        length++;
    }
    if (length == 0 || value[length] != '=') {
        return fail(error, "write NAME=VALUE,VALUE..., as in klin=1,4,16");
    }
    return add_list(values_of(request, FACTOR_NAMED, value, length), value + length + 1, 1, error);
}

static bool set_counters(Request *request, const char *value, Error *error)
{
    return add_list(&request->counters, value, 1, error);
}

static bool set_frames(Request *request, const char *value, Error *error)
{
    return add_counts(&request->frames, value, UINT32_MAX, error);
}

static bool set_jobs(Request *request, const char *value, Error *error)
{
    uint64_t jobs;
    if (!read_amount(value, &jobs) || jobs < 1 || jobs > MOST_WORKERS) {
        return fail(error, "give a number from 1 to %d", MOST_WORKERS);
    }
    request->crew.workers = jobs;
    return true;
}

static bool set_column(Request *request, const char *value, Error *error)
{
    request->list_format.column = value;
    return strspn(value, "0") != strlen(value) || fail(error, "give a heading, or a number from 1");
}

/* Each run starts from the same disk, and none may change it. */
static bool set_disk(Request *request, const char *value, Error *error)
{
    Options *machine = &request->machine;
    const bool names_unit = value[strcspn(value, "=/")] == '=' && !host_path_exists(value);
    char *const arguments[] = {names_unit ? (char[]){"--disk"} : (char[]){"--"}, (char *)value};
    if (!options_parse(machine, 2, arguments, error)) {
        return false;
    }
    Attachment *added = &machine->attachments[machine->attachment_count - 1];
    added->overlay = !added->read_only;
    door_guard(&request->door, added->path, "an attached disk");
    return true;
}

static bool set_page_size(Request *request, const char *value, Error *error)
{
    uint64_t *size = &request->list_format.page_size;
    return (read_amount(value, size) && *size != 0) ||
           fail(error, "give a number of bytes, as in 512 or 4K");
}

static bool set_radix(Request *request, const char *value, Error *error)
{
    request->list_format.radix = strcmp(value, "16") == 0 ? 16 : 10;
    return strcmp(value, "16") == 0 || strcmp(value, "10") == 0 || fail(error, "give 10 or 16");
}

static bool set_save_path(Request *request, const char *value, Error *error)
{
    request->save_path = value;
    return *value != '\0' || fail(error, "give the name of a file");
}

static bool set_output(Request *request, const char *value, Error *error)
{
    request->output_folder = value;
    return *value != '\0' || fail(error, "give the name of a folder");
}

static const LabOption rows[] = {
    {"--memory", "LIST", FOR_GUEST, set_memory, "sizes of memory"},
    {"--processes", "LIST", FOR_GUEST, set_processes, "copies of the command that run at once"},
    {"--vary", "NAME=LIST", FOR_SWEEP, set_varied, "a boot argument, or {NAME} in the command"},
    {"--count", "LIST", FOR_SWEEP, set_counters, "more of the kernel's counters to show"},
    {"--disk", "IMAGE", FOR_GUEST, set_disk, "boot this disk of the guest's, on an overlay"},
    {"--console", NULL, FOR_GUEST, NULL, "show what the command printed"},
    {"--boot-args", "TEXT", FOR_GUEST, NULL, "boot arguments for every run"},
    {"--timing", "MODEL", FOR_GUEST, NULL, "fast (the default) or detailed"},
    {"--limit", "SECONDS", FOR_GUEST, NULL, "guest time for each run (default 3600)"},
    {"--save", "FILE", FOR_TRACE, set_save_path, "keep the trace, for `lab pages FILE`"},
    {"--frames", "LIST", FOR_TRACE | FOR_PAGES, set_frames, "numbers of frames to show"},
    {"--steps", NULL, FOR_PAGES, NULL, "show the frames after each reference"},
    {"--column", "NAME|N", FOR_PAGES, set_column, "the column of a table that holds the pages"},
    {"--page-size", "BYTES", FOR_PAGES, set_page_size, "the list holds addresses, in such pages"},
    {"--radix", "10|16", FOR_PAGES, set_radix, "how to read numbers that have no 0x"},
    {"--output", "DIR", FOR_ALL, set_output, "write report.html, CSV tables and SVG plots there"},
    {"--jobs", "N", FOR_ALL, set_jobs, "host processes (default: one for each processor)"},
    {"--quiet", NULL, FOR_ALL, NULL, "show no progress"},
};

void print_lab_help(FILE *out)
{
    fputs(
        "usage: starvax lab sweep [OPTION]... 'COMMAND'...  run it in the guest, for each setting\n"
        "       starvax lab trace [OPTION]... 'COMMAND'     record its references and study them\n"
        "       starvax lab pages [OPTION]... PAGE...|FILE  study a list of pages, or a saved "
        "trace\n\n",
        out);
    for (const LabOption *row = rows; row < rows + COUNT_OF(rows); row++) {
        const int width = fprintf(out, "  %s %s", row->name, row->value != NULL ? row->value : "");
        fprintf(out, "%*s", 21 - width, "");
        for (size_t i = 0; row->experiments != FOR_ALL && i < COUNT_OF(experiment_names); i++) {
            if (row->experiments >> i & 1) {
                fprintf(out, "%s%s", experiment_names[i], row->experiments >> i > 1 ? ", " : ": ");
            }
        }
        fprintf(out, "%s\n", row->help);
    }
    fputs("\nA LIST is A,B,C or FIRST..LAST or FIRST..LAST+STEP. The first that varies is the x "
          "axis.\n\n"
          "  starvax lab pages 1 2 3 4 1 2 5 1 2 3 4 5\n"
          "  starvax lab sweep --memory 512K..2M --output knee 'memhog 800 3'\n"
          "  starvax lab trace --output phases 'phases 600 3'\n",
          out);
}

static bool apply_option(Request *request, const LabOption *row, char *value, Error *error)
{
    if (row->value == NULL) {
        request->shows_console |= strcmp(row->name, "--console") == 0;
        request->shows_steps |= strcmp(row->name, "--steps") == 0;
        request->crew.quiet |= strcmp(row->name, "--quiet") == 0;
        return value == NULL || fail(error, "%s takes no value", row->name);
    }
    if (value == NULL) {
        return fail(error, "%s needs a value: %s %s", row->name, row->name, row->value);
    }
    if (row->apply == NULL) {
        return options_parse(&request->machine, 2, (char *[]){(char *)row->name, value}, error);
    }
    Error cause;
    return row->apply(request, value, &cause) ||
           fail(error, "%s %s: %s", row->name, value, cause.message);
}

/* Moves `*index` past a value that is an argument of its own. */
static bool parse_option(Request *request, int count, char **arguments, int *index, Error *error)
{
    char *argument = arguments[*index];
    const size_t length = strcspn(argument, "=");
    for (const LabOption *row = rows; row < rows + COUNT_OF(rows); row++) {
        if (strlen(row->name) != length || strncmp(argument, row->name, length) != 0) {
            continue;
        }
        if (!(row->experiments >> request->experiment & 1)) {
            return fail(error, "%s does not apply to `lab %s`; see starvax lab --help", row->name,
                        experiment_names[request->experiment]);
        }
        char *value = argument[length] == '=' ? argument + length + 1 : NULL;
        if (value == NULL && row->value != NULL && *index + 1 < count) {
            value = arguments[++*index];
        }
        return apply_option(request, row, value, error);
    }
    return fail(error, "%s: no such option; see starvax lab --help", argument);
}

static bool check_commands(Request *request, Error *error)
{
    const Texts *operands = &request->operands;
    if (operands->count == 0) {
        return fail(error, "give a command for the guest's shell, as in 'memhog 800 3'");
    }
    for (size_t i = 0; i < operands->count; i++) {
        const char *command = operands->items[i];
        const bool is_argument = isdigit((unsigned char)*command) || *command == '-';
        if (is_argument || (i > 0 && request->experiment == EXPERIMENT_TRACE)) {
            return fail(error, "%s: put the whole command in quotes, as in 'memhog 800 3'",
                        command);
        }
        add_text(values_of(request, FACTOR_COMMAND, "command", strlen("command")), "%s", command);
    }
    return true;
}

static bool choose_experiment(Request *request, const char *name, Error *error)
{
    for (size_t i = 0; i < COUNT_OF(experiment_names); i++) {
        if (strcmp(name, experiment_names[i]) == 0) {
            request->experiment = (Experiment)i;
            return true;
        }
    }
    return fail(error, "%s%sgive sweep, trace or pages; see starvax lab --help", name,
                *name != '\0' ? ": " : "");
}

bool request_parse(Request *request, int count, char **arguments, Error *error)
{
    request->crew.workers = processor_count();
    workload_default_options(&request->machine);
    for (int i = 0; i < count; i++) {
        if (strcmp(arguments[i], "--help") == 0 || strcmp(arguments[i], "-h") == 0) {
            request->help = true;
            return true;
        }
    }
    if (!choose_experiment(request, count > 0 ? arguments[0] : "", error)) {
        return false;
    }
    for (int i = 1; i < count; i++) {
        if (strncmp(arguments[i], "--", 2) != 0) {
            add_text(&request->operands, "%s", arguments[i]);
        } else if (!parse_option(request, count, arguments, &i, error)) {
            return false;
        }
    }
    if (request->experiment != EXPERIMENT_PAGES) {
        return check_commands(request, error);
    }
    return request->operands.count != 0 ||
           fail(error, "give pages, as in 1 2 3 1 2; or a file; or - for standard input");
}

const Factor *request_factor(const Request *request, FactorKind kind)
{
    for (size_t i = 0; i < request->factor_count; i++) {
        if (request->factors[i].kind == kind) {
            return &request->factors[i];
        }
    }
    return NULL;
}

void request_release(Request *request)
{
    for (size_t i = 0; i < request->factor_count; i++) {
        free(request->factors[i].name);
        texts_release(&request->factors[i].values);
    }
    free(request->factors);
    texts_release(&request->operands);
    texts_release(&request->counters);
    texts_release(&request->frames);
    door_release(&request->door);
}
