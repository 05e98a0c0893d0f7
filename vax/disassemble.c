#include "vax/disassemble.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "vax/floating/real.h"
#include "vax/psl.h"
#include "vax/specifier.h"

/* Numbers nearer to zero than this are shown in decimal. */
enum { DECIMAL_LIMIT = 1000, DOUBLE_DIGITS = 17, CASE_ENTRY_LIMIT = 0x8000 };

typedef struct InstructionReader {
    const uint8_t *bytes;
    size_t count;
    uint32_t address;
    const AddressNamer *namer;
    Disassembly *result; /* its length passes `count` if the instruction does */
    bool has_constant;   /* the last operand was a literal or an immediate */
    uint32_t constant;
} InstructionReader;

const char *register_name(uint32_t number)
{
    static const char *const names[REGISTER_COUNT] = {
        "r0", "r1", "r2",  "r3",  "r4", "r5", "r6", "r7",
        "r8", "r9", "r10", "r11", "ap", "fp", "sp", "pc",
    };
    return names[number % REGISTER_COUNT];
}

uint32_t register_named(const char *name)
{
    static const char *const numbered[] = {"r12", "r13", "r14", "r15"};
    uint32_t number = 0;
    while (number < REGISTER_COUNT && strcasecmp(name, register_name(number)) != 0 &&
           (number < AP || strcasecmp(name, numbered[number - AP]) != 0)) {
        number++;
    }
    return number;
}

__attribute__((format(printf, 2, 3))) static void print(Disassembly *result, const char *format,
                                                        ...)
{
    const size_t used = strlen(result->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result->text + used, sizeof result->text - used, format, arguments);
    va_end(arguments);
}

static uint32_t position(const InstructionReader *reader)
{
    return reader->address + reader->result->length;
}

static uint32_t take(InstructionReader *reader, uint32_t size)
{
    const uint32_t end = reader->result->length += size;
    return end <= reader->count ? load_little(reader->bytes + end - size, size) : 0;
}

static bool print_name(Disassembly *result, const AddressNamer *namer, uint32_t address)
{
    char name[ADDRESS_NAME_SIZE];
    if (namer == NULL || !namer->name(namer->context, address, name, sizeof name)) {
        return false;
    }
    print(result, "%s", name);
    return true;
}

static void print_address(Disassembly *result, const AddressNamer *namer, uint32_t address)
{
    if (!print_name(result, namer, address)) {
        print(result, "0x%" PRIx32, address);
    }
}

static void print_hexadecimal(Disassembly *result, const Datum *datum)
{
    uint32_t top = DATUM_LONGWORDS - 1;
    while (top > 0 && datum->longwords[top] == 0) {
        top--;
    }
    print(result, "0x%" PRIx32, datum->longwords[top]);
    while (top-- > 0) {
        print(result, "%08" PRIx32, datum->longwords[top]);
    }
}

/* Prints the shortest decimal number that assembles to the datum, or else its bytes. */
static void print_floating(Disassembly *result, DataType type, const Datum *datum)
{
    Real value;
    real_unpack(type, datum, &value);
    const double magnitude = ldexp((double)value.fraction.high, value.exponent - 64);
    /* Starting from three digits keeps 100 from turning into 1e+02. */
    for (int digits = 3; digits <= DOUBLE_DIGITS; digits++) {
        char text[40];
        snprintf(text, sizeof text, "%.*g", digits, value.negative ? -magnitude : magnitude);
        Real parsed;
        const char *end = real_parse(text, &parsed);
        if (end == NULL || *end != '\0' || real_round(type, &parsed) != REAL_IN_RANGE) {
            continue;
        }
        const Datum again = real_pack(type, parsed);
        if (memcmp(&again, datum, sizeof again) == 0) {
            print(result, "%s%s", text, strpbrk(text, ".e") == NULL ? ".0" : "");
            return;
        }
    }
    print_hexadecimal(result, datum);
}

