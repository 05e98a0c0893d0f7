/* Rules for integer instructions on quadwords. */
#include "vax/jit/lower.h"

static IrValue evaluate_quadword(Lowering *lowering, const Operand *operand)
{
    Ir *ir = lowering->ir;
    IrValue longwords[2];
    evaluate_longwords(lowering, operand, longwords);
    return ir_binary(ir, IR_OR, SIZE_QUAD, ir_with(ir, IR_SHIFT_LEFT, SIZE_QUAD, longwords[1], 32),
                     longwords[0]);
}

static IrValue evaluate_signed(Lowering *lowering, const Operand *operand)
{
    return ir_sign_extend(lowering->ir, SIZE_LONG, SIZE_QUAD, evaluate(lowering, operand));
}

static LazyCodes codes_of_quadword(Lowering *lowering, const IrValue longwords[2])
{
    const IrValue low_bit = ir_select(lowering->ir, against(lowering, longwords[0], IR_EQUAL, 0),
                                      constant(lowering, 0), constant(lowering, 1));
    return (LazyCodes){CODES_QUADWORD, SIZE_LONG, longwords[0], longwords[1],
                       combine(lowering, IR_OR, longwords[1], low_bit)};
}

/* MOVQ, or CLRQ if there is no source. */
static void move(Lowering *lowering, uint32_t has_source)
{
    const Operand *operands = lowering->now.operands;
    const IrValue zero = constant(lowering, 0);
    IrValue longwords[2] = {zero, zero};
    if (has_source) {
        evaluate_longwords(lowering, &operands[0], longwords);
    }
    set_nzv(lowering, codes_of_quadword(lowering, longwords));
    deliver_longwords(lowering, find_destination(lowering, &operands[has_source]), longwords);
}

/* Stores a result that has not overflowed. */
static void deliver_quadword(Lowering *lowering, const Operand *target, IrValue value)
{
    Ir *ir = lowering->ir;
    const IrValue low = ir_zero_extend(ir, SIZE_LONG, value);
    const IrValue high =
        ir_zero_extend(ir, SIZE_LONG, ir_with(ir, IR_SHIFT_RIGHT, SIZE_QUAD, value, 32));
    const IrValue longwords[2] = {low, high};
    set_codes(lowering, codes_of_quadword(lowering, longwords));
    deliver_longwords(lowering, find_destination(lowering, target), longwords);
}

static void shift(Lowering *lowering, uint32_t size)
{
    Ir *ir = lowering->ir;
    const Operand *operands = lowering->now.operands;
    const IrValue count =
        ir_sign_extend(ir, SIZE_BYTE, SIZE_LONG, evaluate(lowering, &operands[0]));
    const IrValue value = evaluate_quadword(lowering, &operands[1]);
    bail_if(lowering, against(lowering, with(lowering, IR_ADD, count, 63), IR_ABOVE, 126));
    const IrTest is_right = against(lowering, count, IR_LESS, 0);
    const IrValue left = ir_binary(ir, IR_SHIFT_LEFT, size, value, count);
    const IrValue right = ir_binary(ir, IR_SHIFT_SIGNED, size, value,
                                    combine(lowering, IR_SUBTRACT, constant(lowering, 0), count));
    const IrValue restored =
        ir_select(ir, is_right, value, ir_binary(ir, IR_SHIFT_SIGNED, size, left, count));
    if (restored != value) {
        bail_if(lowering, (IrTest){IR_NOT_EQUAL, size, restored, value});
    }
    deliver_quadword(lowering, &operands[2], ir_select(ir, is_right, right, left));
}

static void multiply(Lowering *lowering, uint32_t size)
{
    Ir *ir = lowering->ir;
    const Operand *operands = lowering->now.operands;
    const IrValue multiplier = evaluate_signed(lowering, &operands[0]);
    const IrValue product =
        ir_binary(ir, IR_MULTIPLY, size, evaluate_signed(lowering, &operands[1]), multiplier);
    deliver_quadword(lowering, &operands[3],
                     ir_binary(ir, IR_ADD, size, product, evaluate_signed(lowering, &operands[2])));
}

static void divide(Lowering *lowering, uint32_t size)
{
    Ir *ir = lowering->ir;
    const Operand *operands = lowering->now.operands;
    const IrValue divisor = evaluate_signed(lowering, &operands[0]);
    const IrValue dividend = evaluate_quadword(lowering, &operands[1]);
    Destination quotient_place = find_destination(lowering, &operands[2]);
    Destination remainder_place = find_destination(lowering, &operands[3]);
    reserve(lowering, &quotient_place, SIZE_LONG, ACCESS_WRITE);
    reserve(lowering, &remainder_place, SIZE_LONG, ACCESS_WRITE);
    bail_if(lowering, against(lowering, with(lowering, IR_ADD, divisor, 1), IR_NOT_ABOVE, 1));
    const IrValue exact = ir_binary(ir, IR_DIVIDE, size, dividend, divisor);
    const IrValue quotient = ir_zero_extend(ir, SIZE_LONG, exact);
    bail_if(lowering,
            (IrTest){IR_NOT_EQUAL, size, ir_sign_extend(ir, SIZE_LONG, size, quotient), exact});
    const IrValue remainder =
        combine(lowering, IR_SUBTRACT, dividend, combine(lowering, IR_MULTIPLY, quotient, divisor));
    set_codes(lowering, codes_of_value(SIZE_LONG, quotient));
    deliver_value(lowering, quotient_place, SIZE_LONG, quotient);
    store_to(lowering, &remainder_place, SIZE_LONG, 0, remainder);
}

const Rule quadword_rules[OPCODE_COUNT] = {
    [OPCODE_MOVQ] = {move, true},        [OPCODE_CLRQ] = {move, false},
    [OPCODE_ASHQ] = {shift, SIZE_QUAD},  [OPCODE_EMUL] = {multiply, SIZE_QUAD},
    [OPCODE_EDIV] = {divide, SIZE_QUAD},
};
