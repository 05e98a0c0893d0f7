/* The processor: its state, and what the machine and the tools may ask of it. */
#ifndef VAX_CPU_H
#define VAX_CPU_H

#include <setjmp.h>
#include <stdbool.h>
#include <stdint.h>

#include "mmu/mmu.h"
#include "vax/hooks.h"
#include "vax/idle.h"
#include "vax/jit/scratch.h"
#include "vax/model.h"
#include "vax/psl.h"
#include "vax/stalls.h"

#define CYCLE_NEVER UINT64_MAX

typedef enum Engine { ENGINE_INTERP, ENGINE_JIT } Engine;
typedef enum TimingModel { TIMING_FAST, TIMING_DETAILED } TimingModel;

/* Why the processor halted by itself. */
typedef enum HaltReason {
    HALT_NONE,
    HALT_INSTRUCTION,
    HALT_INTERRUPT_STACK_NOT_VALID,
    HALT_DOUBLE_ERROR,
    HALT_ILLEGAL_VECTOR,
    HALT_CHM_ON_INTERRUPT_STACK,
} HaltReason;

/* Everything outside the processor. Each call returns false if nothing answers. */
typedef struct CpuBus {
    void *context;
    /* 1, 2 or 4 bytes at a physical address beyond memory, right-justified in `value`. */
    bool (*read)(void *context, uint32_t address, uint32_t size, uint32_t *value);
    bool (*write)(void *context, uint32_t address, uint32_t size, uint32_t value);
    /* The clocks' and the console's processor registers, IPR_ICCS to IPR_TXDB. */
    bool (*read_register)(void *context, uint32_t number, uint32_t *value);
    bool (*write_register)(void *context, uint32_t number, uint32_t value);
    /* Grants the interrupt at `level`: returns its offset in the SCB, or 0 if it is withdrawn. */
    uint32_t (*acknowledge)(void *context, uint32_t level);
} CpuBus;

/* The condition codes, in the form that is cheapest to set. */
typedef struct Conditions {
    int64_t result; /* N if negative; Z if the low 32 bits are zero */
    bool overflow;
    bool carry;
} Conditions;

/* A register's value before an operand specifier changed it. */
typedef struct Undo {
    uint32_t number;
    uint32_t value;
} Undo;

enum { STACK_INTERRUPT = MODE_COUNT, STACK_COUNT, UNDO_LIMIT = 8, ASTLVL_NONE = 4 };

typedef struct Cpu {
    /* Between instructions r[PC] is the next one to run; during one, the one that follows it. */
    uint32_t r[REGISTER_COUNT + 1];
    uint32_t psl; /* without the condition codes: use cpu_psl() */
    Conditions conditions;
    uint64_t cycles;
    uint64_t instructions; /* begun, so one that faults and restarts counts twice */

    /* The engines run until `cycles` reaches this. Zero makes them stop and look around. */
    uint64_t deadline;
    const HostPage *host_pages; /* the current mode's */
    uint32_t instruction_pc;    /* of the instruction in progress */
    uint32_t undo_count;
    Scratch scratch;
    Undo undo[UNDO_LIMIT];

    uint32_t whole_psl;          /* cpu_psl() between runs, for the table of state */
    uint32_t stack[STACK_COUNT]; /* the one in use is stale: it lives in r[SP] */
    uint32_t pcbb;
    uint32_t scbb;
    uint32_t astlvl;
    uint32_t sisr;
    uint32_t requests; /* a bit for each hardware level that wants an interrupt */
    uint32_t pending_trap;
    bool pme;
    uint32_t model_registers[MODEL_REGISTER_LIMIT];

    TimingModel timing;
    uint32_t reference_cycles; /* what `timing` charges for a reference, before any stall */
    uint64_t next_event;       /* set through cpu_set_next_event() */
    bool stopping;
    HaltReason halt;
    /* To explain a halt: the SCB offset last read, and the latest address that timed out. */
    uint32_t last_vector;
    uint32_t unanswered_address;
    Exception fault; /* on its way to `restart` */
    jmp_buf restart;

    const CpuModel *model; /* NULL for the bare architecture */
    CpuBus bus;
    Hooks hooks;
    Idle idle;
    struct CodeCache *code;
    struct Jit *jit; /* NULL for the interpreter */
    const RegionSource *regions;
    size_t reserved; /* bytes, with the translator's tables */
    Stalls stalls;
    Mmu mmu;
} Cpu;