static void print_integer(Disassembly *result, uint32_t size, const Datum *datum)
{
    const int64_t low = signed_value(datum->longwords[0], size < SIZE_LONG ? size : SIZE_LONG);
    bool is_small = low > -DECIMAL_LIMIT && low < DECIMAL_LIMIT;
    for (uint32_t i = 1; i < size / SIZE_LONG; i++) {
        is_small &= datum->longwords[i] == (low < 0 ? UINT32_MAX : 0);
    }
    if (is_small) {
        print(result, "%" PRId64, low);
    } else {
        print_hexadecimal(result, datum);
    }
}

/* A constant is normally a literal if it can be; only one that is read can. */
static void print_literal(InstructionReader *reader, OperandKind kind, uint32_t literal,
                          bool indexed)
{
    print(reader->result, kind.access == OPERAND_READ && !indexed ? "#" : "s^#");
    if (is_floating(kind.type)) {
        const Datum datum = real_pack(kind.type, real_from_literal(literal));
        print_floating(reader->result, kind.type, &datum);
    } else {
        print(reader->result, "%" PRIu32, literal);
    }
    reader->has_constant = !indexed;
    reader->constant = literal;
}

static void print_immediate(InstructionReader *reader, OperandKind kind, bool indexed)
{
    const uint32_t size = type_size(kind.type);
    Datum datum = {{0}};
    for (uint32_t i = 0; i * SIZE_LONG < size; i++) {
        datum.longwords[i] = take(reader, size < SIZE_LONG ? size : SIZE_LONG);
    }
    const bool is_plain =
        kind.access == OPERAND_READ && !indexed && literal_for(kind.type, &datum) == LITERAL_COUNT;
    print(reader->result, is_plain ? "#" : "i^#");
    if (is_floating(kind.type)) {
        print_floating(reader->result, kind.type, &datum);
    } else {
        print_integer(reader->result, size, &datum);
    }
    reader->has_constant = !indexed;
    reader->constant = datum.longwords[0];
}

static void print_displacement(InstructionReader *reader, uint32_t mode, uint32_t base)
{
    Disassembly *result = reader->result;
    const uint32_t size = displacement_size(mode);
    const uint32_t displacement = sign_extend(take(reader, size), size);
    print(result, "%s", mode % 2 != 0 ? "@" : "");
    if (size != shortest_displacement(displacement + (base == PC ? size : 0), base == PC)) {
        print(result, size == SIZE_WORD ? "w^" : "l^");
    }
    if (base == PC) {
        print_address(result, reader->namer, position(reader) + displacement);
        return;
    }
    /* A long displacement is most often the address of an array. */
    if (size != SIZE_LONG) {
        print(result, "%" PRId64, signed_value(displacement, size));
    } else if (!print_name(result, reader->namer, displacement)) {
        print_integer(result, size, &(Datum){{displacement}});
    }
    print(result, "(%s)", register_name(base));
}

static void print_specifier(InstructionReader *reader, OperandKind kind, uint32_t specifier,
                            bool indexed)
{
    static const char *const brackets[][2] = {
        [SPECIFIER_REGISTER] = {"", ""},
        [SPECIFIER_REGISTER_DEFERRED] = {"(", ")"},
        [SPECIFIER_AUTODECREMENT] = {"-(", ")"},
        [SPECIFIER_AUTOINCREMENT] = {"(", ")+"},
        [SPECIFIER_AUTOINCREMENT_DEFERRED] = {"@(", ")+"},
    };
    const uint32_t mode = specifier >> 4;
    const uint32_t base = specifier & 0xF;
    if (mode < SPECIFIER_INDEX) {
        print_literal(reader, kind, specifier, indexed);
    } else if (mode == SPECIFIER_AUTOINCREMENT && base == PC) {
        print_immediate(reader, kind, indexed);
    } else if (mode == SPECIFIER_AUTOINCREMENT_DEFERRED && base == PC) {
        print(reader->result, "@#");
        print_address(reader->result, reader->namer, take(reader, SIZE_LONG));
    } else if (mode >= SPECIFIER_BYTE_DISPLACEMENT) {
        print_displacement(reader, mode, base);
    } else {
        print(reader->result, "%s%s%s", brackets[mode][0], register_name(base), brackets[mode][1]);
    }
}

