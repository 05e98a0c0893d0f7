/* Rules for integer instructions on quadwords, each of which fits one host register. */
#include "vax/jit/translator.h"

/* Destroys RDX as well as what any operand does. */
static Place load_quad(Translator *translator, const Operand *operand, HostRegister scratch)
{
    Code *code = translator->code;
    const Place place = emit_place(translator, operand, ACCESS_READ);
    if (is_in_memory(operand)) {
        x86_move(code, SIZE_QUAD, host_register(scratch), place);
        return host_register(scratch);
    }
    const Place value = copy_to(translator, scratch, SIZE_LONG, place);
    if (operand->addressing == ADDRESSING_REGISTER) {
        const Place high = copy_to(translator, RDX, SIZE_LONG, guest_register(operand->base + 1U));
        x86_shift(code, SHIFT_SHL, SIZE_QUAD, high, immediate(32));
        x86_alu(code, ALU_OR, SIZE_QUAD, value, high);
    }
    return value;
}

/* Commits, stores RDI, and sets N and Z. */
static void store_quad(Translator *translator, const Operand *operand)
{
    Code *code = translator->code;
    const Place value = host_register(RDI);
    const Place place = emit_place(translator, operand, ACCESS_WRITE);
    commit(translator);
    x86_move(code, is_in_memory(operand) ? SIZE_QUAD : SIZE_LONG, place, value);
    const Place high = host_register(RCX);
    x86_move(code, SIZE_QUAD, high, value);
    x86_shift(code, SHIFT_SHR, SIZE_QUAD, high, immediate(32));
    if (!is_in_memory(operand)) {
        x86_move(code, SIZE_LONG, guest_register(operand->base + 1U), high);
    }
    if (codes_needed(translator, CODES_NZ)) {
        /* The high half gives the sign; a low bit stands for any bit of the low half. */
        x86_alu(code, ALU_CMP, SIZE_LONG, value, immediate(0));
        x86_set(code, IF_NOT_EQUAL, host_register(RDX));
        x86_alu(code, ALU_OR, SIZE_BYTE, high, host_register(RDX));
        store_result(translator, SIZE_LONG, high);
    }
}

static bool emit_move_quad(Translator *translator, uint32_t has_source)
{
    if (has_source) {
        load_quad(translator, operand_of(translator, 0), RDI);
    } else {
        x86_load_constant(translator->code, RDI, 0);
    }
    store_quad(translator, operand_of(translator, has_source));
    clear_codes(translator, CODES_V);
    return true;
}

static Place load_signed(Translator *translator, uint32_t number, HostRegister scratch)
{
    return signed_copy_to(translator, scratch, SIZE_LONG,
                          emit_place(translator, operand_of(translator, number), ACCESS_READ));
}

static bool emit_extended_multiply(Translator *translator, uint32_t variant)
{
    (void)variant;
    const Place product = load_signed(translator, 0, RDI);
    x86_multiply(translator->code, SIZE_QUAD, RDI, load_signed(translator, 1, RSI));
    x86_alu(translator->code, ALU_ADD, SIZE_QUAD, product, load_signed(translator, 2, RSI));
    store_quad(translator, operand_of(translator, 3));
    clear_codes(translator, CODES_V | CODES_C);
    return true;
}

/* Only the usual case: a positive divisor, results in registers, and no overflow. */
static bool emit_extended_divide(Translator *translator, uint32_t variant)
{
    (void)variant;
    Code *code = translator->code;
    const Operand *quotient = operand_of(translator, 2);
    const Operand *remainder = operand_of(translator, 3);
    if (is_in_memory(quotient) || is_in_memory(remainder)) {
        return false;
    }
    const Place divisor = load_signed(translator, 0, RSI);
    x86_alu(code, ALU_CMP, SIZE_LONG, divisor, immediate(0));
    bail_if(translator, IF_NOT_GREATER);
    x86_move(code, SIZE_QUAD, host_register(RAX),
             load_quad(translator, operand_of(translator, 1), RDI));
    x86_spread_sign(code, SIZE_QUAD);
    x86_unary(code, UNARY_IDIV, SIZE_QUAD, divisor);
    x86_alu(code, ALU_CMP, SIZE_QUAD,
            signed_copy_to(translator, RCX, SIZE_LONG, host_register(RAX)), host_register(RAX));
    bail_if(translator, IF_NOT_EQUAL);
    commit(translator);
    x86_move(code, SIZE_LONG, guest_register(quotient->base), host_register(RAX));
    x86_move(code, SIZE_LONG, guest_register(remainder->base), host_register(RDX));
    store_quotient_codes(translator, host_register(RAX));
    return true;
}

/* Only by a constant. A left shift overflows unless shifting back restores the value. */
static bool emit_shift_quad(Translator *translator, uint32_t variant)
{
    (void)variant;
    Code *code = translator->code;
    const Operand *count = operand_of(translator, 0);
    const int64_t places = signed_value(count->value, SIZE_BYTE);
    if (count->addressing != ADDRESSING_CONSTANT || places < -63 || places > 63) {
        return false;
    }
    const Place magnitude = immediate((uint32_t)(places < 0 ? -places : places));
    const Place original = load_quad(translator, operand_of(translator, 1), RSI);
    const Place value = host_register(RDI);
    x86_move(code, SIZE_QUAD, value, original);
    x86_shift(code, places < 0 ? SHIFT_SAR : SHIFT_SHL, SIZE_QUAD, value, magnitude);
    store_quad(translator, operand_of(translator, 2));
    if (places < 0) {
        clear_codes(translator, CODES_V | CODES_C);
        return true;
    }
    x86_shift(code, SHIFT_SAR, SIZE_QUAD, value, magnitude);
    x86_alu(code, ALU_CMP, SIZE_QUAD, value, original);
    store_overflow_if(translator, IF_NOT_EQUAL);
    clear_codes(translator, CODES_C);
    return true;
}

const Rule quadword_rules[OPCODE_COUNT] = {
    [OPCODE_MOVQ] = {emit_move_quad, true, CODES_NZV},
    [OPCODE_CLRQ] = {emit_move_quad, false, CODES_NZV},
    [OPCODE_EMUL] = {emit_extended_multiply, 0, CODES_ALL},
    [OPCODE_EDIV] = {emit_extended_divide, 0, 0},
    [OPCODE_ASHQ] = {emit_shift_quad, 0, 0},
};
