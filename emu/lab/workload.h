/* One real run: boots the guest, has its shell run a command, and measures that alone. */
#ifndef EMU_LAB_WORKLOAD_H
#define EMU_LAB_WORKLOAD_H

#include "emu/lab/jobs.h"
#include "emu/lab/trace.h"
#include "emu/session/session.h"

enum { OUTPUT_SIZE = 16 * 1024 };

typedef struct LabWorkload {
    const Options *machine;
    uint32_t memory_size;       /* 0 for the default */
    const char *boot_arguments; /* or NULL */
    const char *command;
    uint32_t copies; /* that run at once */
} LabWorkload;

typedef struct RunOutcome {
    ExitStatus status;
    Error problem; /* unless it succeeded */
    uint64_t cycles;
    uint64_t rate; /* cycles in a second */
    KernelRun kernel;
    char policy[2 * PHRASE_SIZE];  /* of replacement, in the kernel's own words */
    Figure counters[FIGURE_LIMIT]; /* how much each grew */
    uint32_t counter_count;
    char output[OUTPUT_SIZE]; /* the end of what it printed, in printable ASCII */
} RunOutcome;

/* Sets the options with which every run of the lab is unattended, quick and the same each time. */
void workload_default_options(Options *options);

/* Fills in the outcome, whose status says whether the run succeeded. */
void workload_run(const LabWorkload *workload, RunOutcome *outcome);

/* The same, adding its references to an empty trace. */
void workload_record(const LabWorkload *workload, RunOutcome *outcome, PageTrace *trace,
                     Crew *crew);

/* NULL if the kernel has no such counter. */
const Figure *outcome_counter(const RunOutcome *outcome, const char *name);

/* Whether two runs of one command asked for so unlike amounts of memory that it must size itself
 * to the machine. */
bool outcomes_differ_in_size(const RunOutcome *one, const RunOutcome *other);
extern const char self_sizing_warning[];

#endif
