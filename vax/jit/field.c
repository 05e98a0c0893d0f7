/* Rules for bit fields. Empty fields, and those across two registers, go to the interpreter. */
#include "vax/jit/translator.h"

/* A field that has been checked and found. */
typedef struct Field {
    Place container; /* a guest register, or eight bytes of memory at RAX */
    uint32_t container_size;
    Place shift; /* an immediate, or RSI */
    Place size;  /* an immediate, or RDI */
} Field;

static bool is_immediate(Place place)
{
    return place.kind == PLACE_IMMEDIATE;
}

/* An operand as an immediate, or else zero-extended in `scratch`. */
static Place load_count(Translator *translator, const Operand *operand, HostRegister scratch)
{
    const Place place = emit_place(translator, operand, ACCESS_READ);
    return is_immediate(place) ? place : copy_to(translator, scratch, operand->size, place);
}

/* Bails out unless first + second, as unsigned 32-bit values, is at most `limit`. */
static bool require_sum(Translator *translator, Place first, Place second, uint32_t limit)
{
    if (is_immediate(first) && is_immediate(second)) {
        return first.value + second.value <= limit;
    }
    const Place sum = copy_to(translator, RDX, SIZE_LONG, first);
    x86_alu(translator->code, ALU_ADD, SIZE_LONG, sum, second);
    x86_alu(translator->code, ALU_CMP, SIZE_LONG, sum, immediate(limit));
    bail_if(translator, IF_ABOVE);
    return true;
}

/* Puts in RAX the address of the byte that holds a bit, and returns the bit's number in it. */
static Place address_of_bit(Translator *translator, const Operand *base, Place position)
{
    Code *code = translator->code;
    emit_address(translator, base);
    if (is_immediate(position)) {
        const uint64_t bytes = (uint64_t)signed_value(position.value, SIZE_LONG) >> 3;
        x86_load_address(code, SIZE_LONG, RAX, at(RAX, (uint32_t)bytes));
        return immediate(position.value % 8);
    }
    const Place bytes = copy_to(translator, RDX, SIZE_LONG, position);
    x86_shift(code, SHIFT_SAR, SIZE_LONG, bytes, immediate(3));
    x86_alu(code, ALU_ADD, SIZE_LONG, host_register(RAX), bytes);
    x86_alu(code, ALU_AND, SIZE_LONG, position, immediate(7));
    return position;
}

/* Evaluates the three operands from `first` on. */
static bool find_field(Translator *translator, uint32_t first, Access access, Field *field)
{
    Code *code = translator->code;
    const Operand *base = operand_of(translator, first + 2);
    field->shift = load_count(translator, operand_of(translator, first), RSI);
    field->size = load_count(translator, operand_of(translator, first + 1), RDI);
    if (!require_sum(translator, field->size, immediate(UINT32_MAX), FIELD_LIMIT - 1)) {
        return false;
    }
    if (!is_in_memory(base)) {
        field->container = guest_register(base->base);
        field->container_size = SIZE_LONG;
        return require_sum(translator, field->shift, immediate(0), FIELD_LIMIT - 1) &&
               require_sum(translator, field->shift, field->size, FIELD_LIMIT);
    }
    /* The processor refers to aligned longwords, which decides what pages it touches. */
    field->shift =
        copy_to(translator, RSI, SIZE_LONG, address_of_bit(translator, base, field->shift));
    const Place misalignment = copy_to(translator, RDX, SIZE_LONG, host_register(RAX));
    x86_alu(code, ALU_AND, SIZE_LONG, misalignment, immediate(3));
    x86_alu(code, ALU_SUB, SIZE_LONG, host_register(RAX), misalignment);
    x86_load_address(code, SIZE_LONG, RSI, indexed(RSI, RDX, 8, 0));
    field->container = emit_probe(translator, SIZE_QUAD, access);
    field->container_size = SIZE_QUAD;
    return true;
}

/* A count as the host's shifts take it: an immediate, or RCX. */
static Place as_count(Translator *translator, Place count)
{
    return is_immediate(count) ? count : copy_to(translator, RCX, SIZE_LONG, count);
}

/* 64 less a field's size, as a count. */
static Place spare_bits(Translator *translator, Place size)
{
    if (is_immediate(size)) {
        return immediate(64 - size.value);
    }
    const Place count = copy_to(translator, RCX, SIZE_LONG, size);
    x86_unary(translator->code, UNARY_NEG, SIZE_LONG, count);
    return count;
}

/* Puts the field's value in RSI. */
static bool load_field(Translator *translator, bool is_signed)
{
    Code *code = translator->code;
    Field field;
    if (!find_field(translator, 0, ACCESS_READ, &field)) {
        return false;
    }
    const Place value = host_register(RSI);
    const Place shift = as_count(translator, field.shift);
    x86_move(code, field.container_size, value, field.container);
    x86_shift(code, SHIFT_SHR, SIZE_QUAD, value, shift);
    const Place spare = spare_bits(translator, field.size);
    x86_shift(code, SHIFT_SHL, SIZE_QUAD, value, spare);
    x86_shift(code, is_signed ? SHIFT_SAR : SHIFT_SHR, SIZE_QUAD, value, spare);
    return true;
}

