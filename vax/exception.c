#include "vax/exception.h"

#include "vax/access.h"
#include "vax/timing.h"

/* The low two bits of a vector's longword say where it is serviced. */
enum { SERVICE_ON_INTERRUPT_STACK = 1, SERVICE_IN_MICROCODE = 2, SERVICE_MASK = 3 };

/* The first parameter of a memory management fault. */
enum { FAULT_LENGTH = 1, FAULT_ON_TABLE = 2, FAULT_WRITE = 4 };

enum { HIGHEST_SOFTWARE_LEVEL = 15, HIGHEST_LEVEL = 31 };

_Noreturn void cpu_fault_with(Cpu *cpu, const Exception *exception)
{
    cpu->fault = *exception;
    _longjmp(cpu->restart, 1);
}

_Noreturn void cpu_fault(Cpu *cpu, Vector vector)
{
    cpu_fault_with(cpu, &(Exception){.vector = vector});
}

_Noreturn void cpu_fault_with_code(Cpu *cpu, Vector vector, uint32_t code)
{
    cpu_fault_with(cpu, &(Exception){.vector = vector, .parameter_count = 1, .parameters = {code}});
}

_Noreturn void cpu_memory_fault(Cpu *cpu, Translation result, uint32_t address, Access access)
{
    static const struct {
        Vector vector;
        uint32_t status;
    } faults[] = {
        [TRANSLATION_LENGTH_VIOLATION] = {VECTOR_ACCESS_VIOLATION, FAULT_LENGTH},
        [TRANSLATION_ACCESS_VIOLATION] = {VECTOR_ACCESS_VIOLATION, 0},
        [TRANSLATION_NOT_VALID] = {VECTOR_TRANSLATION_NOT_VALID, 0},
        [TRANSLATION_TABLE_LENGTH_VIOLATION] = {VECTOR_ACCESS_VIOLATION,
                                                FAULT_ON_TABLE | FAULT_LENGTH},
        [TRANSLATION_TABLE_ACCESS_VIOLATION] = {VECTOR_ACCESS_VIOLATION, FAULT_ON_TABLE},
        [TRANSLATION_TABLE_NOT_VALID] = {VECTOR_TRANSLATION_NOT_VALID, FAULT_ON_TABLE},
    };
    if (result == TRANSLATION_NO_MEMORY) {
        cpu_read_timed_out(cpu, (Timeout){.physical_address = cpu->mmu.missing_address,
                                          .virtual_address = address});
    }
    const uint32_t status = faults[result].status | (access == ACCESS_WRITE ? FAULT_WRITE : 0U);
    cpu_fault_with(cpu, &(Exception){.vector = faults[result].vector,
                                     .parameter_count = 2,
                                     .parameters = {status, address}});
}

void cpu_trap(Cpu *cpu, ArithmeticCode code)
{
    cpu->pending_trap = code;
    cpu_attend(cpu);
}

bool cpu_suspend_if_due(Cpu *cpu)
{
    if (cpu->cycles < cpu->next_event) {
        return false;
    }
    cpu->r[PC] = cpu->instruction_pc;
    cpu->psl &= ~PSL_TP;
    cpu_attend(cpu);
    return true;
}

void cpu_halt(Cpu *cpu, HaltReason reason)
{
    cpu->halt = reason;
    cpu_stop(cpu);
}

void cpu_switch_psl(Cpu *cpu, uint32_t psl)
{
    cpu->stack[psl_stack(cpu->psl)] = cpu->r[SP];
    cpu->r[SP] = cpu->stack[psl_stack(psl)];
    cpu_set_psl(cpu, psl);
}

