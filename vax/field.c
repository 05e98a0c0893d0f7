/* Variable-length bit fields, and branches on one bit. */
#include "vax/operations.h"
#include "vax/timing.h"

/* A field within one or two longwords, which are registers or aligned in memory. */
typedef struct Field {
    Location first;
    uint32_t position; /* as the instruction gave it */
    uint32_t shift;    /* within the first longword */
    uint32_t size;
} Field;

static bool has_second_longword(const Field *field)
{
    return field->shift + field->size > FIELD_LIMIT;
}

static Location second_longword(const Field *field)
{
    const Location first = field->first;
    return (Location){first.in_register, first.place + (first.in_register ? 1 : SIZE_LONG)};
}

static uint64_t field_mask(const Field *field)
{
    return (UINT64_C(1) << field->size) - 1;
}

/* Evaluates the three operands that name a field. An empty one refers to nothing. */
ALWAYS_INLINE Field locate_field(Cpu *cpu, const Operand operands[])
{
    Field field = {.position = read_operand(cpu, &operands[0], SIZE_LONG)};
    field.size = read_operand(cpu, &operands[1], SIZE_BYTE);
    field.first = locate(cpu, &operands[2]);
    if (field.size == 0) {
        return field;
    }
    if (field.size > FIELD_LIMIT || (field.first.in_register && field.position >= FIELD_LIMIT)) {
        cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
    }
    if (field.first.in_register) {
        field.shift = field.position;
        if (has_second_longword(&field) && field.first.place == SP) {
            cpu_fault(cpu, VECTOR_RESERVED_ADDRESSING_MODE);
        }
        return field;
    }
    const uint32_t address = byte_of_bit(field.first.place, field.position);
    field.first.place = address & ~3U;
    field.shift = address % SIZE_LONG * 8 + field.position % 8;
    return field;
}

ALWAYS_INLINE uint32_t load_longword(Cpu *cpu, Location location, Access intent)
{
    return location.in_register ? cpu->r[location.place]
                                : read_with_intent(cpu, location.place, SIZE_LONG, intent);
}

ALWAYS_INLINE uint64_t load_longwords(Cpu *cpu, const Field *field, Access intent)
{
    uint64_t bits = load_longword(cpu, field->first, intent);
    if (has_second_longword(field)) {
        bits |= (uint64_t)load_longword(cpu, second_longword(field), intent) << 32;
    }
    return bits;
}

ALWAYS_INLINE uint32_t field_value(Cpu *cpu, const Field *field, bool is_signed)
{
    if (field->size == 0) {
        return 0;
    }
    const uint64_t bits = load_longwords(cpu, field, ACCESS_READ) >> field->shift;
    const uint32_t sign = is_signed ? 1U << (field->size - 1) : 0;
    return ((uint32_t)(bits & field_mask(field)) ^ sign) - sign;
}

ALWAYS_INLINE void extract(Cpu *cpu, const Operand operands[], bool is_signed)
{
    const Field field = locate_field(cpu, operands);
    const Location target = locate(cpu, &operands[3]);
    const uint32_t value = field_value(cpu, &field, is_signed);
    store(cpu, target, SIZE_LONG, value);
    set_move_conditions(cpu, value, SIZE_LONG);
}

ALWAYS_INLINE void compare_field(Cpu *cpu, const Operand operands[], bool is_signed)
{
    const Field field = locate_field(cpu, operands);
    const uint32_t other = read_operand(cpu, &operands[3], SIZE_LONG);
    set_compare_conditions(cpu, field_value(cpu, &field, is_signed), other, SIZE_LONG);
}

/* `invert` is all ones to look for a clear bit. */
static void find_first(Cpu *cpu, const Operand operands[], uint32_t invert)
{
    const Field field = locate_field(cpu, operands);
    const Location target = locate(cpu, &operands[3]);
    const uint64_t bits = (field_value(cpu, &field, false) ^ invert) & field_mask(&field);
    const uint32_t offset = bits != 0 ? (uint32_t)__builtin_ctzll(bits) : field.size;
    store(cpu, target, SIZE_LONG, field.position + offset);
    cpu_set_conditions(cpu, bits == 0 ? PSL_Z : 0);
}

void execute_insert_field(Cpu *cpu, const Instruction *instruction)
{
    const uint64_t value = read_operand(cpu, &instruction->operands[0], SIZE_LONG);
    const Field field = locate_field(cpu, &instruction->operands[1]);
    if (field.size == 0) {
        return;
    }
    const uint64_t mask = field_mask(&field) << field.shift;
    const uint64_t old = load_longwords(cpu, &field, ACCESS_WRITE);
    const uint64_t bits = (old & ~mask) | (value << field.shift & mask);
    store(cpu, field.first, SIZE_LONG, (uint32_t)bits);
    if (has_second_longword(&field)) {
        store(cpu, second_longword(&field), SIZE_LONG, (uint32_t)(bits >> 32));
    }
}

typedef enum BitChange { BIT_KEEP, BIT_SET, BIT_CLEAR } BitChange;

ALWAYS_INLINE void branch_on_bit(Cpu *cpu, const Operand operands[], bool wanted, BitChange change)
{
    uint32_t position = read_operand(cpu, &operands[0], SIZE_LONG);
    Location location = locate(cpu, &operands[1]);
    uint32_t bits;
    if (location.in_register) {
        if (position >= FIELD_LIMIT) {
            cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
        }
        bits = cpu->r[location.place];
    } else {
        location.place = byte_of_bit(location.place, position);
        position %= 8;
        bits = read_with_intent(cpu, location.place, SIZE_BYTE,
                                change == BIT_KEEP ? ACCESS_READ : ACCESS_WRITE);
    }
    const uint32_t bit = 1U << position;
    if (change != BIT_KEEP) {
        store(cpu, location, location.in_register ? SIZE_LONG : SIZE_BYTE,
              change == BIT_SET ? bits | bit : bits & ~bit);
    }
    if (((bits & bit) != 0) == wanted) {
        jump_to(cpu, operands[2].value);
    }
}

SIZED_HANDLER(extract_signed, extract, true)
SIZED_HANDLER(extract_unsigned, extract, false)
SIZED_HANDLER(compare_signed_field, compare_field, true)
SIZED_HANDLER(compare_unsigned_field, compare_field, false)
SIZED_HANDLER(find_first_set, find_first, 0)
SIZED_HANDLER(find_first_clear, find_first, UINT32_MAX)
SIZED_HANDLER(branch_bit_set, branch_on_bit, true, BIT_KEEP)
SIZED_HANDLER(branch_bit_clear, branch_on_bit, false, BIT_KEEP)
SIZED_HANDLER(branch_set_and_set, branch_on_bit, true, BIT_SET)
SIZED_HANDLER(branch_clear_and_set, branch_on_bit, false, BIT_SET)
SIZED_HANDLER(branch_set_and_clear, branch_on_bit, true, BIT_CLEAR)
SIZED_HANDLER(branch_clear_and_clear, branch_on_bit, false, BIT_CLEAR)
