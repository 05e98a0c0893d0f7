#include "emu/debug/motion.h"

#include "emu/debug/debugger.h"
#include "emu/session/run.h"
#include "vax/opcodes.h"

static void drop_goals(Motion *motion)
{
    for (size_t i = 0; i < GOAL_LIMIT; i++) {
        if (motion->goals[i] != NULL) {
            point_delete(motion->goals[i]);
            motion->goals[i] = NULL;
        }
    }
}

static bool add_goal(Debugger *debugger, const Point *goal)
{
    Point **slot = &debugger->motion.goals[debugger->motion.goals[0] != NULL];
    *slot = points_add(debugger, goal);
    return *slot != NULL;
}

/* The goal is this process at `pc`, on the stack that `psl` selects and no deeper than `sp`. */
static bool add_return_goal(Debugger *debugger, uint32_t pc, uint32_t psl, uint32_t sp)
{
    return add_goal(debugger, &(Point){.role = ROLE_GOAL,
                                       .address = pc,
                                       .subject = ANY_SUBJECT,
                                       .has_activation = true,
                                       .activation = {.identity = running_identity(debugger),
                                                      .stack = psl_stack(psl),
                                                      .least_sp = sp}});
}

static void take_one_step(Motion *motion)
{
    motion->plan.kind = MOTION_STEP;
    motion->plan.count = 1;
    motion->leg = LEG_PLAIN;
}

/* A handler may change where it returns to, so its own way out is a second goal. */
static bool plan_finish(Debugger *debugger)
{
    Motion *motion = &debugger->motion;
    const Cpu *cpu = debugger->cpu;
    Context caller;
    if (!subject_context(debugger, &caller)) {
        return false;
    }
    if (!subject_is_running(debugger, &debugger->subject)) {
        return fail(debugger->error, "only the running process can finish a call");
    }
    if (!unwind(debugger, &caller, &motion->exit)) {
        return fail(debugger->error, "this code has no caller that can be found");
    }
    const bool has_way_out = motion->exit.pc != 0;
    if (has_way_out && cpu->r[PC] == motion->exit.pc) {
        take_one_step(motion);
        return true;
    }
    motion->leg = has_way_out ? LEG_LEAVE : LEG_RETURN;
    return add_return_goal(debugger, caller.r[PC], caller.psl, caller.r[SP]) &&
           (!has_way_out || add_return_goal(debugger, motion->exit.pc, cpu->psl, motion->exit.sp));
}

static bool plan_first_leg(Debugger *debugger)
{
    Motion *motion = &debugger->motion;
    switch (motion->plan.kind) {
    case MOTION_FINISH:
        return plan_finish(debugger);
    case MOTION_UNTIL:
        motion->leg = LEG_RETURN;
        debugger->points.passed_cycle = debugger->cpu->cycles;
        return add_goal(debugger, &(Point){.role = ROLE_GOAL,
                                           .address = motion->plan.address,
                                           .subject = motion->plan.subject});
    case MOTION_STEP_LINE:
    case MOTION_NEXT_LINE:
        motion->leg = LEG_INSTRUCTION;
        return line_step_begin(debugger, &motion->line_step, motion->plan.kind == MOTION_STEP_LINE);
    case MOTION_STEP_CALLS:
    case MOTION_NEXT:
        motion->leg = LEG_INSTRUCTION;
        return true;
    default:
        motion->leg = LEG_PLAIN;
        return true;
    }
}

bool motion_begin(Debugger *debugger, const MotionPlan *plan)
{
    Motion *motion = &debugger->motion;
    motion->plan = *plan;
    motion->outcome = MOTION_UNFINISHED;
    motion->ran_freely = false;
    if (!plan_first_leg(debugger)) {
        drop_goals(motion);
        return false;
    }
    motion->outer_subject = debugger->subject;
    debugger->subject = ANY_SUBJECT;
    return true;
}

