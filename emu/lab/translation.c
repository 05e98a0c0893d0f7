#include "emu/lab/translation.h"

#include <stdlib.h>
#include <string.h>

#include "emu/lab/allocate.h"

enum {
    PTE_BYTES = 4,
    X86_PAGE_SIZE = 4096,
    X86_TABLE_SPAN = 4 * 1024 * 1024 / PAGE_SIZE, /* VAX pages under one second-level table */
    INVERTED_ENTRY_BYTES = 12,                    /* space, page with its bits, and chain */
    ANCHOR_BYTES = 4,
    REGISTER_PAIR_BYTES = 8,
};

/* A TB whose sets each list their pages, the latest first. */
typedef struct SimulatedTb {
    uint32_t sets;
    uint32_t ways;
    uint32_t *pages;
    uint32_t *filled; /* by set */
    uint32_t space;
} SimulatedTb;

static SimulatedTb buffer_create(uint32_t sets, uint32_t ways)
{
    return (SimulatedTb){.sets = sets,
                         .ways = ways,
                         .pages = allocate((size_t)sets * ways, sizeof(uint32_t)),
                         .filled = allocate(sets, sizeof(uint32_t))};
}

static void buffer_release(SimulatedTb *buffer)
{
    free(buffer->pages);
    free(buffer->filled);
}

/* Returns how many ways it takes to hit, or 0 for a miss. */
static inline uint32_t look_up(SimulatedTb *buffer, uint32_t space, uint32_t page)
{
    if (space != buffer->space) {
        buffer->space = space;
        memset(buffer->filled, 0, buffer->sets * sizeof *buffer->filled);
    }
    const uint32_t set = page & (buffer->sets - 1);
    uint32_t *entries = &buffer->pages[set * buffer->ways];
    uint32_t moving = page;
    for (uint32_t way = 0; way < buffer->filled[set]; way++) {
        const uint32_t here = entries[way];
        entries[way] = moving;
        if (here == page) {
            return way + 1;
        }
        moving = here;
    }
    if (buffer->filled[set] < buffer->ways) {
        entries[buffer->filled[set]++] = moving;
    }
    return 0;
}

void count_tb_misses(const PageTrace *trace, uint32_t sets, uint32_t most_ways, uint64_t *misses)
{
    SimulatedTb buffer = buffer_create(sets, most_ways);
    uint64_t *hits = allocate(most_ways + 1, sizeof *hits);
    for (size_t i = 0; i < trace->references.count; i++) {
        const TracePage page = trace->pages[trace->references.pages[i]];
        hits[look_up(&buffer, page.space, page.number)]++;
    }
    uint64_t rest = trace->references.count;
    for (uint32_t ways = 1; ways <= most_ways; ways++) {
        rest -= hits[ways];
        misses[ways] = rest;
    }
    free(hits);
    buffer_release(&buffer);
}

const char *design_name(Design design)
{
    static const char *const names[DESIGN_COUNT] = {"VAX linear", "x86 two-level", "inverted",
                                                    "base and bounds"};
    return names[design];
}

/* A space counts as existing from its first reference to its last. */
typedef struct Life {
    size_t last_time;
    bool has_begun;
    uint64_t table_bytes;
    uint64_t program_bytes;
} Life;

typedef struct DesignStudy {
    const PageTrace *trace;
    Design design;
    DesignCost cost;
    Life *lives;               /* by space */
    SimulatedTb system_buffer; /* the VAX's, for the pages of its page tables */
    uint32_t frames;           /* the inverted table's */
    uint32_t *anchors;         /* by hash: a page plus one, or 0 */
    uint32_t *chain;           /* by page: the same */
} DesignStudy;

static uint64_t divide_up(uint64_t amount, uint64_t unit)
{
    return (amount + unit - 1) / unit;
}

static uint64_t table_bytes_of(const TraceSpace *space, Design design)
{
    if (design == DESIGN_LINEAR) {
        /* Each page of the two tables has a PTE of its own in the system's table. */
        return (PAGE_SIZE + PTE_BYTES) * (divide_up(space->p0_pages, PTES_PER_PAGE) +
                                          divide_up(space->p1_pages, PTES_PER_PAGE));
    }
    if (design == DESIGN_TWO_LEVEL) {
        return X86_PAGE_SIZE * (1 + divide_up(space->p0_pages, X86_TABLE_SPAN) +
                                divide_up(space->p1_pages, X86_TABLE_SPAN));
    }
    return design == DESIGN_BASE_AND_BOUNDS ? REGISTER_PAIR_BYTES : 0;
}

