/*
 * The decimal string instructions. Each reads all its sources and checks its destination before it
 * writes, so after a fault it starts again from the beginning.
 */
#include "vax/strings/decimal.h"
#include "vax/strings/string.h"

enum { CYCLES_PER_BYTE = 4, CYCLES_PER_DIGIT_PRODUCT = 4, CYCLES_PER_DIGIT_QUOTIENT = 8 };

static void require(Cpu *cpu, bool valid)
{
    if (!valid) {
        cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
    }
}

/* Evaluates `count` strings whose operands stand in a row. */
static void read_strings(Cpu *cpu, const Operand operands[], String strings[], uint32_t count)
{
    uint32_t lengths = 0;
    for (uint32_t i = 0; i < count; i++) {
        strings[i] = read_string_operands(cpu, &operands[2 * i]);
        lengths |= strings[i].length;
    }
    require(cpu, lengths <= PACKED_LENGTH_LIMIT);
}

/* Evaluates a length and two addresses. */
static void read_equal_strings(Cpu *cpu, const Operand operands[], String strings[2])
{
    strings[0] = read_string_operands(cpu, operands);
    strings[1] = (String){strings[0].length, operand_address(cpu, &operands[2])};
    require(cpu, strings[0].length <= PACKED_LENGTH_LIMIT);
}

/* Evaluates two strings with an operand between them: the address of a table, or else a byte. */
static uint32_t read_parted_strings(Cpu *cpu, const Operand operands[], String strings[2],
                                    OperandAccess between)
{
    strings[0] = read_string_operands(cpu, operands);
    const uint32_t value = between == OPERAND_ADDRESS ? operand_address(cpu, &operands[2])
                                                      : read_operand(cpu, &operands[2], SIZE_BYTE);
    strings[1] = read_string_operands(cpu, &operands[3]);
    require(cpu, (strings[0].length | strings[1].length) <= PACKED_LENGTH_LIMIT);
    return value;
}

/* Each string leaves a zero and its address in a pair of registers. */
static void leave_addresses(Cpu *cpu, const String strings[], uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        cpu->r[2 * i] = 0;
        cpu->r[2 * i + 1] = strings[i].address;
    }
}

static uint32_t read_byte(Cpu *cpu, uint32_t address)
{
    charge_cycles(cpu, CYCLES_PER_BYTE);
    charge_references(cpu, 1);
    return read_virtual(cpu, address, SIZE_BYTE);
}

/* Writes all of the bytes, or on a fault none. */
static void write_bytes(Cpu *cpu, uint32_t address, const uint8_t bytes[], uint32_t count)
{
    if (count != 0) {
        check_access(cpu, address, count, ACCESS_WRITE);
    }
    for (uint32_t i = 0; i < count; i++) {
        write_virtual(cpu, address + i, SIZE_BYTE, bytes[i]);
    }
    charge_cycles(cpu, count * CYCLES_PER_BYTE);
    charge_references(cpu, count);
}

/* Also gives the string's last byte, with its units and its sign. */
static Decimal read_packed_and_sign(Cpu *cpu, String string, uint32_t *last_byte)
{
    Decimal number = {0};
    const uint32_t last = string.length / 2;
    *last_byte = read_byte(cpu, string.address + last);
    number.negative = nibble_is_minus(*last_byte & 0xF);
    number.digits[0] = (uint8_t)(*last_byte >> 4);
    for (uint32_t i = 1; i <= last; i++) {
        const uint32_t byte = read_byte(cpu, string.address + last - i);
        number.digits[2 * i - 1] = byte & 0xF;
        number.digits[2 * i] = (uint8_t)(byte >> 4);
    }
    /* An even length leaves a spare nibble in front. */
    number.digits[string.length] = 0;
    return number;
}

static Decimal read_packed(Cpu *cpu, String string)
{
    uint32_t last_byte;
    return read_packed_and_sign(cpu, string, &last_byte);
}

static void set_decimal_conditions(Cpu *cpu, int sign, bool overflow)
{
    cpu->conditions = (Conditions){.result = sign, .overflow = overflow};
    if (overflow && (cpu->psl & PSL_DV)) {
        cpu_trap(cpu, TRAP_DECIMAL_OVERFLOW);
    }
}

/* Zero is stored as plus, unless it is all that overflow left of a negative number. */
static void write_packed(Cpu *cpu, String string, Decimal number)
{
    const bool overflow = decimal_length(&number) > string.length;
    const uint8_t sign = decimal_sign(&number) < 0 ? NIBBLE_MINUS : NIBBLE_PLUS;
    memset(&number.digits[string.length], 0, DECIMAL_DIGITS - string.length);

    uint8_t bytes[PACKED_LENGTH_LIMIT / 2 + 1];
    const uint32_t last = string.length / 2;
    for (uint32_t i = 0; i <= last; i++) {
        const uint8_t low = i == 0 ? sign : number.digits[2 * i - 1];
        bytes[last - i] = (uint8_t)(number.digits[2 * i] << 4 | low);
    }
    write_bytes(cpu, string.address, bytes, last + 1);
    set_decimal_conditions(cpu, decimal_sign(&number), overflow);
}

