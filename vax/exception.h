/* Faults, traps and interrupts. */
#ifndef VAX_EXCEPTION_H
#define VAX_EXCEPTION_H

#include "vax/cpu.h"

/*
 * A fault abandons the instruction: the PC goes back to it and, unless PSL<FPD> is set, so do the
 * registers that its specifiers changed. So an instruction writes nothing else, the condition codes
 * included, until it can no longer fault.
 */
_Noreturn void cpu_fault(Cpu *cpu, Vector vector);
_Noreturn void cpu_fault_with_code(Cpu *cpu, Vector vector, uint32_t code);
_Noreturn void cpu_fault_with(Cpu *cpu, const Exception *exception);

/* The fault that a failed translation of `address` calls for. */
_Noreturn void cpu_memory_fault(Cpu *cpu, Translation result, uint32_t address, Access access);

static inline void require_kernel_mode(Cpu *cpu)
{
    if (cpu_mode(cpu) != MODE_KERNEL) {
        cpu_fault(cpu, VECTOR_RESERVED_INSTRUCTION);
    }
}

/* An arithmetic trap is taken once the instruction is complete. */
void cpu_trap(Cpu *cpu, ArithmeticCode code);

/* Traps on V, if integer overflow traps are enabled. */
static inline void check_integer_overflow(Cpu *cpu)
{
    if (UNLIKELY(cpu->psl & PSL_IV) && cpu->conditions.overflow) {
        cpu_trap(cpu, TRAP_INTEGER_OVERFLOW);
    }
}

/*
 * For an instruction that has set PSL<FPD>, has its progress in registers, and has made some:
 * if an event is due, backs the PC up so that an interrupt can come in, and returns true.
 * The instruction then returns at once.
 */
bool cpu_suspend_if_due(Cpu *cpu);

void cpu_halt(Cpu *cpu, HaltReason reason);

/* Saves the stack pointer in use, loads the PSL, and takes up the stack that it selects. */
void cpu_switch_psl(Cpu *cpu, uint32_t psl);

/* The two halves of entering a handler, for CHMx. The first returns false if it has halted. */
bool exception_read_vector(Cpu *cpu, uint32_t vector, uint32_t *entry);
void exception_push_frame(Cpu *cpu, const Exception *exception, uint32_t psl, uint32_t entry);

/* Whether a trap, an interrupt or a trace fault comes before the next instruction. */
static inline bool exception_is_pending(const Cpu *cpu)
{
    return cpu->pending_trap != TRAP_NONE || (cpu->psl & PSL_TP) ||
           (cpu->requests | cpu->sisr) >> psl_ipl(cpu->psl) > 1;
}

/* For cpu_run(): enter the handler of the most urgent of those, or of the fault in Cpu.fault. */
void exception_take_pending(Cpu *cpu);
void exception_take_fault(Cpu *cpu);

/* What an SCB offset stands for, in words. */
const char *vector_name(uint32_t vector);

#endif