extern const StateField cpu_fields[];

/*
 * Returns a processor in its power-up state, with nothing on its bus, or NULL if the host has no
 * room. It uses the interpreter where the translator cannot serve: see cpu_engine().
 */
Cpu *cpu_create(Memory *memory, Engine engine, TimingModel timing);
void cpu_destroy(Cpu *cpu);
Engine cpu_engine(const Cpu *cpu);

/* The console's INIT: mapping off, IPL 31 on the interrupt stack. Keeps the general registers. */
void cpu_reset(Cpu *cpu);

/*
 * Runs to the first boundary between instructions at or after the earlier of `limit` and the next
 * event, or until cpu_stop() or a halt. Entering an exception or an interrupt is a step of its
 * own. Where a run is cut into pieces never changes its course.
 */
void cpu_run(Cpu *cpu, uint64_t limit);

/* Makes cpu_run() return at the next boundary. */
void cpu_stop(Cpu *cpu);

void cpu_set_next_event(Cpu *cpu, uint64_t cycle);

/* Raises or drops the hardware's request at `level`, 0x10 to 0x1F. */
void cpu_request_interrupt(Cpu *cpu, uint32_t level, bool requested);

/* Loads the PSL and nothing else: the caller changes stacks if need be. */
void cpu_set_psl(Cpu *cpu, uint32_t psl);

/*
 * MFPR and MTPR for tools, between runs: false where the instruction would fault. Peeking refuses
 * the clocks' and the console's registers, whose own tables show them with no side effect.
 */
bool cpu_peek_register(Cpu *cpu, uint32_t number, uint32_t *value);
bool cpu_poke_register(Cpu *cpu, uint32_t number, uint32_t value);

/* Points `host_pages` at the mode's table, or at an empty one if every reference must be seen. */
void cpu_select_host_pages(Cpu *cpu);

/* Rebuilds the caches after a tool has changed fields of the table. */
void cpu_state_changed(Cpu *cpu);

const char *halt_reason_text(HaltReason reason);

/* Ends the engines' run after this instruction, so that cpu_run() sees what has changed. */
static inline void cpu_attend(Cpu *cpu)
{
    cpu->deadline = 0;
}

static inline bool is_negative(const Cpu *cpu)
{
    return cpu->conditions.result < 0;
}

static inline bool is_zero(const Cpu *cpu)
{
    return (uint32_t)cpu->conditions.result == 0;
}

/* The condition codes as PSL_N, PSL_Z, PSL_V and PSL_C. */
static inline uint32_t cpu_conditions(const Cpu *cpu)
{
    return is_negative(cpu) * PSL_N | is_zero(cpu) * PSL_Z | cpu->conditions.overflow * PSL_V |
           cpu->conditions.carry * PSL_C;
}

static inline void cpu_set_conditions(Cpu *cpu, uint32_t codes)
{
    cpu->conditions.result = (codes & PSL_N ? INT64_MIN : 0) + (codes & PSL_Z ? 0 : 1);
    cpu->conditions.overflow = codes & PSL_V;
    cpu->conditions.carry = codes & PSL_C;
}

static inline uint32_t cpu_psl(const Cpu *cpu)
{
    return cpu->psl | cpu_conditions(cpu);
}

static inline Mode psl_mode(uint32_t psl)
{
    return (Mode)((psl & PSL_CURRENT) >> PSL_CURRENT_SHIFT);
}

static inline Mode psl_previous_mode(uint32_t psl)
{
    return (Mode)((psl & PSL_PREVIOUS) >> PSL_PREVIOUS_SHIFT);
}

static inline uint32_t psl_ipl(uint32_t psl)
{
    return (psl & PSL_IPL) >> PSL_IPL_SHIFT;
}

/* The index in Cpu.stack of the stack that a PSL selects. */
static inline uint32_t psl_stack(uint32_t psl)
{
    return psl & PSL_IS ? STACK_INTERRUPT : (uint32_t)psl_mode(psl);
}

static inline Mode cpu_mode(const Cpu *cpu)
{
    return psl_mode(cpu->psl);
}

/* Any of the five stack pointers, whether or not it is the one in use. */
static inline uint32_t *cpu_stack_pointer(Cpu *cpu, uint32_t stack)
{
    return stack == psl_stack(cpu->psl) ? &cpu->r[SP] : &cpu->stack[stack];
}

#endif
