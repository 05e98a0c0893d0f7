/*
 * Rules for F and D floating point. They compute in integers, as vax/floating/quick.h does, on a
 * datum with its words in order of significance: the sign is bit 63, and eight of exponent follow.
 *
 * Reserved operands and results out of range bail out. So does arithmetic with a zero, until that
 * proves common; the careful form then covers it.
 */
#include "vax/floating/real.h"
#include "vax/jit/lower.h"

#define SIGN (UINT64_C(1) << 63)
#define EXPONENT_ONE (UINT64_C(1) << EXPONENT_SHIFT)

enum { EXPONENT_SHIFT = 55, BIAS = 128 };

typedef enum FloatOperator {
    FLOAT_ADD,
    FLOAT_SUBTRACT,
    FLOAT_MULTIPLY,
    FLOAT_DIVIDE
} FloatOperator;

/* A result that has yet to be rounded. */
typedef struct FloatResult {
    IrValue sign; /* only bit 63 counts */
    IrValue exponent;
    IrValue fraction;
    IrValue nonzero; /* if present: the result is zero where this is */
} FloatResult;

static IrValue wide(Lowering *lowering, IrCode code, IrValue first, IrValue second)
{
    return ir_binary(lowering->ir, code, SIZE_QUAD, first, second);
}

static IrValue wide_with(Lowering *lowering, IrCode code, IrValue first, uint64_t second)
{
    return ir_with(lowering->ir, code, SIZE_QUAD, first, second);
}

static IrTest is_zero_value(Lowering *lowering, IrValue value)
{
    return ir_test(lowering->ir, IR_EQUAL, SIZE_QUAD, value, 0);
}

static IrValue join(Lowering *lowering, const IrValue longwords[2])
{
    for (uint32_t i = 0; i < FLOAT_MEMORY; i++) {
        const KnownFloat *known = &lowering->known.floats[i];
        if (known->longwords[0] == longwords[0] && known->longwords[1] == longwords[1]) {
            return known->bits;
        }
    }
    const IrValue high =
        wide_with(lowering, IR_SHIFT_LEFT, with(lowering, IR_ROTATE_LEFT, longwords[0], 16), 32);
    return longwords[1] == IR_NONE
               ? high
               : wide(lowering, IR_OR, high, with(lowering, IR_ROTATE_LEFT, longwords[1], 16));
}

static IrValue evaluate_float(Lowering *lowering, const Operand *operand)
{
    IrValue longwords[2];
    evaluate_longwords(lowering, operand, longwords);
    return join(lowering, longwords);
}

/* Bails out on a reserved operand, and on a zero with bits set in its fraction. */
static void require_plain(Lowering *lowering, IrValue bits)
{
    const IrValue rest =
        wide_with(lowering, IR_ADD, wide_with(lowering, IR_ROTATE_LEFT, bits, 1), UINT64_MAX);
    bail_if(lowering, ir_test(lowering->ir, IR_BELOW, SIZE_QUAD, rest, 2 * EXPONENT_ONE - 1));
}

static IrValue exponent_in(Lowering *lowering, IrValue bits)
{
    return ir_zero_extend(lowering->ir, SIZE_BYTE,
                          wide_with(lowering, IR_SHIFT_RIGHT, bits, EXPONENT_SHIFT));
}

/* With its leading 1 in bit 63. */
static IrValue fraction_in(Lowering *lowering, IrValue bits)
{
    return wide_with(lowering, IR_OR, wide_with(lowering, IR_SHIFT_LEFT, bits, 8), SIGN);
}

static IrValue half_fraction_in(Lowering *lowering, IrValue bits)
{
    return wide_with(lowering, IR_SHIFT_RIGHT, fraction_in(lowering, bits), 1);
}

/* The exponent of an operand of arithmetic, which is zero only in the careful form. */
static IrValue checked_exponent(Lowering *lowering, IrValue bits)
{
    const IrValue exponent = exponent_in(lowering, bits);
    if (lowering->now.is_careful) {
        require_plain(lowering, bits);
    } else {
        bail_if(lowering, against(lowering, exponent, IR_EQUAL, 0));
    }
    return exponent;
}

