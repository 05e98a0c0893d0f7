#include "emu/debug/reverse.h"

#include <string.h>

#include "emu/debug/debugger.h"
#include "vax/opcodes.h"

typedef struct HitSearch {
    Debugger *debugger;
    uint64_t origin; /* the moment that it started from */
    uint64_t cycle;  /* of the latest hits found before that */
} HitSearch;

enum { FIRST_REACH = 4096, REACH_FACTOR = 16, REACH_SECONDS = 60 };

typedef struct LineSearch {
    Debugger *debugger;
    LineStep step;
    uint64_t from; /* the cycles that are searched */
    uint64_t origin;
    LineVisit last;
    uint64_t cycle; /* at which that visit began */
    uint32_t visits;
} LineSearch;

/* Finds the exception that left the code at `pc`. */
typedef struct HandlerSearch {
    Debugger *debugger;
    uint32_t pc;
    Activation activation;
    uint64_t cycle; /* at which it was last seen */
} HandlerSearch;

bool reverse_is_possible(Debugger *debugger)
{
    return session_options(debugger->session)->history_size != 0 ||
           fail(debugger->error, "the past is not kept; start with a --history above 0");
}

static bool judge_stop(void *context)
{
    HitSearch *search = context;
    Debugger *debugger = search->debugger;
    const uint64_t cycle = debugger->cpu->cycles;
    Hits *found = &debugger->points.found;
    points_settle(debugger, found);
    if (found->count == 0 || cycle >= search->origin) {
        return false;
    }
    if (cycle >= search->cycle) {
        search->cycle = cycle;
        debugger->motion.hits.count = found->count;
        memcpy(debugger->motion.hits.hits, found->hits, found->count * sizeof(Hit));
    }
    return true;
}

SessionStop reverse_continue(Debugger *debugger)
{
    HitSearch search = {.debugger = debugger, .origin = debugger->cpu->cycles};
    const Subject outer = debugger->subject;
    debugger->subject = ANY_SUBJECT;
    debugger->motion.hits.count = 0;
    debugger->points.searching = true;
    const SessionStop stop = session_reverse_continue(debugger->session, judge_stop, &search);
    debugger->points.searching = false;
    debugger->subject = outer;
    return stop;
}

static void note_handler(void *context, const Exception *exception)
{
    HandlerSearch *search = context;
    Debugger *debugger = search->debugger;
    const uint32_t stack = psl_stack(exception->psl);
    if (exception->pc == search->pc && stack == search->activation.stack &&
        (stack == STACK_INTERRUPT || running_identity(debugger) == search->activation.identity)) {
        search->cycle = debugger->cpu->cycles;
        machine_stop(debugger->machine, STOP_REQUESTED);
    }
}

static bool is_at_handler(void *context)
{
    const HandlerSearch *search = context;
    return search->cycle == search->debugger->cpu->cycles;
}

/* From its REI to before its entry. If no exception left that PC, as in a new process, it stays. */
static SessionStop leave_handler_backward(HandlerSearch *search)
{
    Debugger *debugger = search->debugger;
    const uint64_t origin = debugger->cpu->cycles;
    Hook hook = {.kind = HOOK_EXCEPTION, .context = search, .call = note_handler};
    cpu_add_hook(debugger->cpu, &hook);
    const SessionStop stop = session_reverse_continue(debugger->session, is_at_handler, search);
    cpu_remove_hook(debugger->cpu, &hook);
    if (stop == SESSION_BREAK) {
        return session_reverse_step(debugger->session, 1);
    }
    session_go_to(debugger->session, origin);
    return stop == SESSION_OLDEST ? SESSION_REACHED : stop;
}

SessionStop reverse_instruction(Debugger *debugger)
{
    const Cpu *cpu = debugger->cpu;
    HandlerSearch search = {.debugger = debugger,
                            .pc = cpu->r[PC],
                            .activation = present_activation(debugger),
                            .cycle = CYCLE_NEVER};
    for (;;) {
        SessionStop stop = session_reverse_step(debugger->session, 1);
        uint8_t opcode = OPCODE_NOP;
        peek_virtual(debugger, &cpu->mmu.map, cpu->r[PC], &opcode, sizeof opcode);
        if (stop != SESSION_REACHED || opcode != OPCODE_REI || cpu->r[PC] == search.pc) {
            return stop;
        }
        stop = leave_handler_backward(&search);
        /* An interrupt or a fault came before the instruction, so none has been undone yet. */
        if (stop != SESSION_REACHED || cpu->r[PC] != search.pc) {
            return stop;
        }
    }
}

static void note_statement(void *context, const Exception *exception)
{
    (void)exception;
    LineSearch *search = context;
    const uint64_t cycle = search->debugger->cpu->cycles;
    LineVisit visit;
    if (cycle >= search->from && cycle < search->origin &&
        line_step_may_end(search->debugger, &search->step, &visit) &&
        (search->visits == 0 || !same_visit(&visit, &search->last))) {
        search->last = visit;
        search->cycle = cycle;
        search->visits++;
    }
}

/* The first visit that is seen may have begun earlier, so this reaches back until it sees two. */
static bool find_earlier_line(LineSearch *search)
{
    Debugger *debugger = search->debugger;
    const uint64_t remembered = search->origin - session_oldest_cycle(debugger->session);
    const uint64_t longest = REACH_SECONDS * session_rate(debugger->session);
    const uint64_t limit = remembered < longest ? remembered : longest;
    Hook hook = {.kind = HOOK_INSTRUCTION, .context = search, .call = note_statement};
    cpu_add_hook(debugger->cpu, &hook);
    debugger->reviewing = true;
    for (uint64_t reach = 0; search->visits < 2 && reach < limit;) {
        reach = reach == 0 ? FIRST_REACH : reach * REACH_FACTOR;
        reach = reach < limit ? reach : limit;
        search->from = search->origin - reach;
        search->visits = 0;
        session_review(debugger->session, search->from);
    }
    debugger->reviewing = false;
    cpu_remove_hook(debugger->cpu, &hook);
    return search->visits != 0 ||
           fail(debugger->error,
                "no earlier line of this process is found in the last %d s that "
                "are remembered",
                REACH_SECONDS);
}

bool reverse_lines(Debugger *debugger, uint64_t count, bool enters_calls)
{
    const Subject outer = debugger->subject;
    bool moved = true;
    for (; count > 0 && moved; count--) {
        LineSearch search = {.debugger = debugger, .origin = debugger->cpu->cycles};
        moved = line_step_begin(debugger, &search.step, enters_calls);
        debugger->subject = ANY_SUBJECT;
        moved = moved && find_earlier_line(&search) &&
                (session_go_to(debugger->session, search.cycle) ||
                 fail(debugger->error, "%s", session_error(debugger->session)));
    }
    debugger->subject = outer;
    return moved;
}
