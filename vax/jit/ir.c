#include "vax/jit/ir.h"

#include "mmu/bytes.h"

static uint64_t mask_of(uint32_t size)
{
    return UINT64_MAX >> (64 - 8 * size);
}

static uint64_t extended(uint64_t number, uint32_t size)
{
    const uint64_t sign = UINT64_C(1) << (8 * size - 1);
    return ((number & mask_of(size)) ^ sign) - sign;
}

void ir_start(Ir *ir, bool needs_alignment)
{
    ir->ops[IR_NONE] = (IrOp){.code = IR_NOTHING};
    ir->count = 1;
    ir->exit_count = 1;
    ir->needs_alignment = needs_alignment;
}

IrValue ir_add(Ir *ir, IrOp op)
{
    ir->ops[ir->count] = op;
    return (IrValue)ir->count++;
}

uint16_t ir_add_exit(Ir *ir, const IrExit *exit)
{
    ir->exits[ir->exit_count] = *exit;
    return (uint16_t)ir->exit_count++;
}

IrValue ir_constant(Ir *ir, uint64_t number)
{
    return ir_add(ir, (IrOp){.code = IR_CONSTANT, .number = (int64_t)number});
}

/* How many low bytes of a value may be other than zero. */
static uint32_t width_of(const Ir *ir, IrValue value)
{
    const IrOp *op = &ir->ops[value];
    switch (op->code) {
    case IR_ZERO_EXTEND:
        return (uint32_t)op->number;
    case IR_GET:
    case IR_ADDRESS:
    case IR_MERGE:
        return SIZE_LONG;
    case IR_CONSTANT:
        return ir_number(ir, value) > UINT32_MAX ? SIZE_QUAD : SIZE_LONG;
    case IR_SELECT:
        return width_of(ir, op->in[2]) > SIZE_LONG || width_of(ir, op->in[3]) > SIZE_LONG
                   ? SIZE_QUAD
                   : SIZE_LONG;
    default:
        return op->size;
    }
}

/* False for an operation that is left to run. */
static bool fold(IrCode code, uint32_t size, uint64_t first, uint64_t second, uint64_t *result)
{
    const uint64_t bits = 8 * size;
    const uint64_t count = second % bits;
    const uint64_t sign_fill = extended(first, size) >> 63 ? UINT64_MAX : 0;
    const uint64_t results[] = {
        [IR_ADD] = first + second,
        [IR_SUBTRACT] = first - second,
        [IR_MULTIPLY] = first * second,
        [IR_AND] = first & second,
        [IR_OR] = first | second,
        [IR_XOR] = first ^ second,
        [IR_SHIFT_LEFT] = first << count,
        [IR_SHIFT_RIGHT] = first >> count,
        [IR_SHIFT_SIGNED] = (extended(first, size) ^ sign_fill) >> count ^ sign_fill,
        [IR_ROTATE_LEFT] = first << count | first >> (bits - count) % bits,
    };
    *result = code <= IR_ROTATE_LEFT ? results[code] & mask_of(size) : 0;
    return code <= IR_ROTATE_LEFT;
}

static bool commutes(IrCode code)
{
    return code == IR_ADD || (code >= IR_MULTIPLY && code <= IR_XOR);
}

static bool changes_nothing(IrCode code, uint32_t size, uint64_t second)
{
    if (code == IR_AND) {
        return second == mask_of(size);
    }
    return code == IR_MULTIPLY ? second == 1 : second == 0 && code <= IR_ROTATE_LEFT;
}

IrValue ir_binary(Ir *ir, IrCode code, uint32_t size, IrValue first, IrValue second)
{
    if (ir_is_constant(ir, first) && !ir_is_constant(ir, second) && commutes(code)) {
        return ir_binary(ir, code, size, second, first);
    }
    if (ir_is_constant(ir, second)) {
        const uint64_t number = ir_number(ir, second) & mask_of(size);
        uint64_t result;
        if (ir_is_constant(ir, first) &&
            fold(code, size, ir_number(ir, first) & mask_of(size), number, &result)) {
            return ir_constant(ir, result);
        }
        if (changes_nothing(code, size, number)) {
            return ir_zero_extend(ir, size, first);
        }
        if (size == SIZE_LONG && (code == IR_ADD || code == IR_SUBTRACT)) {
            const uint32_t addend = (uint32_t)(code == IR_ADD ? number : 0 - number);
            return ir_add(ir, (IrOp){.code = IR_ADDRESS, .in = {first}, .number = addend});
        }
    }
    return ir_add(ir, (IrOp){.code = (uint8_t)code, .size = (uint8_t)size, .in = {first, second}});
}

