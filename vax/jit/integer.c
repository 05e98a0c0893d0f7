/* Rules for integer instructions on bytes, words and longwords. */
#include "vax/jit/translator.h"

/* BIC, which the host lacks: an AND with the complement. */
enum { CLEAR_BITS = ALU_AND };

static bool emit_move_zero_extended(Translator *translator, uint32_t variant)
{
    (void)variant;
    const Operand *source = operand_of(translator, 0);
    const Operand *target = operand_of(translator, 1);
    Place value = emit_place(translator, source, ACCESS_READ);
    if (value.kind == PLACE_MEMORY || source->size != target->size) {
        value = copy_to(translator, RSI, source->size, value);
    }
    emit_move(translator, target, value);
    return true;
}

static bool emit_clear(Translator *translator, uint32_t variant)
{
    (void)variant;
    emit_move(translator, operand_of(translator, 0), immediate(0));
    return true;
}

typedef enum Delivery { MOVE_ADDRESS, PUSH_ADDRESS, PUSH_VALUE } Delivery;

static bool emit_delivery(Translator *translator, uint32_t delivery)
{
    const Operand *source = operand_of(translator, 0);
    const Operand push = implied(ADDRESSING_AUTODECREMENT, SP, SIZE_LONG, 0);
    Place value = immediate(source->value);
    if (delivery == PUSH_VALUE) {
        value = emit_value(translator, source, RSI);
        if (source->addressing == ADDRESSING_REGISTER && source->base == SP) {
            value = copy_to(translator, RSI, SIZE_LONG, value);
        }
    } else if (!is_absolute(source)) {
        emit_address(translator, source);
        value = copy_to(translator, RSI, SIZE_LONG, host_register(RAX));
    }
    emit_move(translator, delivery == MOVE_ADDRESS ? operand_of(translator, 1) : &push, value);
    return true;
}

static bool emit_convert(Translator *translator, uint32_t variant)
{
    (void)variant;
    const Operand *source = operand_of(translator, 0);
    const Operand *target = operand_of(translator, 1);
    const Place value =
        signed_copy_to(translator, RSI, source->size, emit_place(translator, source, ACCESS_READ));
    emit_store(translator, target, value);
    if (target->size > source->size) {
        clear_codes(translator, CODES_V | CODES_C);
        return true;
    }
    x86_alu(translator->code, ALU_CMP, SIZE_LONG,
            signed_copy_to(translator, RDX, target->size, value), value);
    store_overflow_if(translator, IF_NOT_EQUAL);
    clear_codes(translator, CODES_C);
    return true;
}

/* Applies an operation once nothing can bail out, and sets the codes. `source` is not memory. */
static void operate(Translator *translator, Alu operation, uint32_t size, Place target,
                    Place source)
{
    Code *code = translator->code;
    commit(translator);
    if (operation == (Alu)CLEAR_BITS && source.kind == PLACE_IMMEDIATE) {
        source.value = ~source.value;
    } else if (operation == (Alu)CLEAR_BITS) {
        source = copy_to(translator, RSI, SIZE_LONG, source);
        x86_unary(code, UNARY_NOT, SIZE_LONG, source);
    } else if (operation == ALU_ADC || operation == ALU_SBB) {
        /* Adding 255 to the guest's C carries exactly when it is set. */
        x86_alu(code, ALU_ADD, SIZE_BYTE,
                copy_to(translator, RDX, SIZE_BYTE, CPU_FIELD(conditions.carry)), immediate(0xFF));
    }
    x86_alu(code, operation, size, target, source);
    if (operation == ALU_AND || operation == ALU_OR || operation == ALU_XOR) {
        clear_codes(translator, CODES_V);
    } else {
        store_overflow_if(translator, IF_OVERFLOW);
        store_host_carry(translator);
    }
    store_result(translator, size, target);
}

static void operate_in_place(Translator *translator, Alu operation, const Operand *target,
                             Place source)
{
    operate(translator, operation, target->size, emit_place(translator, target, ACCESS_WRITE),
            source);
}

