#include <inttypes.h>

#include "emu/debug/reverse.h"
#include "emu/monitor/code.h"
#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/paths.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"

static bool session_failed(Monitor *monitor)
{
    return fail(&monitor->error, "%s", session_error(monitor->session));
}

static bool may_go_back(Monitor *monitor)
{
    return may_move(monitor) && reverse_is_possible(monitor->debugger);
}

static bool reverse_step_command(Monitor *monitor, Line *line)
{
    uint64_t count = 1;
    if (!parse_optional_count(monitor, line, INT64_MAX, &count) || !line_end(line) ||
        !may_go_back(monitor)) {
        return false;
    }
    report_reversal(monitor, session_reverse_step(monitor->session, count));
    return true;
}

static bool reverse_continue_command(Monitor *monitor, Line *line)
{
    if (!line_end(line) || !may_go_back(monitor)) {
        return false;
    }
    report_reversal(monitor, reverse_continue(monitor->debugger));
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
    if (cycle > newest) {
        return begin_run(monitor, (MotionPlan){.until_cycle = cycle}, show_arrival, NULL);
    }
    report_position(monitor);
    return true;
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
    if (!parse_output_path(monitor, line, path) || !line_end(line)) {
        return false;
    }
    /* So that a lecture which a script has prepared on the bundled guest has its stories. */
    if (observer_model(monitor->observer)->kind == KERNEL_DESCRIBED) {
        debugger_start_observer(monitor->debugger);
    }
    return session_save(monitor->session, path) || session_failed(monitor);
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
    programs_forget_disks(monitor->debugger);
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
     .help = "A cycle is 200 ns on the 11/780. Equal machines have equal state hashes.",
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