void execute_move_packed(Cpu *cpu, const Instruction *instruction)
{
    String strings[2];
    read_equal_strings(cpu, instruction->operands, strings);
    const bool carry = cpu->conditions.carry;
    write_packed(cpu, strings[1], read_packed(cpu, strings[0]));
    cpu->conditions.carry = carry;
    leave_addresses(cpu, strings, 2);
}

/* The second string plus or minus the first. */
static Decimal combine(Cpu *cpu, const String strings[2], bool subtracting)
{
    Decimal first = read_packed(cpu, strings[0]);
    const Decimal second = read_packed(cpu, strings[1]);
    first.negative = first.negative != subtracting;
    return decimal_add(&first, &second);
}

static void compare(Cpu *cpu, const String strings[2])
{
    const Decimal difference = combine(cpu, strings, true);
    set_decimal_conditions(cpu, -decimal_sign(&difference), false);
    leave_addresses(cpu, strings, 2);
}

void execute_compare_packed3(Cpu *cpu, const Instruction *instruction)
{
    String strings[2];
    read_equal_strings(cpu, instruction->operands, strings);
    compare(cpu, strings);
}

void execute_compare_packed4(Cpu *cpu, const Instruction *instruction)
{
    String strings[2];
    read_strings(cpu, instruction->operands, strings, 2);
    compare(cpu, strings);
}

static void add(Cpu *cpu, const Operand operands[], uint32_t count, bool subtracting)
{
    String strings[3];
    read_strings(cpu, operands, strings, count);
    write_packed(cpu, strings[count - 1], combine(cpu, strings, subtracting));
    leave_addresses(cpu, strings, count);
}

SIZED_HANDLER(add_packed4, add, 2, false)
SIZED_HANDLER(add_packed6, add, 3, false)
SIZED_HANDLER(subtract_packed4, add, 2, true)
SIZED_HANDLER(subtract_packed6, add, 3, true)

void execute_multiply_packed(Cpu *cpu, const Instruction *instruction)
{
    String strings[3];
    read_strings(cpu, instruction->operands, strings, 3);
    const Decimal multiplier = read_packed(cpu, strings[0]);
    const Decimal multiplicand = read_packed(cpu, strings[1]);
    charge_cycles(cpu, strings[0].length * strings[1].length * CYCLES_PER_DIGIT_PRODUCT);
    write_packed(cpu, strings[2], decimal_multiply(&multiplier, &multiplicand));
    leave_addresses(cpu, strings, 3);
}

void execute_divide_packed(Cpu *cpu, const Instruction *instruction)
{
    String strings[3];
    read_strings(cpu, instruction->operands, strings, 3);
    const Decimal divisor = read_packed(cpu, strings[0]);
    if (decimal_sign(&divisor) == 0) {
        cpu_trap(cpu, TRAP_DECIMAL_DIVIDE_BY_ZERO);
        return;
    }
    const Decimal dividend = read_packed(cpu, strings[1]);
    charge_cycles(cpu, strings[0].length * strings[1].length * CYCLES_PER_DIGIT_QUOTIENT);
    write_packed(cpu, strings[2], decimal_divide(&dividend, &divisor));
    leave_addresses(cpu, strings, 3);
}

void execute_shift_packed(Cpu *cpu, const Instruction *instruction)
{
    const Operand *operands = instruction->operands;
    const int64_t places = signed_value(read_operand(cpu, &operands[0], SIZE_BYTE), SIZE_BYTE);
    String strings[2];
    const uint32_t round = read_parted_strings(cpu, &operands[1], strings, OPERAND_READ) & 0xF;
    const Decimal source = read_packed(cpu, strings[0]);
    write_packed(cpu, strings[1], decimal_shift(&source, (int32_t)places, round));
    leave_addresses(cpu, strings, 2);
}

void execute_convert_long_packed(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t source = read_operand(cpu, &instruction->operands[0], SIZE_LONG);
    String strings[2] = {{0}};
    read_strings(cpu, &instruction->operands[1], &strings[1], 1);
    write_packed(cpu, strings[1], decimal_from_integer(signed_value(source, SIZE_LONG)));
    leave_addresses(cpu, strings, 2);
}

