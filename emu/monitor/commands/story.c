#include <stdlib.h>
#include <string.h>

#include "emu/monitor/capture.h"
#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/paths.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"

enum { EVENTS_SHOWN = 20, SENTENCE_SIZE = 512, DISPLAY_WORD_LIMIT = 16 };

static bool subject_pid(Monitor *monitor, int32_t *pid)
{
    *pid = monitor->debugger->subject.pid;
    if (monitor->debugger->subject.program[0] == '\0') {
        return true;
    }
    const Model *model = known_model(monitor->debugger);
    const Process *process = model == NULL ? NULL : subject_process(monitor->debugger, model);
    *pid = process != NULL ? process->pid : NO_PID;
    return process != NULL;
}

typedef enum Topic { TOPIC_PAGE, TOPIC_FRAME, TOPIC_PROCESS, TOPIC_SWAP } Topic;

static Topic parse_topic(Line *line)
{
    const char *start = line->next;
    if (line_accept_word(line, "frame")) {
        return TOPIC_FRAME;
    }
    if (line_accept_word(line, "process")) {
        return TOPIC_PROCESS;
    }
    /* By itself, or before an operator, `swap` is a symbol: 4.3BSD has one. */
    if (line_accept_word(line, "swap") && !line_at_end(line) && line_peek(line) != '+' &&
        line_peek(line) != '-') {
        return TOPIC_SWAP;
    }
    line->next = start;
    return TOPIC_PAGE;
}

static bool explain(Observer *observer, Topic topic, int32_t pid, uint32_t number, FILE *out,
                    Error *error)
{
    switch (topic) {
    case TOPIC_FRAME:
        return observer_explain_frame(observer, number, out, error);
    case TOPIC_PROCESS:
        return observer_explain_process(observer, pid, out, error);
    case TOPIC_SWAP:
        return observer_explain_swap(observer, pid, number, out, error);
    default:
        return observer_explain(observer, pid, number, out, error);
    }
}

static bool explain_command(Monitor *monitor, Line *line)
{
    const Topic topic = parse_topic(line);
    Subject *subject = &monitor->debugger->subject;
    const Subject outer = *subject;
    uint32_t number = 0;
    int32_t pid = NO_PID;
    bool parsed =
        topic == TOPIC_PROCESS
            ? line_at_end(line) || parse_subject(monitor, line, subject)
            : parse_address(monitor, line, &number) &&
                  (!line_accept_word(line, "process") || parse_subject(monitor, line, subject));
    parsed = parsed && line_end(line) && subject_pid(monitor, &pid);
    *subject = outer;
    Capture capture;
    if (!parsed || !capture_begin(monitor, &capture)) {
        return false;
    }
    debugger_start_observer(monitor->debugger);
    const bool explained =
        explain(monitor->observer, topic, pid, number, capture.stream, line->error);
    capture_end(monitor, &capture);
    return explained;
}

typedef struct EventFilter {
    uint64_t kinds; /* a bit for each ObserverEvent, or 0 for all */
    Subject subject;
} EventFilter;

_Static_assert(OBSERVER_EVENT_COUNT <= 64, "EventFilter.kinds is too small");

static bool accept_event_kind(Line *line, uint64_t *kinds)
{
    const char *start = line->next;
    char word[WORD_SIZE];
    ObserverEvent kind = OBSERVER_EVENT_FAULT;
    if (line_name(line, "-", word) && find_event_kind(word, &kind)) {
        *kinds |= UINT64_C(1) << kind;
        return true;
    }
    line->next = start;
    return false;
}

static bool parse_event_filter(Monitor *monitor, Line *line, uint64_t *count, EventFilter *filter)
{
    for (bool has_count = false; !line_at_end(line);) {
        if (line_accept_word(line, "process")) {
            if (!parse_subject(monitor, line, &filter->subject)) {
                return false;
            }
        } else if (!accept_event_kind(line, &filter->kinds)) {
            if (has_count) {
                return line_expected(line, "a kind of event, such as page-out, or `process`");
            }
            if (!parse_optional_count(monitor, line, INT64_MAX, count)) {
                return false;
            }
            has_count = true;
        }
    }
    return true;
}

static bool passes(const EventFilter *filter, const EventLog *log, const KernelEvent *event)
{
    return (filter->kinds == 0 || (filter->kinds >> event->kind & 1)) &&
           subject_has_event(&filter->subject, log, event);
}

static void complete_events(Monitor *monitor, Completions *completions)
{
    const char *words[OBSERVER_EVENT_COUNT + 2] = {"process"};
    (void)monitor;
    for (ObserverEvent kind = 0; kind < OBSERVER_EVENT_COUNT; kind++) {
        words[1 + kind] = event_kind_name(kind);
    }
    offer_list(completions, words);
}

