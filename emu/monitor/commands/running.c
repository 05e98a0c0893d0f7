#include <string.h>

#include "emu/monitor/code.h"
#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"
#include "emu/monitor/unwind.h"
#include "vax/opcodes.h"

enum { HIGHEST_STATUS = 255, FEW_STEPS = 100 };

/* Prints where a run has ended, unless what stopped it has. */
static bool conclude(Monitor *monitor, RunResult result)
{
    if (result == RUN_ARRIVED || result == RUN_ELAPSED) {
        report_position(monitor);
    }
    return result != RUN_FAILED;
}

static bool continue_command(Monitor *monitor, Line *line)
{
    if (line_at_end(line)) {
        monitor->commands_resume = true;
        return monitor->in_commands || run_freely(monitor);
    }
    uint64_t cycles = 0;
    line_accept_word(line, "for");
    if (!line_duration(line, &cycles) || !line_end(line)) {
        return false;
    }
    const RunResult result =
        run_machine(monitor, (RunPlan){.until_cycle = monitor->cpu->cycles + cycles});
    return monitor->has_prompt ? conclude(monitor, result) : result != RUN_FAILED;
}

static bool step_command(Monitor *monitor, Line *line)
{
    uint64_t count = 1;
    return parse_optional_count(monitor, line, INT64_MAX, &count) && line_end(line) &&
           conclude(monitor, run_machine(monitor, (RunPlan){.steps = count}));
}

static RunResult run_to_goal(Monitor *monitor, const Point *goal)
{
    Point *added = may_move(monitor) ? points_add(monitor, goal, true) : NULL;
    if (added == NULL) {
        return RUN_FAILED;
    }
    const RunResult result =
        run_machine(monitor, (RunPlan){.until_cycle = SESSION_FOREVER, .attended = true});
    point_delete(added);
    if (result == RUN_ARRIVED) {
        monitor->points.passed_cycle = monitor->cpu->cycles;
    }
    return result;
}

/* This process at `pc`, on the stack that `psl` selects and no deeper than `sp`. */
static Point activation_goal(Monitor *monitor, uint32_t pc, uint32_t psl, uint32_t sp)
{
    return (Point){
        .kind = POINT_BREAK,
        .address = pc,
        .subject = ANY_SUBJECT,
        .has_activation = true,
        .activation = {.identity = running_identity(monitor),
                       .stack = psl_stack(psl),
                       .least_sp = sp},
    };
}

static RunResult return_to(Monitor *monitor, uint32_t pc, uint32_t psl, uint32_t sp)
{
    const Point goal = activation_goal(monitor, pc, psl, sp);
    return run_to_goal(monitor, &goal);
}

/* A handler may change where it returns to, so its own way out is a second goal. */
static RunResult leave_by(Monitor *monitor, const Exit *exit, const Context *caller)
{
    const Cpu *cpu = monitor->cpu;
    const Point way_out = activation_goal(monitor, exit->pc, cpu->psl, exit->sp);
    RunResult result = RUN_ARRIVED;
    if (cpu->r[PC] != exit->pc) {
        Point *added = points_add(monitor, &way_out, true);
        if (added == NULL) {
            return RUN_FAILED;
        }
        result = return_to(monitor, caller->r[PC], caller->psl, caller->r[SP]);
        point_delete(added);
    }
    if (result == RUN_ARRIVED && cpu->r[PC] == exit->pc) {
        result = run_machine(monitor, (RunPlan){.steps = 1});
    }
    return result == RUN_ELAPSED ? RUN_ARRIVED : result;
}

static void note_exception(void *context, const Exception *exception)
{
    *(Exception *)context = *exception;
}

