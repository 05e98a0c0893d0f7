/* Going back in time: load an earlier moment, and run forward from it to the place wanted. */
#include <inttypes.h>
#include <stdlib.h>

#include "emu/session/internal.h"

#define SEEK_SLICE UINT64_C(500000) /* cycles */
/* The scratch moment is taken so many cycles before the goal: some milliseconds of the host's time.
 */
#define SCRATCH_DISTANCE UINT64_C(1000000)
#define ANY UINT64_MAX

enum {
    EXACT_STEP_LIMIT = 4096, /* beyond it, instructions stand for steps */
    SCRATCH_STEPS = 2000,    /* that can be taken back before the long way is run again */
};

uint64_t session_oldest_cycle(const Session *session)
{
    const History *history = &session->history;
    return history->moment_count != 0 ? history->moments[0].cycle : session_cycle(session);
}

uint64_t session_newest_cycle(const Session *session)
{
    return session->history.visiting ? session->history.newest_cycle : session_cycle(session);
}

bool session_is_seeking(const Session *session)
{
    return session->history.seeking;
}

static bool begin_seek(Session *session)
{
    History *history = &session->history;
    const Hooks *hooks = &session->machine->cpu->hooks;
    history_settle(session);
    if (history->moment_count == 0) {
        return fail(&session->error, "the past is not kept; start with a --history above 0");
    }
    if (hooks->called_cycle == session_cycle(session)) {
        history->called_cycle = hooks->called_cycle;
        history->called_pc = hooks->called_pc;
    }
    history->seeking = true;
    return true;
}

static void end_seek(Session *session)
{
    History *history = &session->history;
    Hooks *hooks = &session->machine->cpu->hooks;
    /* Back at a breakpoint that has stopped the run already, it must not do so again. */
    if (history->called_cycle == session_cycle(session)) {
        hooks->called_cycle = history->called_cycle;
        hooks->called_pc = history->called_pc;
    }
    history->seeking = false;
    session->request = session->running ? SESSION_REQUESTED : SESSION_REACHED;
    session->kernel_is_known = false;
    announce_jump(session);
}

/* Runs over the past, through whatever stops the machine there. */
static void run_to(Session *session, uint64_t cycle)
{
    while (session_cycle(session) < cycle && advance(session, cycle) != SESSION_BLOCKED) {
    }
}

/* No instruction takes less than a cycle, so a run of as many cycles as are missing cannot
 * overshoot. */
static void run_to_instruction(Session *session, uint64_t instructions)
{
    const Cpu *cpu = session->machine->cpu;
    while (cpu->instructions < instructions && session->history.visiting &&
           advance(session, cpu->cycles + (instructions - cpu->instructions)) != SESSION_BLOCKED) {
    }
}

/* Goes to shortly before `cycle`, leaving a scratch moment there if the way was long. */
static void approach(Session *session, uint64_t cycle)
{
    history_load_before(session, cycle, ANY);
    if (cycle > session_cycle(session) + 2 * SCRATCH_DISTANCE) {
        run_to(session, cycle - SCRATCH_DISTANCE);
        history_take_scratch(session);
    }
}

static void seek(Session *session, uint64_t cycle)
{
    approach(session, cycle);
    run_to(session, cycle);
}

static bool check_range(Session *session, uint64_t cycle, uint64_t first)
{
    return (cycle >= first && cycle <= session_newest_cycle(session)) ||
           fail(&session->error,
                "cycle %" PRIu64 " is out of reach; choose one from %" PRIu64 " to %" PRIu64, cycle,
                first, session_newest_cycle(session));
}

bool session_go_to(Session *session, uint64_t cycle)
{
    history_settle(session);
    if (!check_range(session, cycle, session_oldest_cycle(session)) || !begin_seek(session)) {
        return false;
    }
    seek(session, cycle);
    end_seek(session);
    return true;
}

bool session_review(Session *session, uint64_t from)
{
    const uint64_t now = session_cycle(session);
    const SessionStop request = session->request;
    if (!begin_seek(session)) {
        return true;
    }
    history_load_before(session, from, ANY);
    run_to(session, now);
    end_seek(session);
    session->request = request;
    return true;
}

/*
 * The cycle `count` steps before `now`, from a place at least that far back. Entering a handler is
 * a step that counts no instruction, so the way there has to be walked.
 */
