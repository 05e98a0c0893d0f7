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

/*
 * Longwords on the stack, whose access has been checked. Most lie within one page that is in the
 * cache of host pointers, and so need only one probe.
 */
typedef struct FrameSpan {
    uint32_t address;
    bool is_in_host;
    uint8_t *bytes; /* if so */
} FrameSpan;

/* Takes any fault that referring to these 1 to PAGE_SIZE bytes would. */
ALWAYS_INLINE FrameSpan check_span(Cpu *cpu, uint32_t address, uint32_t length, Access access)
{
    const HostPage *page = host_page_of(cpu, address);
    if (LIKELY(host_page_hit(page, address, length, access))) {
        return (FrameSpan){address, true, host_page_bytes(page, address)};
    }
    check_access_slowly(cpu, address, length, access);
    return (FrameSpan){address, false, NULL};
}

ALWAYS_INLINE void write_span(Cpu *cpu, FrameSpan span, uint32_t offset, uint32_t value)
{
    if (span.is_in_host) {
        store_little(span.bytes + offset, SIZE_LONG, value);
    } else {
        write_virtual(cpu, span.address + offset, SIZE_LONG, value);
    }
}

ALWAYS_INLINE uint32_t read_span(Cpu *cpu, FrameSpan span, uint32_t offset)
{
    return span.is_in_host ? load_little(span.bytes + offset, SIZE_LONG)
                           : read_virtual(cpu, span.address + offset, SIZE_LONG);
}

/* Writes the registers in `mask` upward from `offset`. */
ALWAYS_INLINE void save_registers(Cpu *cpu, uint32_t mask, FrameSpan span, uint32_t offset)
{
    for (; mask != 0; mask &= mask - 1) {
        charge_references(cpu, 1);
        write_span(cpu, span, offset, cpu->r[lowest_register(mask)]);
        offset += SIZE_LONG;
    }
}

ALWAYS_INLINE void restore_registers(Cpu *cpu, uint32_t mask, FrameSpan span, uint32_t offset)
{
    for (; mask != 0; mask &= mask - 1) {
        charge_references(cpu, 1);
        cpu->r[lowest_register(mask)] = read_span(cpu, span, offset);
        offset += SIZE_LONG;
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
    const uint32_t end = is_calls ? cpu->r[SP] : top & ~3U;
    const FrameSpan span = check_span(cpu, frame, end - frame, ACCESS_WRITE);

    if (is_calls) {
        write_span(cpu, span, top - frame, arguments);
    }
    save_registers(cpu, mask, span, FRAME_REGISTERS * SIZE_LONG);
    const uint32_t status = top << FRAME_ALIGNMENT_SHIFT | (is_calls ? FRAME_MADE_BY_CALLS : 0) |
                            mask << FRAME_MASK_SHIFT | (cpu->psl & PSL_TRAP_ENABLES);
    write_span(cpu, span, FRAME_PC * SIZE_LONG, cpu->r[PC]);
    write_span(cpu, span, FRAME_FP * SIZE_LONG, cpu->r[FP]);
    write_span(cpu, span, FRAME_AP * SIZE_LONG, cpu->r[AP]);
    write_span(cpu, span, FRAME_STATUS * SIZE_LONG, status);
    write_span(cpu, span, FRAME_HANDLER * SIZE_LONG, 0);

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

/* RET does not refer to the condition handler, so its span starts at the status. */
static uint32_t past_status(uint32_t slot)
{
    return (slot - FRAME_STATUS) * SIZE_LONG;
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
    const FrameSpan span = check_span(cpu, status_address, end - status_address, ACCESS_READ);

    uint32_t top = end + (status >> FRAME_ALIGNMENT_SHIFT);
    if (status & FRAME_MADE_BY_CALLS) {
        top += SIZE_LONG + (read_virtual(cpu, top, SIZE_LONG) & 0xFF) * SIZE_LONG;
    }
    cpu->r[AP] = read_span(cpu, span, past_status(FRAME_AP));
    cpu->r[FP] = read_span(cpu, span, past_status(FRAME_FP));
    jump_to(cpu, read_span(cpu, span, past_status(FRAME_PC)));
    restore_registers(cpu, mask, span, past_status(FRAME_REGISTERS));
    cpu->r[SP] = top;
    replace_psl_bits(cpu, PSL_TRAP_ENABLES | PSL_T, status & (PSL_TRAP_ENABLES | PSL_T));
    cpu_set_conditions(cpu, status);
}

void execute_push_registers(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t mask = read_operand(cpu, &instruction->operands[0], SIZE_WORD) & ALL_BUT_PC;
    const uint32_t length = count_registers(mask) * SIZE_LONG;
    if (length != 0) {
        save_registers(cpu, mask, check_span(cpu, cpu->r[SP] - length, length, ACCESS_WRITE), 0);
        cpu->r[SP] -= length;
    }
}

void execute_pop_registers(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t mask = read_operand(cpu, &instruction->operands[0], SIZE_WORD) & ALL_BUT_PC;
    const uint32_t length = count_registers(mask) * SIZE_LONG;
    if (length != 0) {
        const FrameSpan span = check_span(cpu, cpu->r[SP], length, ACCESS_READ);
        change_register(cpu, SP, span.address + length);
        restore_registers(cpu, mask, span, 0);
    }
}
