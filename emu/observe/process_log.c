/* Two rings. Spells are threaded by pid, and each has the totals so far, so none is added up. */
#include "emu/observe/process_log.h"

#include <string.h>

#include "emu/host/memory.h"

enum { SPELL_LIMIT = 1 << 17, DECISION_LIMIT = 512, PID_COUNT = UINT16_MAX + 1 };

/* Unused slots are looked at only this often, and after a fork. */
enum { LOOKS_PER_SWEEP = 64 };

/* The fields of a proc from which its activity follows, as last seen. */
typedef struct SeenProcess {
    uint32_t stat;
    uint32_t flags;
    uint32_t wait_channel;
    bool was_current;
} SeenProcess;

struct ProcessLog {
    uint64_t start;
    uint64_t end;
    uint64_t decision_start;
    uint64_t decision_end;
    uint32_t looks;      /* since the last sweep, and 0 to have one */
    uint32_t slots_used; /* none from here up was in use then */
    SeenProcess seen[PROCESS_LIMIT];
    uint64_t last_of_pid[PID_COUNT]; /* the number of its latest spell, plus one */
    Spell spells[SPELL_LIMIT];
    SwapDecision decisions[DECISION_LIMIT];
};

ProcessLog *process_log_create(void)
{
    return host_reserve(sizeof(ProcessLog), 0);
}

void process_log_destroy(ProcessLog *log)
{
    if (log != NULL) {
        host_release(log, sizeof *log);
    }
}

Activity process_activity(const Process *process)
{
    switch (process->state) {
    case PROCESS_RUNNING:
        return ACTIVITY_RUNNING;
    case PROCESS_RUNNABLE:
        return ACTIVITY_READY;
    case PROCESS_PAGE_WAIT:
        return process->wants_frame ? ACTIVITY_FRAME_WAIT : ACTIVITY_DISK_WAIT;
    case PROCESS_SWAPPED:
        return ACTIVITY_SWAPPED;
    case PROCESS_ASLEEP:
    case PROCESS_STOPPED:
        return ACTIVITY_ASLEEP;
    default:
        return ACTIVITY_NONE;
    }
}

const char *activity_name(Activity activity)
{
    static const char *const names[ACTIVITY_COUNT] = {
        [ACTIVITY_RUNNING] = "running",
        [ACTIVITY_READY] = "ready",
        [ACTIVITY_FRAME_WAIT] = "waiting for a frame",
        [ACTIVITY_DISK_WAIT] = "waiting for the disk",
        [ACTIVITY_SWAPPED] = "swapped out",
        [ACTIVITY_ASLEEP] = "asleep otherwise",
    };
    return names[activity];
}

static const Spell *numbered(const ProcessLog *log, uint64_t number)
{
    return number >= log->start && number < log->end ? &log->spells[number % SPELL_LIMIT] : NULL;
}

const Spell *process_log_spell_at(const ProcessLog *log, uint64_t index)
{
    return numbered(log, log->start + index);
}

const Spell *process_log_spell(const ProcessLog *log, int32_t pid, uint64_t cycle)
{
    uint64_t number = log->last_of_pid[(uint16_t)pid] - 1;
    const Spell *spell = numbered(log, number);
    while (spell != NULL && spell->start > cycle) {
        number -= spell->link;
        spell = spell->link != 0 ? numbered(log, number) : NULL;
    }
    return spell;
}

static void append(ProcessLog *log, Spell spell)
{
    const uint64_t head = log->last_of_pid[spell.pid];
    spell.link = head > log->start ? (uint32_t)(log->end + 1 - head) : 0;
    log->spells[log->end++ % SPELL_LIMIT] = spell;
    log->last_of_pid[spell.pid] = log->end;
}

void process_log_add_spell(ProcessLog *log, const Spell *spell)
{
    /* A long sleep may be the oldest thing here, and it holds that process's totals. */
    while (log->end - log->start == SPELL_LIMIT) {
        Spell oldest = log->spells[log->start++ % SPELL_LIMIT];
        if (log->last_of_pid[oldest.pid] == log->start && oldest.activity != ACTIVITY_NONE) {
            oldest.cycle = spell->cycle;
            append(log, oldest);
        }
    }
    append(log, *spell);
}

