/* Rules for integer arithmetic, logic and moves. */
#include "vax/jit/lower.h"

typedef enum Arithmetic { PLUS, MINUS, TIMES, OVER, SET_BITS, CLEAR_BITS, FLIP_BITS } Arithmetic;

/* Dividing by a constant is multiplying by a fraction that is rounded up, and then towards zero. */
static IrValue divide_by_constant(Lowering *lowering, IrValue dividend, int64_t divisor)
{
    Ir *ir = lowering->ir;
    const uint64_t magnitude = (uint64_t)(divisor < 0 ? -divisor : divisor);
    const uint32_t places = 31 + 64 - (uint32_t)__builtin_clzll(magnitude - 1);
    const IrValue product =
        ir_with(ir, IR_MULTIPLY, SIZE_QUAD, ir_sign_extend(ir, SIZE_LONG, SIZE_QUAD, dividend),
                (UINT64_C(1) << places) / magnitude + 1);
    const IrValue floor = ir_with(ir, IR_SHIFT_SIGNED, SIZE_QUAD, product, places);
    const IrValue sign = with(lowering, IR_SHIFT_SIGNED, dividend, 31);
    return divisor < 0 ? combine(lowering, IR_SUBTRACT, sign, floor)
                       : combine(lowering, IR_SUBTRACT, floor, sign);
}

/* Only the divisors 0 and -1 can fail. */
static IrValue divide(Lowering *lowering, uint32_t size, IrValue divisor, IrValue dividend)
{
    Ir *ir = lowering->ir;
    divisor = ir_sign_extend(ir, size, SIZE_LONG, divisor);
    dividend = ir_sign_extend(ir, size, SIZE_LONG, dividend);
    bail_if(lowering, against(lowering, with(lowering, IR_ADD, divisor, 1), IR_NOT_ABOVE, 1));
    const int64_t number = signed_value((uint32_t)ir_number(ir, divisor), SIZE_LONG);
    if (ir_is_constant(ir, divisor) && (number > 1 || number < -1)) {
        return divide_by_constant(lowering, dividend, number);
    }
    return combine(lowering, IR_DIVIDE, dividend, divisor);
}

/* Computes the result and sets the codes. */
static IrValue calculate(Lowering *lowering, Arithmetic arithmetic, uint32_t size, IrValue source,
                         IrValue target)
{
    IrValue result;
    switch (arithmetic) {
    case PLUS:
        result = combine(lowering, IR_ADD, target, source);
        set_codes(lowering, (LazyCodes){CODES_SUM, size, result, source, result});
        return result;
    case MINUS:
        result = combine(lowering, IR_SUBTRACT, target, source);
        set_codes(lowering, (LazyCodes){CODES_DIFFERENCE, size, result, source, result});
        return result;
    case TIMES:
        result = combine(lowering, IR_MULTIPLY, target, source);
        set_codes(lowering, (LazyCodes){CODES_PRODUCT, size, target, source, result});
        return result;
    case OVER:
        result = divide(lowering, size, source, target);
        set_codes(lowering, codes_of_value(size, result));
        return result;
    case CLEAR_BITS:
        result = combine(lowering, IR_AND, target, with(lowering, IR_XOR, source, UINT32_MAX));
        break;
    default:
        result = combine(lowering, arithmetic == SET_BITS ? IR_OR : IR_XOR, target, source);
    }
    set_nzv(lowering, codes_of_value(size, result));
    return result;
}

static void update(Lowering *lowering, Arithmetic arithmetic, IrValue source, const Operand *target)
{
    Destination place = find_destination(lowering, target);
    reserve(lowering, &place, target->size, ACCESS_WRITE);
    const IrValue old = load_from(lowering, &place, target->size, 0);
    deliver_value(lowering, place, target->size,
                  calculate(lowering, arithmetic, target->size, source, old));
}

static void by_one(Lowering *lowering, uint32_t arithmetic)
{
    update(lowering, arithmetic, constant(lowering, 1), &lowering->now.operands[0]);
}