static void size_spaces(DesignStudy *study)
{
    const PageTrace *trace = study->trace;
    const uint32_t page_size = study->cost.page_size;
    for (uint32_t i = 0; i < trace->space_count; i++) {
        const TraceSpace *space = &trace->spaces[i];
        study->lives[i].table_bytes = table_bytes_of(space, study->design);
        if (page_size == 0) {
            study->lives[i].program_bytes =
                (uint64_t)(space->p0_pages + space->p1_pages) * PAGE_SIZE;
        }
    }
    Numbering touched = {0};
    for (uint32_t i = 0; page_size != 0 && i < trace->references.distinct; i++) {
        const TracePage page = trace->pages[i];
        const uint32_t known = touched.count;
        const uint64_t key = (uint64_t)page.space << 32 | page.number / (page_size / PAGE_SIZE);
        if (number_of(&touched, key) == known) {
            study->lives[page.space].program_bytes += page_size;
        }
    }
    numbering_release(&touched);
}

static uint64_t larger(uint64_t left, uint64_t right)
{
    return left > right ? left : right;
}

static void find_peaks(DesignStudy *study)
{
    const PageTrace *trace = study->trace;
    const References *references = &trace->references;
    for (size_t time = 0; time < references->count; time++) {
        study->lives[trace->pages[references->pages[time]].space].last_time = time;
    }
    uint64_t table_bytes = 0;
    uint64_t program_bytes = 0;
    for (size_t time = 0; time < references->count; time++) {
        Life *life = &study->lives[trace->pages[references->pages[time]].space];
        if (!life->has_begun) {
            life->has_begun = true;
            table_bytes += life->table_bytes;
            program_bytes += life->program_bytes;
            study->cost.table_bytes = larger(study->cost.table_bytes, table_bytes);
            study->cost.program_bytes = larger(study->cost.program_bytes, program_bytes);
        }
        if (life->last_time == time) {
            table_bytes -= life->table_bytes;
            program_bytes -= life->program_bytes;
        }
    }
}

/* Reads the anchor and then its chain. A page joins the head of that when it is first used. */
static uint32_t search_inverted_table(DesignStudy *study, uint32_t index, size_t time)
{
    const TracePage *pages = study->trace->pages;
    const uint64_t key = (uint64_t)pages[index].space << 32 | pages[index].number;
    uint32_t *anchor = &study->anchors[hash_of(key) % study->frames];
    uint32_t reads = 1;
    for (uint32_t *link = anchor; *link != 0;) {
        const uint32_t entry = *link - 1;
        if (entry == index) {
            return reads + 1;
        }
        if (study->lives[pages[entry].space].last_time < time) {
            *link = study->chain[entry];
        } else {
            link = &study->chain[entry];
            reads++;
        }
    }
    study->chain[index] = *anchor;
    *anchor = index + 1;
    return 2;
}

static uint32_t reads_of_walk(DesignStudy *study, uint32_t index, size_t time)
{
    const TracePage page = study->trace->pages[index];
    switch (study->design) {
    case DESIGN_LINEAR:
        /* The PTE has a virtual address, whose own PTE must be read unless the TB has it. */
        return look_up(&study->system_buffer, page.space, page.number / PTES_PER_PAGE) != 0 ? 1 : 2;
    case DESIGN_TWO_LEVEL:
        return 2;
    default:
        return search_inverted_table(study, index, time);
    }
}

static void count_walks(DesignStudy *study)
{
    const PageTrace *trace = study->trace;
    const int shift = __builtin_ctz(study->cost.page_size) - PAGE_SHIFT;
    SimulatedTb buffer = buffer_create(TB_780_SETS, TB_780_WAYS);
    study->system_buffer = buffer_create(TB_780_SETS, TB_780_WAYS);
    for (size_t time = 0; time < trace->references.count; time++) {
        const uint32_t index = trace->references.pages[time];
        if (look_up(&buffer, trace->pages[index].space, trace->pages[index].number >> shift) == 0) {
            study->cost.walks++;
            study->cost.reads += reads_of_walk(study, index, time);
        }
    }
    buffer_release(&buffer);
    buffer_release(&study->system_buffer);
}

DesignCost measure_design(const PageTrace *trace, Design design)
{
    static const uint32_t page_sizes[DESIGN_COUNT] = {PAGE_SIZE, X86_PAGE_SIZE, PAGE_SIZE, 0};
    DesignStudy study = {.trace = trace,
                         .design = design,
                         .cost.page_size = page_sizes[design],
                         .lives = allocate(trace->space_count, sizeof(Life))};
    size_spaces(&study);
    find_peaks(&study);
    if (design == DESIGN_INVERTED) {
        study.frames = (uint32_t)(larger(trace->memory_size, study.cost.program_bytes) / PAGE_SIZE);
        study.anchors = allocate(study.frames, sizeof *study.anchors);
        study.chain = allocate(trace->references.distinct, sizeof *study.chain);
        study.cost.table_bytes = (uint64_t)study.frames * (INVERTED_ENTRY_BYTES + ANCHOR_BYTES);
    }
    if (design != DESIGN_BASE_AND_BOUNDS) {
        count_walks(&study);
    }
    free(study.lives);
    free(study.anchors);
    free(study.chain);
    return study.cost;
}
