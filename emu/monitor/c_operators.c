#include "emu/monitor/c_operators.h"

#include "emu/debug/debugger.h"

static TypeKind kind_of(const Value *value)
{
    return type_resolve(value->type)->kind;
}

static bool is_pointer(const Value *value)
{
    return kind_of(value) == TYPE_POINTER || kind_of(value) == TYPE_ARRAY;
}

static Value real_value(double real)
{
    return (Value){.type = &double_type, .is_real = true, .real = real};
}

/* C's usual arithmetic conversions. */
static const Type *common_type(const Value *left, const Value *right)
{
    const Value *const both[] = {left, right};
    const Type *common = &int_type;
    for (size_t i = 0; i < 2; i++) {
        const Type *type = type_resolve(both[i]->type);
        const uint32_t size = type_is_integral(type) ? type->size : SIZE_LONG;
        const bool is_narrow = both[i]->bit_size != 0 && both[i]->bit_size < 32;
        const bool is_signed = type->is_signed || is_narrow || type->kind == TYPE_ENUM;
        if (size > SIZE_LONG && common != &unsigned_long_long_type) {
            common = is_signed ? &long_long_type : &unsigned_long_long_type;
        } else if (size == SIZE_LONG && !is_signed && common == &int_type) {
            common = &unsigned_type;
        }
    }
    return common;
}

bool c_truth(ValueScope *scope, const Value *value, bool *is_true)
{
    double real = 0;
    const bool was_read = value_real(scope, value, &real);
    *is_true = real != 0;
    return was_read;
}

static bool apply_to_reals(ValueScope *scope, BinaryOperator which, Value *value,
                           const Value *right)
{
    double one = 0;
    double other = 0;
    if (!value_real(scope, value, &one) || !value_real(scope, right, &other)) {
        return false;
    }
    if (operator_compares(which)) {
        *value =
            value_of_integer(&int_type, (uint64_t)apply_operator(which, one > other, one < other));
    } else if (which == OPERATOR_ADD || which == OPERATOR_SUBTRACT) {
        *value = real_value(which == OPERATOR_ADD ? one + other : one - other);
    } else if (which == OPERATOR_MULTIPLY || (which == OPERATOR_DIVIDE && other != 0)) {
        *value = real_value(which == OPERATOR_MULTIPLY ? one * other : one / other);
    } else {
        return fail(scope->debugger->error, which == OPERATOR_DIVIDE
                                                ? "the expression divides by zero"
                                                : "that operator takes only integers");
    }
    return true;
}

static bool apply_to_pointer(ValueScope *scope, BinaryOperator which, Value *value,
                             const Value *right)
{
    const Value *pointer = is_pointer(value) ? value : right;
    const Type *target = type_resolve(pointer->type)->target;
    const uint32_t size = type_size_of(complete_type(scope, target));
    const uint64_t stride = size != 0 ? size : 1;
    const Type *type = derive_type(scope, TYPE_POINTER, target, 0);
    int64_t address = 0;
    int64_t other = 0;
    if (type == NULL || !value_integer(scope, pointer, &address) ||
        !value_integer(scope, pointer == value ? right : value, &other)) {
        return false;
    }
    if (is_pointer(right) && (which == OPERATOR_ADD) == is_pointer(value)) {
        return fail(scope->debugger->error, "C has no such sum or difference of pointers");
    }
    if (is_pointer(value) && is_pointer(right)) {
        *value = value_of_integer(&int_type, (uint64_t)((address - other) / (int64_t)stride));
    } else {
        const uint64_t distance = (uint64_t)other * stride;
        *value = value_of_integer(type, (uint64_t)address +
                                            (which == OPERATOR_ADD ? distance : 0 - distance));
    }
    return true;
}

static bool read_as(ValueScope *scope, const Type *type, const Value *value, int64_t *number)
{
    if (!value_integer(scope, value, number)) {
        return false;
    }
    const Value converted = value_of_integer(type, (uint64_t)*number);
    return value_integer(scope, &converted, number);
}

/* The monitor's own operators are on signed numbers of 64 bits, which hold all but these cases. */
static uint64_t compute(BinaryOperator which, const Type *type, int64_t left, int64_t right)
{
    const uint64_t one = (uint64_t)left;
    const uint64_t other = (uint64_t)right;
    if (operator_compares(which)) {
        return (uint64_t)(type->is_signed ? apply_operator(which, left > right, left < right)
                                          : apply_operator(which, one > other, one < other));
    }
    if (!type->is_signed && (which == OPERATOR_DIVIDE || which == OPERATOR_REMAINDER)) {
        return which == OPERATOR_DIVIDE ? one / other : one % other;
    }
    if (type->is_signed && which == OPERATOR_SHIFT_RIGHT && left < 0) {
        return ~(uint64_t)apply_operator(which, ~left, right);
    }
    return (uint64_t)apply_operator(which, left, right);
}

bool c_apply_binary(ValueScope *scope, BinaryOperator which, Value *value, const Value *right)
{
    if (kind_of(value) == TYPE_FLOAT || kind_of(right) == TYPE_FLOAT) {
        return apply_to_reals(scope, which, value, right);
    }
    if ((which == OPERATOR_ADD || which == OPERATOR_SUBTRACT) &&
        (is_pointer(value) || is_pointer(right))) {
        return apply_to_pointer(scope, which, value, right);
    }
    const bool is_shift = which == OPERATOR_SHIFT_LEFT || which == OPERATOR_SHIFT_RIGHT;
    const Type *type = common_type(value, is_shift ? value : right);
    int64_t one = 0;
    int64_t other = 0;
    if (!read_as(scope, type, value, &one) || !read_as(scope, type, right, &other)) {
        return false;
    }
    if (other == 0 && (which == OPERATOR_DIVIDE || which == OPERATOR_REMAINDER)) {
        return fail(scope->debugger->error, "the expression divides by zero");
    }
    *value = value_of_integer(operator_compares(which) ? &int_type : type,
                              compute(which, type, one, other));
    return true;
}

bool c_apply_unary(ValueScope *scope, char sign, Value *value)
{
    const Value operand = *value;
    switch (sign) {
    case '*':
        return value_index(scope, value, 0);
    case '&':
        return value_address(scope, value);
    case '~':
        *value = value_of_integer(common_type(&operand, &operand), UINT64_MAX);
        return c_apply_binary(scope, OPERATOR_BIT_XOR, value, &operand);
    default:
        *value = value_of_integer(&int_type, 0);
        if (sign == '!') {
            return c_apply_binary(scope, OPERATOR_EQUAL, value, &operand);
        }
        return c_apply_binary(scope, sign == '-' ? OPERATOR_SUBTRACT : OPERATOR_ADD, value,
                              &operand);
    }
}

bool c_cast(ValueScope *scope, const Type *type, Value *value)
{
    const TypeKind kind = type_resolve(type)->kind;
    int64_t number = 0;
    double real = 0;
    if (kind != TYPE_FLOAT && kind != TYPE_POINTER && !type_is_integral(type)) {
        return fail(scope->debugger->error, "a cast is to a number or a pointer");
    }
    if (kind == TYPE_FLOAT || kind == TYPE_BOOLEAN || kind_of(value) == TYPE_FLOAT) {
        if (!value_real(scope, value, &real)) {
            return false;
        }
        number = real > -0x1p63 && real < 0x1p63 ? (int64_t)real : 0;
        number = kind == TYPE_BOOLEAN ? real != 0 : number;
    } else if (!value_integer(scope, value, &number)) {
        return false;
    }
    *value = kind == TYPE_FLOAT ? real_value(real) : value_of_integer(type, (uint64_t)number);
    return true;
}
