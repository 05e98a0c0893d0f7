#include "vax/interpreter.h"

#include "vax/access.h"
#include "vax/exception.h"
#include "vax/timing.h"
#include "vax/wide/compatibility.h"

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

ALWAYS_INLINE void interpret_block(Cpu *cpu, const Block *block, TimingModel timing)
{
    const Instruction *instruction = block->instructions;
    const Instruction *end = instruction + block->count;
    do {
        if (timing == TIMING_DETAILED) {
            fetch_in_detail(cpu, block, instruction);
        }
        interpret(cpu, instruction);
        instruction = successor(cpu, instruction, end);
    } while (instruction != NULL);
}

/* NULL if a hook stops the run. Hooks come before the fetch, which may cost cycles or fault. */
static Block *find_block(Cpu *cpu)
{
    CodeCache *cache = cpu->code;
    const bool is_hooked = hooks_cover(&cpu->hooks, cpu->r[PC]);
    if (is_hooked && !hooks_allow_instruction(cpu)) {
        return NULL;
    }
    Block *block = code_cache_find(cache);
    if (!is_hooked && !block->is_transient && block->extents[1].length == 0) {
        cache->recent[block->address % RECENT_BLOCKS] = block;
    }
    return block;
}

ALWAYS_INLINE void run_blocks(Cpu *cpu, TimingModel timing)
{
    Block *const *recent = cpu->code->recent;
    /* A change of mode ends the run. */
    const HostPage *pages = cached_page(cpu, cpu_mode(cpu), 0);
    do {
        const uint32_t pc = cpu->r[PC];
        const Block *block = recent[pc % RECENT_BLOCKS];
        const HostPage *page = &pages[host_page_index(pc)];
        if (UNLIKELY(block == NULL || block->address != pc || block->bias != page->bias ||
                     !host_page_hit(page, pc, 1, ACCESS_READ))) {
            block = find_block(cpu);
            if (block == NULL) {
                return;
            }
        }
        interpret_block(cpu, block, timing);
    } while (cpu->cycles < cpu->deadline);
}

void interpreter_run(Cpu *cpu)
{
    if (cpu->timing == TIMING_DETAILED) {
        run_blocks(cpu, TIMING_DETAILED);
    } else {
        run_blocks(cpu, TIMING_FAST);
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
    if (cpu->timing == TIMING_DETAILED) {
        fetch_in_detail(cpu, block, instruction);
    }
    interpret(cpu, instruction);
}
