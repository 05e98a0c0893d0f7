#include "vax/cpu.h"

#include "mmu/reserve.h"
#include "vax/exception.h"
#include "vax/interpreter.h"
#include "vax/jit/jit.h"
#include "vax/timing.h"

#define GENERAL_REGISTER(number) STATE_FIELD(Cpu, r[number], "r" #number, "general register")

/* Far beyond any run, and far enough from the end that no sum of cycles wraps. */
#define CYCLE_LIMIT (UINT64_C(1) << 62)

const StateField cpu_fields[] = {
    GENERAL_REGISTER(0),
    GENERAL_REGISTER(1),
    GENERAL_REGISTER(2),
    GENERAL_REGISTER(3),
    GENERAL_REGISTER(4),
    GENERAL_REGISTER(5),
    GENERAL_REGISTER(6),
    GENERAL_REGISTER(7),
    GENERAL_REGISTER(8),
    GENERAL_REGISTER(9),
    GENERAL_REGISTER(10),
    GENERAL_REGISTER(11),
    STATE_FIELD(Cpu, r[AP], "ap", "argument pointer"),
    STATE_FIELD(Cpu, r[FP], "fp", "frame pointer"),
    STATE_FIELD(Cpu, r[SP], "sp", "stack pointer"),
    STATE_FIELD(Cpu, r[PC], "pc", "program counter"),
    STATE_FIELD(Cpu, whole_psl, "psl", "processor status longword"),
    STATE_FIELD(Cpu, stack[MODE_KERNEL], "ksp", "kernel stack pointer, while not in use"),
    STATE_FIELD(Cpu, stack[MODE_EXECUTIVE], "esp", "executive stack pointer, while not in use"),
    STATE_FIELD(Cpu, stack[MODE_SUPERVISOR], "ssp", "supervisor stack pointer, while not in use"),
    STATE_FIELD(Cpu, stack[MODE_USER], "usp", "user stack pointer, while not in use"),
    STATE_FIELD(Cpu, stack[STACK_INTERRUPT], "isp", "interrupt stack pointer, while not in use"),
    STATE_FIELD(Cpu, pcbb, "pcbb", "process control block base"),
    STATE_FIELD(Cpu, scbb, "scbb", "system control block base"),
    STATE_BOUNDED(Cpu, astlvl, "astlvl", ASTLVL_NONE, "most privileged mode with an AST pending"),
    STATE_BOUNDED(Cpu, sisr, "sisr", 0xFFFF, "software interrupt summary"),
    STATE_FIELD(Cpu, requests, "requests", "hardware interrupt levels requested"),
    STATE_BOUNDED(Cpu, pending_trap, "trap", TRAP_SUBSCRIPT_RANGE, "arithmetic trap pending"),
    STATE_FIELD(Cpu, pme, "pme", "performance monitor enable"),
    STATE_BOUNDED(Cpu, cycles, "cycles", CYCLE_LIMIT, "cycles since power-up"),
    STATE_FIELD(Cpu, instructions, "instructions", "instructions begun"),
    STATE_ARRAY(Cpu, stalls.tag, "cache_tag", "block in each cache entry, plus one"),
    STATE_FIELD(Cpu, stalls.victim, "cache_victim", "the way that the cache replaced last"),
    STATE_FIELD(Cpu, stalls.fetched, "fetched", "block that the instruction buffer took last"),
    STATE_FIELD(Cpu, stalls.write_done, "write_done", "cycle at which the write buffer is empty"),
    STATE_FIELD(Cpu, stalls.counters.translations, "translations", "data references to the TB"),
    STATE_FIELD(Cpu, stalls.counters.reads, "reads", "longwords read through the cache"),
    STATE_FIELD(Cpu, stalls.counters.read_misses, "read_misses", "reads that missed"),
    STATE_FIELD(Cpu, stalls.counters.fetches, "fetches", "instruction blocks read"),
    STATE_FIELD(Cpu, stalls.counters.fetch_misses, "fetch_misses", "fetches that missed"),
    STATE_FIELD(Cpu, stalls.counters.writes, "writes", "longwords written"),
    STATE_FIELD(Cpu, stalls.counters.write_stall_cycles, "write_stalls",
                "cycles spent waiting for the write buffer"),
    STATE_FIELD(Cpu, stalls.counters.unaligned, "unaligned", "references across two longwords"),
    STATE_END,
};

Cpu *cpu_create(Memory *memory, Engine engine, TimingModel timing)
{
    const CpuRoom room =
        engine == ENGINE_JIT ? jit_cpu_room() : (CpuRoom){sizeof(Cpu), sizeof(Cpu)};
    Cpu *cpu = memory->regions->reserve(room.size, room.hot_size);
    if (cpu == NULL) {
        return engine == ENGINE_JIT ? cpu_create(memory, ENGINE_INTERP, timing) : NULL;
    }
    cpu->reserved = room.size;
    cpu->stalls.resident = &cpu->stalls.unused_mark;
    cpu->regions = memory->regions;
    cpu->timing = timing;
    cpu->reference_cycles = reference_cycles(timing);
    cpu->next_event = CYCLE_NEVER;
    cpu->hooks.called_cycle = CYCLE_NEVER;
    if (mmu_init(&cpu->mmu, memory, timing == TIMING_DETAILED ? TB_SHAPE_780 : TB_SHAPE_WIDE)) {
        cpu->code = code_cache_create(cpu);
    }
    if (cpu->code == NULL) {
        cpu_destroy(cpu);
        return NULL;
    }
    if (engine == ENGINE_JIT) {
        cpu->jit = jit_create(cpu);
    }
    cpu_reset(cpu);
    return cpu;
}

