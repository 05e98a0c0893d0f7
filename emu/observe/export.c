#include "emu/observe/export.h"

#include <cJSON.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* In a trace the machine is one process; its threads are the processor, swap and each guest pid. */
enum { TRACE_PROCESS = 1, TRACK_PROCESSOR = 1, TRACK_KERNEL = 2, TRACK_OF_PID_0 = 100000 };
enum { PID_SLOTS = 1024 };

/* What a trace has been told of a process. */
typedef struct Track {
    bool named;
    int32_t pid;
    uint16_t name;
    bool in_fault;
    KernelEvent fault;
    const char *path;
} Track;

struct Export {
    ExportFormat format;
    Output *output;
    bool is_published;
    FILE *file;
    bool lacked_memory;
    const Layout *layout;
    const EventLog *log;
    uint64_t rate; /* cycles in a second */

    char columns[FIGURE_LIMIT][NAME_SIZE]; /* of the kernel that was there at the start */
    uint32_t column_count;

    bool has_records;
    bool has_runner;
    KernelEvent runner; /* the switch that gave the processor away */
    Track tracks[PID_SLOTS];
    bool has_previous;
    Sample previous;
};

/* Writes one object on a line, and frees it. */
static void write_object(Export *export, cJSON *object)
{
    char *text = cJSON_PrintUnformatted(object);
    const bool in_array = export->format == EXPORT_TRACE;
    export->lacked_memory |= text == NULL;
    if (text != NULL) {
        fprintf(export->file, "%s%s\n", in_array && export->has_records ? "," : "", text);
    }
    export->has_records = true;
    cJSON_free(text);
    cJSON_Delete(object);
}

static const char *value_name(ObserverEvent kind)
{
    static const char *const names[OBSERVER_EVENT_COUNT] = {
        [OBSERVER_EVENT_FAULT] = "pc",           [OBSERVER_EVENT_BAD_ACCESS] = "pc",
        [OBSERVER_EVENT_STACK_GROWTH] = "pages", [OBSERVER_EVENT_TABLE_GROWTH] = "pages",
        [OBSERVER_EVENT_COPY] = "parent",        [OBSERVER_EVENT_FORK] = "parent",
        [OBSERVER_EVENT_SWAP_IO] = "sectors",    [OBSERVER_EVENT_SWAP_ALLOCATE] = "sectors",
        [OBSERVER_EVENT_SWAP_FREE] = "sectors",  [OBSERVER_EVENT_SWAP_ON] = "sectors",
        [OBSERVER_EVENT_EXIT] = "status",        [OBSERVER_EVENT_MAP] = "bytes",
        [OBSERVER_EVENT_UNMAP] = "bytes",        [OBSERVER_EVENT_OBJECT_FILL] = "wanted_by",
    };
    return names[kind];
}

static void add_members(const Export *export, cJSON *object, const KernelEvent *event)
{
    const char *value = value_name((ObserverEvent)event->kind);
    if (event_detail_name(export->log, event) != NULL) {
        cJSON_AddStringToObject(object, "detail", event_detail_name(export->log, event));
    }
    if (event->pid != NO_PID) {
        cJSON_AddNumberToObject(object, "pid", event->pid);
        cJSON_AddStringToObject(object, "process", log_name(export->log, event->name));
    }
    if (event->file != 0) {
        cJSON_AddStringToObject(object, "file", log_name(export->log, event->file));
    }
    if (event->use != USE_NONE) {
        cJSON_AddStringToObject(object, "use", use_name((Use)event->use));
    }
    if (event->address != NO_ADDRESS) {
        cJSON_AddNumberToObject(object, is_of_object(event) ? "offset" : "address", event->address);
    }
    if (event->frame != NO_INDEX) {
        cJSON_AddNumberToObject(object, "frame", event->frame);
    }
    if (event->block != 0) {
        const bool is_range =
            event->kind == OBSERVER_EVENT_MAP || event->kind == OBSERVER_EVENT_UNMAP;
        cJSON_AddNumberToObject(object, is_range ? "address" : "block", event->block);
    }
    if (value != NULL) {
        cJSON_AddNumberToObject(object, value, event->value);
    }
}

/* JSON Lines */

static void write_line(Export *export, const KernelEvent *event)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddNumberToObject(object, "cycle", (double)event->cycle);
    cJSON_AddStringToObject(object, "event", event_kind_name((ObserverEvent)event->kind));
    add_members(export, object, event);
    write_object(export, object);
}

static void begin_lines(Export *export)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, "format", "starvax-events");
    cJSON_AddNumberToObject(object, "version", EXPORT_VERSION);
    cJSON_AddNumberToObject(object, "cycles_per_second", (double)export->rate);
    write_object(export, object);
}