static void note_exception(void *context, const Exception *exception)
{
    *(Exception *)context = *exception;
}

static void watch_instruction(Debugger *debugger)
{
    Motion *motion = &debugger->motion;
    Cpu *cpu = debugger->cpu;
    motion->pc = cpu->r[PC];
    motion->sp = cpu->r[SP];
    motion->opcode = OPCODE_NOP;
    peek_virtual(debugger, &cpu->mmu.map, motion->pc, &motion->opcode, sizeof motion->opcode);
    motion->taken = (Exception){0};
    motion->exception_hook =
        (Hook){.kind = HOOK_EXCEPTION, .context = &motion->taken, .call = note_exception};
    cpu_add_hook(cpu, &motion->exception_hook);
}

static void begin_leg(Debugger *debugger)
{
    Motion *motion = &debugger->motion;
    RunGoal goal = {.cycle = SESSION_FOREVER};
    if (motion->leg == LEG_INSTRUCTION) {
        watch_instruction(debugger);
        goal.steps = 1;
    } else if (motion->plan.kind == MOTION_STEP) {
        goal.steps = motion->plan.count;
    } else {
        goal.cycle = motion->leg == LEG_PLAIN ? motion->plan.until_cycle : SESSION_FOREVER;
        goal.attended = motion->plan.attended;
        motion->ran_freely = true;
    }
    if (goal.steps != 0) {
        debugger->points.passed_cycle = debugger->cpu->cycles;
    }
    motion->leg_instructions = debugger->cpu->instructions;
    motion->leg_is_running = true;
    session_begin_run(debugger->session, goal);
}

static bool has_source(Debugger *debugger)
{
    SourceLine line;
    return source_line_at(debugger, debugger->cpu->r[PC], &line);
}

/* A step by lines also ends where it has returned to code with no source. */
static bool lines_are_done(Debugger *debugger)
{
    Motion *motion = &debugger->motion;
    LineStep *step = &motion->line_step;
    LineVisit visit;
    if (!has_source(debugger)) {
        return true;
    }
    if (running_identity(debugger) != step->activation.identity &&
        psl_stack(debugger->cpu->psl) != STACK_INTERRUPT) {
        return true;
    }
    if (!line_step_may_end(debugger, step, &visit) || same_visit(&visit, &step->frames[0])) {
        return false;
    }
    return --motion->plan.count == 0 || !line_step_begin(debugger, step, step->enters_calls);
}

static void complete_instruction(Debugger *debugger)
{
    Motion *motion = &debugger->motion;
    const MotionKind kind = motion->plan.kind;
    const bool is_by_lines = kind == MOTION_STEP_LINE || kind == MOTION_NEXT_LINE;
    motion->leg = LEG_INSTRUCTION;
    const bool is_counted = kind == MOTION_NEXT || kind == MOTION_STEP_CALLS;
    if (is_by_lines ? lines_are_done(debugger) : !is_counted || --motion->plan.count == 0) {
        motion->outcome = MOTION_ARRIVED;
    }
}

/* After a step: whether it was a call, and if so where that returns. */
static bool find_return_address(Debugger *debugger, uint8_t opcode, uint32_t *address)
{
    enum { FRAME_PC = 16 };
    const Cpu *cpu = debugger->cpu;
    if (opcode == OPCODE_CALLS || opcode == OPCODE_CALLG) {
        return peek_long(debugger, &cpu->mmu.map, cpu->r[FP] + FRAME_PC, address);
    }
    return (opcode == OPCODE_JSB || opcode == OPCODE_BSBB || opcode == OPCODE_BSBW) &&
           peek_long(debugger, &cpu->mmu.map, cpu->r[SP], address);
}

static bool enters_call(Debugger *debugger)
{
    const MotionKind kind = debugger->motion.plan.kind;
    return kind == MOTION_STEP_CALLS || (kind == MOTION_STEP_LINE && has_source(debugger));
}

