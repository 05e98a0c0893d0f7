/* The machine's counts and its processes' states, sampled ten times in a guest second. */
#ifndef EMU_OBSERVE_TIMELINE_H
#define EMU_OBSERVE_TIMELINE_H

#include "emu/observe/events.h"

enum { SAMPLES_PER_SECOND = 10, LANE_LIMIT = 48 };

typedef enum Measure {
    /* From the hardware, so for any guest. The first four are faults, by what the PTE said. */
    MEASURE_ZERO_FILLS,
    MEASURE_TEXT_FILLS,
    MEASURE_RECLAIMS,
    MEASURE_ABSENT,
    MEASURE_TABLE_FAULTS,
    MEASURE_VIOLATIONS,
    MEASURE_TRANSLATIONS,
    MEASURE_TB_MISSES,
    /* Clock ticks, by what they interrupted. Only a known kernel's idling is told from its work. */
    MEASURE_USER,
    MEASURE_SYSTEM,
    MEASURE_IDLE,
    /* From the kernel. */
    MEASURE_PAGE_INS,
    MEASURE_PAGE_OUTS,
    MEASURE_PAGES_IN,
    MEASURE_PAGES_OUT,
    MEASURE_SCANS,
    MEASURE_SWAP_INS,
    MEASURE_SWAP_OUTS,
    MEASURE_SECTORS_READ, /* from swap, for any reason */
    MEASURE_SECTORS_WRITTEN,
    /* The absent faults again, as a known kernel tells them apart. */
    MEASURE_ON_SWAP,
    MEASURE_MAPPED,
    MEASURE_COUNT,
} Measure;

/* Exports have the measures before this one. */
#define MEASURES_EXPORTED MEASURE_ON_SWAP

typedef struct Lane {
    uint16_t pid;
    uint16_t name; /* see log_name() */
    uint8_t state; /* a ProcessState */
} Lane;

typedef struct Sample {
    uint64_t cycle;
    uint32_t totals[MEASURE_COUNT]; /* modulo 2 to the 32nd */
    bool known;                     /* the kernel was, so that the rest means something */
    bool thrashing;
    /* The processor idles, and processes wait for frames that the pagedaemon has yet to free. */
    bool starved;
    /* For how many samples in a row a user's process could have run and none did; and for how many
     * of the last of those swap was not read or written either. */
    uint32_t stalled;
    uint32_t stalled_without_transfers;
    uint32_t freemem;                /* pages */
    uint32_t counters[FIGURE_LIMIT]; /* in the order of Model.counters */
    uint32_t lane_count;
    Lane lanes[LANE_LIMIT]; /* where there are more processes, those that sleep are left out */
} Sample;

typedef struct Timeline Timeline;

/* Samples are numbered as events are. */
uint64_t timeline_start(const Timeline *timeline);
uint64_t timeline_end(const Timeline *timeline);
const Sample *timeline_get(const Timeline *timeline, uint64_t number);
uint64_t timeline_after(const Timeline *timeline, uint64_t cycle);

/* How many in a guest second, over the `span` samples that end with this one. */
double timeline_rate(const Timeline *timeline, uint64_t number, uint32_t span, Measure measure);

/* A name for scripts: "zero_fill_faults". */
const char *measure_name(Measure measure);

/* For the observer. */
struct Kernel;
Timeline *timeline_create(uint64_t rate);
void timeline_destroy(Timeline *timeline);
void timeline_count(Timeline *timeline, Measure measure, uint32_t amount);
void timeline_count_event(Timeline *timeline, const KernelEvent *event);
const Sample *timeline_take_sample(Timeline *timeline, struct Kernel *kernel, EventLog *log);
/* Adds a sample that was stored, later than any that is kept. */
void timeline_add(Timeline *timeline, const Sample *sample);

void timeline_forget_from(Timeline *timeline, uint64_t cycle);

#endif