/* The Trace Event format */

static double microseconds(const Export *export, uint64_t cycles)
{
    return (double)cycles / ((double)export->rate / 1e6);
}

static cJSON *trace_record(const Export *export, const char *phase, const char *name, int32_t track,
                           uint64_t cycle)
{
    cJSON *record = cJSON_CreateObject();
    cJSON_AddStringToObject(record, "ph", phase);
    cJSON_AddStringToObject(record, "name", name);
    cJSON_AddNumberToObject(record, "pid", TRACE_PROCESS);
    cJSON_AddNumberToObject(record, "tid", track);
    cJSON_AddNumberToObject(record, "ts", microseconds(export, cycle));
    return record;
}

static void write_name(Export *export, const char *what, int32_t track, const char *name)
{
    cJSON *record = trace_record(export, "M", what, track, 0);
    cJSON_AddStringToObject(cJSON_AddObjectToObject(record, "args"), "name", name);
    write_object(export, record);
}

static void write_slice(Export *export, const char *name, int32_t track, const KernelEvent *start,
                        uint64_t end)
{
    if (end >= start->cycle) {
        cJSON *record = trace_record(export, "X", name, track, start->cycle);
        cJSON_AddNumberToObject(record, "dur", microseconds(export, end - start->cycle));
        add_members(export, cJSON_AddObjectToObject(record, "args"), start);
        write_object(export, record);
    }
}

static Track *track_of(Export *export, const KernelEvent *event)
{
    Track *track = &export->tracks[(uint32_t)event->pid % PID_SLOTS];
    if (!track->named || track->pid != event->pid || track->name != event->name) {
        char name[2 * NAME_SIZE];
        snprintf(name, sizeof name, "%s (%d)", log_name(export->log, event->name), event->pid);
        write_name(export, "thread_name", TRACK_OF_PID_0 + event->pid, name);
        *track = (Track){.named = true, .pid = event->pid, .name = event->name};
    }
    return track;
}

/* Turns a fault, its branches and its end into one slice. False for other events. */
static bool trace_fault(Export *export, Track *track, const KernelEvent *event)
{
    if (event->kind == OBSERVER_EVENT_FAULT) {
        track->in_fault = true;
        track->fault = *event;
        track->path = NULL;
    } else if (event->kind == OBSERVER_EVENT_PATH && track->in_fault) {
        track->path = event_detail_name(export->log, event);
        track->fault.frame = event->frame;
        track->fault.block = event->block;
    } else if (event->kind == OBSERVER_EVENT_FAULT_DONE && track->in_fault) {
        write_slice(export, track->path != NULL ? track->path : "fault",
                    TRACK_OF_PID_0 + event->pid, &track->fault, event->cycle);
        track->in_fault = false;
    } else {
        return false;
    }
    return true;
}

static void trace_event(Export *export, const KernelEvent *event)
{
    if (event->kind == OBSERVER_EVENT_SWITCH || event->kind == OBSERVER_EVENT_IDLE) {
        if (export->has_runner) {
            write_slice(export, log_name(export->log, export->runner.name), TRACK_PROCESSOR,
                        &export->runner, event->cycle);
        }
        export->has_runner = event->kind == OBSERVER_EVENT_SWITCH;
        export->runner = *event;
        return;
    }
    if (event->pid != NO_PID && trace_fault(export, track_of(export, event), event)) {
        return;
    }
    const int32_t track = event->pid == NO_PID ? TRACK_KERNEL : TRACK_OF_PID_0 + event->pid;
    cJSON *record =
        trace_record(export, "i", event_kind_name((ObserverEvent)event->kind), track, event->cycle);
    cJSON_AddStringToObject(record, "s", "t");
    add_members(export, cJSON_AddObjectToObject(record, "args"), event);
    write_object(export, record);
}

static void trace_counter(Export *export, const char *name, const char *unit, uint64_t cycle,
                          double value)
{
    cJSON *record = trace_record(export, "C", name, TRACK_KERNEL, cycle);
    cJSON_AddNumberToObject(cJSON_AddObjectToObject(record, "args"), unit, value);
    write_object(export, record);
}

static void trace_sample(Export *export, const Sample *sample)
{
    const Sample *previous = &export->previous;
    if (sample->known) {
        trace_counter(export, "free memory", "KB", sample->cycle, sample->freemem / 2.0);
        trace_counter(export, "thrashing", "state", sample->cycle, sample->thrashing);
    }
    for (uint32_t i = 0; i < MEASURES_EXPORTED && export->has_previous; i++) {
        const uint32_t growth = sample->totals[i] - previous->totals[i];
        if (growth <= INT32_MAX && sample->cycle > previous->cycle) {
            trace_counter(export, measure_name((Measure)i), "per second", previous->cycle,
                          growth * 1e6 / microseconds(export, sample->cycle - previous->cycle));
        }
    }
    export->has_previous = true;
    export->previous = *sample;
}

