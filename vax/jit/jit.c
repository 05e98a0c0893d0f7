/* When blocks are translated, and the loop that chooses between their code and the interpreter. */
#include "vax/jit/jit.h"

#include <stdlib.h>

#include "vax/access.h"
#include "vax/frame.h"
#include "vax/interpreter.h"
#include "vax/jit/translator.h"

enum {
    /* A translation costs about as much as this many turns of a loop in the interpreter. */
    HOT_RUNS = 40,
    /* Finding a block and bringing it into the host's caches costs this many. */
    ARRIVAL_RUNS = 4,
    /* Installing costs far more, so drafts gather until they have missed this many runs. */
    PATIENCE_RUNS = 1000,
    /* In cycles. Each of the guest's calls takes a word of the host's stack until the run ends. */
    LONGEST_RUN = 1 << 17,
    /*
     * In cycles. Where transient blocks come closer together than the first, leaving translated
     * code for each costs more than it saves, and the interpreter takes over for the second.
     */
    TRANSIENT_GAP = 128,
    INTERPRETED_SPELL = 4096,
};

struct Jit {
    Cpu *cpu;
    Runtime runtime;
    uint32_t last_serial;
    uint32_t missed_runs;
    uint64_t transient_cycle; /* when a transient block last ran */
    bool is_eager;
    uint32_t serials[]; /* what Runtime.serials points at */
};

static uint32_t frame_count(const Cpu *cpu)
{
    return cpu->mmu.memory->size / PAGE_SIZE;
}

static void empty_jumps(const Runtime *runtime)
{
    for (uint32_t i = 0; i < JUMP_SLOTS; i++) {
        runtime->jumps[i] = runtime->leave;
    }
}

static bool install_runtime(Runtime *runtime)
{
    Draft draft;
    if (!code_space_begin(runtime->space, &draft)) {
        return false;
    }
    runtime->jumps = code_space_jumps(runtime->space);
    runtime_emit(runtime, &draft.hot);
    if (!code_space_end(runtime->space, &draft) || !code_space_install(runtime->space)) {
        return false;
    }
    code_space_keep(runtime->space);
    empty_jumps(runtime);
    return true;
}

Jit *jit_create(Cpu *cpu)
{
    Jit *jit = calloc(1, sizeof *jit + frame_count(cpu) * sizeof jit->serials[0]);
    if (jit == NULL) {
        return NULL;
    }
    jit->cpu = cpu;
    jit->runtime.serials = jit->serials;
    jit->runtime.space = code_space_create(cpu->regions);
    if (jit->runtime.space == NULL || !install_runtime(&jit->runtime)) {
        jit_destroy(jit);
        return NULL;
    }
    return jit;
}

void jit_destroy(Jit *jit)
{
    if (jit != NULL) {
        code_space_destroy(jit->runtime.space);
        free(jit);
    }
}

void jit_translate_eagerly(Jit *jit)
{
    jit->is_eager = true;
}

static uint32_t extent_address(const Block *block, const Extent *extent)
{
    return block->address + (extent != block->extents ? block->extents[0].length : 0);
}

void jit_forget_frame(Jit *jit, const Extent *extents)
{
    jit->serials[extents->physical >> PAGE_SHIFT] = 0;
    for (const Extent *extent = extents; extent != NULL; extent = extent->next) {
        Block *block = extent->block;
        if (block->native.checked == NULL) {
            continue;
        }
        const void **slot = &jit->runtime.jumps[block->address % JUMP_SLOTS];
        if (*slot == block->native.checked) {
            *slot = jit->runtime.leave;
        }
        host_pages_forget(&jit->cpu->mmu.host_pages, extent_address(block, extent));
        block->native = (Native){0};
        block->runs = 0;
    }
}

void jit_forget_all(Jit *jit)
{
    if (code_space_empty(jit->runtime.space)) {
        empty_jumps(&jit->runtime);
        memset(jit->serials, 0, frame_count(jit->cpu) * sizeof jit->serials[0]);
        jit->last_serial = 0;
        memset(jit->runtime.frame_routines, 0, sizeof jit->runtime.frame_routines);
        mmu_forget_host_pages(&jit->cpu->mmu);
    }
}

static bool can_run(const Jit *jit, const Block *block)
{
    return block->native.checked != NULL &&
           code_space_is_installed(jit->runtime.space, block->native.checked);
}

static bool install(Jit *jit)
{
    jit->missed_runs = 0;
    return code_space_install(jit->runtime.space);
}

static void number_frame(Jit *jit, const Extent *extent)
{
    uint32_t *serial = &jit->serials[extent->physical >> PAGE_SHIFT];
    if (extent->length != 0 && *serial == 0) {
        *serial = ++jit->last_serial;
    }
}