/* Shifts the fraction's leading 1 up to bit 63, from anywhere. */
static FloatResult normalised(Lowering *lowering, FloatResult result)
{
    const IrValue shift = ir_add(
        lowering->ir, (IrOp){.code = IR_LEADING_ZEROS, .size = SIZE_LONG, .in = {result.fraction}});
    result.fraction = wide(lowering, IR_SHIFT_LEFT, result.fraction, shift);
    result.exponent = combine(lowering, IR_SUBTRACT, result.exponent, shift);
    return result;
}

/* The same from bit 62 at the lowest, as in a product or a quotient. */
static FloatResult nudged(Lowering *lowering, FloatResult result)
{
    const IrValue top = wide_with(lowering, IR_SHIFT_RIGHT, result.fraction, 63);
    const IrValue doubled = wide(lowering, IR_ADD, result.fraction, result.fraction);
    result.exponent =
        combine(lowering, IR_ADD, with(lowering, IR_SUBTRACT, result.exponent, 1), top);
    result.fraction =
        ir_select(lowering->ir, ir_test(lowering->ir, IR_LESS, SIZE_QUAD, result.fraction, 0),
                  result.fraction, doubled);
    return result;
}

/* Rounds a normalised result. The leading 1 adds one to the exponent, and a carry out of it
 * another. */
static IrValue pack(Lowering *lowering, FloatResult result, DataType type)
{
    Ir *ir = lowering->ir;
    const uint32_t precision = fraction_bits(type);
    const IrValue kept = wide_with(lowering, IR_SHIFT_RIGHT, result.fraction, 63 - precision);
    const IrValue rounded =
        wide_with(lowering, IR_SHIFT_RIGHT, wide_with(lowering, IR_ADD, kept, 1), 1);
    const IrValue exponent = with(lowering, IR_SUBTRACT, result.exponent, 1);
    IrValue magnitude =
        wide(lowering, IR_ADD, wide_with(lowering, IR_SHIFT_LEFT, exponent, EXPONENT_SHIFT),
             wide_with(lowering, IR_SHIFT_LEFT, rounded, EXPONENT_SHIFT + 1 - precision));
    IrValue sign = wide_with(lowering, IR_AND, result.sign, SIGN);
    IrValue final_exponent = wide_with(lowering, IR_SHIFT_RIGHT, magnitude, EXPONENT_SHIFT);
    if (result.nonzero != IR_NONE) {
        const IrTest is_zero = is_zero_value(lowering, result.nonzero);
        final_exponent = ir_select(ir, is_zero, constant(lowering, 1), final_exponent);
        magnitude = ir_select(ir, is_zero, sign, magnitude);
    }
    bail_if(lowering,
            against(lowering, with(lowering, IR_SUBTRACT, final_exponent, 1), IR_ABOVE, 254));
    return wide(lowering, IR_XOR, magnitude, sign);
}

static IrValue add_floats(Lowering *lowering, IrValue left, IrValue right, DataType type)
{
    Ir *ir = lowering->ir;
    const IrTest is_less = {IR_BELOW, SIZE_QUAD, wide_with(lowering, IR_SHIFT_LEFT, left, 1),
                            wide_with(lowering, IR_SHIFT_LEFT, right, 1)};
    const IrValue differences = wide(lowering, IR_XOR, left, right);
    const IrValue large = ir_select(ir, is_less, right, left);
    const IrValue small = wide(lowering, IR_XOR, differences, large);
    const IrValue small_exponent = exponent_in(lowering, small);
    if (!lowering->now.is_careful) {
        bail_if(lowering, against(lowering, small_exponent, IR_EQUAL, 0));
    }
    const IrValue exponent = exponent_in(lowering, large);
    const IrValue apart = combine(lowering, IR_SUBTRACT, exponent, small_exponent);
    const IrValue distance =
        ir_select(ir, against(lowering, apart, IR_ABOVE, 63), constant(lowering, 63), apart);
    /* What is subtracted is rounded up as it is aligned, so that the sum is cut towards zero. */
    const IrValue subtracting = wide_with(lowering, IR_SHIFT_SIGNED, differences, 63);
    const IrValue aligned =
        wide(lowering, IR_SHIFT_RIGHT,
             wide(lowering, IR_ADD, half_fraction_in(lowering, small), subtracting), distance);
    const IrValue sum = wide(lowering, IR_ADD, wide(lowering, IR_XOR, aligned, subtracting),
                             half_fraction_in(lowering, large));
    FloatResult result = {large, with(lowering, IR_ADD, exponent, 1), sum, IR_NONE};
    if (!lowering->now.is_careful) {
        bail_if(lowering, is_zero_value(lowering, sum));
        return pack(lowering, normalised(lowering, result), type);
    }
    result.nonzero = sum;
    const IrValue packed = pack(lowering, normalised(lowering, result), type);
    return ir_select(ir, against(lowering, small_exponent, IR_EQUAL, 0), large, packed);
}