static void begin_trace(Export *export)
{
    fprintf(export->file,
            "{\"otherData\":{\"format\":\"starvax-trace\",\"version\":%d},\"traceEvents\":[\n",
            EXPORT_VERSION);
    write_name(export, "process_name", TRACK_PROCESSOR, "VAX-11/780");
    write_name(export, "thread_name", TRACK_PROCESSOR, "processor");
    write_name(export, "thread_name", TRACK_KERNEL, "kernel");
}

/* CSV */

static void begin_table(Export *export)
{
    fprintf(export->file, "version,cycle,seconds");
    for (uint32_t i = 0; i < MEASURES_EXPORTED; i++) {
        fprintf(export->file, ",%s", measure_name((Measure)i));
    }
    fprintf(export->file, ",freemem,thrashing");
    export->column_count = export->layout->counter_count;
    for (uint32_t i = 0; i < export->column_count; i++) {
        memcpy(export->columns[i], export->layout->counters[i].name, NAME_SIZE);
        /* The prefix also keeps a spreadsheet from taking the guest's name for a formula. */
        fprintf(export->file, ",\"v_");
        for (const char *next = export->columns[i]; *next != '\0'; next++) {
            fprintf(export->file, "%s%c", *next == '"' ? "\"" : "", *next);
        }
        fputc('"', export->file);
    }
    fputc('\n', export->file);
}

static void write_cell(const Export *export, bool known, uint32_t value)
{
    fputc(',', export->file);
    if (known) {
        fprintf(export->file, "%u", value);
    }
}

static void write_row(Export *export, const Sample *sample)
{
    fprintf(export->file, "%d,%" PRIu64 ",%.4f", EXPORT_VERSION, sample->cycle,
            seconds_of(export->rate, sample->cycle));
    for (uint32_t i = 0; i < MEASURES_EXPORTED; i++) {
        write_cell(export, sample->known || i < MEASURE_IDLE, sample->totals[i]);
    }
    write_cell(export, sample->known, sample->freemem);
    write_cell(export, sample->known, sample->thrashing);
    for (uint32_t i = 0; i < export->column_count; i++) {
        const bool same = strcmp(export->columns[i], export->layout->counters[i].name) == 0;
        write_cell(export, sample->known && same, sample->counters[i]);
    }
    fputc('\n', export->file);
}

Export *export_open(OutputDoor *door, ExportFormat format, const char *path, const Layout *layout,
                    const EventLog *log, uint64_t rate, Error *error)
{
    Output *output = output_open(door, path, &(OutputOptions){.is_streamed = true}, error);
    if (output == NULL) {
        return NULL;
    }
    Export *export = calloc(1, sizeof *export);
    if (export == NULL) {
        output_discard(output);
        fail(error, "%s: the host has too little memory to make it", path);
        return NULL;
    }
    export->output = output;
    export->format = format;
    export->rate = rate;
    export->file = output_stream(output);
    export->layout = layout;
    export->log = log;

    if (format == EXPORT_EVENTS) {
        begin_lines(export);
    } else if (format == EXPORT_TRACE) {
        begin_trace(export);
    } else {
        begin_table(export);
    }
    return export;
}

/*
 * With its first record the file appears, and can be followed as it grows. Until then a command may
 * yet name the old file as an input, which keeps it. A failure is told at the end.
 */
static void publish(Export *export)
{
    if (!export->is_published) {
        Error later;
        export->is_published = true;
        output_flush(export->output, &later);
    }
}

void export_event(Export *export, const KernelEvent *event)
{
    publish(export);
    if (export->format == EXPORT_EVENTS) {
        write_line(export, event);
    } else if (export->format == EXPORT_TRACE) {
        trace_event(export, event);
    }
}

void export_sample(Export *export, const Sample *sample)
{
    publish(export);
    if (export->format == EXPORT_COUNTERS) {
        write_row(export, sample);
    } else if (export->format == EXPORT_TRACE) {
        trace_sample(export, sample);
    }
}

bool export_close(Export *export, Error *error)
{
    if (export == NULL) {
        return true;
    }
    if (export->format == EXPORT_TRACE) {
        fprintf(export->file, "]}\n");
    }
    const bool complete = output_commit(export->output, error) &&
                          (!export->lacked_memory ||
                           fail(error, "an export is incomplete: the host had too little memory"));
    free(export);
    return complete;
}
