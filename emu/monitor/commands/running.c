#include <string.h>

#include "emu/monitor/code.h"
#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"

enum { HIGHEST_STATUS = 255 };

static bool continue_command(Monitor *monitor, Line *line)
{
    if (line_at_end(line)) {
        monitor->commands_resume = true;
        return monitor->in_commands || begin_free_run(monitor);
    }
    uint64_t cycles = 0;
    line_accept_word(line, "for");
    if (!line_duration(line, &cycles) || !line_end(line)) {
        return false;
    }
    return begin_run(monitor, (MotionPlan){.until_cycle = monitor->cpu->cycles + cycles},
                     monitor->has_prompt ? show_arrival : NULL, NULL);
}

static bool step_command(Monitor *monitor, Line *line)
{
    return begin_steps(monitor, line, MOTION_STEP);
}

static bool next_command(Monitor *monitor, Line *line)
{
    return begin_steps(monitor, line, MOTION_NEXT);
}

static bool show_return(Monitor *monitor, RunResult result, void *context)
{
    if (result == RUN_ARRIVED || result == RUN_ELAPSED) {
        const uint32_t r0 = monitor->cpu->r[0];
        report_line(&monitor->report, CELLS(hex_cell("r0", r0)), "Returned, with r0 = 0x%08x.", r0);
    }
    return show_arrival(monitor, result, context);
}

static bool finish_command(Monitor *monitor, Line *line)
{
    return line_end(line) &&
           begin_run(monitor, (MotionPlan){.kind = MOTION_FINISH}, show_return, NULL);
}

static bool until_command(Monitor *monitor, Line *line)
{
    MotionPlan plan = {.kind = MOTION_UNTIL, .subject = monitor->debugger->subject};
    char program[NAME_SIZE];
    if (!parse_address_in(monitor, line, &plan.address, program) || !line_end(line)) {
        return false;
    }
    if (subject_is_any(&plan.subject)) {
        memcpy(plan.subject.program, program, sizeof program);
    }
    return begin_run(monitor, plan, show_arrival, NULL);
}

static bool speed_command(Monitor *monitor, Line *line)
{
    double speed = session_speed(monitor->session);
    if (line_at_end(line)) {
        char text[WORD_SIZE] = "max";
        if (speed > SPEED_MAX) {
            snprintf(text, sizeof text, "%gx", speed);
        }
        report_record(&monitor->report, CELLS(text_cell("speed", text)));
        return true;
    }
    Line ahead = *line;
    Argument word;
    if (!line_text(&ahead, "a speed", &word) || !options_parse_speed(word.bytes, &speed)) {
        return line_expected(line, "real, max or a factor such as 10x");
    }
    *line = ahead;
    if (!line_end(line)) {
        return false;
    }
    session_set_speed(monitor->session, speed);
    return true;
}

static void complete_speed(Monitor *monitor, Completions *completions)
{
    (void)monitor;
    offer_list(completions, (const char *const[]){"real", "max", NULL});
}

static bool quit_command(Monitor *monitor, Line *line)
{
    uint64_t status = monitor->status;
    if ((!line_at_end(line) &&
         !parse_count(monitor, line, "a status", 0, HIGHEST_STATUS, &status)) ||
        !line_end(line)) {
        return false;
    }
    monitor->status = (ExitStatus)status;
    monitor->has_quit = true;
    return true;
}

const Command running_commands[] = {
    {.name = "continue",
     .alias = "c",
     .syntax = "[TIME]",
     .summary = "run, until something stops the machine",
     .help =
         "Ctrl-P stops it and comes back here; so does Ctrl-C, unless the guest's console has "
         "this terminal. With a TIME, in s, ms, us or c for cycles, it runs for that much guest "
         "time at most.",
     .example = "continue 250ms",
     .run = continue_command,
     .awaits_start = true},
    {.name = "step",
     .alias = "s",
     .syntax = "[COUNT]",
     .summary = "run one instruction, or COUNT of them",
     .help = "It follows calls, faults and interrupts. An empty line steps again.",
     .example = "step 10",
     .run = step_command,
     .repeats = true,
     .awaits_start = true},
    {.name = "next",
     .alias = "n",
     .syntax = "[COUNT]",
     .summary = "step over calls, faults and interrupts",
     .help = "It stops at the following instruction, in the same process and the same activation.",
     .example = "next",
     .run = next_command,
     .repeats = true,
     .awaits_start = true},
    {.name = "finish",
     .syntax = "",
     .summary = "run until this procedure, subroutine or handler returns",
     .help = "It stops at frame 1 of `backtrace`, and shows R0.",
     .example = "finish",
     .run = finish_command},
    {.name = "until",
     .alias = "u",
     .syntax = "ADDRESS",
     .summary = "run to an address",
     .help = "It acts as a breakpoint that lasts for this one run.",
     .example = "until pagein",
     .run = until_command,
     .complete = complete_expression,
     .awaits_start = true},
    {.name = "speed",
     .syntax = "[real|max|FACTORx]",
     .summary = "show or set the pace against the host",
     .help = "As with --speed, it changes nothing that the guest can see.",
     .example = "speed 0.1x",
     .run = speed_command,
     .complete = complete_speed,
     .awaits_start = true},
    {.name = "quit",
     .alias = "q",
     .syntax = "[STATUS]",
     .summary = "end the emulator",
     .help = "The images hold all that the guest has written; what it has only in its own cache is "
             "lost. Ctrl-D at the prompt does the same.",
     .example = "quit",
     .run = quit_command},
    {0},
};
