/* One real run: boots the bundled guest, has its shell run a command, and measures that alone. */
#ifndef EMU_LAB_WORKLOAD_H
#define EMU_LAB_WORKLOAD_H

#include "emu/lab/jobs.h"
#include "emu/lab/trace.h"
#include "emu/session/session.h"

enum { OUTPUT_SIZE = 16 * 1024 };

typedef struct Workload {
    const Options *machine;
    uint32_t memory_size;       /* 0 for the default */
    const char *boot_arguments; /* or NULL */
    const char *command;
    uint32_t copies; /* that run at once */
} Workload;

typedef struct Outcome {
    ExitStatus status;
    Error problem; /* unless it succeeded */
    uint64_t cycles;
    uint64_t rate; /* cycles in a second */
    KernelRun kernel;
    Figure counters[FIGURE_LIMIT]; /* how much each grew */
    uint32_t counter_count;
    char output[OUTPUT_SIZE]; /* the end of what it printed, in printable ASCII */
} Outcome;

/* Sets the options with which every run of the lab is unattended, quick and the same each time. */
void workload_default_options(Options *options);

void workload_run(const Workload *workload, Outcome *outcome);

/* The same, adding its references to an empty trace. */
void workload_record(const Workload *workload, Outcome *outcome, Trace *trace, Crew *crew);

/* NULL if the kernel has no such counter. */
const Figure *outcome_counter(const Outcome *outcome, const char *name);

/* Whether two runs of one command asked for so unlike amounts of memory that it must size itself
 * to the machine. */
bool outcomes_differ_in_size(const Outcome *one, const Outcome *other);
extern const char self_sizing_warning[];

#endif