/* Multiplying by a constant power of two only changes the exponent. */
static IrValue scale(Lowering *lowering, IrValue bits, int32_t power)
{
    const IrValue exponent = exponent_in(lowering, bits);
    const uint32_t lowest = power < 0 ? (uint32_t)(1 - power) : 1;
    const uint32_t highest = power > 0 ? (uint32_t)(UINT8_MAX - power) : UINT8_MAX;
    bail_if(lowering, against(lowering, with(lowering, IR_SUBTRACT, exponent, lowest), IR_ABOVE,
                              highest - lowest));
    return wide_with(lowering, IR_ADD, bits, (uint64_t)(int64_t)power << EXPONENT_SHIFT);
}

static IrValue calculate(Lowering *lowering, IrValue left, FloatOperator operation, IrValue right,
                         DataType type)
{
    const bool is_careful = lowering->now.is_careful;
    if (operation <= FLOAT_SUBTRACT) {
        if (is_careful) {
            require_plain(lowering, left);
            require_plain(lowering, right);
        }
        right = wide_with(lowering, IR_XOR, right, operation == FLOAT_SUBTRACT ? SIGN : 0);
        return add_floats(lowering, left, right, type);
    }
    const uint64_t factor =
        ir_is_constant(lowering->ir, right) ? ir_number(lowering->ir, right) : 0;
    if (!is_careful && factor != 0 && factor < SIGN && factor % EXPONENT_ONE == 0) {
        const int32_t power = (int32_t)(factor >> EXPONENT_SHIFT) - (BIAS + 1);
        return scale(lowering, left, operation == FLOAT_MULTIPLY ? power : -power);
    }
    const IrValue first = checked_exponent(lowering, left);
    const IrValue second = checked_exponent(lowering, right);
    FloatResult result = {.sign = wide(lowering, IR_XOR, left, right)};
    if (operation == FLOAT_MULTIPLY) {
        result.exponent =
            with(lowering, IR_SUBTRACT, combine(lowering, IR_ADD, first, second), BIAS);
        const IrValue multiplicand = fraction_in(lowering, left);
        result.fraction =
            wide(lowering, IR_MULTIPLY_HIGH, multiplicand, fraction_in(lowering, right));
        result.nonzero = is_careful ? combine(lowering, IR_MULTIPLY, first, second) : IR_NONE;
    } else {
        if (is_careful) {
            bail_if(lowering, against(lowering, second, IR_EQUAL, 0));
        }
        result.exponent =
            with(lowering, IR_ADD, combine(lowering, IR_SUBTRACT, first, second), BIAS + 1);
        const IrValue dividend = half_fraction_in(lowering, left);
        result.fraction =
            wide(lowering, IR_DIVIDE_FRACTION, dividend, fraction_in(lowering, right));
        result.nonzero = is_careful ? first : IR_NONE;
    }
    return pack(lowering, nudged(lowering, result), type);
}

/* The first longword tells both N and Z of a datum that is plain. */
static IrValue top_of(Lowering *lowering, IrValue bits)
{
    return ir_zero_extend(lowering->ir, SIZE_LONG, wide_with(lowering, IR_SHIFT_RIGHT, bits, 32));
}

static void deliver_float(Lowering *lowering, Destination place, DataType type, IrValue bits)
{
    Knowledge *known = &lowering->known;
    const IrValue top = top_of(lowering, bits);
    KnownFloat value = {.longwords = {with(lowering, IR_ROTATE_LEFT, top, 16)}, .bits = bits};
    if (type == TYPE_D) {
        value.longwords[1] = with(lowering, IR_ROTATE_LEFT, bits, 16);
    }
    known->floats[known->float_count++ % FLOAT_MEMORY] = value;
    set_codes(lowering, codes_of_value(SIZE_LONG, top));
    deliver_longwords(lowering, place, value.longwords);
}

