#include <inttypes.h>
#include <stdlib.h>

#include "emu/monitor/code.h"
#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/paths.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"

/* The latest hits that reverse-continue has found before the moment it started from. */
typedef struct Search {
    Monitor *monitor;
    uint64_t origin;
    uint64_t cycle;
    Hits latest;
    Hits found;
} Search;

static bool session_failed(Monitor *monitor)
{
    return fail(&monitor->error, "%s", session_error(monitor->session));
}

static bool may_go_back(Monitor *monitor)
{
    return may_move(monitor) &&
           (session_options(monitor->session)->history_size != 0 ||
            fail(&monitor->error, "the past is not kept; start with a --history above 0"));
}

static void report_arrival(Monitor *monitor, SessionStop stop)
{
    if (stop == SESSION_OLDEST) {
        report_stop(monitor, "oldest", "This is the earliest moment that is remembered.");
    } else if (stop == SESSION_INTERRUPTED) {
        monitor->abandoned = true;
        report_stop(monitor, "interrupt", "Stopped.");
    } else if (stop == SESSION_QUIT) {
        monitor->has_quit = true;
    } else {
        report_position(monitor);
    }
}

static bool reverse_step_command(Monitor *monitor, Line *line)
{
    uint64_t count = 1;
    if (!parse_optional_count(monitor, line, INT64_MAX, &count) || !line_end(line) ||
        !may_go_back(monitor)) {
        return false;
    }
    report_arrival(monitor, session_reverse_step(monitor->session, count));
    return true;
}

static bool judge_stop(void *context)
{
    Search *search = context;
    const uint64_t cycle = search->monitor->cpu->cycles;
    points_settle(search->monitor, &search->found);
    if (search->found.count == 0 || cycle >= search->origin) {
        return false;
    }
    if (cycle >= search->cycle) {
        search->cycle = cycle;
        search->latest.count = search->found.count;
        memcpy(search->latest.hits, search->found.hits, search->found.count * sizeof(Hit));
    }
    return true;
}

static bool reverse_continue_command(Monitor *monitor, Line *line)
{
    if (!line_end(line) || !may_go_back(monitor)) {
        return false;
    }
    Search *search = calloc(1, sizeof *search);
    if (search == NULL) {
        return fail(line->error, "the host has too little memory");
    }
    search->monitor = monitor;
    search->origin = monitor->cpu->cycles;
    const Subject outer = monitor->subject;
    monitor->subject = ANY_SUBJECT;
    monitor->points.searching = true;
    const SessionStop stop = session_reverse_continue(monitor->session, judge_stop, search);
    monitor->points.searching = false;
    monitor->subject = outer;
    if (stop == SESSION_BREAK) {
        report_hits(monitor, &search->latest);
    } else {
        report_arrival(monitor, stop);
    }
    free(search);
    return true;
}

static bool goto_command(Monitor *monitor, Line *line)
{
    Session *session = monitor->session;
    const uint64_t oldest = session_oldest_cycle(session);
    const uint64_t newest = session_newest_cycle(session);
    uint64_t cycle = newest;
    if (line_accept_word(line, "oldest")) {
        cycle = oldest;
    } else if (!line_accept_word(line, "newest") &&
               !parse_count(monitor, line, "a cycle", oldest, INT64_C(1) << 62, &cycle)) {
        return false;
    }
    if (!line_end(line) || !may_move(monitor)) {
        return false;
    }
    const uint64_t known = cycle < newest ? cycle : newest;
    if (known != monitor->cpu->cycles && !session_go_to(session, known)) {
        return session_failed(monitor);
    }
    const RunResult result =
        cycle > newest ? run_machine(monitor, (RunPlan){.until_cycle = cycle}) : RUN_ELAPSED;
    if (result == RUN_ELAPSED) {
        report_position(monitor);
    }
    return result != RUN_FAILED;
}

static void complete_goto(Monitor *monitor, Completions *completions)
{
    offer_list(completions, (const char *const[]){"oldest", "newest", NULL});
    complete_expression(monitor, completions);
}

static bool time_command(Monitor *monitor, Line *line)
{
    if (!line_end(line)) {
        return false;
    }
    const Cpu *cpu = monitor->cpu;
    char hash[WORD_SIZE];
    snprintf(hash, sizeof hash, "%016" PRIx64, machine_state_hash(monitor->machine));
    report_record(
        &monitor->report,
        CELLS(number_cell("cycles", cpu->cycles),
              real_cell("seconds", seconds_of(session_rate(monitor->session), cpu->cycles), 7),
              number_cell("instructions", cpu->instructions),
              number_cell("oldest", session_oldest_cycle(monitor->session)),
              number_cell("newest", session_newest_cycle(monitor->session)),
              text_cell("state_hash", hash)));
    return true;
}

static bool save_command(Monitor *monitor, Line *line)
{
    char path[PATH_MAX];
    return parse_output_path(monitor, line, path) && line_end(line) &&
           (session_save(monitor->session, path) || session_failed(monitor));
}

static bool restore_command(Monitor *monitor, Line *line)
{
    char path[PATH_MAX];
    if (!parse_snapshot_path(monitor, line, path) || !line_end(line) || !may_move(monitor)) {
        return false;
    }
    if (!session_restore(monitor->session, path)) {
        return session_failed(monitor);
    }
    programs_clear(&monitor->programs.read);
    if (monitor->has_prompt) {
        report_position(monitor);
    }
    return true;
}

const Command time_commands[] = {
    {.name = "reverse-step",
     .alias = "rs",
     .syntax = "[COUNT]",
     .summary = "go back one instruction, or COUNT of them",
     .help = "Running on from the past repeats what happened, typing included, until something is "
             "typed, sent or deposited; that discards the future.",
     .example = "reverse-step 100",
     .run = reverse_step_command,
     .repeats = true},
    {.name = "reverse-continue",
     .alias = "rc",
     .syntax = "",
     .summary = "go back to the last hit of a breakpoint, watchpoint or catchpoint",
     .help = "They need not have been set at the time. Conditions count; `skip`, `once` and `do` "
             "do not. A watchpoint stops just after the reference, as it does going forward.",
     .example = "watch freemem; reverse-continue",
     .run = reverse_continue_command},
    {.name = "goto",
     .syntax = "CYCLE|TIME|oldest|newest",
     .summary = "go to a moment",
     .help =
         "It stops at the first instruction at or after that cycle. Beyond the newest moment it "
         "runs the machine there.",
     .example = "goto cycles - 10ms",
     .run = goto_command,
     .complete = complete_goto,
     .awaits_start = true},
    {.name = "time",
     .syntax = "",
     .summary = "show the present moment, and how far back and forward one can go",
     .help = "A cycle is 200 ns. Equal machines have equal state hashes.",
     .example = "time",
     .run = time_command},
    {.name = "save",
     .syntax = "FILE",
     .summary = "write a snapshot of the machine and its disks' state",
     .help = "`restore` and --restore read it.",
     .example = "save before.snapshot",
     .run = save_command,
     .complete = complete_file},
    {.name = "restore",
     .syntax = "FILE",
     .summary = "go on from a snapshot",
     .help = "A damaged file, or a disk that has changed since, is refused, and nothing changes. "
             "Breakpoints stay as they are.",
     .example = "restore before.snapshot",
     .run = restore_command,
     .complete = complete_file},
    {0},
};