static bool translate(Jit *jit, Block *block)
{
    Draft draft;
    if (jit->last_serial + 2 >= SERIAL_LIMIT || !code_space_begin(jit->runtime.space, &draft)) {
        return false;
    }
    number_frame(jit, &block->extents[0]);
    number_frame(jit, &block->extents[1]);
    translate_block(&draft, jit->cpu, &jit->runtime, block);
    return code_space_end(jit->runtime.space, &draft);
}

static void limit_run(Cpu *cpu, uint32_t cycles)
{
    if (cpu->deadline > cpu->cycles + cycles) {
        cpu->deadline = cpu->cycles + cycles;
    }
}

/* Interprets a block, with a limited number of turns of its loops. Each counts as a run. */
static void interpret_and_count(Jit *jit, Block *block)
{
    Cpu *cpu = jit->cpu;
    const Instruction *end = block->instructions + block->count;
    const Instruction *last;
    const Instruction *next = block->instructions;
    uint32_t runs = ARRIVAL_RUNS;
    do {
        last = run_stretch(cpu, block, next);
        next = successor(cpu, last, end);
    } while (next != NULL && (next > last || ++runs <= HOT_RUNS));
    if (last + 1 == end) {
        block->last_exit = cpu->r[PC];
    }
    if (block->native.checked == NULL) {
        block->runs += runs;
    } else if (!can_run(jit, block)) {
        jit->missed_runs += runs;
    }
}

static void run_transient(Jit *jit, const Block *block)
{
    Cpu *cpu = jit->cpu;
    if (cpu->cycles - jit->transient_cycle < TRANSIENT_GAP) {
        limit_run(cpu, INTERPRETED_SPELL);
        interpreter_run(cpu);
    } else {
        interpret(cpu, &block->instructions[0]);
    }
    jit->transient_cycle = cpu->cycles;
}

/* Translates or installs a block that has run enough. False if the cache must be flushed. */
static bool warm(Jit *jit, Block *block)
{
    if (block->native.checked != NULL) {
        return jit->missed_runs < PATIENCE_RUNS || install(jit);
    }
    if (block->runs < HOT_RUNS && !jit->is_eager) {
        return true;
    }
    return translate(jit, block) && (!jit->is_eager || install(jit));
}

static void run_native(Jit *jit, const void *native)
{
    Enter *enter;
    memcpy(&enter, &jit->runtime.enter, sizeof enter);
    enter(jit->cpu, native);
}

/* Runs the block at the PC, and whatever is chained to it. */
static void run_block(Jit *jit, bool is_hooked)
{
    Cpu *cpu = jit->cpu;
    Block *block = code_cache_find(cpu->code);
    if (block->is_transient) {
        run_transient(jit, block);
        return;
    }
    if (!can_run(jit, block) && !warm(jit, block)) {
        code_cache_flush(cpu->code);
        block = code_cache_find(cpu->code);
    }
    const bool fits = cpu->cycles + block->native.cycles < cpu->deadline;
    if (!fits && idle_look_sooner(cpu)) {
        return;
    }
    if (!can_run(jit, block) || !fits) {
        interpret_and_count(jit, block);
        return;
    }
    if (!is_hooked) {
        jit->runtime.jumps[block->address % JUMP_SLOTS] = block->native.checked;
    }
    admit_page(&jit->runtime, cpu, block->address, block->extents[0].physical);
    if (block->extents[1].length != 0) {
        admit_page(&jit->runtime, cpu, extent_address(block, &block->extents[1]),
                   block->extents[1].physical);
    }
    run_native(jit, block->native.mapped);
}

/*
 * After an exception or a TB miss the table most likely knows the way, which spares finding the
 * block. False if nothing ran.
 */
static bool follow_table(Jit *jit)
{
    Cpu *cpu = jit->cpu;
    const void *native = jit->runtime.jumps[cpu->r[PC] % JUMP_SLOTS];
    if (native == jit->runtime.leave) {
        return false;
    }
    const uint64_t before = cpu->cycles;
    admit_page(&jit->runtime, cpu, cpu->r[PC], begin_fetch(cpu));
    run_native(jit, native);
    return cpu->cycles != before;
}

void jit_run(Jit *jit)
{
    Cpu *cpu = jit->cpu;
    if (cpu->psl & PSL_TRAP_ENABLES) {
        interpreter_run(cpu);
        return;
    }
    limit_run(cpu, LONGEST_RUN);
    do {
        const bool is_hooked = hooks_cover(&cpu->hooks, cpu->r[PC]);
        if (is_hooked && !hooks_allow_instruction(cpu)) {
            return;
        }
        if (is_hooked || !follow_table(jit)) {
            run_block(jit, is_hooked);
        }
    } while (cpu->cycles < cpu->deadline);
}
