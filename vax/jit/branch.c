/* Rules for branches, loops and CASE. */
#include "vax/jit/translator.h"

/* Makes the host's flags answer `condition`, from the stored codes; returns how to ask them. */
static HostCondition recall_codes(Translator *translator, HostCondition condition)
{
    Code *code = translator->code;
    switch (condition) {
    case IF_EQUAL:
    case IF_NOT_EQUAL:
        x86_alu(code, ALU_CMP, SIZE_LONG, CPU_FIELD(conditions.result), immediate(0));
        return condition;
    case IF_OVERFLOW:
    case IF_NO_OVERFLOW:
        x86_alu(code, ALU_CMP, SIZE_BYTE, CPU_FIELD(conditions.overflow), immediate(0));
        return condition == IF_OVERFLOW ? IF_NOT_EQUAL : IF_EQUAL;
    case IF_BELOW:
    case IF_NOT_BELOW:
        x86_alu(code, ALU_CMP, SIZE_BYTE, CPU_FIELD(conditions.carry), immediate(0));
        return condition == IF_BELOW ? IF_NOT_EQUAL : IF_EQUAL;
    case IF_ABOVE:
    case IF_NOT_ABOVE:
        /* Comparing with 1 borrows exactly when Z is set, and that is added to C. */
        copy_to(translator, RDX, SIZE_BYTE, CPU_FIELD(conditions.carry));
        x86_alu(code, ALU_CMP, SIZE_LONG, CPU_FIELD(conditions.result), immediate(1));
        x86_alu(code, ALU_ADC, SIZE_LONG, host_register(RDX), immediate(0));
        return condition == IF_ABOVE ? IF_EQUAL : IF_NOT_EQUAL;
    default:
        x86_alu(code, ALU_CMP, SIZE_QUAD, CPU_FIELD(conditions.result), immediate(0));
        return condition;
    }
}

static bool emit_conditional(Translator *translator, uint32_t condition)
{
    const bool is_fresh = translator->compared_at == translator->code->length;
    take_branch_if(translator, is_fresh ? condition : recall_codes(translator, condition));
    return true;
}

static bool emit_jump(Translator *translator, uint32_t variant)
{
    (void)variant;
    const Operand *target = operand_of(translator, 0);
    if (!is_in_memory(target) || is_absolute(target)) {
        jump_to_constant(translator, target->value, 0);
        return true;
    }
    emit_address(translator, target);
    commit(translator);
    jump_to_rax(translator, 0);
    return true;
}

static bool emit_branch_on_low_bit(Translator *translator, uint32_t condition)
{
    Place value = emit_place(translator, operand_of(translator, 0), ACCESS_READ);
    if (value.kind == PLACE_IMMEDIATE) {
        value = copy_to(translator, RSI, SIZE_LONG, value);
    }
    commit(translator);
    x86_test(translator->code, SIZE_LONG, value, 1);
    take_branch_if(translator, condition);
    return true;
}

/* Adds a constant to a loop's index, keeping C, and branches on how it compares with the limit. */
static void emit_loop(Translator *translator, const Operand *index, uint32_t step, Place limit,
                      HostCondition condition)
{
    Code *code = translator->code;
    const Place place = emit_place(translator, index, ACCESS_WRITE);
    commit(translator);
    x86_alu(code, ALU_ADD, index->size, place, immediate(step));
    store_overflow_if(translator, IF_OVERFLOW);
    store_result(translator, index->size, place);
    x86_alu(code, ALU_CMP, index->size, place, limit);
    take_branch_if(translator, condition);
}

/* The limit is copied, since it may be the index's own register. */
static Place load_limit(Translator *translator)
{
    const Operand *operand = operand_of(translator, 0);
    const Place limit = emit_place(translator, operand, ACCESS_READ);
    return limit.kind == PLACE_IMMEDIATE ? limit : copy_to(translator, RSI, operand->size, limit);
}

static bool emit_count_up(Translator *translator, uint32_t condition)
{
    emit_loop(translator, operand_of(translator, 1), 1, load_limit(translator), condition);
    return true;
}

static bool emit_count_down(Translator *translator, uint32_t condition)
{
    emit_loop(translator, operand_of(translator, 0), UINT32_MAX, immediate(0), condition);
    return true;
}

