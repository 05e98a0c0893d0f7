/* What each process has been doing, and why the swapper chose those that it swapped out. */
#ifndef EMU_OBSERVE_PROCESS_LOG_H
#define EMU_OBSERVE_PROCESS_LOG_H

#include "emu/observe/kernel.h"

typedef enum Activity {
    ACTIVITY_RUNNING,
    ACTIVITY_READY,
    ACTIVITY_FRAME_WAIT,
    ACTIVITY_DISK_WAIT, /* in a page fault */
    ACTIVITY_SWAPPED,
    ACTIVITY_ASLEEP, /* for any other reason, or stopped */
    ACTIVITY_COUNT,
    ACTIVITY_NONE = ACTIVITY_COUNT, /* it is not made yet, or has ended */
} Activity;

/* A stretch of one activity. It lasts until the process's next. */
typedef struct Spell {
    uint64_t cycle; /* at which it was logged: `start`, unless it was logged again to be kept */
    uint64_t start;
    uint64_t totals[ACTIVITY_COUNT]; /* the process's cycles before `start` */
    uint32_t link;                   /* the log's */
    uint16_t pid;
    uint8_t activity;
    bool is_whole_life; /* the totals go back to its fork */
} Spell;

enum { DECISION_TEXT_SIZE = 480 };

/* In sentences. */
typedef struct SwapDecision {
    uint64_t cycle;                  /* of its OBSERVER_EVENT_SWAP_OUT */
    char test[DECISION_TEXT_SIZE];   /* that fired, with its figures */
    char choice[DECISION_TEXT_SIZE]; /* why this process and not the others; may be empty */
} SwapDecision;

typedef struct ProcessLog ProcessLog;

/* NULL if the host has no room. */
ProcessLog *process_log_create(void);
void process_log_destroy(ProcessLog *log);

/* What a process of a model is doing. */
Activity process_activity(const Process *process);

/* "waiting for a frame" */
const char *activity_name(Activity activity);

/* The spell that a process was in at `cycle`; NULL if there is none on record. */
const Spell *process_log_spell(const ProcessLog *log, int32_t pid, uint64_t cycle);

/* The decision behind the swap-out at exactly `cycle`; NULL if it is no longer kept. */
const SwapDecision *process_log_decision(const ProcessLog *log, uint64_t cycle);

/* All that is kept, oldest first; NULL past the last. */
const Spell *process_log_spell_at(const ProcessLog *log, uint64_t index);
const SwapDecision *process_log_decision_at(const ProcessLog *log, uint64_t index);

/* For the observer. The kernel is open, and nothing is added out of the order of cycles. */

/* Logs each change since the last look. `runner` is the pid that is being given the processor, or
 * NO_PID if that stays where it is. */
void process_log_look(ProcessLog *log, Kernel *kernel, int32_t runner);

/* A fork has made this process: whatever had its pid before is over. */
void process_log_birth(ProcessLog *log, int32_t pid, uint64_t cycle);

void process_log_add_spell(ProcessLog *log, const Spell *spell);
void process_log_add_decision(ProcessLog *log, const SwapDecision *decision);
void process_log_forget_from(ProcessLog *log, uint64_t cycle);

#endif
