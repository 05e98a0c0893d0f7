/* Instructions on the PSL and the access modes, and those that only fault. */
#include "vax/exception.h"
#include "vax/frame.h"
#include "vax/operand.h"
#include "vax/timing.h"

#define PSW_BITS 0xFFU
#define WORD_MASK 0xFFFFU

enum { AST_LEVEL = 2, COMPATIBILITY_REGISTERS = 7 };

static _Noreturn void refuse(Cpu *cpu, const Operand operands[], Vector vector)
{
    (void)operands;
    cpu_fault(cpu, vector);
}

SIZED_HANDLER(reserved_instruction, refuse, VECTOR_RESERVED_INSTRUCTION)
SIZED_HANDLER(reserved_addressing_mode, refuse, VECTOR_RESERVED_ADDRESSING_MODE)
SIZED_HANDLER(breakpoint, refuse, VECTOR_BREAKPOINT)
SIZED_HANDLER(customer, refuse, VECTOR_CUSTOMER_INSTRUCTION)

void execute_nothing(Cpu *cpu, const Instruction *instruction)
{
    (void)cpu;
    (void)instruction;
}

void execute_halt(Cpu *cpu, const Instruction *instruction)
{
    (void)instruction;
    require_kernel_mode(cpu);
    cpu_halt(cpu, HALT_INSTRUCTION);
}

static uint32_t read_status_mask(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t mask = read_operand(cpu, &instruction->operands[0], SIZE_WORD);
    if (mask & ~PSW_BITS) {
        cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
    }
    return mask;
}

void execute_set_status_bits(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t mask = read_status_mask(cpu, instruction);
    cpu_set_psl(cpu, cpu_psl(cpu) | mask);
}

void execute_clear_status_bits(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t mask = read_status_mask(cpu, instruction);
    cpu_set_psl(cpu, cpu_psl(cpu) & ~mask);
}

void execute_move_status(Cpu *cpu, const Instruction *instruction)
{
    write_operand(cpu, &instruction->operands[0], SIZE_LONG, cpu_psl(cpu));
}

static void require_writable(Cpu *cpu, uint32_t address, Mode mode)
{
    uint32_t physical;
    const Translation result = translate_or_report(cpu, address, mode, ACCESS_WRITE, &physical);
    if (result != TRANSLATION_OK) {
        cpu_memory_fault(cpu, result, address, ACCESS_WRITE);
    }
}

void execute_change_mode(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t code = read_operand(cpu, &instruction->operands[0], SIZE_WORD);
    const uint32_t asked = instruction->opcode - (uint32_t)OPCODE_CHMK;
    const Exception exception = {
        .vector = VECTOR_CHMK + asked * SIZE_LONG,
        .pc = cpu->r[PC],
        .psl = cpu_psl(cpu),
        .parameter_count = 1,
        .parameters = {sign_extend(code, SIZE_WORD)},
    };
    if (cpu->psl & PSL_IS) {
        cpu_halt(cpu, HALT_CHM_ON_INTERRUPT_STACK);
        return;
    }
    uint32_t entry;
    if (!exception_read_vector(cpu, exception.vector, &entry)) {
        return;
    }
    /* The change is inward or not at all. */
    const uint32_t current = cpu_mode(cpu);
    const uint32_t mode = asked < current ? asked : current;
    const uint32_t top = *cpu_stack_pointer(cpu, mode);
    require_writable(cpu, top - 1, (Mode)mode);
    require_writable(cpu, top - 3 * SIZE_LONG, (Mode)mode);
    const uint32_t psl =
        mode << PSL_CURRENT_SHIFT | current << PSL_PREVIOUS_SHIFT | (cpu->psl & PSL_IPL);
    exception_push_frame(cpu, &exception, psl, entry);
}

/* REI can give no privilege that the running code lacks, and no state that makes no sense. */
static bool may_return_to(uint32_t psl, uint32_t current)
{
    if ((psl & PSL_MUST_BE_ZERO) || psl_mode(psl) < psl_mode(current) ||
        psl_previous_mode(psl) < psl_mode(psl) || psl_ipl(psl) > psl_ipl(current)) {
        return false;
    }
    if (psl_ipl(psl) != 0 && psl_mode(psl) != MODE_KERNEL) {
        return false;
    }
    if ((psl & PSL_IS) && (!(current & PSL_IS) || psl_ipl(psl) == 0)) {
        return false;
    }
    return !(psl & PSL_CM) || (psl_mode(psl) == MODE_USER && !(psl & (PSL_FPD | PSL_TRAP_ENABLES)));
}

void execute_return_from_exception(Cpu *cpu, const Instruction *instruction)
{
    (void)instruction;
    uint32_t pc = read_virtual(cpu, cpu->r[SP], SIZE_LONG);
    const uint32_t psl = read_virtual(cpu, cpu->r[SP] + SIZE_LONG, SIZE_LONG);
    if (!may_return_to(psl, cpu->psl)) {
        cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
    }
    cpu->r[SP] += 2 * SIZE_LONG;
    cpu_switch_psl(cpu, psl | (cpu->psl & PSL_TP));
    if (psl & PSL_CM) {
        for (uint32_t number = 0; number < COMPATIBILITY_REGISTERS; number++) {
            cpu->r[number] &= WORD_MASK;
        }
        pc &= WORD_MASK;
    }
    if (!(psl & PSL_IS) && (uint32_t)psl_mode(psl) >= cpu->astlvl) {
        cpu->sisr |= 1U << AST_LEVEL;
    }
    jump_to(cpu, pc);
}

/* A page that is merely absent is accessible; only an absent page table faults. */
static bool is_accessible(Cpu *cpu, uint32_t address, Mode mode, Access access)
{
    const Translation result = probe_virtual(cpu, address, mode, access);
    if (result == TRANSLATION_TABLE_NOT_VALID || result == TRANSLATION_NO_MEMORY) {
        cpu_memory_fault(cpu, result, address, access);
    }
    return result == TRANSLATION_OK || result == TRANSLATION_NOT_VALID;
}

void execute_probe(Cpu *cpu, const Instruction *instruction)
{
    const Mode asked = (Mode)(read_operand(cpu, &instruction->operands[0], SIZE_BYTE) % MODE_COUNT);
    const uint32_t length = read_operand(cpu, &instruction->operands[1], SIZE_WORD);
    const uint32_t base = operand_address(cpu, &instruction->operands[2]);
    const Mode previous = psl_previous_mode(cpu->psl);
    const Mode mode = asked > previous ? asked : previous;
    const Access access = instruction->opcode == OPCODE_PROBEW ? ACCESS_WRITE : ACCESS_READ;
    const bool accessible = is_accessible(cpu, base, mode, access) &&
                            is_accessible(cpu, base + length - 1, mode, access);
    set_move_conditions(cpu, accessible, SIZE_LONG);
}