static bool emit_step_by_constant(Translator *translator, uint32_t variant)
{
    (void)variant;
    const Operand *step = operand_of(translator, 1);
    if (step->addressing != ADDRESSING_CONSTANT) {
        return false;
    }
    emit_loop(translator, operand_of(translator, 2), step->value, load_limit(translator),
              step->value & sign_bit(step->size) ? IF_NOT_LESS : IF_NOT_GREATER);
    return true;
}

static bool emit_case(Translator *translator, uint32_t variant)
{
    (void)variant;
    Code *code = translator->code;
    const Operand *selector = operand_of(translator, 0);
    const Operand *base = operand_of(translator, 1);
    const Operand *limit = operand_of(translator, 2);
    if (base->addressing != ADDRESSING_CONSTANT || limit->addressing != ADDRESSING_CONSTANT ||
        selector->addressing >= ADDRESSING_AUTOINCREMENT) {
        return false;
    }
    const uint32_t size = selector->size;
    const uint32_t table = translator->instruction->next_address;
    const Place entry =
        copy_to(translator, RSI, size, emit_place(translator, selector, ACCESS_READ));
    x86_alu(code, ALU_SUB, size, entry, immediate(base->value));
    x86_alu(code, ALU_CMP, size, entry, immediate(limit->value));
    const uint32_t beyond = x86_jump(code, IF_ABOVE);

    x86_load_address(code, SIZE_LONG, RAX, indexed(RSI, RSI, 1, table));
    signed_copy_to(translator, RAX, SIZE_WORD, emit_probe(translator, SIZE_WORD, ACCESS_READ));
    x86_load_address(code, SIZE_LONG, RAX, at(RAX, table));
    const uint32_t known_clear = translator->clear_codes;
    emit_compare(translator, size, entry, immediate(limit->value));
    jump_to_rax(translator, 0);

    x86_aim(code, beyond, x86_here(code));
    translator->clear_codes = known_clear;
    emit_compare(translator, size, entry, immediate(limit->value));
    jump_to_constant(translator, table + (limit->value + 1) * SIZE_WORD, 0);
    return true;
}

const Rule branch_rules[OPCODE_COUNT] = {
    [OPCODE_BNEQ] = {emit_conditional, IF_NOT_EQUAL, 0},
    [OPCODE_BEQL] = {emit_conditional, IF_EQUAL, 0},
    [OPCODE_BGTR] = {emit_conditional, IF_GREATER, 0},
    [OPCODE_BLEQ] = {emit_conditional, IF_NOT_GREATER, 0},
    [OPCODE_BGEQ] = {emit_conditional, IF_NOT_LESS, 0},
    [OPCODE_BLSS] = {emit_conditional, IF_LESS, 0},
    [OPCODE_BGTRU] = {emit_conditional, IF_ABOVE, 0},
    [OPCODE_BLEQU] = {emit_conditional, IF_NOT_ABOVE, 0},
    [OPCODE_BVC] = {emit_conditional, IF_NO_OVERFLOW, 0},
    [OPCODE_BVS] = {emit_conditional, IF_OVERFLOW, 0},
    [OPCODE_BCC] = {emit_conditional, IF_NOT_BELOW, 0},
    [OPCODE_BCS] = {emit_conditional, IF_BELOW, 0},
    [OPCODE_BRB] = {emit_jump, 0, 0},
    [OPCODE_BRW] = {emit_jump, 0, 0},
    [OPCODE_JMP] = {emit_jump, 0, 0},
    [OPCODE_BLBS] = {emit_branch_on_low_bit, IF_NOT_EQUAL, 0},
    [OPCODE_BLBC] = {emit_branch_on_low_bit, IF_EQUAL, 0},
    [OPCODE_AOBLSS] = {emit_count_up, IF_LESS, CODES_NZV},
    [OPCODE_AOBLEQ] = {emit_count_up, IF_NOT_GREATER, CODES_NZV},
    [OPCODE_SOBGEQ] = {emit_count_down, IF_NOT_LESS, CODES_NZV},
    [OPCODE_SOBGTR] = {emit_count_down, IF_GREATER, CODES_NZV},
    [OPCODE_ACBB] = {emit_step_by_constant, 0, 0},
    [OPCODE_ACBW] = {emit_step_by_constant, 0, 0},
    [OPCODE_ACBL] = {emit_step_by_constant, 0, 0},
    [OPCODE_CASEB] = {emit_case, 0, 0},
    [OPCODE_CASEW] = {emit_case, 0, 0},
    [OPCODE_CASEL] = {emit_case, 0, 0},
};
