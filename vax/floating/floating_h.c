/* H_floating, and the conversions between floating types whose exponents differ in width. */
#include "vax/exception.h"
#include "vax/floating/real.h"
#include "vax/operand.h"
#include "vax/timing.h"

enum { TERM_CYCLES = 540, EXTENSION_BITS = 15 };

typedef Real RealOperation(Cpu *cpu, Real left, Real right);

static Datum read_datum(Cpu *cpu, const Operand *operand)
{
    Datum datum = {{0}};
    read_wide_operand(cpu, operand, datum.longwords);
    return datum;
}

static Datum load_datum_for_update(Cpu *cpu, Location location)
{
    Datum datum;
    load_wide_for_update(cpu, location, SIZE_OCTA, datum.longwords);
    return datum;
}

static Real value_of(Cpu *cpu, DataType type, const Datum *datum)
{
    Real value;
    if (!real_unpack(type, datum, &value)) {
        cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
    }
    return value;
}

static Real rounded(Cpu *cpu, DataType type, Real value)
{
    const RealRange range = real_round(type, &value);
    if (range == REAL_OVERFLOW) {
        cpu_fault_with_code(cpu, VECTOR_ARITHMETIC, FAULT_FLOATING_OVERFLOW);
    }
    if (range == REAL_UNDERFLOW && (cpu->psl & PSL_FU)) {
        cpu_fault_with_code(cpu, VECTOR_ARITHMETIC, FAULT_FLOATING_UNDERFLOW);
    }
    return value;
}

/* Sets N and Z as `order` is below or at zero, and clears V and C. */
static void set_order_conditions(Cpu *cpu, int order)
{
    cpu->conditions = (Conditions){.result = order};
}

static int sign_of(Real value)
{
    return value.negative ? -1 : !real_is_zero(value);
}

/* Rounds and stores a result, and sets the condition codes from it. */
static void deliver(Cpu *cpu, Location location, DataType type, Real value)
{
    value = rounded(cpu, type, value);
    const Datum datum = real_pack(type, value);
    store_wide(cpu, location, type_size(type), datum.longwords);
    set_order_conditions(cpu, sign_of(value));
}

static Real add(Cpu *cpu, Real left, Real right)
{
    (void)cpu;
    return real_add(left, right, REAL_BITS);
}

static Real subtract(Cpu *cpu, Real left, Real right)
{
    return add(cpu, left, real_negated(right));
}

static Real multiply(Cpu *cpu, Real left, Real right)
{
    (void)cpu;
    return real_multiply(left, right, REAL_BITS);
}

static Real divide(Cpu *cpu, Real left, Real right)
{
    if (real_is_zero(right)) {
        cpu_fault_with_code(cpu, VECTOR_ARITHMETIC, FAULT_FLOATING_DIVIDE_BY_ZERO);
    }
    return real_divide(left, right);
}

static void calculate_h(Cpu *cpu, const Instruction *instruction, RealOperation *operation)
{
    const Operand *operands = instruction->operands;
    const Datum right = read_datum(cpu, &operands[0]);
    Datum left;
    Location result;
    if (opcodes[instruction->opcode].operands[1].access == OPERAND_MODIFY) {
        result = locate(cpu, &operands[1]);
        left = load_datum_for_update(cpu, result);
    } else {
        left = read_datum(cpu, &operands[1]);
        result = locate(cpu, &operands[2]);
    }
    deliver(cpu, result, TYPE_H,
            operation(cpu, value_of(cpu, TYPE_H, &left), value_of(cpu, TYPE_H, &right)));
}

void execute_add_h(Cpu *cpu, const Instruction *instruction)
{
    calculate_h(cpu, instruction, add);
}

void execute_subtract_h(Cpu *cpu, const Instruction *instruction)
{
    calculate_h(cpu, instruction, subtract);
}

void execute_multiply_h(Cpu *cpu, const Instruction *instruction)
{
    calculate_h(cpu, instruction, multiply);
}

void execute_divide_h(Cpu *cpu, const Instruction *instruction)
{
    calculate_h(cpu, instruction, divide);
}

/* Evaluates both operands of an instruction that reads a floating value and writes something. */
static Real read_source(Cpu *cpu, const Instruction *instruction, Location *destination)
{
    const Datum source = read_datum(cpu, &instruction->operands[0]);
    *destination = locate(cpu, &instruction->operands[1]);
    return value_of(cpu, operand_type(instruction, 0), &source);
}

void execute_convert_floating(Cpu *cpu, const Instruction *instruction)
{
    Location destination;
    const Real value = read_source(cpu, instruction, &destination);
    deliver(cpu, destination, operand_type(instruction, 1), value);
}

void execute_move_h(Cpu *cpu, const Instruction *instruction)
{
    const bool carry = cpu->conditions.carry;
    execute_convert_floating(cpu, instruction);
    cpu->conditions.carry = carry;
}

void execute_negate_h(Cpu *cpu, const Instruction *instruction)
{
    Location destination;
    const Real value = read_source(cpu, instruction, &destination);
    deliver(cpu, destination, TYPE_H, real_negated(value));
}

void execute_compare_h(Cpu *cpu, const Instruction *instruction)
{
    const Datum first = read_datum(cpu, &instruction->operands[0]);
    const Datum second = read_datum(cpu, &instruction->operands[1]);
    set_order_conditions(
        cpu, real_compare(value_of(cpu, TYPE_H, &first), value_of(cpu, TYPE_H, &second)));
}

