#include "vax/idle.h"

#include "vax/cpu.h"

enum {
    /* Looks come often after the processor was idle, and ever more rarely while it works. */
    SHORTEST_INTERVAL = 512,
    LONGEST_INTERVAL = 65536,
    LONGEST_LOOP = 48, /* instructions */
    LOOP_SPAN = 32,    /* bytes from a known idle address that count as the same place */
};

static IdleMark mark_now(const Cpu *cpu)
{
    const uint64_t write_done = cpu->stalls.write_done;
    IdleMark mark = {
        .psl = cpu_psl(cpu),
        .fetched = cpu->stalls.fetched,
        .cycles = cpu->cycles,
        .instructions = cpu->instructions,
        .effects = cpu->idle.effects,
        .write_backlog = write_done > cpu->cycles ? write_done - cpu->cycles : 0,
        .counters = cpu->stalls.counters,
    };
    memcpy(mark.r, cpu->r, sizeof mark.r);
    return mark;
}

/* Whether the next turn must be just like the one between two marks. */
static bool repeats(const IdleMark *before, const IdleMark *after)
{
    return memcmp(before->r, after->r, sizeof before->r) == 0 && before->psl == after->psl &&
           before->effects == after->effects && before->fetched == after->fetched &&
           before->write_backlog == after->write_backlog &&
           before->counters.read_misses == after->counters.read_misses &&
           before->counters.fetch_misses == after->counters.fetch_misses;
}

static void repeat_count(uint64_t *counter, uint64_t before, uint64_t turns)
{
    *counter += (*counter - before) * turns;
}

static void skip_turns(Cpu *cpu, const IdleMark *before, uint64_t horizon)
{
    const uint64_t period = cpu->cycles - before->cycles;
    const uint64_t turns = (horizon - 1 - cpu->cycles) / period;
    StallCounters *counters = &cpu->stalls.counters;
    if (counters->writes != before->counters.writes) {
        cpu->stalls.write_done += turns * period;
    }
    cpu->idle.skipped_cycles += turns * period;
    repeat_count(&cpu->cycles, before->cycles, turns);
    repeat_count(&cpu->instructions, before->instructions, turns);
    repeat_count(&counters->translations, before->counters.translations, turns);
    repeat_count(&counters->reads, before->counters.reads, turns);
    repeat_count(&counters->fetches, before->counters.fetches, turns);
    repeat_count(&counters->writes, before->counters.writes, turns);
    repeat_count(&counters->write_stall_cycles, before->counters.write_stall_cycles, turns);
    repeat_count(&counters->unaligned, before->counters.unaligned, turns);
}

static void end_trial(Cpu *cpu)
{
    cpu->idle.trial_steps = 0;
    cpu_select_host_pages(cpu);
}

void idle_disturb(Cpu *cpu)
{
    if (cpu->idle.trial_steps != 0) {
        end_trial(cpu);
    }
}

static uint64_t look_again_later(Cpu *cpu)
{
    Idle *idle = &cpu->idle;
    idle->interval = idle->interval < LONGEST_INTERVAL ? idle->interval * 2 : LONGEST_INTERVAL;
    if (idle->interval < SHORTEST_INTERVAL) {
        idle->interval = SHORTEST_INTERVAL;
    }
    idle->next_look = cpu->cycles + idle->interval;
    return idle->next_look;
}

static uint64_t continue_trial(Cpu *cpu, uint64_t horizon)
{
    Idle *idle = &cpu->idle;
    if (cpu->r[PC] == idle->mark.r[PC] && cpu->cycles != idle->mark.cycles) {
        const IdleMark now = mark_now(cpu);
        if (repeats(&idle->mark, &now)) {
            skip_turns(cpu, &idle->mark, horizon);
            end_trial(cpu);
            idle->waiting = true;
            idle->known_pc = cpu->r[PC];
            idle->interval = 0;
            return look_again_later(cpu);
        }
        /* The first turn may only have warmed the cache. */
        idle->mark = now;
    }
    if (--idle->trial_steps != 0) {
        return cpu->cycles + 1;
    }
    end_trial(cpu);
    idle->waiting = false;
    return look_again_later(cpu);
}

/* A trial runs one instruction at a time, so it is made only where it is likely to succeed. */
static bool deserves_trial(const Cpu *cpu)
{
    const uint32_t distance = cpu->r[PC] - cpu->idle.known_pc + LOOP_SPAN;
    return !cpu->idle.disabled && cpu->idle.horizon != CYCLE_NEVER &&
           (distance <= 2 * LOOP_SPAN ||
            memcmp(&cpu->r[2], &cpu->idle.mark.r[2], (PC - 2) * sizeof cpu->r[0]) == 0);
}

/* Ends a look that found the processor at work. */
static uint64_t find_busy(Cpu *cpu)
{
    Idle *idle = &cpu->idle;
    idle->mark = mark_now(cpu);
    /* The handler of a clock tick may take this long; work takes longer. */
    idle->waiting = idle->waiting && idle->interval < LONGEST_INTERVAL / 8;
    return look_again_later(cpu);
}

uint64_t idle_consider(Cpu *cpu, uint64_t horizon)
{
    Idle *idle = &cpu->idle;
    idle->horizon = horizon;
    if (idle->trial_steps != 0) {
        return continue_trial(cpu, horizon);
    }
    if (cpu->cycles < idle->next_look) {
        return idle->next_look;
    }
    if (!deserves_trial(cpu)) {
        return find_busy(cpu);
    }
    idle->mark = mark_now(cpu);
    idle->trial_steps = 2 * LONGEST_LOOP;
    cpu_select_host_pages(cpu);
    return cpu->cycles + 1;
}

bool idle_look_sooner(Cpu *cpu)
{
    Idle *idle = &cpu->idle;
    if (cpu->deadline != idle->next_look || cpu->cycles == idle->mark.cycles) {
        return false;
    }
    if (deserves_trial(cpu)) {
        idle->next_look = cpu->cycles;
        cpu_attend(cpu);
    } else {
        const uint64_t next_look = find_busy(cpu);
        cpu->deadline = next_look < idle->horizon ? next_look : idle->horizon;
    }
    return true;
}