void cpu_destroy(Cpu *cpu)
{
    if (cpu == NULL) {
        return;
    }
    jit_destroy(cpu->jit);
    code_cache_destroy(cpu->code);
    mmu_release(&cpu->mmu);
    cpu->regions->release(cpu, cpu->reserved);
}

Engine cpu_engine(const Cpu *cpu)
{
    return cpu->jit != NULL ? ENGINE_JIT : ENGINE_INTERP;
}

void cpu_reset(Cpu *cpu)
{
    mmu_set_enabled(&cpu->mmu, false);
    cpu_set_psl(cpu, PSL_AT_POWER_UP);
    cpu->astlvl = ASTLVL_NONE;
    cpu->sisr = 0;
    cpu->requests = 0;
    cpu->pending_trap = TRAP_NONE;
    cpu->pme = false;
    if (cpu->model != NULL) {
        cpu->model->reset(cpu);
    }
    cpu->idle.waiting = false;
}

/* Enters one handler, or runs instructions until something needs attention. */
static void advance(Cpu *cpu, uint64_t horizon)
{
    if (exception_is_pending(cpu)) {
        exception_take_pending(cpu);
        return;
    }
    const uint64_t next_look = idle_consider(cpu, horizon);
    cpu->deadline = next_look < horizon ? next_look : horizon;
    if ((cpu->psl & PSL_NEEDS_STEPPING) || cpu->hooks.on_instruction != NULL) {
        interpreter_step(cpu);
    } else if (cpu->jit != NULL && cpu->idle.trial_steps == 0) {
        jit_run(cpu->jit);
    } else {
        interpreter_run(cpu);
    }
}

static __attribute__((noinline)) void run_to(Cpu *cpu, uint64_t limit)
{
    while (!cpu->stopping) {
        const uint64_t horizon = cpu->next_event < limit ? cpu->next_event : limit;
        if (cpu->cycles >= horizon) {
            return;
        }
        advance(cpu, horizon);
    }
}

void cpu_run(Cpu *cpu, uint64_t limit)
{
    cpu->stopping = false;
    cpu->halt = HALT_NONE;
    if (_setjmp(cpu->restart) != 0) {
        exception_take_fault(cpu);
    }
    run_to(cpu, limit);
    idle_disturb(cpu);
    cpu->whole_psl = cpu_psl(cpu);
}

void cpu_stop(Cpu *cpu)
{
    cpu->stopping = true;
    cpu_attend(cpu);
}

void cpu_set_next_event(Cpu *cpu, uint64_t cycle)
{
    cpu->next_event = cycle;
    cpu_attend(cpu);
}

void cpu_request_interrupt(Cpu *cpu, uint32_t level, bool requested)
{
    cpu->requests = (cpu->requests & ~(1U << level)) | (uint32_t)requested << level;
    cpu_attend(cpu);
}

void cpu_select_host_pages(Cpu *cpu)
{
    const HostPages *pages = &cpu->mmu.host_pages;
    const bool sees_all = cpu->timing == TIMING_DETAILED || cpu->idle.trial_steps != 0;
    cpu->host_pages = sees_all ? pages->empty : pages->table[cpu_mode(cpu)].pages;
}

void cpu_set_psl(Cpu *cpu, uint32_t psl)
{
    cpu->whole_psl = psl;
    cpu->psl = psl & ~PSL_CONDITIONS;
    cpu_set_conditions(cpu, psl);
    cpu_select_host_pages(cpu);
    cpu_attend(cpu);
}

void cpu_state_changed(Cpu *cpu)
{
    cpu_set_psl(cpu, cpu->whole_psl);
    if (cpu->jit != NULL && cpu->timing == TIMING_DETAILED) {
        memset(cpu->stalls.resident, 0, cpu->mmu.memory->size >> CACHE_BLOCK_SHIFT);
    }
    cpu->hooks.called_cycle = CYCLE_NEVER;
    cpu->idle.next_look = 0;
    cpu->idle.waiting = false;
}

const char *halt_reason_text(HaltReason reason)
{
    static const char *const texts[] = {
        [HALT_NONE] = "running",
        [HALT_INSTRUCTION] = "HALT instruction",
        [HALT_INTERRUPT_STACK_NOT_VALID] = "interrupt stack not valid",
        [HALT_DOUBLE_ERROR] = "double error: the system control block is not in memory",
        [HALT_ILLEGAL_VECTOR] = "illegal vector in the system control block",
        [HALT_CHM_ON_INTERRUPT_STACK] = "change mode on the interrupt stack",
    };
    return texts[reason];
}
