#include "emu/observe/timeline.h"

#include <string.h>

#include "emu/host/memory.h"
#include "emu/observe/kernel.h"

enum { TIMELINE_SIZE = 20 * 60 * SAMPLES_PER_SECOND };

/*
 * A system thrashes when it is short of memory and its disk is busy paging while its programs get
 * little done. It takes less to stay in that state than to enter it, so that the mark is steady.
 */
enum { THRASHING_SPAN = 3 * SAMPLES_PER_SECOND };
static const struct {
    double transfers;  /* in a second, at least */
    double user_share; /* at most */
} thrashing_begins = {15, 0.5}, thrashing_lasts = {5, 0.7};

struct Timeline {
    Sample samples[TIMELINE_SIZE];
    uint64_t rate; /* cycles in a second */
    uint64_t start;
    uint64_t end;
    uint32_t pending[MEASURE_COUNT]; /* counted since the last sample */
};

Timeline *timeline_create(uint64_t rate)
{
    Timeline *timeline = host_reserve(sizeof(Timeline), sizeof(Timeline));
    if (timeline != NULL) {
        timeline->rate = rate;
    }
    return timeline;
}

void timeline_destroy(Timeline *timeline)
{
    host_release(timeline, sizeof *timeline);
}

uint64_t timeline_start(const Timeline *timeline)
{
    return timeline->start;
}

uint64_t timeline_end(const Timeline *timeline)
{
    return timeline->end;
}

const Sample *timeline_get(const Timeline *timeline, uint64_t number)
{
    const bool kept = number >= timeline->start && number < timeline->end;
    return kept ? &timeline->samples[number % TIMELINE_SIZE] : NULL;
}

uint64_t timeline_after(const Timeline *timeline, uint64_t cycle)
{
    uint64_t first = timeline->start;
    for (uint64_t count = timeline->end - first; count > 0;) {
        const uint64_t half = count / 2;
        const bool passed = timeline_get(timeline, first + half)->cycle <= cycle;
        first += passed ? half + 1 : 0;
        count = passed ? count - half - 1 : half;
    }
    return first;
}

double timeline_rate(const Timeline *timeline, uint64_t number, uint32_t span, Measure measure)
{
    const Sample *last = timeline_get(timeline, number);
    if (last == NULL) {
        return 0;
    }
    const Sample *first =
        timeline_get(timeline, number - timeline->start > span ? number - span : timeline->start);
    const uint32_t growth = last->totals[measure] - first->totals[measure];
    /* A kernel's counters start again when it does. */
    if (last->cycle <= first->cycle || growth > INT32_MAX) {
        return 0;
    }
    return growth * (double)timeline->rate / (double)(last->cycle - first->cycle);
}

const char *measure_name(Measure measure)
{
    static const char *const names[MEASURE_COUNT] = {
        [MEASURE_ZERO_FILLS] = "zero_fill_faults",
        [MEASURE_TEXT_FILLS] = "text_fill_faults",
        [MEASURE_RECLAIMS] = "reclaim_faults",
        [MEASURE_ABSENT] = "absent_faults",
        [MEASURE_TABLE_FAULTS] = "table_faults",
        [MEASURE_VIOLATIONS] = "violations",
        [MEASURE_TRANSLATIONS] = "translations",
        [MEASURE_TB_MISSES] = "tb_misses",
        [MEASURE_USER] = "user_ticks",
        [MEASURE_SYSTEM] = "system_ticks",
        [MEASURE_IDLE] = "idle_ticks",
        [MEASURE_PAGE_INS] = "page_ins",
        [MEASURE_PAGE_OUTS] = "page_outs",
        [MEASURE_PAGES_IN] = "pages_in",
        [MEASURE_PAGES_OUT] = "pages_out",
        [MEASURE_SCANS] = "scans",
        [MEASURE_SWAP_INS] = "swap_ins",
        [MEASURE_SWAP_OUTS] = "swap_outs",
        [MEASURE_SECTORS_READ] = "swap_sectors_read",
        [MEASURE_SECTORS_WRITTEN] = "swap_sectors_written",
        [MEASURE_ON_SWAP] = "on_swap_faults",
        [MEASURE_MAPPED] = "mapped_faults",
    };
    return names[measure];
}

void timeline_count(Timeline *timeline, Measure measure, uint32_t amount)
{
    timeline->pending[measure] += amount;
}

