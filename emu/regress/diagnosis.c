/* The backtraces and tables here are the monitor's own, so that they look as they do there. */
#include "emu/regress/diagnosis.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "emu/debug/debugger.h"
#include "emu/monitor/monitor.h"
#include "emu/regress/suspects.h"
#include "vax/exception.h"

enum { FRAMES_SHOWN = 16, FRAMES_SEARCHED = 32, MOST_SHOWN = 8 };

typedef struct Diagnosis {
    Trial *trial;
    Monitor *monitor;
    FILE *out;
    uint64_t cycle; /* of the failure */
} Diagnosis;

static __attribute__((format(printf, 2, 3))) bool obey(const Diagnosis *diagnosis,
                                                       const char *format, ...)
{
    char line[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    return monitor_run_line(diagnosis->monitor, line);
}

static void show_calls(const Diagnosis *diagnosis)
{
    obey(diagnosis, "backtrace %d", FRAMES_SHOWN);
}

/* Shows the calls at an earlier moment, and comes back. */
static void show_calls_at(const Diagnosis *diagnosis, uint64_t cycle)
{
    Session *session = diagnosis->trial->session;
    if (cycle >= session_oldest_cycle(session) && session_go_to(session, cycle)) {
        show_calls(diagnosis);
        session_go_to(session, diagnosis->cycle);
    }
}

/* The last trap in kernel mode is the panic's only if the code that it stopped is still waiting. */
static bool trap_is_under_way(const Diagnosis *diagnosis, const Exception *trap)
{
    Debugger *debugger = monitor_debugger(diagnosis->monitor);
    CallFrame frame;
    bool has_frame = trap->vector != 0 && frame_innermost(debugger, &frame);
    for (int i = 0; has_frame && i < FRAMES_SEARCHED; i++) {
        if (frame.context.r[PC] == trap->pc) {
            return true;
        }
        has_frame = frame_outer(debugger, &frame);
    }
    return false;
}

static void name_trap(const Diagnosis *diagnosis)
{
    const Exception *trap = &diagnosis->trial->kernel_trap;
    if (!trap_is_under_way(diagnosis, trap)) {
        return;
    }
    fprintf(diagnosis->out, "trap: %s", vector_name(trap->vector));
    if (trap->vector == VECTOR_ACCESS_VIOLATION || trap->vector == VECTOR_TRANSLATION_NOT_VALID) {
        enum { INTENDS_TO_WRITE = 4 };
        fprintf(diagnosis->out, ", %s 0x%08x",
                trap->parameters[0] & INTENDS_TO_WRITE ? "writing" : "reading",
                trap->parameters[1]);
    }
    SourceLine line;
    char place[SOURCE_PLACE_SIZE];
    fprintf(diagnosis->out, ", at pc 0x%08x", trap->pc);
    if (source_line_at(monitor_debugger(diagnosis->monitor), trap->pc, &line)) {
        fprintf(diagnosis->out, ", %s", source_place(line, place));
    }
    fputc('\n', diagnosis->out);
}

/* Goes back to the last change of a PTE, which no flush of the TB has followed. */
static void show_last_change(const Diagnosis *diagnosis, uint32_t pte_address)
{
    Session *session = diagnosis->trial->session;
    if (obey(diagnosis, "watch change physical 0x%x 4 once", pte_address) &&
        obey(diagnosis, "reverse-continue") &&
        session_cycle(session) > session_oldest_cycle(session)) {
        show_calls(diagnosis);
    }
    session_go_to(session, diagnosis->cycle);
}

/* Returns whether there are any. */
static bool show_stale_entries(const Diagnosis *diagnosis, StaleSearch search)
{
    StaleEntry entries[MOST_SHOWN];
    const size_t count =
        find_stale_entries(session_machine(diagnosis->trial->session), search, entries, MOST_SHOWN);
    for (size_t i = 0; i < count; i++) {
        fprintf(diagnosis->out, "stale TB entry: it holds %08x for 0x%x, but the PTE is %08x\n",
                entries[i].cached, entries[i].address, entries[i].pte);
    }
    if (count != 0 && entries[0].has_pte) {
        fprintf(diagnosis->out, "The PTE of 0x%x last changed here, and no flush followed:\n",
                entries[0].address);
        show_last_change(diagnosis, entries[0].pte_address);
    }
    return count != 0;
}

/* A missed flush shows as a failure of any kind, often long after the entry has gone. */
static void check_tb(const Diagnosis *diagnosis, bool now_too)
{
    Session *session = diagnosis->trial->session;
    const uint64_t first = diagnosis->trial->stale_cycle;
    if (first != 0 && first <= diagnosis->cycle) {
        fprintf(diagnosis->out, "A program ran with a stale TB entry at cycle %llu.\n",
                (unsigned long long)first);
        if (first >= session_oldest_cycle(session) && session_go_to(session, first)) {
            show_stale_entries(diagnosis, STALE_AND_TOO_GENEROUS);
            session_go_to(session, diagnosis->cycle);
        }
    } else if (now_too) {
        /* While the kernel idles, the last process's entries stay until the next switch. */
        const Model *model = observer_model(diagnosis->trial->observer);
        const bool is_idle = model->kind != KERNEL_UNKNOWN &&
                             (model->current == NULL || model->current->state != PROCESS_RUNNING);
        show_stale_entries(diagnosis, is_idle ? STALE_IN_SYSTEM_SPACE : STALE_ANYWHERE);
    }
}

static bool is_held_at(const Diagnosis *diagnosis, uint32_t block, uint64_t cycle)
{
    return session_go_to(diagnosis->trial->session, cycle) &&
           model_chunk_at(observer_model(diagnosis->trial->observer), block) != NULL;
}

/* Finds a moment at which some structure held the block, and bisects from there to the instruction
 * that dropped it. */
static void show_loss(const Diagnosis *diagnosis, uint32_t block, uint64_t allocated)
{
    const uint64_t oldest = session_oldest_cycle(diagnosis->trial->session);
    uint64_t held = allocated > oldest ? allocated : oldest;
    uint64_t lost = diagnosis->cycle;
    for (uint64_t step = 64; held < lost && !is_held_at(diagnosis, block, held); step *= 2) {
        held += step;
    }
    if (held < lost) {
        while (lost - held > 1) {
            const uint64_t middle = held + (lost - held) / 2;
            *(is_held_at(diagnosis, block, middle) ? &held : &lost) = middle;
        }
        fprintf(diagnosis->out, "Block %u lost its last holder here, and was not freed:\n", block);
        show_calls_at(diagnosis, held);
    }
    session_go_to(diagnosis->trial->session, diagnosis->cycle);
}

static uint64_t last_allocation(const EventLog *log, uint32_t block)
{
    for (uint64_t number = log_end(log); number-- > log_start(log);) {
        const KernelEvent *event = log_get(log, number);
        if (event->kind == OBSERVER_EVENT_SWAP_ALLOCATE && block - event->block < event->value) {
            return event->cycle;
        }
    }
    return CYCLE_NEVER;
}

static void name_allocator(const Diagnosis *diagnosis, uint64_t cycle)
{
    Session *session = diagnosis->trial->session;
    Running running;
    if (cycle != CYCLE_NEVER && cycle >= session_oldest_cycle(session) &&
        session_go_to(session, cycle) && observer_current(diagnosis->trial->observer, &running)) {
        fprintf(diagnosis->out, "; %s (%d) allocated them at cycle %llu", running.name, running.pid,
                (unsigned long long)cycle);
    }
    session_go_to(session, diagnosis->cycle);
}

static bool show_leaks(const Diagnosis *diagnosis)
{
    Observer *observer = diagnosis->trial->observer;
    Run leaks[MOST_SHOWN];
    uint64_t allocated[MOST_SHOWN];
    const size_t count = find_leaked_swap(observer_model(observer), leaks, MOST_SHOWN);
    for (size_t i = 0; i < count; i++) {
        allocated[i] = last_allocation(observer_log(observer), leaks[i].start);
    }
    for (size_t i = 0; i < count; i++) {
        fprintf(diagnosis->out, "leak: swap blocks %u to %u are not free, and nothing holds them",
                leaks[i].start, leaks[i].start + leaks[i].size - 1);
        name_allocator(diagnosis, allocated[i]);
        fputc('\n', diagnosis->out);
    }
    if (count != 0 && allocated[0] != CYCLE_NEVER) {
        fprintf(diagnosis->out, "The allocation at cycle %llu:\n",
                (unsigned long long)allocated[0]);
        show_calls_at(diagnosis, allocated[0]);
        show_loss(diagnosis, leaks[0].start, allocated[0]);
    }
    return count != 0;
}

static void show_sleepers(const Diagnosis *diagnosis)
{
    Observer *observer = diagnosis->trial->observer;
    if (observer_model(observer)->kind == KERNEL_UNKNOWN) {
        show_calls(diagnosis);
        return;
    }
    obey(diagnosis, "processes");
    size_t shown = 0;
    /* Each command reads the model afresh, but the machine does not move. */
    for (uint32_t i = 0; i < observer_model(observer)->process_count && shown < MOST_SHOWN; i++) {
        const Model *model = observer_model(observer);
        const Process *process = model->by_pid[i];
        const char *reason = why_never_woken(model, process);
        const bool is_asleep = process->wait_channel != 0;
        if (reason != NULL) {
            fprintf(diagnosis->out,
                    "missed wakeup: %s (%d) sleeps on 0x%08x, and nobody will wake it: %s\n",
                    process->name, process->pid, process->wait_channel, reason);
        } else if (process->state == PROCESS_ZOMBIE || (process->flags & OBSERVER_PROCESS_SYSTEM) ||
                   has_living_child(model, process)) {
            continue;
        } else {
            fprintf(diagnosis->out, "%s (%d) %s here:\n", process->name, process->pid,
                    is_asleep ? "waits" : "runs");
        }
        shown++;
        if (process->has_table) {
            obey(diagnosis, "in %d backtrace %d", process->pid, FRAMES_SHOWN);
        }
    }
}

/* A report most often breaks off because its program was killed. */
static void show_last_bad_access(const Diagnosis *diagnosis)
{
    const EventLog *log = observer_log(diagnosis->trial->observer);
    for (uint64_t number = log_end(log); number-- > log_start(log);) {
        const KernelEvent *event = log_get(log, number);
        if (event->kind == OBSERVER_EVENT_BAD_ACCESS) {
            char sentence[256];
            event_sentence(log, event, sentence, sizeof sentence);
            fprintf(diagnosis->out, "The last bad access, at cycle %llu, was by %s\n",
                    (unsigned long long)event->cycle, sentence);
            show_calls_at(diagnosis, event->cycle);
            return;
        }
    }
}

static bool has_finding(const Audit *audit, const char *start)
{
    for (uint32_t i = 0; i < audit->count && i < FINDING_LIMIT; i++) {
        if (strncmp(audit->findings[i], start, strlen(start)) == 0) {
            return true;
        }
    }
    return false;
}

static void explain_invariant(const Diagnosis *diagnosis, const Audit *audit)
{
    const bool is_explained =
        (has_finding(audit, "swap:") && show_leaks(diagnosis)) || has_finding(audit, "TB:");
    if (has_finding(audit, "progress:")) {
        show_sleepers(diagnosis);
    } else if (!is_explained) {
        fputs("The check was made here:\n", diagnosis->out);
        show_calls(diagnosis);
    }
}

static void explain(const Diagnosis *diagnosis, const Audit *audit)
{
    switch (diagnosis->trial->ending.kind) {
    case FAILURE_NONE:
        show_last_bad_access(diagnosis);
        break;
    case FAILURE_WRONG_RESULT:
        fputs("The first wrong result was reported here:\n", diagnosis->out);
        show_calls(diagnosis);
        break;
    case FAILURE_HANG:
        show_sleepers(diagnosis);
        break;
    case FAILURE_INVARIANT:
        explain_invariant(diagnosis, audit);
        break;
    default:
        name_trap(diagnosis);
        show_calls(diagnosis);
    }
}

void diagnose(Trial *trial, FILE *out)
{
    const Audit audit = *observer_audit(trial->observer);
    /* An image's script may have run on past the check. */
    if (trial->ending.kind == FAILURE_INVARIANT && session_cycle(trial->session) > audit.cycle) {
        session_go_to(trial->session, audit.cycle);
    }
    const MonitorConfig config = {
        .out = out, .errors = out, .observer = trial->observer, .restricted = true};
    const Diagnosis diagnosis = {.trial = trial,
                                 .monitor = monitor_create(trial->session, &config),
                                 .out = out,
                                 .cycle = session_cycle(trial->session)};
    if (diagnosis.monitor != NULL) {
        explain(&diagnosis, &audit);
        check_tb(&diagnosis, trial->ending.kind == FAILURE_HANG || has_finding(&audit, "TB:") ||
                                 has_finding(&audit, "progress:"));
    }
    monitor_destroy(diagnosis.monitor);
}