/* After a step: whether it was a call, and if so where that returns. */
static bool find_return_address(Monitor *monitor, uint8_t opcode, uint32_t *address)
{
    enum { FRAME_PC = 16 };
    const Cpu *cpu = monitor->cpu;
    if (opcode == OPCODE_CALLS || opcode == OPCODE_CALLG) {
        return peek_long(monitor, &cpu->mmu.map, cpu->r[FP] + FRAME_PC, address);
    }
    return (opcode == OPCODE_JSB || opcode == OPCODE_BSBB || opcode == OPCODE_BSBW) &&
           peek_long(monitor, &cpu->mmu.map, cpu->r[SP], address);
}

/* Runs one instruction with all that it calls, and any handler that comes before or from it. */
static RunResult step_over(Monitor *monitor, bool is_one_of_many)
{
    Cpu *cpu = monitor->cpu;
    for (;;) {
        const uint32_t pc = cpu->r[PC];
        const uint32_t sp = cpu->r[SP];
        uint8_t opcode = OPCODE_NOP;
        peek_virtual(monitor, &cpu->mmu.map, pc, &opcode, sizeof opcode);
        Exception taken = {0};
        Hook hook = {.kind = HOOK_EXCEPTION, .context = &taken, .call = note_exception};
        cpu_add_hook(cpu, &hook);
        /* A run of one cycle is a step too, but one that heeds Ctrl-C. */
        const RunPlan plan = {.steps = is_one_of_many ? 0 : 1, .until_cycle = cpu->cycles + 1};
        monitor->points.passed_cycle = cpu->cycles;
        RunResult result = run_machine(monitor, plan);
        cpu_remove_hook(cpu, &hook);
        uint32_t address = 0;
        if (result != RUN_ELAPSED) {
            return result;
        }
        if (taken.vector != 0) {
            result = return_to(monitor, taken.pc, taken.psl, taken.pc == pc ? sp : 0);
            if (result != RUN_ARRIVED || taken.pc != pc) {
                return result;
            }
        } else if (find_return_address(monitor, opcode, &address)) {
            return return_to(monitor, address, cpu->psl, cpu->r[SP] + 1);
        } else if ((cpu->psl & PSL_FPD) == 0 || cpu->r[PC] != pc) {
            return result;
        }
    }
}

static bool next_command(Monitor *monitor, Line *line)
{
    uint64_t count = 1;
    if (!parse_optional_count(monitor, line, INT64_MAX, &count) || !line_end(line)) {
        return false;
    }
    RunResult result = RUN_ELAPSED;
    for (; count > 0 && (result == RUN_ELAPSED || result == RUN_ARRIVED); count--) {
        result = step_over(monitor, count > FEW_STEPS);
    }
    return conclude(monitor, result);
}

static bool finish_command(Monitor *monitor, Line *line)
{
    Context context;
    Exit exit;
    if (!line_end(line) || !may_move(monitor) || !subject_context(monitor, &context)) {
        return false;
    }
    if (!subject_is_running(monitor, &monitor->subject)) {
        return fail(line->error, "only the running process can finish a call");
    }
    if (!unwind(monitor, &context, &exit)) {
        return fail(line->error, "this code has no caller that can be found");
    }
    const RunResult result = exit.kind == FRAME_PROCEDURE
                                 ? return_to(monitor, context.r[PC], context.psl, context.r[SP])
                                 : leave_by(monitor, &exit, &context);
    if (result == RUN_ARRIVED) {
        const uint32_t r0 = monitor->cpu->r[0];
        report_line(&monitor->report, CELLS(hex_cell("r0", r0)), "Returned, with r0 = 0x%08x.", r0);
    }
    return conclude(monitor, result);
}

static bool until_command(Monitor *monitor, Line *line)
{
    Point goal = {.kind = POINT_BREAK, .subject = monitor->subject};
    char program[NAME_SIZE];
    if (!parse_address_in(monitor, line, &goal.address, program) || !line_end(line)) {
        return false;
    }
    if (subject_is_any(&goal.subject)) {
        memcpy(goal.subject.program, program, sizeof program);
    }
    monitor->points.passed_cycle = monitor->cpu->cycles;
    return conclude(monitor, run_to_goal(monitor, &goal));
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