IrValue ir_with(Ir *ir, IrCode code, uint32_t size, IrValue first, uint64_t second)
{
    return ir_binary(ir, code, size, first, ir_constant(ir, second & mask_of(size)));
}

IrValue ir_zero_extend(Ir *ir, uint32_t from, IrValue value)
{
    if (ir_is_constant(ir, value)) {
        return ir_constant(ir, ir_number(ir, value) & mask_of(from));
    }
    if (width_of(ir, value) <= from) {
        return value;
    }
    return ir_add(ir,
                  (IrOp){.code = IR_ZERO_EXTEND, .size = SIZE_LONG, .in = {value}, .number = from});
}

IrValue ir_sign_extend(Ir *ir, uint32_t from, uint32_t to, IrValue value)
{
    if (ir_is_constant(ir, value)) {
        return ir_constant(ir, extended(ir_number(ir, value), from) & mask_of(to));
    }
    if (from == to) {
        return value;
    }
    return ir_add(
        ir, (IrOp){.code = IR_SIGN_EXTEND, .size = (uint8_t)to, .in = {value}, .number = from});
}

static bool is_decided(const Ir *ir, IrTest test)
{
    return ir_is_constant(ir, test.first) && ir_is_constant(ir, test.second);
}

static bool holds(const Ir *ir, IrTest test)
{
    const uint64_t first = extended(ir_number(ir, test.first), test.size);
    const uint64_t second = extended(ir_number(ir, test.second), test.size);
    const bool results[] = {
        [IR_EQUAL] = first == second,
        [IR_LESS] = (int64_t)first<(int64_t)second, [IR_GREATER] = (int64_t)first>(int64_t) second,
        [IR_BELOW] = first<second, [IR_ABOVE] = first> second,
        [IR_ANY_SET] = (first & second) != 0,
    };
    return results[test.condition & ~1U] != (test.condition & 1);
}

/* The back ends can take a constant as the second input of a comparison only. */
static IrOp comparison(const Ir *ir, IrCode code, IrTest test)
{
    IrOp op = {.code = (uint8_t)code, .size = (uint8_t)test.size, .in = {test.first, test.second}};
    op.condition = test.condition;
    if (ir_is_constant(ir, test.first)) {
        op.in[0] = test.second;
        op.in[1] = test.first;
        if (test.condition >= IR_LESS && test.condition <= IR_NOT_ABOVE) {
            op.condition = (IrCondition)(((test.condition - IR_LESS) ^ 2) + IR_LESS);
        }
    }
    return op;
}

IrValue ir_select(Ir *ir, IrTest test, IrValue if_so, IrValue if_not)
{
    if (is_decided(ir, test)) {
        return holds(ir, test) ? if_so : if_not;
    }
    IrOp op = comparison(ir, IR_SELECT, test);
    op.in[2] = if_so;
    op.in[3] = if_not;
    return ir_add(ir, op);
}

IrValue ir_load_state(Ir *ir, uint32_t size, uint32_t offset)
{
    return ir_add(ir, (IrOp){.code = IR_LOAD_STATE, .size = (uint8_t)size, .number = offset});
}

void ir_store_state(Ir *ir, uint32_t size, uint32_t offset, IrValue value)
{
    ir_add(ir,
           (IrOp){.code = IR_STORE_STATE, .size = (uint8_t)size, .in = {value}, .number = offset});
}

void ir_guard(Ir *ir, IrTest test, uint16_t exit)
{
    if (!is_decided(ir, test) || holds(ir, test)) {
        IrOp op = comparison(ir, IR_GUARD, test);
        op.exit = exit;
        ir_add(ir, op);
    }
}
