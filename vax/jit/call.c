/*
 * Rules for subroutines and procedures. A procedure's entry mask hardly ever changes, so each rule
 * uses the routine for the mask that it sees now, and bails out if it meets another.
 */
#include "vax/frame.h"
#include "vax/jit/translator.h"

static bool emit_jump_subroutine(Translator *translator, uint32_t variant)
{
    (void)variant;
    const Operand *target = operand_of(translator, 0);
    const bool is_constant = !is_in_memory(target) || is_absolute(target);
    if (!is_constant) {
        emit_address(translator, target);
        copy_to(translator, RSI, SIZE_LONG, host_register(RAX));
    }
    const Operand push = implied(ADDRESSING_AUTODECREMENT, SP, SIZE_LONG, 0);
    const Place top = emit_place(translator, &push, ACCESS_WRITE);
    commit(translator);
    x86_move(translator->code, SIZE_LONG, top, immediate(translator->instruction->next_address));
    if (is_constant) {
        jump_to_constant(translator, target->value, 0);
    } else {
        copy_to(translator, RAX, SIZE_LONG, host_register(RSI));
        jump_to_rax(translator, 0);
    }
    return true;
}

static bool emit_return_subroutine(Translator *translator, uint32_t variant)
{
    (void)variant;
    const Operand pop = implied(ADDRESSING_AUTOINCREMENT, SP, SIZE_LONG, 0);
    emit_value(translator, &pop, RAX);
    commit(translator);
    jump_to_rax(translator, 0);
    return true;
}

/* Reads guest memory as it is now, unseen. */
static bool peek(const Translator *translator, uint32_t address, uint32_t size, uint32_t *value)
{
    const Mmu *mmu = &translator->cpu->mmu;
    uint8_t bytes[SIZE_LONG];
    if (walk_read(mmu->memory, &mmu->map, address, bytes, size) != size) {
        return false;
    }
    *value = load_little(bytes, size);
    return true;
}

/* Puts the procedure's address in RDI, and returns the entry mask to expect there. */
static bool find_procedure(Translator *translator, const Operand *procedure, uint32_t *mask)
{
    /* Where the target varies, the guess is the one that it had last. */
    const uint32_t guess =
        is_absolute(procedure) ? procedure->value : translator->block->last_exit - SIZE_WORD;
    if (procedure->addressing >= ADDRESSING_AUTOINCREMENT ||
        !peek(translator, guess, SIZE_WORD, mask) || (*mask & ~ENTRY_REGISTERS)) {
        return false;
    }
    if (is_absolute(procedure)) {
        x86_load_constant(translator->code, RDI, guess);
    } else {
        emit_address(translator, procedure);
        copy_to(translator, RDI, SIZE_LONG, host_register(RAX));
    }
    return true;
}

static uint32_t cycles_for_registers(const Translator *translator, uint32_t mask)
{
    return count_registers(mask) * translator->cpu->reference_cycles;
}

static bool emit_call(Translator *translator, uint32_t variant)
{
    (void)variant;
    Code *code = translator->code;
    const Operand *count = operand_of(translator, 0);
    const Operand *procedure = operand_of(translator, 1);
    if (count->addressing >= ADDRESSING_AUTOINCREMENT) {
        return false;
    }
    copy_to(translator, RSI, SIZE_LONG, emit_place(translator, count, ACCESS_READ));
    uint32_t mask;
    if (!find_procedure(translator, procedure, &mask)) {
        return false;
    }
    x86_move(code, SIZE_LONG, CPU_FIELD(r[PC]), immediate(translator->instruction->next_address));
    x86_call(code, frame_builder(translator, mask));
    bail_if(translator, IF_NOT_EQUAL);
    const uint32_t cycles = cycles_for_registers(translator, mask);
    if (is_absolute(procedure)) {
        jump_to_constant(translator, procedure->value + SIZE_WORD, cycles);
    } else {
        x86_load_address(code, SIZE_LONG, RAX, at(RDI, SIZE_WORD));
        jump_to_rax(translator, cycles);
    }
    return true;
}

static bool emit_return(Translator *translator, uint32_t variant)
{
    (void)variant;
    /* Calls end blocks, so the frame at the block's start is most likely the one that it leaves. */
    uint32_t status;
    if (!peek(translator, translator->cpu->r[FP] + FRAME_STATUS * SIZE_LONG, SIZE_LONG, &status) ||
        (status & ~(ENTRY_REGISTERS << FRAME_MASK_SHIFT)) != FRAME_MADE_BY_CALLS) {
        return false;
    }
    const uint32_t mask = status >> FRAME_MASK_SHIFT & ENTRY_REGISTERS;
    return_through(translator, frame_remover(translator, mask),
                   cycles_for_registers(translator, mask));
    return true;
}

const Rule call_rules[OPCODE_COUNT] = {
    [OPCODE_BSBB] = {emit_jump_subroutine, 0, 0}, [OPCODE_BSBW] = {emit_jump_subroutine, 0, 0},
    [OPCODE_JSB] = {emit_jump_subroutine, 0, 0},  [OPCODE_RSB] = {emit_return_subroutine, 0, 0},
    [OPCODE_CALLS] = {emit_call, 0, 0},           [OPCODE_RET] = {emit_return, 0, 0},
};