static void two_operands(Lowering *lowering, uint32_t arithmetic)
{
    const Operand *operands = lowering->now.operands;
    update(lowering, arithmetic, evaluate(lowering, &operands[0]), &operands[1]);
}

/* The destination is probed first, so that the result can be computed where it is to go. */
static Destination reserved_destination(Lowering *lowering, const Operand *operand)
{
    Destination place = find_destination(lowering, operand);
    reserve(lowering, &place, operand->size, ACCESS_WRITE);
    return place;
}

static void three_operands(Lowering *lowering, uint32_t arithmetic)
{
    const Operand *operands = lowering->now.operands;
    const IrValue source = evaluate(lowering, &operands[0]);
    const IrValue target = evaluate(lowering, &operands[1]);
    const Destination place = reserved_destination(lowering, &operands[2]);
    deliver_value(lowering, place, operands[2].size,
                  calculate(lowering, arithmetic, operands[2].size, source, target));
}

/* MNEG subtracts from zero, and MCOM flips the bits of all ones. */
static void from_constant(Lowering *lowering, uint32_t arithmetic)
{
    const Operand *operands = lowering->now.operands;
    const IrValue source = evaluate(lowering, &operands[0]);
    const Destination place = reserved_destination(lowering, &operands[1]);
    const IrValue target = constant(lowering, arithmetic == MINUS ? 0 : UINT32_MAX);
    deliver_value(lowering, place, operands[1].size,
                  calculate(lowering, arithmetic, operands[1].size, source, target));
}

/* The first operand, widened with zeros, or its address; to the second, or onto the stack. */
static void move(Lowering *lowering, uint32_t is_push)
{
    const Operand *operands = lowering->now.operands;
    const uint32_t size = is_push ? SIZE_LONG : operands[1].size;
    IrValue value;
    if (opcodes[lowering->now.instruction->opcode].operands[0].access == OPERAND_ADDRESS) {
        value = address_value(lowering, evaluate_address(lowering, &operands[0]));
    } else {
        value = evaluate(lowering, &operands[0]);
        if (operands[0].size < size) {
            value = ir_zero_extend(lowering->ir, operands[0].size, value);
        }
    }
    set_nzv(lowering, codes_of_value(size, value));
    deliver_value(lowering,
                  is_push ? find_push(lowering) : find_destination(lowering, &operands[1]), size,
                  value);
}

static void clear(Lowering *lowering, uint32_t size)
{
    const IrValue zero = constant(lowering, 0);
    set_nzv(lowering, codes_of_value(size, zero));
    deliver_value(lowering, find_destination(lowering, &lowering->now.operands[0]), size, zero);
}

static void convert(Lowering *lowering, uint32_t size)
{
    const Operand *operands = lowering->now.operands;
    const uint32_t from = operands[0].size;
    const IrValue value =
        ir_sign_extend(lowering->ir, from, SIZE_LONG, evaluate(lowering, &operands[0]));
    set_codes(lowering,
              (LazyCodes){size < from ? CODES_NARROWED : CODES_VALUE, size, value, IR_NONE, value});
    deliver_value(lowering, find_destination(lowering, &operands[1]), size, value);
}

static void compare(Lowering *lowering, uint32_t size)
{
    const IrValue first = evaluate(lowering, &lowering->now.operands[0]);
    const IrValue second = evaluate(lowering, &lowering->now.operands[1]);
    set_codes(lowering, codes_of_comparison(size, first, second));
    commit(lowering);
}

static void test(Lowering *lowering, uint32_t size)
{
    set_codes(lowering, codes_of_value(size, evaluate(lowering, &lowering->now.operands[0])));
    commit(lowering);
}

static void test_bits(Lowering *lowering, uint32_t size)
{
    const IrValue mask = evaluate(lowering, &lowering->now.operands[0]);
    const IrValue value = evaluate(lowering, &lowering->now.operands[1]);
    set_nzv(lowering, codes_of_value(size, combine(lowering, IR_AND, value, mask)));
    commit(lowering);
}

