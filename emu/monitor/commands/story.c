#include <stdlib.h>
#include <string.h>

#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/paths.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"

enum { EVENTS_SHOWN = 20, SENTENCE_SIZE = 512, DISPLAY_WORD_LIMIT = 16 };

/* Catches what another part of the emulator prints, so that it can go through the report. */
typedef struct Capture {
    FILE *stream;
    char *text;
    size_t size;
} Capture;

static bool capture_begin(Monitor *monitor, Capture *capture)
{
    capture->stream = open_memstream(&capture->text, &capture->size);
    return capture->stream != NULL || fail(&monitor->error, "the host has too little memory");
}

static void capture_end(Monitor *monitor, Capture *capture)
{
    fclose(capture->stream);
    for (char *rest = capture->text; rest != NULL && *rest != '\0';) {
        report_line(&monitor->report, NULL, "%s", strsep(&rest, "\n"));
    }
    free(capture->text);
}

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

static bool explain_command(Monitor *monitor, Line *line)
{
    const bool is_frame = line_accept_word(line, "frame");
    const Subject outer = monitor->debugger->subject;
    uint32_t number = 0;
    int32_t pid = NO_PID;
    const bool parsed = parse_address(monitor, line, &number) &&
                        (!line_accept_word(line, "process") ||
                         parse_subject(monitor, line, &monitor->debugger->subject)) &&
                        line_end(line) && subject_pid(monitor, &pid);
    monitor->debugger->subject = outer;
    Capture capture;
    if (!parsed || !capture_begin(monitor, &capture)) {
        return false;
    }
    debugger_start_observer(monitor->debugger);
    const bool explained =
        is_frame ? observer_explain_frame(monitor->observer, number, capture.stream, line->error)
                 : observer_explain(monitor->observer, pid, number, capture.stream, line->error);
    capture_end(monitor, &capture);
    return explained;
}

static bool events_command(Monitor *monitor, Line *line)
{
    uint64_t count = EVENTS_SHOWN;
    if (!parse_optional_count(monitor, line, INT64_MAX, &count) || !line_end(line) ||
        known_model(monitor->debugger) == NULL) {
        return false;
    }
    debugger_start_observer(monitor->debugger);
    const EventLog *log = observer_log(monitor->observer);
    const uint64_t end = log_after(log, monitor->cpu->cycles);
    uint64_t number = end;
    while (number > log_start(log) && count > 0) {
        count -= subject_has_event(&monitor->debugger->subject, log, log_get(log, --number));
    }
    for (; number < end; number++) {
        const KernelEvent *event = log_get(log, number);
        char sentence[SENTENCE_SIZE];
        if (subject_has_event(&monitor->debugger->subject, log, event)) {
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
     .syntax = "ADDRESS [process PID|NAME]\nframe NUMBER",
     .summary = "tell where a page is, and how it came there",
     .help = "The address is the running process's, unless another is named. For a frame it tells "
             "what that holds, and what it held before.",
     .example = "in sh explain main",
     .run = explain_command,
     .complete = complete_expression},
    {.name = "events",
     .syntax = "[COUNT]",
     .summary = "show the latest events of the memory system",
     .help = "`goto` takes their cycles, and `catch` their names.",
     .example = "in sh events 10",
     .run = events_command},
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