void execute_convert_packed_long(Cpu *cpu, const Instruction *instruction)
{
    const String strings[2] = {read_string_operands(cpu, instruction->operands)};
    const Location destination = locate(cpu, &instruction->operands[2]);
    require(cpu, strings[0].length <= PACKED_LENGTH_LIMIT);
    const Decimal source = read_packed(cpu, strings[0]);
    uint64_t magnitude = 0;
    bool overflow = false;
    for (uint32_t place = strings[0].length; place-- > 0;) {
        magnitude = magnitude * 10 + source.digits[place];
        overflow |= magnitude >= (uint64_t)sign_bit(SIZE_LONG) + source.negative;
    }
    const uint32_t result = (uint32_t)(source.negative ? 0 - magnitude : magnitude);

    /* The destination may be one of R0 to R3, and then the result wins. */
    if (!destination.in_register) {
        store(cpu, destination, SIZE_LONG, result);
    }
    leave_addresses(cpu, strings, 2);
    if (destination.in_register) {
        store(cpu, destination, SIZE_LONG, result);
    }
    cpu->conditions = (Conditions){.result = signed_value(result, SIZE_LONG), .overflow = overflow};
    check_integer_overflow(cpu);
}

static void spell_digits(const Decimal *number, uint8_t text[], uint32_t length)
{
    for (uint32_t place = 0; place < length; place++) {
        text[length - 1 - place] = '0' | number->digits[place];
    }
}

/* The condition codes of a conversion to text describe the source. */
static void end_conversion_to_text(Cpu *cpu, const String strings[2], const Decimal *source)
{
    set_decimal_conditions(cpu, decimal_sign(source), decimal_length(source) > strings[1].length);
    leave_addresses(cpu, strings, 2);
}

void execute_convert_packed_separate(Cpu *cpu, const Instruction *instruction)
{
    String strings[2];
    read_strings(cpu, instruction->operands, strings, 2);
    const Decimal source = read_packed(cpu, strings[0]);
    uint8_t text[1 + PACKED_LENGTH_LIMIT] = {decimal_sign(&source) < 0 ? '-' : '+'};
    spell_digits(&source, &text[1], strings[1].length);
    write_bytes(cpu, strings[1].address, text, 1 + strings[1].length);
    end_conversion_to_text(cpu, strings, &source);
}

void execute_convert_packed_trailing(Cpu *cpu, const Instruction *instruction)
{
    String strings[2];
    const uint32_t table =
        read_parted_strings(cpu, instruction->operands, strings, OPERAND_ADDRESS);
    uint32_t last_byte;
    const Decimal source = read_packed_and_sign(cpu, strings[0], &last_byte);
    const uint32_t length = strings[1].length;
    uint8_t text[PACKED_LENGTH_LIMIT];
    spell_digits(&source, text, length);
    if (length != 0) {
        text[length - 1] = (uint8_t)read_byte(cpu, table + last_byte);
        write_bytes(cpu, strings[1].address, text, length);
    }
    end_conversion_to_text(cpu, strings, &source);
}

/* Reads the digits from `first_place` up, of a number in text. */
static void read_digits(Cpu *cpu, String text, uint32_t first_place, Decimal *number)
{
    for (uint32_t place = first_place; place < text.length; place++) {
        const uint32_t digit = read_byte(cpu, text.address + text.length - 1 - place) - '0';
        require(cpu, digit <= 9);
        number->digits[place] = (uint8_t)digit;
    }
}

void execute_convert_separate_packed(Cpu *cpu, const Instruction *instruction)
{
    String strings[2];
    read_strings(cpu, instruction->operands, strings, 2);
    const uint32_t sign = read_byte(cpu, strings[0].address);
    require(cpu, sign == '+' || sign == ' ' || sign == '-');
    Decimal number = {.negative = sign == '-'};
    read_digits(cpu, (String){strings[0].length, strings[0].address + 1}, 0, &number);
    write_packed(cpu, strings[1], number);
    leave_addresses(cpu, strings, 2);
}

void execute_convert_trailing_packed(Cpu *cpu, const Instruction *instruction)
{
    String strings[2];
    const uint32_t table =
        read_parted_strings(cpu, instruction->operands, strings, OPERAND_ADDRESS);
    const String text = strings[0];
    Decimal number = {0};
    if (text.length != 0) {
        const uint32_t last =
            read_byte(cpu, table + read_byte(cpu, text.address + text.length - 1));
        require(cpu, last >> 4 <= 9 && (last & 0xF) > 9);
        number.negative = nibble_is_minus(last & 0xF);
        number.digits[0] = (uint8_t)(last >> 4);
        read_digits(cpu, text, 1, &number);
    }
    write_packed(cpu, strings[1], number);
    leave_addresses(cpu, strings, 2);
}