bool exception_read_vector(Cpu *cpu, uint32_t vector, uint32_t *entry)
{
    const uint32_t address = (cpu->scbb + vector) & PHYSICAL_ADDRESS_MASK;
    cpu->last_vector = vector;
    if (!memory_contains(cpu->mmu.memory, address, SIZE_LONG)) {
        cpu_halt(cpu, HALT_DOUBLE_ERROR);
        return false;
    }
    *entry = read_physical_long(cpu, address);
    if (*entry & SERVICE_IN_MICROCODE) {
        cpu_halt(cpu, HALT_ILLEGAL_VECTOR);
        return false;
    }
    return true;
}

void exception_push_frame(Cpu *cpu, const Exception *exception, uint32_t psl, uint32_t entry)
{
    cpu_switch_psl(cpu, psl);
    push_long(cpu, exception->psl);
    push_long(cpu, exception->pc);
    for (uint32_t i = exception->parameter_count; i-- > 0;) {
        push_long(cpu, exception->parameters[i]);
    }
    jump_to(cpu, entry & ~(uint32_t)SERVICE_MASK);
    hooks_report_exception(&cpu->hooks, exception);
}

/* The PSL with which a handler starts. */
static uint32_t handler_psl(const Exception *exception, bool wants_interrupt_stack)
{
    const uint32_t stack = wants_interrupt_stack ? PSL_IS : exception->psl & PSL_IS;
    if (exception->level != 0) {
        return stack | exception->level << PSL_IPL_SHIFT;
    }
    const uint32_t ipl = wants_interrupt_stack ? PSL_IPL : exception->psl & PSL_IPL;
    return stack | ipl | (uint32_t)psl_mode(exception->psl) << PSL_PREVIOUS_SHIFT;
}

static bool frame_fits(Cpu *cpu, uint32_t top, uint32_t longwords)
{
    uint32_t physical;
    return translate_or_report(cpu, top - 1, MODE_KERNEL, ACCESS_WRITE, &physical) ==
               TRANSLATION_OK &&
           translate_or_report(cpu, top - longwords * SIZE_LONG, MODE_KERNEL, ACCESS_WRITE,
                               &physical) == TRANSLATION_OK;
}

/* Enters a handler in kernel mode. False if that needs the kernel stack, and it is not valid. */
static bool try_to_enter(Cpu *cpu, Exception *exception)
{
    exception->pc = cpu->r[PC];
    exception->psl = cpu_psl(cpu);
    const uint32_t longwords = 2 + exception->parameter_count;
    charge_cycles(cpu, EXCEPTION_CYCLES);
    charge_references(cpu, longwords + 1);
    uint32_t entry;
    if (!exception_read_vector(cpu, exception->vector, &entry)) {
        return true;
    }
    const bool is_serious = exception->vector == VECTOR_MACHINE_CHECK ||
                            exception->vector == VECTOR_KERNEL_STACK_NOT_VALID;
    const uint32_t psl = handler_psl(exception, is_serious || (entry & SERVICE_ON_INTERRUPT_STACK));
    if (frame_fits(cpu, *cpu_stack_pointer(cpu, psl_stack(psl)), longwords)) {
        exception_push_frame(cpu, exception, psl, entry);
    } else if (psl & PSL_IS) {
        cpu_halt(cpu, HALT_INTERRUPT_STACK_NOT_VALID);
    } else {
        return false;
    }
    return true;
}

static void enter(Cpu *cpu, Exception exception)
{
    idle_disturb(cpu);
    /* Should the pushes overwrite their own page table and fault, there is nothing to undo. */
    cpu->instruction_pc = cpu->r[PC];
    cpu->undo_count = 0;
    if (!try_to_enter(cpu, &exception)) {
        try_to_enter(cpu, &(Exception){.vector = VECTOR_KERNEL_STACK_NOT_VALID});
    }
}

