#include "vax/interpreter.h"

#include "vax/access.h"
#include "vax/compatibility.h"
#include "vax/exception.h"
#include "vax/timing.h"

/* The detailed model: the instruction buffer takes each new block of eight bytes from the cache. */
ALWAYS_INLINE void simulate_fetch(Cpu *cpu, uint32_t physical, uint32_t length)
{
    Stalls *stalls = &cpu->stalls;
    const uint32_t last = (physical + length - 1) >> CACHE_BLOCK_SHIFT;
    uint32_t block = physical >> CACHE_BLOCK_SHIFT;
    block += block == stalls->fetched;
    stalls->fetched = last;
    for (; block <= last; block++) {
        const uint32_t missed = cache_misses(stalls, block);
        stalls->counters.fetches++;
        stalls->counters.fetch_misses += missed;
        cpu->cycles += missed * FETCH_MISS_CYCLES;
    }
}

ALWAYS_INLINE void fetch_in_detail(Cpu *cpu, const Block *block, const Instruction *instruction)
{
    const Extent *extents = block->extents;
    if (UNLIKELY(extents[1].length != 0)) {
        simulate_fetch(cpu, extents[0].physical, extents[0].length);
        simulate_fetch(cpu, extents[1].physical, extents[1].length);
        return;
    }
    simulate_fetch(cpu, extents[0].physical + (instruction->address - block->address),
                   instruction->next_address - instruction->address);
}

typedef enum Stepping { BY_RUNNERS, BY_HANDLERS, BY_HANDLERS_IN_DETAIL } Stepping;

/* Returns the last instruction that ran. */
ALWAYS_INLINE Instruction *interpret_block(Cpu *cpu, Block *block, Stepping stepping, bool may_loop)
{
    const Instruction *next = block->instructions;
    const Instruction *end = next + block->count;
    const Instruction *last;
    do {
        last = next;
        if (stepping == BY_HANDLERS_IN_DETAIL) {
            fetch_in_detail(cpu, block, last);
        }
        if (stepping == BY_RUNNERS) {
            last = run_stretch(cpu, block, last);
        } else {
            interpret(cpu, last);
        }
        next = successor(cpu, last, end);
    } while (next != NULL && (may_loop || next > last));
    return &block->instructions[last - block->instructions];
}

/* Whether a block that was remembered is what a fetch from `pc` would find. */
ALWAYS_INLINE bool still_serves(const Block *block, const HostPage pages[], uint32_t pc)
{
    const HostPage *page = &pages[host_page_index(pc)];
    return LIKELY(block != NULL && block->address == pc && block->bias == page->bias &&
                  host_page_hit(page, pc, 1, ACCESS_READ));
}

Block *interpreter_find_block(Cpu *cpu)
{
    /* After a switch of context, it is mostly just the page that is missing. */
    Block **recent = &cpu->code->recent[cpu->r[PC] % RECENT_BLOCKS];
    begin_fetch(cpu);
    if (!still_serves(*recent, cached_page(cpu, cpu_mode(cpu), 0), cpu->r[PC])) {
        *recent = code_cache_find(cpu->code);
    }
    return *recent;
}

/* NULL if a hook stops the run. Hooks come before the fetch, which may cost cycles or fault. */
static Block *find_block(Cpu *cpu)
{
    if (hooks_cover(&cpu->hooks, cpu->r[PC]) && !hooks_allow_instruction(cpu)) {
        return NULL;
    }
    return interpreter_find_block(cpu);
}

ALWAYS_INLINE void run_blocks(Cpu *cpu, Stepping stepping)
{
    Block *const *recent = cpu->code->recent;
    /* A change of mode or of PSL<IV> ends the run. */
    const HostPage *pages = cached_page(cpu, cpu_mode(cpu), 0);
    Block *none = NULL;
    Block **sequel = &none;
    do {
        const uint32_t pc = cpu->r[PC];
        Block *block = *sequel;
        if (!still_serves(block, pages, pc)) {
            block = recent[pc % RECENT_BLOCKS];
            if (still_serves(block, pages, pc)) {
                *sequel = block;
            } else {
                /* This may flush the cache, and `*sequel` with it. */
                block = find_block(cpu);
            }
        }
        if (block == NULL) {
            return;
        }
        sequel = &interpret_block(cpu, block, stepping, true)->sequel;
    } while (cpu->cycles < cpu->deadline);
}

void interpreter_run(Cpu *cpu)
{
    if (cpu->timing == TIMING_DETAILED) {
        run_blocks(cpu, BY_HANDLERS_IN_DETAIL);
    } else if (cpu->psl & PSL_IV) {
        run_blocks(cpu, BY_HANDLERS);
    } else {
        run_blocks(cpu, BY_RUNNERS);
    }
}

void interpreter_run_block(Cpu *cpu, Block *block)
{
    if (cpu->timing == TIMING_DETAILED) {
        interpret_block(cpu, block, BY_HANDLERS_IN_DETAIL, false);
    } else {
        interpret_block(cpu, block, BY_RUNNERS, false);
    }
}

void interpreter_execute(Cpu *cpu, const Block *block, const Instruction *instruction)
{
    if (cpu->timing == TIMING_DETAILED) {
        fetch_in_detail(cpu, block, instruction);
    }
    interpret(cpu, instruction);
}

void interpreter_fetch_again(Cpu *cpu, const Instruction *instruction)
{
    for (uint32_t address = instruction->address; address != instruction->next_address;) {
        const uint32_t left = instruction->next_address - address;
        const uint32_t length = left < page_room(address) ? left : page_room(address);
        simulate_fetch(cpu, translate_fetch(cpu, address), length);
        address += length;
    }
}

void interpreter_step(Cpu *cpu)
{
    if (!hooks_allow_instruction(cpu)) {
        return;
    }
    if (cpu->psl & PSL_T) {
        cpu->psl |= PSL_TP;
    }
    cpu->instruction_pc = cpu->r[PC];
    cpu->undo_count = 0;
    if (cpu->psl & PSL_CM) {
        cpu->instructions++;
        compatibility_execute(cpu);
        return;
    }
    const Block *block = code_cache_find(cpu->code);
    const Instruction *instruction = &block->instructions[0];
    if ((cpu->psl & PSL_FPD) && opcodes[instruction->opcode].flow != FLOW_RESUMABLE) {
        cpu_fault(cpu, VECTOR_RESERVED_INSTRUCTION);
    }
    interpreter_execute(cpu, block, instruction);
}