/* An instruction is over only when all that it calls is, and any handler before or from it. */
static void follow_instruction(Debugger *debugger)
{
    Motion *motion = &debugger->motion;
    const Cpu *cpu = debugger->cpu;
    const Exception *taken = &motion->taken;
    uint32_t address = 0;
    bool has_room = true;
    if (taken->vector != 0) {
        const bool restarts = taken->pc == motion->pc;
        motion->leg = restarts ? LEG_RETRY : LEG_RETURN;
        has_room = add_return_goal(debugger, taken->pc, taken->psl, restarts ? motion->sp : 0);
    } else if (find_return_address(debugger, motion->opcode, &address) && !enters_call(debugger)) {
        motion->leg = LEG_RETURN;
        has_room = add_return_goal(debugger, address, cpu->psl, cpu->r[SP] + 1);
    } else if ((cpu->psl & PSL_FPD) == 0 || cpu->r[PC] != motion->pc) {
        complete_instruction(debugger);
    }
    motion->outcome = has_room ? motion->outcome : MOTION_FAILED;
}

static void reach_goal(Debugger *debugger)
{
    Motion *motion = &debugger->motion;
    drop_goals(motion);
    debugger->points.passed_cycle = debugger->cpu->cycles;
    if (motion->leg == LEG_RETRY) {
        motion->leg = LEG_INSTRUCTION;
    } else if (motion->leg == LEG_LEAVE && debugger->cpu->r[PC] == motion->exit.pc) {
        take_one_step(motion);
    } else {
        complete_instruction(debugger);
    }
}

/* A hook may stop the machine after the last of the steps, and they are done all the same. */
static bool steps_are_done(Debugger *debugger, uint64_t wanted)
{
    Motion *motion = &debugger->motion;
    debugger->points.passed_cycle = debugger->cpu->cycles;
    return motion->stop == SESSION_REACHED ||
           debugger->cpu->instructions - motion->leg_instructions >= wanted;
}

static void end_leg(Debugger *debugger, SessionStop stop)
{
    Motion *motion = &debugger->motion;
    motion->leg_is_running = false;
    motion->stop = stop;
    points_settle(debugger, &motion->hits);
    if (motion->leg == LEG_INSTRUCTION) {
        cpu_remove_hook(debugger->cpu, &motion->exception_hook);
        if (steps_are_done(debugger, 1) || motion->taken.vector != 0) {
            follow_instruction(debugger);
        }
    } else if (motion->leg != LEG_PLAIN) {
        if (motion->hits.at_goal) {
            reach_goal(debugger);
        }
    } else if (motion->plan.kind != MOTION_STEP) {
        motion->outcome = stop == SESSION_REACHED ? MOTION_ELAPSED : MOTION_UNFINISHED;
    } else if (steps_are_done(debugger, motion->plan.count)) {
        motion->outcome = MOTION_ELAPSED;
    } else {
        motion->plan.count -= debugger->cpu->instructions - motion->leg_instructions;
    }
}

bool motion_run_slice(Debugger *debugger, uint64_t *due)
{
    /* The front end gets its turn within every leg, where it can ask the session to stop. */
    if (!debugger->motion.leg_is_running) {
        begin_leg(debugger);
        *due = 0;
        return true;
    }
    const Slice slice = session_run_slice(debugger->session);
    *due = slice.due;
    if (slice.ended) {
        end_leg(debugger, slice.stop);
    }
    return !slice.ended;
}

void motion_end(Debugger *debugger)
{
    Motion *motion = &debugger->motion;
    for (uint64_t due = 0; motion->leg_is_running;) {
        session_request_stop(debugger->session, SESSION_REQUESTED);
        motion_run_slice(debugger, &due);
    }
    drop_goals(motion);
    debugger->subject = motion->outer_subject;
    if (motion->ran_freely) {
        /* The guest may have rewritten any program. */
        programs_forget_disks(debugger);
    }
}