static void note_activity(ProcessLog *log, int32_t pid, Activity activity, uint64_t now)
{
    const Spell *last = process_log_spell(log, pid, now);
    if (activity == (last != NULL ? last->activity : ACTIVITY_NONE)) {
        return;
    }
    Spell spell = {.cycle = now,
                   .start = now,
                   .pid = (uint16_t)pid,
                   .activity = (uint8_t)activity,
                   .is_whole_life = last != NULL && last->is_whole_life};
    if (last != NULL && last->activity != ACTIVITY_NONE) {
        memcpy(spell.totals, last->totals, sizeof spell.totals);
        spell.totals[last->activity] += now - last->start;
    }
    process_log_add_spell(log, &spell);
}

void process_log_birth(ProcessLog *log, int32_t pid, uint64_t cycle)
{
    const Spell spell = {.cycle = cycle,
                         .start = cycle,
                         .pid = (uint16_t)pid,
                         .activity = ACTIVITY_ASLEEP,
                         .is_whole_life = true};
    process_log_add_spell(log, &spell);
    memset(log->seen, 0, log->slots_used * sizeof *log->seen);
    log->looks = 0;
}

static void look_at_slot(ProcessLog *log, Kernel *kernel, uint32_t slot, bool is_current)
{
    const SeenProcess now = {
        .stat = kernel_process_field(kernel, slot, OBSERVER_P_STAT),
        .flags = kernel_process_field(kernel, slot, OBSERVER_P_FLAG),
        .wait_channel = kernel_process_field(kernel, slot, OBSERVER_P_WCHAN),
        .was_current = is_current,
    };
    SeenProcess *seen = &log->seen[slot];
    Process process;
    if ((now.stat == seen->stat && now.flags == seen->flags &&
         now.wait_channel == seen->wait_channel && is_current == seen->was_current) ||
        !kernel_read_process(kernel, slot, &process)) {
        return;
    }
    *seen = now;
    if (is_current && process.state == PROCESS_RUNNABLE) {
        process.state = PROCESS_RUNNING;
    }
    if (process.state != PROCESS_NEW) {
        note_activity(log, process.pid, process_activity(&process), machine_now(kernel->machine));
    }
}

void process_log_look(ProcessLog *log, Kernel *kernel, int32_t runner)
{
    const uint32_t current = runner == NO_PID ? kernel_current_slot(kernel) : NO_INDEX;
    const uint32_t end = log->looks == 0 ? kernel->tables.process_slots : log->slots_used;
    log->looks = (log->looks + 1) % LOOKS_PER_SWEEP;
    log->slots_used = 0;
    for (uint32_t slot = 0; slot < end; slot++) {
        if (kernel_process_field(kernel, slot, OBSERVER_P_STAT) == STAT_UNUSED) {
            log->seen[slot].stat = STAT_UNUSED;
            continue;
        }
        log->slots_used = slot + 1;
        look_at_slot(log, kernel, slot,
                     slot == current ||
                         (runner != NO_PID &&
                          kernel_process_field(kernel, slot, OBSERVER_P_PID) == (uint32_t)runner));
    }
}

const SwapDecision *process_log_decision_at(const ProcessLog *log, uint64_t index)
{
    const uint64_t number = log->decision_start + index;
    return number < log->decision_end ? &log->decisions[number % DECISION_LIMIT] : NULL;
}

const SwapDecision *process_log_decision(const ProcessLog *log, uint64_t cycle)
{
    const SwapDecision *decision = process_log_decision_at(log, 0);
    for (uint64_t index = 1; decision != NULL && decision->cycle != cycle; index++) {
        decision = process_log_decision_at(log, index);
    }
    return decision;
}

void process_log_add_decision(ProcessLog *log, const SwapDecision *decision)
{
    log->decision_start += log->decision_end - log->decision_start == DECISION_LIMIT;
    log->decisions[log->decision_end++ % DECISION_LIMIT] = *decision;
}

void process_log_forget_from(ProcessLog *log, uint64_t cycle)
{
    for (const Spell *last; (last = numbered(log, log->end - 1)) != NULL && last->cycle >= cycle;) {
        log->last_of_pid[last->pid] = last->link != 0 ? log->end - last->link : 0;
        log->end--;
    }
    while (log->decision_end > log->decision_start &&
           log->decisions[(log->decision_end - 1) % DECISION_LIMIT].cycle >= cycle) {
        log->decision_end--;
    }
    memset(log->seen, 0, sizeof log->seen);
    log->looks = 0;
}