/* False for an index of an index, which has no notation. */
static bool print_operand(InstructionReader *reader, OperandKind kind)
{
    reader->has_constant = false;
    if (kind.access == OPERAND_BRANCH) {
        const uint32_t size = type_size(kind.type);
        const uint32_t displacement = sign_extend(take(reader, size), size);
        print_address(reader->result, reader->namer, position(reader) + displacement);
        return true;
    }
    const uint32_t first = take(reader, 1);
    if (first >> 4 != SPECIFIER_INDEX) {
        print_specifier(reader, kind, first, false);
        return true;
    }
    const uint32_t second = take(reader, 1);
    if (second >> 4 == SPECIFIER_INDEX) {
        return false;
    }
    print_specifier(reader, kind, second, true);
    print(reader->result, "[%s]", register_name(first & 0xF));
    return true;
}

static bool print_instruction(InstructionReader *reader)
{
    Disassembly *result = reader->result;
    result->opcode = take(reader, 1);
    if (result->opcode == OPCODE_PREFIX) {
        result->opcode = 0x100 | take(reader, 1);
    }
    const Opcode *opcode = &opcodes[result->opcode];
    if (opcode->name == NULL) {
        return false;
    }
    for (size_t i = 0; opcode->name[i] != '\0'; i++) {
        result->text[i] = (char)tolower(opcode->name[i]);
    }
    for (uint32_t i = 0; opcode->operands[i].access != OPERAND_NONE; i++) {
        print(result, i == 0 ? " " : ", ");
        if (!print_operand(reader, opcode->operands[i])) {
            return false;
        }
    }
    return result->length <= reader->count;
}

void disassemble(const uint8_t *bytes, size_t count, uint32_t address,
                 const AddressNamer *namer_or_null, Disassembly *result)
{
    *result = (Disassembly){.is_instruction = true};
    InstructionReader reader = {.bytes = bytes,
                                .count = count,
                                .address = address,
                                .namer = namer_or_null,
                                .result = result};
    if (!print_instruction(&reader)) {
        *result = (Disassembly){.length = 1, .opcode = result->opcode};
        print(result, ".byte 0x%02x", bytes[0]);
        return;
    }
    const bool is_case = result->opcode == OPCODE_CASEB || result->opcode == OPCODE_CASEW ||
                         result->opcode == OPCODE_CASEL;
    if (is_case && reader.has_constant && reader.constant < CASE_ENTRY_LIMIT) {
        result->case_entries = reader.constant + 1;
    }
}

const char *mask_bit_name(uint32_t bit)
{
    if (bit >= SP) {
        return bit == SP ? "iv" : "dv";
    }
    return register_name(bit);
}

void disassemble_entry_mask(uint32_t mask, Disassembly *result)
{
    *result = (Disassembly){.text = ".word ^m<", .length = SIZE_WORD};
    const char *separator = "";
    for (uint32_t bit = 0; bit < REGISTER_COUNT; bit++) {
        if (mask >> bit & 1) {
            print(result, "%s%s", separator, mask_bit_name(bit));
            separator = ",";
        }
    }
    print(result, ">");
}

void disassemble_case_entry(uint32_t displacement, uint32_t table,
                            const AddressNamer *namer_or_null, Disassembly *result)
{
    *result = (Disassembly){.text = ".word ", .length = SIZE_WORD};
    print_address(result, namer_or_null, table + sign_extend(displacement, SIZE_WORD));
    print(result, "-0x%" PRIx32, table);
}
