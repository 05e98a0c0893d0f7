/* Rules for reading and setting the IPL, which kernels do around every critical section. */
#include "vax/jit/translator.h"

/* Bails out unless in kernel mode. False if the operand names any other register. */
static bool is_ipl_in_kernel(Translator *translator, const Operand *number)
{
    if (number->addressing != ADDRESSING_CONSTANT || number->value != IPR_IPL) {
        return false;
    }
    x86_test(translator->code, SIZE_LONG, CPU_FIELD(psl), PSL_CURRENT);
    bail_if(translator, IF_NOT_EQUAL);
    return true;
}

static bool emit_set_ipl(Translator *translator, uint32_t variant)
{
    (void)variant;
    Code *code = translator->code;
    if (!is_ipl_in_kernel(translator, operand_of(translator, 1))) {
        return false;
    }
    const Place value = emit_value(translator, operand_of(translator, 0), RSI);
    const Place level = copy_to(translator, RCX, SIZE_LONG, value);
    x86_alu(code, ALU_AND, SIZE_LONG, level, immediate(PSL_IPL >> PSL_IPL_SHIFT));
    /* A level that lets an interrupt in is the interpreter's business. */
    const Place waiting = copy_to(translator, RAX, SIZE_LONG, CPU_FIELD(requests));
    x86_alu(code, ALU_OR, SIZE_LONG, waiting, CPU_FIELD(sisr));
    x86_shift(code, SHIFT_SHR, SIZE_LONG, waiting, level);
    x86_alu(code, ALU_CMP, SIZE_LONG, waiting, immediate(1));
    bail_if(translator, IF_ABOVE);
    commit(translator);
    x86_shift(code, SHIFT_SHL, SIZE_LONG, level, immediate(PSL_IPL_SHIFT));
    x86_alu(code, ALU_AND, SIZE_LONG, CPU_FIELD(psl), immediate(~PSL_IPL));
    x86_alu(code, ALU_OR, SIZE_LONG, CPU_FIELD(psl), level);
    store_result(translator, SIZE_LONG, value);
    clear_codes(translator, CODES_V);
    return true;
}

static bool emit_get_ipl(Translator *translator, uint32_t variant)
{
    (void)variant;
    if (!is_ipl_in_kernel(translator, operand_of(translator, 0))) {
        return false;
    }
    const Place level = copy_to(translator, RSI, SIZE_LONG, CPU_FIELD(psl));
    x86_alu(translator->code, ALU_AND, SIZE_LONG, level, immediate(PSL_IPL));
    x86_shift(translator->code, SHIFT_SHR, SIZE_LONG, level, immediate(PSL_IPL_SHIFT));
    emit_move(translator, operand_of(translator, 1), level);
    return true;
}

const Rule privileged_rules[OPCODE_COUNT] = {
    [OPCODE_MTPR] = {emit_set_ipl, 0, 0},
    [OPCODE_MFPR] = {emit_get_ipl, 0, 0},
};
