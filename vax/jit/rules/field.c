/* Rules for bit fields that lie within one longword, and for branches on one bit. */
#include "vax/jit/lower.h"

typedef struct FieldPlace {
    Destination longword;
    IrValue shift; /* within it */
    IrValue size;
} FieldPlace;

static IrValue byte_holding(Lowering *lowering, GuestAddress base, IrValue position)
{
    return combine(lowering, IR_ADD, address_value(lowering, base),
                   with(lowering, IR_SHIFT_SIGNED, position, 3));
}

/* Evaluates the three operands that name a field. */
static FieldPlace find_field(Lowering *lowering, const Operand operands[])
{
    const IrValue position = evaluate(lowering, &operands[0]);
    const IrValue size = ir_zero_extend(lowering->ir, SIZE_BYTE, evaluate(lowering, &operands[1]));
    FieldPlace field = {find_destination(lowering, &operands[2]), position, size};
    bail_if(lowering,
            against(lowering, with(lowering, IR_SUBTRACT, size, 1), IR_NOT_BELOW, FIELD_LIMIT));
    if (!field.longword.in_register) {
        const IrValue byte = byte_holding(lowering, field.longword.address, position);
        field.longword.address = address_at(lowering, with(lowering, IR_AND, byte, ~3U), 0);
        field.shift = combine(lowering, IR_ADD,
                              with(lowering, IR_SHIFT_LEFT, with(lowering, IR_AND, byte, 3), 3),
                              with(lowering, IR_AND, position, 7));
    }
    const IrValue room = combine(lowering, IR_SUBTRACT, constant(lowering, FIELD_LIMIT), size);
    bail_if(lowering, (IrTest){IR_ABOVE, SIZE_LONG, field.shift, room});
    return field;
}

static IrValue spare_bits(Lowering *lowering, const FieldPlace *field)
{
    return combine(lowering, IR_SUBTRACT, constant(lowering, FIELD_LIMIT), field->size);
}

static IrValue field_value(Lowering *lowering, FieldPlace *field, IrCode shift_right)
{
    reserve(lowering, &field->longword, SIZE_LONG, ACCESS_READ);
    const IrValue longword = load_from(lowering, &field->longword, SIZE_LONG, 0);
    const IrValue spare = spare_bits(lowering, field);
    const IrValue on_top = combine(lowering, IR_SHIFT_LEFT, longword,
                                   combine(lowering, IR_SUBTRACT, spare, field->shift));
    return combine(lowering, shift_right, on_top, spare);
}

static void extract(Lowering *lowering, uint32_t shift_right)
{
    FieldPlace field = find_field(lowering, lowering->now.operands);
    const Destination place = find_destination(lowering, &lowering->now.operands[3]);
    const IrValue value = field_value(lowering, &field, shift_right);
    set_nzv(lowering, codes_of_value(SIZE_LONG, value));
    deliver_value(lowering, place, SIZE_LONG, value);
}

static void compare(Lowering *lowering, uint32_t shift_right)
{
    FieldPlace field = find_field(lowering, lowering->now.operands);
    const IrValue other = evaluate(lowering, &lowering->now.operands[3]);
    set_codes(lowering,
              codes_of_comparison(SIZE_LONG, field_value(lowering, &field, shift_right), other));
    commit(lowering);
}

static void insert(Lowering *lowering, uint32_t size)
{
    const IrValue value = evaluate(lowering, &lowering->now.operands[0]);
    FieldPlace field = find_field(lowering, &lowering->now.operands[1]);
    reserve(lowering, &field.longword, size, ACCESS_WRITE);
    const IrValue old = load_from(lowering, &field.longword, size, 0);
    const IrValue ones = combine(lowering, IR_SHIFT_RIGHT, constant(lowering, UINT32_MAX),
                                 spare_bits(lowering, &field));
    const IrValue changes =
        combine(lowering, IR_XOR, combine(lowering, IR_SHIFT_LEFT, value, field.shift), old);
    const IrValue mask = combine(lowering, IR_SHIFT_LEFT, ones, field.shift);
    deliver_value(lowering, field.longword, size,
                  combine(lowering, IR_XOR, combine(lowering, IR_AND, changes, mask), old));
}

enum { IF_SET = 1, THEN_SET = 2, THEN_CLEAR = 4 };

static void branch_on_bit(Lowering *lowering, uint32_t variant)
{
    const Operand *operands = lowering->now.operands;
    IrValue position = evaluate(lowering, &operands[0]);
    Destination place = find_destination(lowering, &operands[1]);
    const uint32_t size = place.in_register ? SIZE_LONG : SIZE_BYTE;
    const bool changes = variant & (THEN_SET | THEN_CLEAR);
    if (place.in_register) {
        bail_if(lowering, against(lowering, position, IR_NOT_BELOW, FIELD_LIMIT));
    } else {
        place.address = address_at(lowering, byte_holding(lowering, place.address, position), 0);
        position = with(lowering, IR_AND, position, 7);
    }
    reserve(lowering, &place, size, changes ? ACCESS_WRITE : ACCESS_READ);
    const IrValue bits = load_from(lowering, &place, size, 0);
    const IrValue bit = combine(lowering, IR_SHIFT_LEFT, constant(lowering, 1), position);
    commit(lowering);
    if (changes) {
        const IrValue set = combine(lowering, IR_OR, bits, bit);
        store_to(lowering, &place, size, 0,
                 variant & THEN_SET ? set : combine(lowering, IR_XOR, set, bit));
    }
    branch_if(lowering, (IrTest){variant & IF_SET ? IR_ANY_SET : IR_NONE_SET, SIZE_LONG, bits, bit},
              operands[2].value);
}

const Rule field_rules[OPCODE_COUNT] = {
    [OPCODE_EXTV] = {extract, IR_SHIFT_SIGNED},
    [OPCODE_EXTZV] = {extract, IR_SHIFT_RIGHT},
    [OPCODE_CMPV] = {compare, IR_SHIFT_SIGNED},
    [OPCODE_CMPZV] = {compare, IR_SHIFT_RIGHT},
    [OPCODE_INSV] = {insert, SIZE_LONG},
    [OPCODE_BBS] = {branch_on_bit, IF_SET},
    [OPCODE_BBC] = {branch_on_bit, 0},
    [OPCODE_BBSS] = {branch_on_bit, IF_SET | THEN_SET},
    [OPCODE_BBCS] = {branch_on_bit, THEN_SET},
    [OPCODE_BBSC] = {branch_on_bit, IF_SET | THEN_CLEAR},
    [OPCODE_BBCC] = {branch_on_bit, THEN_CLEAR},
    [OPCODE_BBSSI] = {branch_on_bit, IF_SET | THEN_SET},
    [OPCODE_BBCCI] = {branch_on_bit, THEN_CLEAR},
};