/* Computes in RDI, which holds the left operand, and stores the result. */
static void operate_into(Translator *translator, Alu operation, const Operand *target, Place source)
{
    const Place place = emit_place(translator, target, ACCESS_WRITE);
    operate(translator, operation, target->size, host_register(RDI), source);
    x86_move(translator->code, target->size, place, host_register(RDI));
}

static bool emit_by_one(Translator *translator, uint32_t operation)
{
    operate_in_place(translator, operation, operand_of(translator, 0), immediate(1));
    return true;
}

static bool has_three_operands(const Translator *translator)
{
    return opcodes[translator->instruction->opcode].operands[2].access != OPERAND_NONE;
}

static bool emit_binary(Translator *translator, uint32_t operation)
{
    const Place source = emit_value(translator, operand_of(translator, 0), RSI);
    const Operand *second = operand_of(translator, 1);
    if (!has_three_operands(translator)) {
        operate_in_place(translator, operation, second, source);
        return true;
    }
    copy_to(translator, RDI, second->size, emit_place(translator, second, ACCESS_READ));
    operate_into(translator, operation, operand_of(translator, 2), source);
    return true;
}

/* MNEG subtracts from zero, and MCOM flips every bit. */
static bool emit_from_constant(Translator *translator, uint32_t operation)
{
    const Place source = emit_value(translator, operand_of(translator, 0), RSI);
    x86_load_constant(translator->code, RDI, operation == ALU_SUB ? 0 : UINT32_MAX);
    operate_into(translator, operation, operand_of(translator, 1), source);
    return true;
}

static bool emit_comparison(Translator *translator, uint32_t is_test)
{
    const Operand *first = operand_of(translator, 0);
    if (is_test) {
        emit_compare(translator, first->size, emit_place(translator, first, ACCESS_READ),
                     immediate(0));
        return true;
    }
    const Place value = emit_value(translator, first, RSI);
    emit_compare(translator, first->size, value,
                 emit_place(translator, operand_of(translator, 1), ACCESS_READ));
    return true;
}

static bool emit_test_bits(Translator *translator, uint32_t variant)
{
    (void)variant;
    const Operand *second = operand_of(translator, 1);
    const Place mask = emit_value(translator, operand_of(translator, 0), RSI);
    const Place bits =
        copy_to(translator, RDI, second->size, emit_place(translator, second, ACCESS_READ));
    commit(translator);
    x86_alu(translator->code, ALU_AND, SIZE_LONG, bits, mask);
    store_result(translator, second->size, bits);
    clear_codes(translator, CODES_V);
    return true;
}

/* Puts the second operand in RDI, and returns the place of the result. */
static Place load_second_and_locate(Translator *translator)
{
    const bool is_separate = has_three_operands(translator);
    const Place second =
        emit_place(translator, operand_of(translator, 1), is_separate ? ACCESS_READ : ACCESS_WRITE);
    copy_to(translator, RDI, SIZE_LONG, second);
    return is_separate ? emit_place(translator, operand_of(translator, 2), ACCESS_WRITE) : second;
}

static bool emit_multiply(Translator *translator, uint32_t variant)
{
    (void)variant;
    const Place source = emit_value(translator, operand_of(translator, 0), RSI);
    const Place target = load_second_and_locate(translator);
    commit(translator);
    x86_multiply(translator->code, SIZE_LONG, RDI, source);
    store_overflow_if(translator, IF_OVERFLOW);
    clear_codes(translator, CODES_C);
    x86_move(translator->code, SIZE_LONG, target, host_register(RDI));
    store_result(translator, SIZE_LONG, host_register(RDI));
    return true;
}