/* A mapped page that is not in its table has a PTE like that of a page on swap, wherever it is. */
void timeline_count_event(Timeline *timeline, const KernelEvent *event)
{
    if (event->kind == OBSERVER_EVENT_FAULT && event->detail == PTE_KIND_ABSENT) {
        timeline_count(timeline, event->use == USE_MAPPED ? MEASURE_MAPPED : MEASURE_ON_SWAP, 1);
    } else if (event->kind == OBSERVER_EVENT_FAULT && event->detail == PTE_KIND_ZERO_FILL) {
        timeline_count(timeline, MEASURE_ZERO_FILLS, 1);
    } else if (event->kind == OBSERVER_EVENT_SWAP_IO) {
        timeline_count(timeline, event->detail ? MEASURE_SECTORS_WRITTEN : MEASURE_SECTORS_READ,
                       event->value);
    }
}

static void sample_hardware(Sample *sample, const Cpu *cpu)
{
    const MmuCounters *counters = &cpu->mmu.counters;
    sample->totals[MEASURE_ZERO_FILLS] = (uint32_t)counters->page_faults[PTE_KIND_ZERO_FILL];
    sample->totals[MEASURE_TEXT_FILLS] = (uint32_t)counters->page_faults[PTE_KIND_TEXT_FILL];
    sample->totals[MEASURE_RECLAIMS] = (uint32_t)counters->page_faults[PTE_KIND_RECLAIMABLE];
    sample->totals[MEASURE_ABSENT] = (uint32_t)counters->page_faults[PTE_KIND_ABSENT];
    sample->totals[MEASURE_TABLE_FAULTS] = (uint32_t)counters->table_faults;
    sample->totals[MEASURE_VIOLATIONS] = (uint32_t)counters->violations;
    sample->totals[MEASURE_TB_MISSES] = (uint32_t)counters->tb_misses;
    sample->totals[MEASURE_TRANSLATIONS] = (uint32_t)cpu->stalls.counters.translations;
}

static void sample_counters(Sample *sample, const Kernel *kernel)
{
    static const char *const sources[MEASURE_COUNT] = {
        [MEASURE_USER] = "user",         [MEASURE_SYSTEM] = "system",
        [MEASURE_IDLE] = "idle",         [MEASURE_PAGE_INS] = "pgin",
        [MEASURE_PAGE_OUTS] = "pgout",   [MEASURE_PAGES_IN] = "pgpgin",
        [MEASURE_PAGES_OUT] = "pgpgout", [MEASURE_SCANS] = "scan",
        [MEASURE_SWAP_INS] = "swpin",    [MEASURE_SWAP_OUTS] = "swpout",
    };
    const Layout *layout = &kernel->layout;
    for (uint32_t i = 0; i < layout->counter_count; i++) {
        const char *name = layout->counters[i].name;
        sample->counters[i] = kernel_figure(kernel, &layout->counters[i]);
        for (uint32_t measure = MEASURE_USER; measure <= MEASURE_SWAP_OUTS; measure++) {
            if (name[0] == sources[measure][0] && strcmp(name, sources[measure]) == 0) {
                sample->totals[measure] = sample->counters[i];
            }
        }
    }
    sample->freemem = kernel_variable(kernel, OBSERVER_FREEMEM);
}

/* With every lane taken, a process that is awake takes that of one that sleeps. */
static Lane *find_lane(Sample *sample, ProcessState state)
{
    if (sample->lane_count < LANE_LIMIT) {
        return &sample->lanes[sample->lane_count++];
    }
    for (uint32_t i = LANE_LIMIT; i-- > 0 && state != PROCESS_ASLEEP;) {
        if (sample->lanes[i].state == PROCESS_ASLEEP) {
            return &sample->lanes[i];
        }
    }
    return NULL;
}

/* What the users' processes are doing at a sample. */
typedef struct Demand {
    bool runs;
    bool could_run;
    bool wants_frame;
} Demand;

static Demand sample_processes(Sample *sample, Kernel *kernel, EventLog *log)
{
    Demand demand = {0};
    const uint32_t current = kernel_current_slot(kernel);
    for (uint32_t slot = 0; slot < kernel->tables.process_slots; slot++) {
        Process process;
        if (kernel_process_field(kernel, slot, OBSERVER_P_STAT) == STAT_UNUSED ||
            !kernel_read_process(kernel, slot, &process) || process.state == PROCESS_ZOMBIE) {
            continue;
        }
        const bool running = slot == current && process.state == PROCESS_RUNNABLE;
        if (!(process.flags & OBSERVER_PROCESS_SYSTEM)) {
            demand.runs |= running;
            demand.could_run |= process.stat == STAT_RUN;
            demand.wants_frame |= process.wants_frame;
        }
        Lane *lane = find_lane(sample, process.state);
        if (lane != NULL) {
            *lane = (Lane){.pid = (uint16_t)process.pid,
                           .name = log_intern(log, process.name),
                           .state = (uint8_t)(running ? PROCESS_RUNNING : process.state)};
        }
    }
    return demand;
}

