/* Spreads work over the host's processors, and tells the user how far it has come. */
#ifndef EMU_LAB_JOBS_H
#define EMU_LAB_JOBS_H

#include <stddef.h>

#include "emu/base/error.h"

typedef struct Crew {
    size_t workers;
    bool quiet;
    double last_word; /* when progress was last shown, in the host's seconds */
} Crew;

typedef void LabJob(void *context, size_t index);

/* Calls `job` for each index below `count`, in other processes: only what it writes to memory from
 * allocate_shared() comes back. False if a process could not start or did not finish. */
bool run_jobs(Crew *crew, const char *label, size_t count, LabJob *job, void *context,
              Error *error);

/* On a terminal, replaces the line of progress; elsewhere prints one now and then. */
void show_progress(Crew *crew, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* On a terminal, removes that line. */
void clear_progress(const Crew *crew);

#endif