static bool emit_extract(Translator *translator, uint32_t is_signed)
{
    if (!load_field(translator, is_signed)) {
        return false;
    }
    emit_move(translator, operand_of(translator, 3), host_register(RSI));
    return true;
}

static bool emit_compare_field(Translator *translator, uint32_t is_signed)
{
    if (!load_field(translator, is_signed)) {
        return false;
    }
    emit_compare(translator, SIZE_LONG, host_register(RSI),
                 emit_place(translator, operand_of(translator, 3), ACCESS_READ));
    return true;
}

static bool emit_insert(Translator *translator, uint32_t variant)
{
    (void)variant;
    Code *code = translator->code;
    const Operand *source = operand_of(translator, 0);
    /* RDI holds the size if that varies, and otherwise a source from memory. */
    if (is_in_memory(source) && operand_of(translator, 2)->addressing != ADDRESSING_CONSTANT) {
        return false;
    }
    const Place value = is_in_memory(source) ? emit_value(translator, source, RDI)
                                             : emit_place(translator, source, ACCESS_READ);
    Field field;
    if (!find_field(translator, 1, ACCESS_WRITE, &field)) {
        return false;
    }
    commit(translator);
    /* Flips just those bits of the field that differ from the value. */
    const Place changes = host_register(RDX);
    x86_move(code, field.container_size, changes, field.container);
    x86_shift(code, SHIFT_SHR, SIZE_QUAD, changes, as_count(translator, field.shift));
    x86_alu(code, ALU_XOR, SIZE_LONG, changes, value);
    const Place spare = spare_bits(translator, field.size);
    x86_shift(code, SHIFT_SHL, SIZE_QUAD, changes, spare);
    x86_shift(code, SHIFT_SHR, SIZE_QUAD, changes, spare);
    x86_shift(code, SHIFT_SHL, SIZE_QUAD, changes, as_count(translator, field.shift));
    x86_alu(code, ALU_XOR, field.container_size, field.container, changes);
    return true;
}

/* Bits of a variant of the branches on one bit. */
enum { ON_SET = 1, THEN_SET = 2, THEN_CLEAR = 4 };

static bool emit_branch_on_bit(Translator *translator, uint32_t variant)
{
    Code *code = translator->code;
    const bool changes = variant & (THEN_SET | THEN_CLEAR);
    const Operand *base = operand_of(translator, 1);
    const uint32_t size = is_in_memory(base) ? SIZE_BYTE : SIZE_LONG;
    Place position = load_count(translator, operand_of(translator, 0), RSI);
    Place container;
    if (is_in_memory(base)) {
        position = address_of_bit(translator, base, position);
        container = emit_probe(translator, SIZE_BYTE, changes ? ACCESS_WRITE : ACCESS_READ);
    } else if (require_sum(translator, position, immediate(0), FIELD_LIMIT - 1)) {
        container = guest_register(base->base);
    } else {
        return false;
    }
    commit(translator);
    if (is_immediate(position) && !changes) {
        x86_test(code, size, container, 1U << position.value);
    } else {
        const Place bit = copy_to(translator, RDI, SIZE_LONG, immediate(1));
        x86_shift(code, SHIFT_SHL, SIZE_LONG, bit, as_count(translator, position));
        const Place old = copy_to(translator, RDX, size, container);
        if (changes) {
            x86_alu(code, ALU_OR, size, container, bit);
        }
        if (variant & THEN_CLEAR) {
            x86_alu(code, ALU_XOR, size, container, bit);
        }
        x86_alu(code, ALU_AND, SIZE_LONG, old, bit);
    }
    take_branch_if(translator, variant & ON_SET ? IF_NOT_EQUAL : IF_EQUAL);
    return true;
}

const Rule field_rules[OPCODE_COUNT] = {
    [OPCODE_EXTV] = {emit_extract, true, 0},
    [OPCODE_EXTZV] = {emit_extract, false, 0},
    [OPCODE_CMPV] = {emit_compare_field, true, 0},
    [OPCODE_CMPZV] = {emit_compare_field, false, 0},
    [OPCODE_INSV] = {emit_insert, 0, 0},
    [OPCODE_BBS] = {emit_branch_on_bit, ON_SET, 0},
    [OPCODE_BBC] = {emit_branch_on_bit, 0, 0},
    [OPCODE_BBSS] = {emit_branch_on_bit, ON_SET | THEN_SET, 0},
    [OPCODE_BBCS] = {emit_branch_on_bit, THEN_SET, 0},
    [OPCODE_BBSC] = {emit_branch_on_bit, ON_SET | THEN_CLEAR, 0},
    [OPCODE_BBCC] = {emit_branch_on_bit, THEN_CLEAR, 0},
};
