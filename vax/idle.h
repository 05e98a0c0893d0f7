/*
 * Recognises idle loops by what they do. A loop that comes back to the same registers, having
 * changed nothing, must repeat until the next event, so whole turns of it can be added to the
 * counters without being run. No count differs from that of a run with no skipping.
 */
#ifndef VAX_IDLE_H
#define VAX_IDLE_H

#include <stdbool.h>
#include <stdint.h>

#include "vax/psl.h"
#include "vax/stalls.h"

struct Cpu;

/* The processor at one point of a loop under trial. */
typedef struct IdleMark {
    uint32_t r[REGISTER_COUNT];
    uint32_t psl;
    uint32_t fetched;
    uint64_t cycles;
    uint64_t instructions;
    uint64_t effects;
    uint64_t write_backlog;
    StallCounters counters;
} IdleMark;

typedef struct Idle {
    bool disabled;           /* for tests: run every turn */
    bool waiting;            /* the last thing that the processor did was to idle */
    uint64_t skipped_cycles; /* in all */

    uint64_t effects; /* counts whatever makes one turn of a loop differ from the next */
    uint64_t horizon; /* as idle_consider() was last told */
    uint64_t next_look;
    uint32_t interval;
    uint32_t known_pc;    /* in the last loop that proved idle */
    uint32_t trial_steps; /* left in the trial under way, or 0 */
    IdleMark mark;
} Idle;

/*
 * Called between instructions. Skips turns of an idle loop, stopping short of `horizon`.
 * Returns the cycle until which the engines may run before the next call.
 */
uint64_t idle_consider(struct Cpu *cpu, uint64_t horizon);

/*
 * For an engine that would have to slow down to meet its deadline exactly. If that is only the time
 * for the next look, which need not be exact, the result is true and the deadline moves: on to the
 * look after it, or to now if a trial is due.
 */
bool idle_look_sooner(struct Cpu *cpu);

/* Ends any trial, since something outside the loop has happened. */
void idle_disturb(struct Cpu *cpu);

#endif
