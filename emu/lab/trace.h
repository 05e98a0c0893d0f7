/* What a workload's processes referred to in user mode, page by page, and the file that keeps it.
 */
#ifndef EMU_LAB_TRACE_H
#define EMU_LAB_TRACE_H

#include "emu/host/output.h"
#include "emu/lab/references.h"
#include "emu/observe/model.h"

enum {
    TRACE_REFERENCE_LIMIT = 250 * 1000 * 1000,
    COMMAND_SIZE = 1024,
};

/* An address space lasts from a fork or an exec to the next exec or the exit. Sizes are in pages.
 */
typedef struct TraceSpace {
    uint32_t text; /* spaces with the same number share their text */
    uint32_t text_pages;
    uint32_t p0_pages; /* at its largest, like the next */
    uint32_t p1_pages;
} TraceSpace;

typedef struct TracePage {
    uint32_t space;
    uint32_t number; /* its virtual address / 512 */
} TracePage;

/* What the kernel did with the same workload in one size of memory. */
typedef struct KernelRun {
    uint32_t memory_size;
    uint32_t frames; /* clusters in the paged pool */
    uint32_t fills;  /* faults on a cluster that the process did not have in memory */
    uint32_t loads;  /* those, and the clusters that were read ahead or copied by fork */
} KernelRun;

/* Starts as all zeros. */
typedef struct PageTrace {
    char command[COMMAND_SIZE];
    uint32_t memory_size;
    References references;
    TracePage *pages; /* references.distinct of them */
    TraceSpace *spaces;
    uint32_t space_count;
    KernelRun *runs;
    uint32_t run_count;
} PageTrace;

/* Frees what it holds, and leaves it all zeros. */
void trace_release(PageTrace *trace);

/* Turns the references into ones to what the kernel pages: clusters, with shared text counted
 * once. They then no longer index `pages`. */
void trace_merge_clusters(PageTrace *trace);

/* Whether a file is compressed, as a trace is and a list of pages is not. */
bool is_trace_file(const char *path);

/* An older file at `path` stays unless the new one is complete. */
bool trace_save(OutputDoor *door, const PageTrace *trace, const char *path, Error *error);

/* Whatever the file holds, each index of a trace that loads is in range. Release it either way. */
bool trace_load(PageTrace *trace, const char *path, Error *error);

#endif