static DataType type_of(const Lowering *lowering, uint32_t operand)
{
    return operand_type(lowering->now.instruction, operand);
}

static void two_operands(Lowering *lowering, uint32_t operation)
{
    const Operand *operands = lowering->now.operands;
    const DataType type = type_of(lowering, 0);
    const IrValue right = evaluate_float(lowering, &operands[0]);
    Destination place = find_destination(lowering, &operands[1]);
    reserve(lowering, &place, type_size(type), ACCESS_WRITE);
    IrValue longwords[2] = {load_from(lowering, &place, SIZE_LONG, 0), IR_NONE};
    if (type == TYPE_D) {
        longwords[1] = load_from(lowering, &place, SIZE_LONG, 1);
    }
    deliver_float(lowering, place, type,
                  calculate(lowering, join(lowering, longwords), operation, right, type));
}

static void three_operands(Lowering *lowering, uint32_t operation)
{
    const Operand *operands = lowering->now.operands;
    const DataType type = type_of(lowering, 0);
    const IrValue right = evaluate_float(lowering, &operands[0]);
    const IrValue left = evaluate_float(lowering, &operands[1]);
    const Destination place = find_destination(lowering, &operands[2]);
    deliver_float(lowering, place, type, calculate(lowering, left, operation, right, type));
}

static void move(Lowering *lowering, uint32_t unused)
{
    (void)unused;
    IrValue longwords[2];
    evaluate_longwords(lowering, &lowering->now.operands[0], longwords);
    const Destination place = find_destination(lowering, &lowering->now.operands[1]);
    const IrValue bits = join(lowering, longwords);
    require_plain(lowering, bits);
    set_nzv(lowering, codes_of_value(SIZE_LONG, top_of(lowering, bits)));
    deliver_longwords(lowering, place, longwords);
}

/* MNEG, or with `is_negated` clear a conversion between F and D, whose exponents are alike. */
static void convert(Lowering *lowering, uint32_t is_negated)
{
    IrValue bits = evaluate_float(lowering, &lowering->now.operands[0]);
    const Destination place = find_destination(lowering, &lowering->now.operands[1]);
    const DataType type = type_of(lowering, 1);
    require_plain(lowering, bits);
    if (is_negated) {
        bits = ir_select(lowering->ir, is_zero_value(lowering, bits), bits,
                         wide_with(lowering, IR_XOR, bits, SIGN));
    } else if (type == TYPE_F) {
        const IrValue exponent = exponent_in(lowering, bits);
        bits =
            pack(lowering, (FloatResult){bits, exponent, fraction_in(lowering, bits), bits}, type);
    }
    deliver_float(lowering, place, type, bits);
}

static void test(Lowering *lowering, uint32_t unused)
{
    (void)unused;
    const IrValue bits = evaluate_float(lowering, &lowering->now.operands[0]);
    require_plain(lowering, bits);
    set_codes(lowering, codes_of_value(SIZE_LONG, top_of(lowering, bits)));
    commit(lowering);
}

/* An integer that orders as the plain datum does. */
static IrValue rank_in(Lowering *lowering, IrValue bits)
{
    const IrValue flips =
        wide_with(lowering, IR_SHIFT_RIGHT, wide_with(lowering, IR_SHIFT_SIGNED, bits, 63), 1);
    return wide(lowering, IR_XOR, bits, flips);
}

static void compare(Lowering *lowering, uint32_t size)
{
    Ir *ir = lowering->ir;
    const IrValue left = evaluate_float(lowering, &lowering->now.operands[0]);
    const IrValue right = evaluate_float(lowering, &lowering->now.operands[1]);
    require_plain(lowering, left);
    require_plain(lowering, right);
    const IrValue first = rank_in(lowering, left);
    const IrValue second = rank_in(lowering, right);
    const IrValue differs = ir_select(ir, (IrTest){IR_EQUAL, size, first, second},
                                      constant(lowering, 0), constant(lowering, 1));
    const IrValue order = ir_select(ir, (IrTest){IR_LESS, size, first, second},
                                    constant(lowering, UINT32_MAX), differs);
    set_codes(lowering, codes_of_value(SIZE_LONG, order));
    commit(lowering);
}

