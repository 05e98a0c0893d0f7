/* What F, D and G have for series and loops: EMOD, POLY and ACB. */
#include "vax/floating/quick.h"
#include "vax/timing.h"

/*
 * EMOD splits a product into an integer and a fraction. The extension's high bits lengthen the
 * multiplier's fraction to the width of its datum, and the product is cut to that width too.
 */
ALWAYS_INLINE void extended_modulus(Cpu *cpu, const Operand operands[], DataType type)
{
    const uint32_t width = 8 * type_size(type);
    const uint32_t extension_size = type == TYPE_G ? SIZE_WORD : SIZE_BYTE;
    const Bits first = read_bits(cpu, &operands[0], type);
    const uint64_t extension = read_operand(cpu, &operands[1], extension_size) >>
                               (8 * extension_size - exponent_bits(type));
    const Bits second = read_bits(cpu, &operands[2], type);
    const Location whole_location = locate(cpu, &operands[3]);
    const Location fraction_location = locate(cpu, &operands[4]);
    const Bits multiplier = checked(cpu, first, type);
    const Bits multiplicand = checked(cpu, second, type);

    WholePart whole = {0};
    Bits fraction = 0;
    if (multiplier != 0 && multiplicand != 0) {
        Parts extended = parts_of(multiplier, type);
        extended.fraction |= extension << (64 - width);
        const Parts product = multiply_parts(extended, parts_of(multiplicand, type), width, type);
        whole = whole_part(product, SIZE_LONG, false, type);
        const int32_t exponent = product.exponent - exponent_bias(type);
        const int32_t whole_bits = exponent > 0 ? exponent : 0;
        const uint64_t rest = whole_bits < 64 ? product.fraction << whole_bits : 0;
        fraction =
            rest == 0 ? 0 : pack(cpu, product.sign, product.exponent - whole_bits, rest, type);
    }
    check_writable(cpu, fraction_location, type_size(type));
    store(cpu, whole_location, SIZE_LONG, whole.value);
    deliver(cpu, fraction_location, type, fraction);
    cpu->conditions.overflow = whole.overflow;
    check_integer_overflow(cpu);
}

ALWAYS_INLINE Bits read_coefficient(Cpu *cpu, uint32_t *address, DataType type)
{
    static const uint8_t term_cycles[] = {[TYPE_F] = 9, [TYPE_D] = 22, [TYPE_G] = 170};
    const Bits bits = load_bits(cpu, (Location){.place = *address}, type, ACCESS_READ);
    *address += type_size(type);
    charge_cycles(cpu, term_cycles[type]);
    charge_references(cpu, type_size(type) / SIZE_LONG);
    return checked(cpu, bits, type);
}

/* The product and the sum are cut to one bit less than a datum's width; only the sum is rounded. */
ALWAYS_INLINE Bits multiply_and_add(Cpu *cpu, Bits left, Bits right, Bits addend, DataType type)
{
    if (UNLIKELY(left == 0 || right == 0)) {
        return addend;
    }
    const uint32_t bits = 8 * type_size(type) - 1;
    const Parts product = multiply_parts(parts_of(left, type), parts_of(right, type), bits, type);
    if (UNLIKELY(addend == 0)) {
        return pack(cpu, product.sign, product.exponent, product.fraction, type);
    }
    const Parts other = parts_of(addend, type);
    if (product.exponent != other.exponent ? product.exponent < other.exponent
                                           : product.fraction < other.fraction) {
        return add_parts(cpu, other, product, bits, type);
    }
    return add_parts(cpu, product, other, bits, type);
}

/* POLY, by Horner's rule. It changes nothing until the end, so after a fault it starts again. */
ALWAYS_INLINE void polynomial(Cpu *cpu, const Operand operands[], DataType type)
{
    const Bits source = read_bits(cpu, &operands[0], type);
    const uint32_t degree = read_operand(cpu, &operands[1], SIZE_WORD);
    uint32_t table = operand_address(cpu, &operands[2]);
    if (degree > POLYNOMIAL_DEGREE_LIMIT) {
        cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
    }
    const Bits argument = checked(cpu, source, type);
    Bits result = read_coefficient(cpu, &table, type);
    for (uint32_t term = 0; term < degree; term++) {
        result = multiply_and_add(cpu, result, argument, read_coefficient(cpu, &table, type), type);
    }
    const uint32_t registers_changed = type == TYPE_F ? 4 : 6;
    memset(cpu->r, 0, registers_changed * sizeof cpu->r[0]);
    cpu->r[3] = table;
    deliver(cpu, (Location){.in_register = true, .place = 0}, type, result);
}

ALWAYS_INLINE void step(Cpu *cpu, const Operand operands[], DataType type)
{
    const Bits first = read_bits(cpu, &operands[0], type);
    const Bits second = read_bits(cpu, &operands[1], type);
    const Location location = locate(cpu, &operands[2]);
    const Bits before = checked(cpu, load_bits(cpu, location, type, ACCESS_WRITE), type);
    const int64_t limit = rank_of(checked(cpu, first, type));
    const Bits addend = checked(cpu, second, type);
    const Bits index = add(cpu, before, addend, type);
    store_bits(cpu, location, type, index);
    set_sign_conditions(cpu, index);
    if (addend & SIGN ? rank_of(index) >= limit : rank_of(index) <= limit) {
        jump_to(cpu, operands[3].value);
    }
}

#define HANDLERS_BY_TYPE(name)                                                                     \
    SIZED_HANDLER(name##_f, name, TYPE_F)                                                          \
    SIZED_HANDLER(name##_d, name, TYPE_D)                                                          \
    SIZED_HANDLER(name##_g, name, TYPE_G)

HANDLERS_BY_TYPE(extended_modulus)
HANDLERS_BY_TYPE(polynomial)
HANDLERS_BY_TYPE(step)