static uint64_t find_step(Session *session, uint64_t now, uint64_t count)
{
    uint64_t cycles[EXACT_STEP_LIMIT];
    uint64_t steps = 0;
    for (; session_cycle(session) < now; steps++) {
        const uint64_t cycle = session_cycle(session);
        cycles[steps % count] = cycle;
        run_to(session, cycle + 1);
        if (session_cycle(session) == cycle) {
            break;
        }
    }
    return steps >= count ? cycles[steps % count] : CYCLE_NEVER;
}

SessionStop session_reverse_step(Session *session, uint64_t count)
{
    Cpu *cpu = session->machine->cpu;
    const uint64_t now = cpu->cycles;
    if (count == 0 || !begin_seek(session)) {
        return count == 0 ? SESSION_REACHED : SESSION_OLDEST;
    }
    const uint64_t instructions = cpu->instructions > count ? cpu->instructions - count : 0;
    bool reached =
        cpu->instructions >= count && session->history.moments[0].instructions <= instructions;
    history_load_before(session, now, instructions > 0 ? instructions - 1 : 0);
    if (count > EXACT_STEP_LIMIT) {
        run_to_instruction(session, instructions);
    } else {
        if (instructions > cpu->instructions + 2 * SCRATCH_STEPS) {
            run_to_instruction(session, instructions - SCRATCH_STEPS);
            history_take_scratch(session);
        }
        run_to_instruction(session, instructions);
        const uint64_t cycle = find_step(session, now, count);
        reached = cycle != CYCLE_NEVER;
        seek(session, reached ? cycle : session_oldest_cycle(session));
    }
    /* As after a step forward onto a breakpoint, the next step runs the instruction. */
    session->history.called_cycle = cpu->cycles;
    session->history.called_pc = cpu->r[PC];
    end_seek(session);
    return reached ? SESSION_REACHED : SESSION_OLDEST;
}

typedef struct Search {
    bool (*counts)(void *context);
    void *context;
    uint64_t origin; /* only hits before this cycle count */
    uint64_t hit;    /* the latest so far, or CYCLE_NEVER */
    bool interrupted;
} Search;

/* Runs one slice towards `limit`, and returns whether it ended on a hit. */
static bool search_slice(Session *session, Search *search, uint64_t limit)
{
    session->request = SESSION_REACHED;
    const SessionStop stop = advance(session, earlier(limit, session_cycle(session) + SEEK_SLICE));
    search->interrupted |= stop == SESSION_BLOCKED;
    const bool by_hook = stop == SESSION_BREAK || session->request == SESSION_BREAK;
    return by_hook && (search->counts == NULL || search->counts(search->context)) &&
           session_cycle(session) < search->origin;
}

static void search_until(Session *session, Search *search, uint64_t end)
{
    Host *host = session->host;
    uint64_t next_look = 0;
    while (session_cycle(session) < end && !search->interrupted) {
        if (search_slice(session, search, end)) {
            search->hit = session_cycle(session);
        }
        if (host != NULL && host_now() >= next_look) {
            search->interrupted |= host_take_signals(host) || host->quitting;
            next_look = host_now() + 10 * NANOSECONDS_PER_MILLISECOND;
        }
    }
}

/* Arrives at the hit as a run would, so that the hook has just been called. */
static void return_to_hit(Session *session, Search *search)
{
    approach(session, search->hit > 0 ? search->hit - 1 : 0);
    while (session_cycle(session) <= search->hit && !search->interrupted) {
        if (search_slice(session, search, search->hit + 1) &&
            session_cycle(session) == search->hit) {
            return;
        }
    }
    seek(session, search->hit);
}

SessionStop session_reverse_continue(Session *session, bool (*counts)(void *context), void *context)
{
    Search search = {
        .counts = counts, .context = context, .origin = session_cycle(session), .hit = CYCLE_NEVER};
    if (!begin_seek(session)) {
        return SESSION_OLDEST;
    }
    uint64_t end = search.origin;
    while (search.hit == CYCLE_NEVER && !search.interrupted &&
           end > session_oldest_cycle(session)) {
        history_load_before(session, end - 1, ANY);
        const uint64_t start = session_cycle(session);
        search_until(session, &search, end);
        end = search.interrupted ? end : start;
    }
    SessionStop stop = search.interrupted ? SESSION_INTERRUPTED : SESSION_OLDEST;
    if (search.hit != CYCLE_NEVER && !search.interrupted) {
        return_to_hit(session, &search);
        stop = SESSION_BREAK;
    } else {
        seek(session, end);
    }
    end_seek(session);
    return stop;
}
