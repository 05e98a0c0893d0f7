/* The translator's memory, and the loop that chooses between its code and the interpreter. */
#include "vax/jit/jit.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "vax/frame.h"
#include "vax/interpreter.h"
#include "vax/jit/translator.h"

enum {
    CODE_SIZE = 32 << 20,
    JUMPS_SIZE = JUMP_SLOTS * sizeof(void *),
    BLOCK_CODE_LIMIT = 32 << 10,
    CODE_ALIGNMENT = 16,
    /* A translation costs about as much as this many runs in the interpreter. */
    HOT_RUNS = 100,
};

/* One mapping holds the table of jumps and then the code, so each can reach the other. */
struct Jit {
    Cpu *cpu;
    Runtime runtime;
    uint8_t *mapping;
    uint8_t *code;
    uint32_t used;
    uint32_t runtime_size;
    uint32_t hot_runs;
    size_t page_size;
    uint8_t draft[BLOCK_CODE_LIMIT];
};

static Code begin_code(Jit *jit)
{
    return (Code){
        .bytes = jit->draft, .capacity = sizeof jit->draft, .origin = jit->code + jit->used};
}

/* Copies a draft into place. The pages are writable or executable, never both. */
static bool install(Jit *jit, const Code *code)
{
    if (code->length > code->capacity) {
        return false;
    }
    uint8_t *first_page = jit->code + jit->used / jit->page_size * jit->page_size;
    const size_t span = (size_t)(jit->code + jit->used + code->length - first_page);
    if (mprotect(first_page, span, PROT_READ | PROT_WRITE) != 0) {
        return false;
    }
    memcpy(jit->code + jit->used, code->bytes, code->length);
    jit->used += (code->length + CODE_ALIGNMENT - 1) / CODE_ALIGNMENT * CODE_ALIGNMENT;
    return mprotect(first_page, span, PROT_READ | PROT_EXEC) == 0;
}

Jit *jit_create(Cpu *cpu)
{
    Jit *jit = calloc(1, sizeof *jit);
    if (jit == NULL) {
        return NULL;
    }
    jit->mapping = mmap(NULL, JUMPS_SIZE + CODE_SIZE, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (jit->mapping == MAP_FAILED) {
        free(jit);
        return NULL;
    }
    jit->cpu = cpu;
    jit->hot_runs = HOT_RUNS;
    jit->page_size = (size_t)sysconf(_SC_PAGESIZE);
    jit->runtime.jumps = (const void **)(void *)jit->mapping;
    jit->code = jit->mapping + JUMPS_SIZE;
    Code code = begin_code(jit);
    runtime_emit(&jit->runtime, &code);
    if (!install(jit, &code)) {
        jit_destroy(jit);
        return NULL;
    }
    /* The routines have their page to themselves, so no later failure can take them away. */
    jit->runtime_size = (uint32_t)jit->page_size;
    jit_forget_all(jit);
    return jit;
}

void jit_destroy(Jit *jit)
{
    if (jit != NULL) {
        munmap(jit->mapping, JUMPS_SIZE + CODE_SIZE);
        free(jit);
    }
}

void jit_translate_eagerly(Jit *jit)
{
    jit->hot_runs = 0;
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
    if (jit->used == jit->runtime_size) {
        return;
    }
    for (uint32_t i = 0; i < JUMP_SLOTS; i++) {
        jit->runtime.jumps[i] = jit->runtime.leave;
    }
    jit->used = jit->runtime_size;
}

/* False if the whole cache had to be flushed instead, the block with it. */
static bool translate(Jit *jit, Block *block)
{
    if (jit->used + BLOCK_CODE_LIMIT <= CODE_SIZE) {
        Code code = begin_code(jit);
        const Native native = translate_block(&code, jit->cpu, &jit->runtime, block);
        if (install(jit, &code)) {
            block->native = native;
            return true;
        }
    }
    code_cache_flush(jit->cpu->code);
    return false;
}

static void run_native(Jit *jit, const Block *block)
{
    Enter *enter;
    memcpy(&enter, &jit->runtime.enter, sizeof enter);
    enter(jit->cpu, block->native.verified);
}

/* Runs the block at the PC, and whatever is chained to it. */
static void run_block(Jit *jit, bool is_hooked)
{
    Cpu *cpu = jit->cpu;
    Block *block = code_cache_find(cpu->code);
    if (block->native.checked == NULL && !block->is_transient && block->runs++ >= jit->hot_runs &&
        !translate(jit, block)) {
        block = code_cache_find(cpu->code);
    }
    if (block->native.checked == NULL || cpu->cycles + block->native.cycles >= cpu->deadline) {
        interpret_block(cpu, block);
        return;
    }
    if (!is_hooked) {
        jit->runtime.jumps[block->address % JUMP_SLOTS] = block->native.checked;
    }
    run_native(jit, block);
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
        run_block(jit, is_hooked);
    } while (cpu->cycles < cpu->deadline);
}