/* Negates where `sign` is all ones. */
static IrValue signed_as(Lowering *lowering, IrValue value, IrValue sign)
{
    return wide(lowering, IR_SUBTRACT, wide(lowering, IR_XOR, value, sign), sign);
}

static void from_integer(Lowering *lowering, uint32_t type)
{
    const Operand *operands = lowering->now.operands;
    const IrValue integer =
        ir_sign_extend(lowering->ir, operands[0].size, SIZE_QUAD, evaluate(lowering, &operands[0]));
    const IrValue magnitude =
        signed_as(lowering, integer, wide_with(lowering, IR_SHIFT_SIGNED, integer, 63));
    const FloatResult result = {integer, constant(lowering, BIAS + 64), magnitude, integer};
    const IrValue bits = pack(lowering, normalised(lowering, result), type);
    deliver_float(lowering, find_destination(lowering, &operands[1]), type, bits);
}

/* Bails out on a value so large that it might overflow. */
static void to_integer(Lowering *lowering, uint32_t is_rounded)
{
    const Operand *operands = lowering->now.operands;
    const uint32_t size = operands[1].size;
    const IrValue bits = evaluate_float(lowering, &operands[0]);
    const Destination place = find_destination(lowering, &operands[1]);
    require_plain(lowering, bits);
    const IrValue exponent = exponent_in(lowering, bits);
    bail_if(lowering, against(lowering, exponent, IR_NOT_BELOW, BIAS + 8 * size - 1));
    const IrValue places = combine(lowering, IR_SUBTRACT, constant(lowering, BIAS + 63), exponent);
    const IrValue doubled =
        ir_select(lowering->ir, against(lowering, exponent, IR_BELOW, BIAS), constant(lowering, 0),
                  wide(lowering, IR_SHIFT_RIGHT, fraction_in(lowering, bits), places));
    const IrValue magnitude =
        wide_with(lowering, IR_SHIFT_RIGHT, wide_with(lowering, IR_ADD, doubled, is_rounded), 1);
    const IrValue value = ir_zero_extend(
        lowering->ir, SIZE_LONG,
        signed_as(lowering, magnitude, wide_with(lowering, IR_SHIFT_SIGNED, bits, 63)));
    set_codes(lowering, codes_of_value(size, value));
    deliver_value(lowering, place, size, value);
}

#define ARITHMETIC(stem, operation)                                                                \
    [OPCODE_##stem##2] = {two_operands, operation}, [OPCODE_##stem##3] = {three_operands, operation}
#define RULES_OF_TYPE(letter)                                                                      \
    ARITHMETIC(ADD##letter, FLOAT_ADD), ARITHMETIC(SUB##letter, FLOAT_SUBTRACT),                   \
        ARITHMETIC(MUL##letter, FLOAT_MULTIPLY), ARITHMETIC(DIV##letter, FLOAT_DIVIDE),            \
        [OPCODE_MOV##letter] = {move, 0}, [OPCODE_MNEG##letter] = {convert, true},                 \
        [OPCODE_TST##letter] = {test, 0}, [OPCODE_CMP##letter] = {compare, SIZE_QUAD},             \
        [OPCODE_CVTB##letter] = {from_integer, TYPE_##letter},                                     \
        [OPCODE_CVTW##letter] = {from_integer, TYPE_##letter},                                     \
        [OPCODE_CVTL##letter] = {from_integer, TYPE_##letter},                                     \
        [OPCODE_CVT##letter##B] = {to_integer, false},                                             \
        [OPCODE_CVT##letter##W] = {to_integer, false},                                             \
        [OPCODE_CVT##letter##L] = {to_integer, false},                                             \
        [OPCODE_CVTR##letter##L] = {to_integer, true}

const Rule floating_rules[OPCODE_COUNT] = {
    RULES_OF_TYPE(F),
    RULES_OF_TYPE(D),
    [OPCODE_CVTFD] = {convert, false},
    [OPCODE_CVTDF] = {convert, false},
};
