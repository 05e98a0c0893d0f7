/* The translator's memory, and the loop that chooses between its code and the interpreter. */
#include "vax/jit/jit.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "mmu/reserve.h"
#include "vax/access.h"
#include "vax/frame.h"
#include "vax/interpreter.h"
#include "vax/jit/translator.h"

enum {
    CODE_SIZE = 32 << 20,
    JUMPS_SIZE = JUMP_SLOTS * sizeof(void *),
    DRAFT_SIZE = 128 << 10,
    BLOCK_CODE_LIMIT = 32 << 10,
    CODE_ALIGNMENT = 16,
    /* A translation costs about as much as this many runs in the interpreter. */
    HOT_RUNS = 40,
    /* Installing costs far more, so drafts gather until they have missed this many runs. */
    PATIENCE_RUNS = 1000,
};

/* One mapping holds the table of jumps and then the code, so each can reach the other. */
struct Jit {
    Cpu *cpu;
    Runtime runtime;
    uint8_t *mapping;
    uint8_t *code;
    uint32_t installed; /* bytes of `code` that can run */
    uint32_t drafted;   /* bytes of `draft`, which will follow them */
    uint32_t missed_runs;
    bool is_eager;
    uint32_t page_size;
    uint8_t draft[DRAFT_SIZE];
};

static Code begin_draft(Jit *jit)
{
    return (Code){.bytes = jit->draft + jit->drafted,
                  .capacity = BLOCK_CODE_LIMIT,
                  .origin = jit->code + jit->installed + jit->drafted};
}

static void end_draft(Jit *jit, const Code *code)
{
    jit->drafted += (code->length + CODE_ALIGNMENT - 1) / CODE_ALIGNMENT * CODE_ALIGNMENT;
}

/* Copies the drafts into place. The pages are writable or executable, never both. */
static bool install(Jit *jit)
{
    uint8_t *place = jit->code + jit->installed;
    const uint32_t lead = jit->installed % jit->page_size;
    const uint32_t length = jit->drafted;
    jit->installed += length;
    jit->drafted = 0;
    jit->missed_runs = 0;
    if (mprotect(place - lead, lead + length, PROT_READ | PROT_WRITE) != 0) {
        return false;
    }
    memcpy(place, jit->draft, length);
    return mprotect(place - lead, lead + length, PROT_READ | PROT_EXEC) == 0;
}

Jit *jit_create(Cpu *cpu)
{
    Jit *jit = calloc(1, sizeof *jit);
    if (jit == NULL) {
        return NULL;
    }
    jit->mapping = reserve_region(JUMPS_SIZE + CODE_SIZE, JUMPS_SIZE);
    if (jit->mapping == NULL) {
        free(jit);
        return NULL;
    }
    jit->cpu = cpu;
    jit->page_size = (uint32_t)sysconf(_SC_PAGESIZE);
    jit->runtime.jumps = (const void **)(void *)jit->mapping;
    jit->code = jit->mapping + JUMPS_SIZE;
    Code code = begin_draft(jit);
    runtime_emit(&jit->runtime, &code);
    end_draft(jit, &code);
    if (!install(jit)) {
        jit_destroy(jit);
        return NULL;
    }
    jit_forget_all(jit);
    return jit;
}

void jit_destroy(Jit *jit)
{
    if (jit != NULL) {
        release_region(jit->mapping, JUMPS_SIZE + CODE_SIZE);
        free(jit);
    }
}

void jit_translate_eagerly(Jit *jit)
{
    jit->is_eager = true;
}

void jit_forget(Jit *jit, const Block *block)
{
    const void **slot = &jit->runtime.jumps[block->address % JUMP_SLOTS];
    if (*slot == block->native.checked) {
        *slot = jit->runtime.leave;
    }
}

void jit_forget_all(Jit *jit)
{
    for (uint32_t i = 0; jit->installed != jit->page_size && i < JUMP_SLOTS; i++) {
        jit->runtime.jumps[i] = jit->runtime.leave;
    }
    /* The shared routines have the first page to themselves, so no failure can take them away. */
    jit->installed = jit->page_size;
    jit->drafted = 0;
}

static bool can_run(const Jit *jit, const Block *block)
{
    return block->native.checked != NULL &&
           (const uint8_t *)block->native.checked < jit->code + jit->installed;
}

/* Counts a run of a block that cannot run natively yet. False if the cache must be flushed. */
static bool warm(Jit *jit, Block *block)
{
    if (block->native.checked != NULL) {
        return ++jit->missed_runs < PATIENCE_RUNS || install(jit);
    }
    if (block->is_transient || (++block->runs < HOT_RUNS && !jit->is_eager)) {
        return true;
    }
    if (jit->installed + DRAFT_SIZE > CODE_SIZE) {
        return false;
    }
    Code code = begin_draft(jit);
    block->native = translate_block(&code, jit->cpu, &jit->runtime, block);
    if (code.length > code.capacity) {
        return false;
    }
    end_draft(jit, &code);
    return (jit->drafted + BLOCK_CODE_LIMIT <= DRAFT_SIZE && !jit->is_eager) || install(jit);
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
    if (!can_run(jit, block) && !warm(jit, block)) {
        code_cache_flush(cpu->code);
        block = code_cache_find(cpu->code);
    }
    const bool fits = cpu->cycles + block->native.cycles < cpu->deadline;
    if (!fits && idle_look_sooner(cpu)) {
        return;
    }
    if (!can_run(jit, block) || !fits) {
        interpret_block(cpu, block);
        if (cpu->instruction_pc == block->instructions[block->count - 1].address) {
            block->last_exit = cpu->r[PC];
        }
        return;
    }
    if (!is_hooked) {
        jit->runtime.jumps[block->address % JUMP_SLOTS] = block->native.checked;
    }
    run_native(jit, block->native.verified);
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
    begin_fetch(cpu);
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
