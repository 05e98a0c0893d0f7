#include "emu/past/seek.h"

#define ANY UINT64_MAX

enum {
    SEARCH_SLICE_MILLISECONDS = 100,
    /* The scratch moment is taken this far before the goal: some milliseconds of the host's time.
     */
    SCRATCH_MILLISECONDS = 200,
    EXACT_STEP_LIMIT = 4096, /* beyond it, instructions stand for steps */
    SCRATCH_STEPS = 2000,    /* that can be taken back before the long way is run again */
};

static uint64_t present(const History *history)
{
    return machine_now(history->machine);
}

static uint64_t milliseconds(const History *history, uint64_t count)
{
    return cycles_of_milliseconds(machine_rate(history->machine), count);
}

static AdvanceResult advance(History *history, uint64_t limit)
{
    return history->owner.advance(history->owner.context, limit);
}

bool seek_begin(History *history)
{
    const Hooks *hooks = &history->machine->cpu->hooks;
    history_settle(history);
    if (history->moments.count == 0) {
        return false;
    }
    if (hooks->called_cycle == present(history)) {
        history->hook_stop = (HookStop){.cycle = hooks->called_cycle, .pc = hooks->called_pc};
    }
    history->seeking = true;
    return true;
}

void seek_end(History *history)
{
    Hooks *hooks = &history->machine->cpu->hooks;
    /* Back at a breakpoint that has stopped the run already, it must not do so again. */
    if (history->hook_stop.cycle == present(history)) {
        hooks->called_cycle = history->hook_stop.cycle;
        hooks->called_pc = history->hook_stop.pc;
    }
    history->seeking = false;
}

/* Runs over the past, through whatever stops the machine there. */
static void run_to(History *history, uint64_t cycle)
{
    while (present(history) < cycle && advance(history, cycle) != ADVANCE_BLOCKED) {
    }
}

/* No instruction takes less than a cycle, so a run of as many cycles as are missing cannot
 * overshoot. */
static void run_to_instruction(History *history, uint64_t instructions)
{
    const Cpu *cpu = history->machine->cpu;
    while (cpu->instructions < instructions && history->visiting &&
           advance(history, cpu->cycles + (instructions - cpu->instructions)) != ADVANCE_BLOCKED) {
    }
}

/* Goes to shortly before `cycle`, leaving a scratch moment there if the way was long. */
static void approach(History *history, uint64_t cycle)
{
    const uint64_t distance = milliseconds(history, SCRATCH_MILLISECONDS);
    history_load_before(history, cycle, ANY);
    if (cycle > present(history) + 2 * distance) {
        run_to(history, cycle - distance);
        history_take_scratch(history);
    }
}

void seek_cycle(History *history, uint64_t cycle)
{
    approach(history, cycle);
    run_to(history, cycle);
}

void seek_review(History *history, uint64_t from)
{
    const uint64_t now = present(history);
    history_load_before(history, from, ANY);
    run_to(history, now);
}

/*
 * The cycle `count` steps before `now`, from a place at least that far back. Entering a handler is
 * a step that counts no instruction, so the way there has to be walked.
 */
static uint64_t find_step(History *history, uint64_t now, uint64_t count)
{
    uint64_t cycles[EXACT_STEP_LIMIT];
    uint64_t steps = 0;
    for (; present(history) < now; steps++) {
        const uint64_t cycle = present(history);
        cycles[steps % count] = cycle;
        run_to(history, cycle + 1);
        if (present(history) == cycle) {
            break;
        }
    }
    return steps >= count ? cycles[steps % count] : CYCLE_NEVER;
}

SeekResult seek_steps_back(History *history, uint64_t count)
{
    const Cpu *cpu = history->machine->cpu;
    const uint64_t now = cpu->cycles;
    const uint64_t instructions = cpu->instructions > count ? cpu->instructions - count : 0;
    bool reached =
        cpu->instructions >= count && history->moments.list[0].instructions <= instructions;
    history_load_before(history, now, instructions > 0 ? instructions - 1 : 0);
    if (count > EXACT_STEP_LIMIT) {
        run_to_instruction(history, instructions);
    } else {
        if (instructions > cpu->instructions + 2 * SCRATCH_STEPS) {
            run_to_instruction(history, instructions - SCRATCH_STEPS);
            history_take_scratch(history);
        }
        run_to_instruction(history, instructions);
        const uint64_t cycle = find_step(history, now, count);
        reached = cycle != CYCLE_NEVER;
        seek_cycle(history, reached ? cycle : history_oldest_cycle(history));
    }
    /* As after a step forward onto a breakpoint, the next step runs the instruction. */
    history->hook_stop = (HookStop){.cycle = cpu->cycles, .pc = cpu->r[PC]};
    return reached ? SEEK_FOUND : SEEK_AT_OLDEST;
}

typedef struct BackwardSearch {
    bool (*counts)(void *context);
    void *context;
    uint64_t origin; /* only hits before this cycle count */
    uint64_t hit;    /* the latest so far, or CYCLE_NEVER */
    bool interrupted;
} BackwardSearch;

/* Runs one slice towards `limit`, and returns whether it ended on a hit. */
static bool search_slice(History *history, BackwardSearch *search, uint64_t limit)
{
    const uint64_t end = present(history) + milliseconds(history, SEARCH_SLICE_MILLISECONDS);
    const AdvanceResult result = advance(history, end < limit ? end : limit);
    search->interrupted |= result == ADVANCE_BLOCKED;
    return result == ADVANCE_HIT && (search->counts == NULL || search->counts(search->context)) &&
           present(history) < search->origin;
}

static void search_until(History *history, BackwardSearch *search, uint64_t end)
{
    while (present(history) < end && !search->interrupted) {
        if (search_slice(history, search, end)) {
            search->hit = present(history);
        }
        search->interrupted |= history->owner.is_interrupted(history->owner.context);
    }
}

/* Arrives at the hit as a run would, so that the hook has just been called. */
static void return_to_hit(History *history, BackwardSearch *search)
{
    approach(history, search->hit > 0 ? search->hit - 1 : 0);
    while (present(history) <= search->hit && !search->interrupted) {
        if (search_slice(history, search, search->hit + 1) && present(history) == search->hit) {
            return;
        }
    }
    seek_cycle(history, search->hit);
}

SeekResult seek_previous_hit(History *history, bool (*counts)(void *context), void *context)
{
    BackwardSearch search = {
        .counts = counts, .context = context, .origin = present(history), .hit = CYCLE_NEVER};
    uint64_t end = search.origin;
    while (search.hit == CYCLE_NEVER && !search.interrupted &&
           end > history_oldest_cycle(history)) {
        history_load_before(history, end - 1, ANY);
        const uint64_t start = present(history);
        search_until(history, &search, end);
        end = search.interrupted ? end : start;
    }
    if (search.hit != CYCLE_NEVER && !search.interrupted) {
        return_to_hit(history, &search);
        return SEEK_FOUND;
    }
    seek_cycle(history, end);
    return search.interrupted ? SEEK_INTERRUPTED : SEEK_AT_OLDEST;
}