static bool events_command(Monitor *monitor, Line *line)
{
    uint64_t count = EVENTS_SHOWN;
    EventFilter filter = {.subject = monitor->debugger->subject};
    if (!parse_event_filter(monitor, line, &count, &filter) ||
        known_model(monitor->debugger) == NULL) {
        return false;
    }
    debugger_start_observer(monitor->debugger);
    const EventLog *log = observer_log(monitor->observer);
    const uint64_t end = log_after(log, monitor->cpu->cycles);
    uint64_t number = end;
    while (number > log_start(log) && count > 0) {
        count -= passes(&filter, log, log_get(log, --number));
    }
    for (; number < end; number++) {
        const KernelEvent *event = log_get(log, number);
        char sentence[SENTENCE_SIZE];
        if (passes(&filter, log, event)) {
            event_sentence(log, event, sentence, sizeof sentence);
            report_row(&monitor->report, CELLS(number_cell("cycle", event->cycle),
                                               text_cell("event", event_kind_name(event->kind)),
                                               text_cell("what", sentence)));
        }
    }
    return true;
}

static const char *const export_words[] = {
    [EXPORT_EVENTS] = "events",
    [EXPORT_TRACE] = "trace",
    [EXPORT_COUNTERS] = "counters",
    NULL,
};

static bool export_command(Monitor *monitor, Line *line)
{
    size_t format = 0;
    char path[PATH_MAX];
    if (!line_choice(line, export_words, &format) || !parse_output_path(monitor, line, path) ||
        !line_end(line)) {
        return false;
    }
    debugger_start_observer(monitor->debugger);
    return observer_export(monitor->observer, (ExportFormat)format, path, line->error);
}

static void complete_export(Monitor *monitor, Completions *completions)
{
    if (completions->argument == 0) {
        offer_list(completions, export_words);
    } else {
        complete_file(monitor, completions);
    }
}

static bool screenshot_command(Monitor *monitor, Line *line)
{
    char path[PATH_MAX];
    size_t view = 0;
    if (!parse_output_path(monitor, line, path)) {
        return false;
    }
    const bool has_view = !line_at_end(line);
    if ((has_view && !line_choice(line, display_view_names, &view)) || !line_end(line)) {
        return false;
    }
    debugger_start_observer(monitor->debugger);
    return display_screenshot(monitor->display, path, has_view ? display_view_names[view] : NULL,
                              line->error);
}

static void complete_screenshot(Monitor *monitor, Completions *completions)
{
    if (completions->argument == 0) {
        complete_file(monitor, completions);
    } else {
        offer_list(completions, display_view_names);
    }
}

static bool display_words_command(Monitor *monitor, Line *line)
{
    char storage[DISPLAY_WORD_LIMIT][WORD_SIZE];
    const char *words[DISPLAY_WORD_LIMIT];
    size_t count = 0;
    for (; count < DISPLAY_WORD_LIMIT && !line_at_end(line); count++) {
        Argument word;
        if (!line_text(line, "a word", &word)) {
            return false;
        }
        snprintf(storage[count], WORD_SIZE, "%.*s", WORD_SIZE - 1, word.bytes);
        words[count] = storage[count];
    }
    Capture capture;
    if (!line_end(line) || !capture_begin(monitor, &capture)) {
        return false;
    }
    debugger_start_observer(monitor->debugger);
    const bool done = display_command(monitor->display, count, words, capture.stream, line->error);
    capture_end(monitor, &capture);
    return done;
}

static void complete_display(Monitor *monitor, Completions *completions)
{
    (void)monitor;
    offer_list(completions,
               completions->argument == 0 ? display_command_words : display_view_names);
}

const Command story_commands[] = {
    {.name = "explain",
     .syntax = "ADDRESS [process PID|NAME]\nframe NUMBER\nprocess [PID|NAME]\nswap ADDRESS "
               "[process PID|NAME]",
     .summary = "tell why a page, a frame or a process is as it is",
     .help =
         "The address is the running process's, unless another is named. For a frame it tells "
         "what that holds, and what it held before. For a process it tells what that waits for, "
         "where its time went and why it was swapped out. `swap` follows a page to its sector.",
     .example = "in sh explain main",
     .run = explain_command,
     .complete = complete_expression},
    {.name = "events",
     .syntax = "[COUNT] [KIND]... [process PID|NAME]",
     .summary = "show the latest events of the memory system",
     .help = "`goto` takes their cycles, and `catch` their names, which are the kinds.",
     .example = "events 10 fault exec process sh",
     .run = events_command,
     .complete = complete_events},
    {.name = "export",
     .syntax = "events|trace|counters FILE",
     .summary = "write the events or the counters to a file, from now on too",
     .help = "The formats are JSON Lines, the Trace Event format and CSV.",
     .example = "export counters run.csv",
     .run = export_command,
     .complete = complete_export,
     .awaits_start = true},
    {.name = "screenshot",
     .syntax = "FILE.png [VIEW]",
     .summary = "draw the display into a file",
     .help = "It needs no window.",
     .example = "screenshot memory.png",
     .run = screenshot_command,
     .complete = complete_screenshot},
    {.name = "display",
     .syntax = "WORD...",
     .summary = "choose what the display shows",
     .help = display_command_help,
     .example = "display size 1280x800",
     .run = display_words_command,
     .complete = complete_display},
    {0},
};