static bool emit_divide(Translator *translator, uint32_t variant)
{
    (void)variant;
    Code *code = translator->code;
    const Place divisor =
        copy_to(translator, RSI, SIZE_LONG, emit_value(translator, operand_of(translator, 0), RSI));
    /* Only 0 and -1 can fail. */
    x86_load_address(code, SIZE_LONG, RDX, at(RSI, 1));
    x86_alu(code, ALU_CMP, SIZE_LONG, host_register(RDX), immediate(1));
    bail_if(translator, IF_NOT_ABOVE);
    const Place target = load_second_and_locate(translator);
    commit(translator);
    x86_move(code, SIZE_QUAD, host_register(RCX), host_register(RAX));
    copy_to(translator, RAX, SIZE_LONG, host_register(RDI));
    x86_spread_sign(code, SIZE_LONG);
    x86_unary(code, UNARY_IDIV, SIZE_LONG, divisor);
    const Place quotient = copy_to(translator, RDI, SIZE_LONG, host_register(RAX));
    x86_move(code, SIZE_QUAD, host_register(RAX), host_register(RCX));
    x86_move(code, SIZE_LONG, target, quotient);
    store_quotient_codes(translator, quotient);
    return true;
}

/* Shifts RDI either way by the signed count in RSI, leaving counts beyond 32 to the interpreter. */
static void shift_by_variable(Translator *translator)
{
    Code *code = translator->code;
    const Place count = host_register(RCX);
    x86_load_address(code, SIZE_LONG, RCX, at(RSI, 32));
    x86_alu(code, ALU_CMP, SIZE_LONG, count, immediate(64));
    bail_if(translator, IF_ABOVE);
    x86_alu(code, ALU_SUB, SIZE_LONG, count, immediate(32));
    const uint32_t negative = x86_jump(code, IF_LESS);
    x86_shift(code, SHIFT_SHL, SIZE_QUAD, host_register(RDI), count);
    const uint32_t done = x86_jump(code, IF_ALWAYS);
    x86_aim(code, negative, x86_here(code));
    x86_unary(code, UNARY_NEG, SIZE_LONG, count);
    x86_shift(code, SHIFT_SAR, SIZE_QUAD, host_register(RDI), count);
    x86_aim(code, done, x86_here(code));
}

/* Shifts the sign-extended value in 64 bits: it overflows if the result is not sign-extended. */
static bool emit_shift(Translator *translator, uint32_t variant)
{
    (void)variant;
    Code *code = translator->code;
    const Place count = emit_place(translator, operand_of(translator, 0), ACCESS_READ);
    const bool is_constant = count.kind == PLACE_IMMEDIATE;
    const int64_t places = signed_value(count.value, SIZE_BYTE);
    if (!is_constant) {
        signed_copy_to(translator, RSI, SIZE_BYTE, count);
    }
    const Place value = signed_copy_to(
        translator, RDI, SIZE_LONG, emit_place(translator, operand_of(translator, 1), ACCESS_READ));
    if (is_constant) {
        const uint32_t magnitude = (uint32_t)(places < 0 ? -places : places);
        x86_shift(code, places < 0 ? SHIFT_SAR : SHIFT_SHL, SIZE_QUAD, value,
                  immediate(magnitude < 32 ? magnitude : 32));
    } else {
        shift_by_variable(translator);
    }
    emit_store(translator, operand_of(translator, 2), value);
    if (is_constant && places <= 0) {
        clear_codes(translator, CODES_V | CODES_C);
        return true;
    }
    if (codes_needed(translator, CODES_V)) {
        x86_alu(code, ALU_CMP, SIZE_QUAD, signed_copy_to(translator, RDX, SIZE_LONG, value), value);
    }
    store_overflow_if(translator, IF_NOT_EQUAL);
    clear_codes(translator, CODES_C);
    return true;
}

static bool emit_rotate(Translator *translator, uint32_t variant)
{
    (void)variant;
    Place count = emit_value(translator, operand_of(translator, 0), RSI);
    const Place value = copy_to(translator, RDI, SIZE_LONG,
                                emit_place(translator, operand_of(translator, 1), ACCESS_READ));
    if (count.kind != PLACE_IMMEDIATE) {
        count = copy_to(translator, RCX, SIZE_LONG, count);
    }
    x86_shift(translator->code, SHIFT_ROL, SIZE_LONG, value, count);
    emit_move(translator, operand_of(translator, 2), value);
    return true;
}