static void take_interrupt(Cpu *cpu, uint32_t level)
{
    uint32_t vector = 0;
    if (level <= HIGHEST_SOFTWARE_LEVEL) {
        cpu->sisr &= ~(1U << level);
        vector = VECTOR_SOFTWARE + level * SIZE_LONG;
    } else if (level == LEVEL_WRITE_TIMEOUT) {
        cpu_request_interrupt(cpu, level, false);
        vector = VECTOR_WRITE_TIMEOUT;
    } else if (cpu->bus.acknowledge != NULL) {
        vector = cpu->bus.acknowledge(cpu->bus.context, level);
    }
    if (vector == 0) {
        /* Nothing answered the grant, so nothing is asking any longer. */
        cpu_request_interrupt(cpu, level, false);
        charge_cycles(cpu, IO_CYCLES);
        return;
    }
    enter(cpu, (Exception){.vector = vector, .level = level});
}

void exception_take_pending(Cpu *cpu)
{
    if (cpu->pending_trap != TRAP_NONE) {
        const uint32_t code = cpu->pending_trap;
        cpu->pending_trap = TRAP_NONE;
        enter(cpu,
              (Exception){.vector = VECTOR_ARITHMETIC, .parameter_count = 1, .parameters = {code}});
        return;
    }
    const uint32_t level = HIGHEST_LEVEL - (uint32_t)__builtin_clz(cpu->requests | cpu->sisr | 1);
    if (level > psl_ipl(cpu->psl)) {
        take_interrupt(cpu, level);
        return;
    }
    cpu->psl &= ~PSL_TP;
    enter(cpu, (Exception){.vector = VECTOR_TRACE});
}

void exception_take_fault(Cpu *cpu)
{
    while (cpu->undo_count > 0 && !(cpu->psl & PSL_FPD)) {
        const Undo *undo = &cpu->undo[--cpu->undo_count];
        cpu->r[undo->number] = undo->value;
    }
    cpu->r[PC] = cpu->instruction_pc;
    cpu->psl &= ~PSL_TP;
    cpu->pending_trap = TRAP_NONE;
    enter(cpu, cpu->fault);
}

const char *vector_name(uint32_t vector)
{
    static const char *const names[VECTOR_NEXUS / SIZE_LONG] = {
        [VECTOR_MACHINE_CHECK / SIZE_LONG] = "machine check",
        [VECTOR_KERNEL_STACK_NOT_VALID / SIZE_LONG] = "kernel stack not valid",
        [VECTOR_RESERVED_INSTRUCTION / SIZE_LONG] = "reserved or privileged instruction",
        [VECTOR_CUSTOMER_INSTRUCTION / SIZE_LONG] = "customer reserved instruction",
        [VECTOR_RESERVED_OPERAND / SIZE_LONG] = "reserved operand",
        [VECTOR_RESERVED_ADDRESSING_MODE / SIZE_LONG] = "reserved addressing mode",
        [VECTOR_ACCESS_VIOLATION / SIZE_LONG] = "access violation",
        [VECTOR_TRANSLATION_NOT_VALID / SIZE_LONG] = "translation not valid",
        [VECTOR_TRACE / SIZE_LONG] = "trace",
        [VECTOR_BREAKPOINT / SIZE_LONG] = "breakpoint instruction",
        [VECTOR_COMPATIBILITY / SIZE_LONG] = "compatibility mode",
        [VECTOR_ARITHMETIC / SIZE_LONG] = "arithmetic",
        [VECTOR_CHMK / SIZE_LONG] = "CHMK",
        "CHME",
        "CHMS",
        "CHMU",
        [VECTOR_WRITE_TIMEOUT / SIZE_LONG] = "write timeout",
        [VECTOR_INTERVAL_TIMER / SIZE_LONG] = "interval timer",
        [VECTOR_CONSOLE_RECEIVE / SIZE_LONG] = "console receive",
        [VECTOR_CONSOLE_TRANSMIT / SIZE_LONG] = "console transmit",
    };
    if (vector >= VECTOR_NEXUS) {
        return "device interrupt";
    }
    if (vector > VECTOR_SOFTWARE && vector < VECTOR_INTERVAL_TIMER) {
        return "software interrupt";
    }
    return names[vector / SIZE_LONG] != NULL ? names[vector / SIZE_LONG] : "unassigned vector";
}