static void note_stall(Sample *sample, const Sample *previous, Demand demand)
{
    if (previous == NULL || !demand.could_run || demand.runs ||
        sample->totals[MEASURE_USER] != previous->totals[MEASURE_USER]) {
        return;
    }
    sample->stalled = previous->stalled + 1;
    if (sample->totals[MEASURE_SECTORS_READ] == previous->totals[MEASURE_SECTORS_READ] &&
        sample->totals[MEASURE_SECTORS_WRITTEN] == previous->totals[MEASURE_SECTORS_WRITTEN]) {
        sample->stalled_without_transfers = previous->stalled_without_transfers + 1;
    }
}

/* The pagedaemon works in bursts, four to a second, so the span takes in at least one. */
static bool is_starved(const Timeline *timeline, Demand demand)
{
    enum { SPAN = 3 };
    const uint64_t last = timeline->end - 1;
    return demand.wants_frame && !demand.could_run &&
           timeline_rate(timeline, last, SPAN, MEASURE_SCANS) > 0 &&
           timeline_rate(timeline, last, 1, MEASURE_USER) == 0 &&
           timeline_rate(timeline, last, 1, MEASURE_PAGE_OUTS) == 0;
}

static Sample *next_sample(Timeline *timeline)
{
    timeline->start += timeline->end - timeline->start == TIMELINE_SIZE;
    return &timeline->samples[timeline->end++ % TIMELINE_SIZE];
}

void timeline_add(Timeline *timeline, const Sample *sample)
{
    *next_sample(timeline) = *sample;
}

static bool is_thrashing(const Timeline *timeline, bool was_thrashing)
{
    double rates[MEASURE_COUNT];
    for (Measure measure = MEASURE_USER; measure < MEASURE_COUNT; measure++) {
        rates[measure] = timeline_rate(timeline, timeline->end - 1, THRASHING_SPAN, measure);
    }
    const double ticks = rates[MEASURE_USER] + rates[MEASURE_SYSTEM] + rates[MEASURE_IDLE];
    const double transfers = rates[MEASURE_PAGE_INS] + rates[MEASURE_PAGE_OUTS];
    if (was_thrashing) {
        return transfers >= thrashing_lasts.transfers &&
               rates[MEASURE_USER] <= ticks * thrashing_lasts.user_share;
    }
    return rates[MEASURE_SCANS] > 0 && rates[MEASURE_SECTORS_READ] > 0 &&
           transfers >= thrashing_begins.transfers &&
           rates[MEASURE_USER] <= ticks * thrashing_begins.user_share;
}

const Sample *timeline_take_sample(Timeline *timeline, Kernel *kernel, EventLog *log)
{
    const Sample *previous = timeline_get(timeline, timeline->end - 1);
    Sample *sample = next_sample(timeline);
    *sample = (Sample){.cycle = machine_now(kernel->machine)};
    for (uint32_t i = 0; i < MEASURE_COUNT; i++) {
        sample->totals[i] = (previous != NULL ? previous->totals[i] : 0) + timeline->pending[i];
        timeline->pending[i] = 0;
    }
    const uint32_t zero_fills = sample->totals[MEASURE_ZERO_FILLS];
    sample_hardware(sample, kernel->machine->cpu);
    if (kernel->layout.has_file_ptes) {
        /* The hardware's counts take these for fills from text. */
        sample->totals[MEASURE_TEXT_FILLS] -= zero_fills;
        sample->totals[MEASURE_ZERO_FILLS] = zero_fills;
    }
    sample->known = kernel_open(kernel) == NULL;
    if (sample->known) {
        sample_counters(sample, kernel);
        const Demand demand = sample_processes(sample, kernel, log);
        note_stall(sample, previous, demand);
        sample->starved = is_starved(timeline, demand);
        sample->thrashing = is_thrashing(timeline, previous != NULL && previous->thrashing);
    } else if (previous != NULL) {
        sample->totals[MEASURE_ON_SWAP] = previous->totals[MEASURE_ON_SWAP] +
                                          sample->totals[MEASURE_ABSENT] -
                                          previous->totals[MEASURE_ABSENT];
    }
    return sample;
}

void timeline_forget_from(Timeline *timeline, uint64_t cycle)
{
    timeline->end = cycle == 0 ? timeline->start : timeline_after(timeline, cycle - 1);
    memset(timeline->pending, 0, sizeof timeline->pending);
}
