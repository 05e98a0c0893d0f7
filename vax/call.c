/* Procedure calls, and pushing and popping sets of registers. */
#include "vax/exception.h"
#include "vax/frame.h"
#include "vax/operand.h"
#include "vax/timing.h"

#define ALL_BUT_PC 0x7FFFU

static uint32_t lowest_register(uint32_t mask)
{
    return (uint32_t)__builtin_ctz(mask);
}

/* Writes the registers in `mask` upward from `address`, where the caller has checked access. */
ALWAYS_INLINE void save_registers(Cpu *cpu, uint32_t mask, uint32_t address)
{
    for (; mask != 0; mask &= mask - 1) {
        charge_references(cpu, 1);
        write_virtual(cpu, address, SIZE_LONG, cpu->r[lowest_register(mask)]);
        address += SIZE_LONG;
    }
}

ALWAYS_INLINE void restore_registers(Cpu *cpu, uint32_t mask, uint32_t address)
{
    for (; mask != 0; mask &= mask - 1) {
        charge_references(cpu, 1);
        cpu->r[lowest_register(mask)] = read_virtual(cpu, address, SIZE_LONG);
        address += SIZE_LONG;
    }
}

static void replace_psl_bits(Cpu *cpu, uint32_t which, uint32_t bits)
{
    if (UNLIKELY((cpu->psl & which) != bits)) {
        cpu->psl = (cpu->psl & ~which) | bits;
        cpu_attend(cpu);
    }
}

/* `arguments` is the list's address for CALLG, and the count to push for CALLS. */
ALWAYS_INLINE void call(Cpu *cpu, uint32_t procedure, uint32_t arguments, bool is_calls)
{
    const uint32_t entry = read_virtual(cpu, procedure, SIZE_WORD);
    if (entry & ENTRY_MUST_BE_ZERO) {
        cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
    }
    const uint32_t mask = entry & ENTRY_REGISTERS;
    const uint32_t top = cpu->r[SP] - (is_calls ? SIZE_LONG : 0);
    const uint32_t frame = (top & ~3U) - (FRAME_REGISTERS + count_registers(mask)) * SIZE_LONG;
    check_access(cpu, frame, (is_calls ? cpu->r[SP] : top & ~3U) - frame, ACCESS_WRITE);

    if (is_calls) {
        write_virtual(cpu, top, SIZE_LONG, arguments);
    }
    save_registers(cpu, mask, frame + FRAME_REGISTERS * SIZE_LONG);
    const uint32_t status = top << FRAME_ALIGNMENT_SHIFT | (is_calls ? FRAME_MADE_BY_CALLS : 0) |
                            mask << FRAME_MASK_SHIFT | (cpu->psl & PSL_TRAP_ENABLES);
    write_virtual(cpu, frame + FRAME_PC * SIZE_LONG, SIZE_LONG, cpu->r[PC]);
    write_virtual(cpu, frame + FRAME_FP * SIZE_LONG, SIZE_LONG, cpu->r[FP]);
    write_virtual(cpu, frame + FRAME_AP * SIZE_LONG, SIZE_LONG, cpu->r[AP]);
    write_virtual(cpu, frame + FRAME_STATUS * SIZE_LONG, SIZE_LONG, status);
    write_virtual(cpu, frame + FRAME_HANDLER * SIZE_LONG, SIZE_LONG, 0);

    cpu->r[AP] = is_calls ? top : arguments;
    cpu->r[FP] = frame;
    cpu->r[SP] = frame;
    replace_psl_bits(cpu, PSL_TRAP_ENABLES,
                     (entry & ENTRY_IV ? PSL_IV : 0) | (entry & ENTRY_DV ? PSL_DV : 0));
    cpu_set_conditions(cpu, 0);
    jump_to(cpu, procedure + SIZE_WORD);
}

void execute_call_with_list(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t list = operand_address(cpu, &instruction->operands[0]);
    call(cpu, operand_address(cpu, &instruction->operands[1]), list, false);
}

void execute_call_with_stack(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t count = read_operand(cpu, &instruction->operands[0], SIZE_LONG);
    call(cpu, operand_address(cpu, &instruction->operands[1]), count, true);
}

void execute_return(Cpu *cpu, const Instruction *instruction)
{
    (void)instruction;
    const uint32_t frame = cpu->r[FP];
    const uint32_t status_address = frame + FRAME_STATUS * SIZE_LONG;
    const uint32_t status = read_virtual(cpu, status_address, SIZE_LONG);
    if (status & PSW_MUST_BE_ZERO) {
        cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
    }
    const uint32_t mask = status >> FRAME_MASK_SHIFT & ENTRY_REGISTERS;
    const uint32_t end = frame + (FRAME_REGISTERS + count_registers(mask)) * SIZE_LONG;
    check_access(cpu, status_address, end - status_address, ACCESS_READ);

    uint32_t top = end + (status >> FRAME_ALIGNMENT_SHIFT);
    if (status & FRAME_MADE_BY_CALLS) {
        top += SIZE_LONG + (read_virtual(cpu, top, SIZE_LONG) & 0xFF) * SIZE_LONG;
    }
    cpu->r[AP] = read_virtual(cpu, frame + FRAME_AP * SIZE_LONG, SIZE_LONG);
    cpu->r[FP] = read_virtual(cpu, frame + FRAME_FP * SIZE_LONG, SIZE_LONG);
    jump_to(cpu, read_virtual(cpu, frame + FRAME_PC * SIZE_LONG, SIZE_LONG));
    restore_registers(cpu, mask, frame + FRAME_REGISTERS * SIZE_LONG);
    cpu->r[SP] = top;
    replace_psl_bits(cpu, PSL_TRAP_ENABLES | PSL_T, status & (PSL_TRAP_ENABLES | PSL_T));
    cpu_set_conditions(cpu, status);
}

void execute_push_registers(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t mask = read_operand(cpu, &instruction->operands[0], SIZE_WORD) & ALL_BUT_PC;
    const uint32_t length = count_registers(mask) * SIZE_LONG;
    if (length != 0) {
        check_access(cpu, cpu->r[SP] - length, length, ACCESS_WRITE);
        save_registers(cpu, mask, cpu->r[SP] - length);
        cpu->r[SP] -= length;
    }
}

void execute_pop_registers(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t mask = read_operand(cpu, &instruction->operands[0], SIZE_WORD) & ALL_BUT_PC;
    const uint32_t length = count_registers(mask) * SIZE_LONG;
    if (length != 0) {
        const uint32_t address = cpu->r[SP];
        check_access(cpu, address, length, ACCESS_READ);
        change_register(cpu, SP, address + length);
        restore_registers(cpu, mask, address);
    }
}