void execute_test_h(Cpu *cpu, const Instruction *instruction)
{
    const Datum source = read_datum(cpu, &instruction->operands[0]);
    set_order_conditions(cpu, sign_of(value_of(cpu, TYPE_H, &source)));
}

static void convert_to_integer(Cpu *cpu, const Instruction *instruction, bool rounding)
{
    const uint32_t size = instruction->operands[1].size;
    Location destination;
    const Real value = read_source(cpu, instruction, &destination);
    const WholePart whole = real_whole_part(value, size, rounding);
    store(cpu, destination, size, whole.value);
    cpu->conditions =
        (Conditions){.result = signed_value(whole.value, size), .overflow = whole.overflow};
    check_integer_overflow(cpu);
}

void execute_truncate_h(Cpu *cpu, const Instruction *instruction)
{
    convert_to_integer(cpu, instruction, false);
}

void execute_round_h(Cpu *cpu, const Instruction *instruction)
{
    convert_to_integer(cpu, instruction, true);
}

void execute_convert_integer_h(Cpu *cpu, const Instruction *instruction)
{
    const Operand *operands = instruction->operands;
    const uint32_t size = operands[0].size;
    const Real value = real_from_integer(signed_value(read_operand(cpu, &operands[0], size), size));
    deliver(cpu, locate(cpu, &operands[1]), TYPE_H, value);
}

void execute_step_h(Cpu *cpu, const Instruction *instruction)
{
    const Operand *operands = instruction->operands;
    const Datum limit_datum = read_datum(cpu, &operands[0]);
    const Datum step_datum = read_datum(cpu, &operands[1]);
    const Location location = locate(cpu, &operands[2]);
    const Datum index_datum = load_datum_for_update(cpu, location);

    const Real limit = value_of(cpu, TYPE_H, &limit_datum);
    const Real step = value_of(cpu, TYPE_H, &step_datum);
    const Real index = rounded(cpu, TYPE_H, add(cpu, value_of(cpu, TYPE_H, &index_datum), step));
    const bool carry = cpu->conditions.carry;
    deliver(cpu, location, TYPE_H, index);
    cpu->conditions.carry = carry;
    const int order = real_compare(index, limit);
    if (step.negative ? order >= 0 : order <= 0) {
        jump_to(cpu, operands[3].value);
    }
}

/* vax/floating/floating_series.c describes EMOD and POLY. */
void execute_extended_modulus_h(Cpu *cpu, const Instruction *instruction)
{
    const Operand *operands = instruction->operands;
    const Datum multiplier_datum = read_datum(cpu, &operands[0]);
    const uint32_t extension = read_operand(cpu, &operands[1], SIZE_WORD) >> (16 - EXTENSION_BITS);
    const Datum multiplicand = read_datum(cpu, &operands[2]);
    const Location whole_location = locate(cpu, &operands[3]);
    const Location fraction_location = locate(cpu, &operands[4]);

    Real multiplier = value_of(cpu, TYPE_H, &multiplier_datum);
    multiplier.fraction.low |= real_is_zero(multiplier) ? 0 : extension;
    const Real product = multiply(cpu, multiplier, value_of(cpu, TYPE_H, &multiplicand));
    const WholePart whole = real_whole_part(product, SIZE_LONG, false);
    const Real fraction = rounded(cpu, TYPE_H, real_fraction_part(product));

    check_writable(cpu, fraction_location, SIZE_OCTA);
    store(cpu, whole_location, SIZE_LONG, whole.value);
    deliver(cpu, fraction_location, TYPE_H, fraction);
    cpu->conditions.overflow = whole.overflow;
    check_integer_overflow(cpu);
}

static Real read_coefficient(Cpu *cpu, uint32_t *address)
{
    Datum datum;
    for (uint32_t i = 0; i < DATUM_LONGWORDS; i++) {
        datum.longwords[i] = read_virtual(cpu, *address, SIZE_LONG);
        *address += SIZE_LONG;
    }
    charge_cycles(cpu, TERM_CYCLES);
    charge_references(cpu, DATUM_LONGWORDS);
    return value_of(cpu, TYPE_H, &datum);
}

void execute_polynomial_h(Cpu *cpu, const Instruction *instruction)
{
    const Datum argument_datum = read_datum(cpu, &instruction->operands[0]);
    const uint32_t degree = read_operand(cpu, &instruction->operands[1], SIZE_WORD);
    uint32_t table = operand_address(cpu, &instruction->operands[2]);
    if (degree > POLYNOMIAL_DEGREE_LIMIT) {
        cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
    }
    const Real argument = value_of(cpu, TYPE_H, &argument_datum);
    Real result = read_coefficient(cpu, &table);
    for (uint32_t term = 0; term < degree; term++) {
        const Real product = real_multiply(result, argument, REAL_BITS - 1);
        const Real sum = real_add(product, read_coefficient(cpu, &table), REAL_BITS - 1);
        result = rounded(cpu, TYPE_H, sum);
    }
    cpu->r[4] = 0;
    cpu->r[5] = table;
    deliver(cpu, (Location){.in_register = true, .place = 0}, TYPE_H, result);
}
