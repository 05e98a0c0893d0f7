/*
 * Rules for subroutines and procedures. A procedure's entry mask hardly ever changes, so each rule
 * is unrolled for the mask that it sees now, and bails out if it meets another. Translated code
 * runs only with the PSW's trap enables clear, and leaves any frame that would set one.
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

/* A longword of the frame that has been probed. */
static Place slot(uint32_t number)
{
    return at(RAX, number * SIZE_LONG);
}

static void move_long(Translator *translator, Place target, Place source)
{
    if (target.kind == PLACE_MEMORY) {
        source = out_of_memory(translator, RDX, SIZE_LONG, source);
    }
    x86_move(translator->code, SIZE_LONG, target, source);
}

static void clear_all_codes(Translator *translator)
{
    store_result(translator, SIZE_LONG, immediate(1));
    clear_codes(translator, CODES_V | CODES_C);
}

/* Puts the procedure's address in RDI, and returns the entry mask to expect there. */
static bool find_procedure(Translator *translator, const Operand *procedure, uint32_t *mask)
{
    Code *code = translator->code;
    /* Where the target varies, the guess is the one that it had last. */
    const uint32_t guess =
        is_absolute(procedure) ? procedure->value : translator->block->last_exit - SIZE_WORD;
    if (procedure->addressing >= ADDRESSING_AUTOINCREMENT ||
        !peek(translator, guess, SIZE_WORD, mask) || (*mask & ~ENTRY_REGISTERS)) {
        return false;
    }
    Place entry;
    if (is_absolute(procedure)) {
        const Operand word = implied(ADDRESSING_DISPLACEMENT, REGISTER_ZERO, SIZE_WORD, guess);
        entry = emit_place(translator, &word, ACCESS_READ);
    } else {
        emit_address(translator, procedure);
        copy_to(translator, RDI, SIZE_LONG, host_register(RAX));
        entry = emit_probe(translator, SIZE_WORD, ACCESS_READ);
    }
    x86_alu(code, ALU_CMP, SIZE_LONG, copy_to(translator, RAX, SIZE_WORD, entry), immediate(*mask));
    bail_if(translator, IF_NOT_EQUAL);
    return true;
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
    const Place arguments = emit_value(translator, count, RSI);
    uint32_t mask;
    if (!find_procedure(translator, procedure, &mask)) {
        return false;
    }
    const Place sp = guest_register(SP);
    x86_test(code, SIZE_LONG, sp, SIZE_LONG - 1);
    bail_if(translator, IF_NOT_EQUAL);
    const uint32_t saved = count_registers(mask);
    const uint32_t length = (FRAME_REGISTERS + saved + 1) * SIZE_LONG;
    const Operand frame = implied(ADDRESSING_DISPLACEMENT, SP, length, 0 - length);
    emit_place(translator, &frame, ACCESS_WRITE);

    uint32_t next = FRAME_REGISTERS;
    for (uint32_t rest = mask; rest != 0; rest &= rest - 1) {
        move_long(translator, slot(next++), guest_register((uint32_t)__builtin_ctz(rest)));
    }
    move_long(translator, slot(next), arguments);
    move_long(translator, slot(FRAME_PC), immediate(translator->instruction->next_address));
    move_long(translator, slot(FRAME_FP), guest_register(FP));
    move_long(translator, slot(FRAME_AP), guest_register(AP));
    move_long(translator, slot(FRAME_STATUS),
              immediate(FRAME_MADE_BY_CALLS | mask << FRAME_MASK_SHIFT));
    move_long(translator, slot(FRAME_HANDLER), immediate(0));
    x86_alu(code, ALU_SUB, SIZE_LONG, sp, immediate(SIZE_LONG));
    move_long(translator, guest_register(AP), sp);
    x86_alu(code, ALU_SUB, SIZE_LONG, sp, immediate(length - SIZE_LONG));
    move_long(translator, guest_register(FP), sp);
    clear_all_codes(translator);

    const uint32_t cycles = saved * translator->cpu->reference_cycles;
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
    Code *code = translator->code;
    /* Calls end blocks, so the frame at the block's start is most likely the one that it leaves. */
    uint32_t status;
    if (!peek(translator, translator->cpu->r[FP] + FRAME_STATUS * SIZE_LONG, SIZE_LONG, &status) ||
        (status & ~(ENTRY_REGISTERS << FRAME_MASK_SHIFT)) != FRAME_MADE_BY_CALLS) {
        return false;
    }
    const uint32_t mask = status >> FRAME_MASK_SHIFT & ENTRY_REGISTERS;
    const uint32_t saved = count_registers(mask);
    const uint32_t length = (FRAME_REGISTERS + saved + 1) * SIZE_LONG;
    const Operand frame = implied(ADDRESSING_DISPLACEMENT, FP, length, 0);
    emit_place(translator, &frame, ACCESS_READ);
    x86_alu(code, ALU_CMP, SIZE_LONG, slot(FRAME_STATUS), immediate(status));
    bail_if(translator, IF_NOT_EQUAL);

    uint32_t next = FRAME_REGISTERS;
    for (uint32_t rest = mask; rest != 0; rest &= rest - 1) {
        move_long(translator, guest_register((uint32_t)__builtin_ctz(rest)), slot(next++));
    }
    copy_to(translator, RCX, SIZE_BYTE, slot(next));
    copy_to(translator, RSI, SIZE_LONG, guest_register(FP));
    x86_load_address(code, SIZE_LONG, RSI, indexed(RSI, RCX, SIZE_LONG, length));
    move_long(translator, guest_register(SP), host_register(RSI));
    move_long(translator, guest_register(AP), slot(FRAME_AP));
    move_long(translator, guest_register(FP), slot(FRAME_FP));
    copy_to(translator, RAX, SIZE_LONG, slot(FRAME_PC));
    clear_all_codes(translator);
    jump_to_rax(translator, saved * translator->cpu->reference_cycles);
    return true;
}

const Rule call_rules[OPCODE_COUNT] = {
    [OPCODE_BSBB] = {emit_jump_subroutine, 0, 0}, [OPCODE_BSBW] = {emit_jump_subroutine, 0, 0},
    [OPCODE_JSB] = {emit_jump_subroutine, 0, 0},  [OPCODE_RSB] = {emit_return_subroutine, 0, 0},
    [OPCODE_CALLS] = {emit_call, 0, 0},           [OPCODE_RET] = {emit_return, 0, 0},
};