static bool emit_nothing(Translator *translator, uint32_t variant)
{
    (void)variant;
    translator->compared_at = 0;
    return true;
}

// clang-format off
#define EACH_SIZE(name, suffix, ...) \
    [OPCODE_##name##B##suffix] = {__VA_ARGS__}, \
    [OPCODE_##name##W##suffix] = {__VA_ARGS__}, \
    [OPCODE_##name##L##suffix] = {__VA_ARGS__}
#define BINARY(name, operation, codes) \
    EACH_SIZE(name, 2, emit_binary, operation, codes), \
    EACH_SIZE(name, 3, emit_binary, operation, codes)
// clang-format on

const Rule integer_rules[OPCODE_COUNT] = {
    BINARY(ADD, ALU_ADD, CODES_ALL),
    BINARY(SUB, ALU_SUB, CODES_ALL),
    BINARY(BIS, ALU_OR, CODES_NZV),
    BINARY(BIC, CLEAR_BITS, CODES_NZV),
    BINARY(XOR, ALU_XOR, CODES_NZV),
    EACH_SIZE(INC, , emit_by_one, ALU_ADD, CODES_ALL),
    EACH_SIZE(DEC, , emit_by_one, ALU_SUB, CODES_ALL),
    EACH_SIZE(MNEG, , emit_from_constant, ALU_SUB, CODES_ALL),
    EACH_SIZE(MCOM, , emit_from_constant, ALU_XOR, CODES_NZV),
    EACH_SIZE(MOV, , emit_move_zero_extended, 0, CODES_NZV),
    EACH_SIZE(CLR, , emit_clear, 0, CODES_NZV),
    EACH_SIZE(CMP, , emit_comparison, false, CODES_ALL),
    EACH_SIZE(TST, , emit_comparison, true, CODES_ALL),
    EACH_SIZE(BIT, , emit_test_bits, 0, CODES_NZV),
    EACH_SIZE(MOVA, , emit_delivery, MOVE_ADDRESS, CODES_NZV),
    EACH_SIZE(PUSHA, , emit_delivery, PUSH_ADDRESS, 0),
    [OPCODE_MOVAQ] = {emit_delivery, MOVE_ADDRESS, CODES_NZV},
    [OPCODE_MOVAO] = {emit_delivery, MOVE_ADDRESS, CODES_NZV},
    [OPCODE_PUSHAQ] = {emit_delivery, PUSH_ADDRESS, 0},
    [OPCODE_PUSHL] = {emit_delivery, PUSH_VALUE, 0},
    [OPCODE_MOVZBW] = {emit_move_zero_extended, 0, CODES_NZV},
    [OPCODE_MOVZBL] = {emit_move_zero_extended, 0, CODES_NZV},
    [OPCODE_MOVZWL] = {emit_move_zero_extended, 0, CODES_NZV},
    [OPCODE_CVTBW] = {emit_convert, 0, CODES_ALL},
    [OPCODE_CVTBL] = {emit_convert, 0, CODES_ALL},
    [OPCODE_CVTWB] = {emit_convert, 0, CODES_ALL},
    [OPCODE_CVTWL] = {emit_convert, 0, CODES_ALL},
    [OPCODE_CVTLB] = {emit_convert, 0, CODES_ALL},
    [OPCODE_CVTLW] = {emit_convert, 0, CODES_ALL},
    [OPCODE_ADWC] = {emit_binary, ALU_ADC, 0},
    [OPCODE_SBWC] = {emit_binary, ALU_SBB, 0},
    [OPCODE_MULL2] = {emit_multiply, 0, CODES_ALL},
    [OPCODE_MULL3] = {emit_multiply, 0, CODES_ALL},
    [OPCODE_DIVL2] = {emit_divide, 0, 0},
    [OPCODE_DIVL3] = {emit_divide, 0, 0},
    [OPCODE_ASHL] = {emit_shift, 0, 0},
    [OPCODE_ROTL] = {emit_rotate, 0, CODES_NZV},
    [OPCODE_NOP] = {emit_nothing, 0, 0},
};