static void rotate(Lowering *lowering, uint32_t size)
{
    const Operand *operands = lowering->now.operands;
    const IrValue count = evaluate(lowering, &operands[0]);
    const IrValue value = evaluate(lowering, &operands[1]);
    const Destination place = reserved_destination(lowering, &operands[2]);
    const IrValue result = combine(lowering, IR_ROTATE_LEFT, value, count);
    set_nzv(lowering, codes_of_value(size, result));
    deliver_value(lowering, place, size, result);
}

static void shift(Lowering *lowering, uint32_t size)
{
    Ir *ir = lowering->ir;
    const Operand *operands = lowering->now.operands;
    const IrValue count = ir_sign_extend(ir, SIZE_BYTE, size, evaluate(lowering, &operands[0]));
    const IrValue value = evaluate(lowering, &operands[1]);
    const Destination place = reserved_destination(lowering, &operands[2]);
    bail_if(lowering, against(lowering, with(lowering, IR_ADD, count, 31), IR_ABOVE, 62));
    const IrValue right = combine(lowering, IR_SHIFT_SIGNED, value,
                                  combine(lowering, IR_SUBTRACT, constant(lowering, 0), count));
    const IrValue result = ir_select(ir, against(lowering, count, IR_LESS, 0), right,
                                     combine(lowering, IR_SHIFT_LEFT, value, count));
    set_codes(lowering, result == right ? codes_of_value(size, result)
                                        : (LazyCodes){CODES_SHIFT, size, count, value, result});
    deliver_value(lowering, place, size, result);
}

#define BY_SIZE(stem, suffix, rule, variant)                                                       \
    [OPCODE_##stem##B##suffix] = {rule, variant}, [OPCODE_##stem##W##suffix] = {rule, variant},    \
    [OPCODE_##stem##L##suffix] = {rule, variant}
#define WITH_SIZE(stem, rule)                                                                      \
    [OPCODE_##stem##B] = {rule, SIZE_BYTE}, [OPCODE_##stem##W] = {rule, SIZE_WORD},                \
    [OPCODE_##stem##L] = {rule, SIZE_LONG}
#define ARITHMETIC(stem, arithmetic)                                                               \
    BY_SIZE(stem, 2, two_operands, arithmetic), BY_SIZE(stem, 3, three_operands, arithmetic)

const Rule integer_rules[OPCODE_COUNT] = {
    ARITHMETIC(ADD, PLUS),
    ARITHMETIC(SUB, MINUS),
    ARITHMETIC(MUL, TIMES),
    ARITHMETIC(DIV, OVER),
    ARITHMETIC(BIS, SET_BITS),
    ARITHMETIC(BIC, CLEAR_BITS),
    ARITHMETIC(XOR, FLIP_BITS),
    BY_SIZE(INC, , by_one, PLUS),
    BY_SIZE(DEC, , by_one, MINUS),
    BY_SIZE(MNEG, , from_constant, MINUS),
    BY_SIZE(MCOM, , from_constant, FLIP_BITS),
    BY_SIZE(MOV, , move, false),
    BY_SIZE(MOVA, , move, false),
    BY_SIZE(PUSHA, , move, true),
    WITH_SIZE(CLR, clear),
    WITH_SIZE(CMP, compare),
    WITH_SIZE(TST, test),
    WITH_SIZE(BIT, test_bits),
    [OPCODE_MOVAQ] = {move, false},
    [OPCODE_PUSHAQ] = {move, true},
    [OPCODE_PUSHL] = {move, true},
    [OPCODE_MOVZBW] = {move, false},
    [OPCODE_MOVZBL] = {move, false},
    [OPCODE_MOVZWL] = {move, false},
    [OPCODE_CVTBW] = {convert, SIZE_WORD},
    [OPCODE_CVTBL] = {convert, SIZE_LONG},
    [OPCODE_CVTWB] = {convert, SIZE_BYTE},
    [OPCODE_CVTWL] = {convert, SIZE_LONG},
    [OPCODE_CVTLB] = {convert, SIZE_BYTE},
    [OPCODE_CVTLW] = {convert, SIZE_WORD},
    [OPCODE_ROTL] = {rotate, SIZE_LONG},
    [OPCODE_ASHL] = {shift, SIZE_LONG},
};
