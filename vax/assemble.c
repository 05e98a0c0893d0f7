#include "vax/assemble.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

#include "vax/disassemble.h"
#include "vax/psl.h"
#include "vax/specifier.h"
#include "vax/wide/real.h"

enum { NAME_SIZE = 128, NO_REGISTER = REGISTER_COUNT };

typedef struct Parser {
    const char *next;
    uint32_t address;
    const SymbolFinder *finder;
    Assembly *result;
} Parser;

/* Keeps the first complaint, and returns false. */
__attribute__((format(printf, 2, 3))) static bool reject(Parser *parser, const char *format, ...)
{
    if (parser->result->error[0] == '\0') {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(parser->result->error, sizeof parser->result->error, format, arguments);
        va_end(arguments);
    }
    return false;
}

static char peek(Parser *parser)
{
    while (isspace((unsigned char)*parser->next)) {
        parser->next++;
    }
    return *parser->next;
}

static bool at_end(Parser *parser)
{
    return peek(parser) == '\0' || peek(parser) == ';';
}

static bool accept(Parser *parser, const char *text)
{
    peek(parser);
    const bool found = strncasecmp(parser->next, text, strlen(text)) == 0;
    parser->next += found ? strlen(text) : 0;
    return found;
}

static bool reject_unexpected(Parser *parser, const char *wanted)
{
    if (at_end(parser)) {
        return reject(parser, "expected %s at the end", wanted);
    }
    return reject(parser, "expected %s at \"%.20s\"", wanted, parser->next);
}

static bool expect(Parser *parser, const char *text)
{
    return accept(parser, text) || reject_unexpected(parser, text);
}

static bool is_name_character(char character)
{
    return isalnum((unsigned char)character) || character == '_' || character == '.' ||
           character == '$';
}

/* Reads a name, which may be empty. */
static void read_name(Parser *parser, char name[NAME_SIZE])
{
    size_t length = 0;
    for (peek(parser); is_name_character(*parser->next) && length < NAME_SIZE - 1; length++) {
        name[length] = *parser->next++;
    }
    name[length] = '\0';
}

static uint32_t register_named(const char *name)
{
    static const char *const numbered[] = {"r12", "r13", "r14", "r15"};
    uint32_t number = 0;
    while (number < NO_REGISTER && strcasecmp(name, register_name(number)) != 0 &&
           (number < AP || strcasecmp(name, numbered[number - AP]) != 0)) {
        number++;
    }
    return number;
}

/* Returns NO_REGISTER, having read nothing, if none comes next. */
static uint32_t accept_register(Parser *parser)
{
    const char *start = parser->next;
    char name[NAME_SIZE];
    accept(parser, "%");
    read_name(parser, name);
    const uint32_t number = register_named(name);
    parser->next = number == NO_REGISTER ? start : parser->next;
    return number;
}

static bool expect_register(Parser *parser, const char *closing, uint32_t *number)
{
    *number = accept_register(parser);
    return *number == NO_REGISTER ? reject_unexpected(parser, "a register")
                                  : expect(parser, closing);
}

static bool parse_number(Parser *parser, Uint128 *value)
{
    const bool hexadecimal = accept(parser, "0x");
    const char *start = parser->next;
    *value = uint128(0);
    for (; isxdigit((unsigned char)*parser->next); parser->next++) {
        const int character = tolower((unsigned char)*parser->next);
        const int digit = isdigit(character) ? character - '0' : character - 'a' + 10;
        if (!hexadecimal && digit > 9) {
            break;
        }
        if (value->high >> 60 != 0) {
            return reject(parser, "a number is too large");
        }
        const Uint128 rest = uint128_shift_left(*value, hexadecimal ? 3 : 1);
        *value =
            uint128_add(uint128_add(uint128_shift_left(*value, 3), rest), uint128((uint64_t)digit));
    }
    if (parser->next == start || is_name_character(*parser->next)) {
        return reject_unexpected(parser, hexadecimal ? "a hexadecimal digit" : "a decimal digit");
    }
    return true;
}

static bool parse_mask(Parser *parser, Uint128 *value)
{
    *value = uint128(0);
    if (accept(parser, ">")) {
        return true;
    }
    do {
        uint32_t bit = accept_register(parser);
        for (uint32_t flag = SP; flag <= PC && bit == NO_REGISTER; flag++) {
            bit = accept(parser, mask_bit_name(flag)) ? flag : bit;
        }
        if (bit == NO_REGISTER) {
            return reject_unexpected(parser, "a register, iv or dv");
        }
        value->low |= 1U << bit;
    } while (accept(parser, ","));
    return expect(parser, ">");
}

static bool parse_term(Parser *parser, Uint128 *value)
{
    if (isdigit((unsigned char)peek(parser))) {
        return parse_number(parser, value);
    }
    if (accept(parser, "^m<")) {
        return parse_mask(parser, value);
    }
    if (parser->next[0] == '\'' && parser->next[1] != '\0' && parser->next[2] == '\'') {
        *value = uint128((unsigned char)parser->next[1]);
        parser->next += 3;
        return true;
    }
    char name[NAME_SIZE];
    read_name(parser, name);
    uint32_t address = parser->address;
    if (name[0] == '\0') {
        return reject_unexpected(parser, "a number or a symbol");
    }
    const SymbolFinder *finder = parser->finder;
    if (strcmp(name, ".") != 0 &&
        (finder == NULL || !finder->find(finder->context, name, &address))) {
        return reject(parser, "there is no symbol %s", name);
    }
    *value = uint128(address);
    return true;
}

/* A sum, in two's complement, that must fit in `size` bytes as a signed or an unsigned number. */
static bool parse_integer(Parser *parser, uint32_t size, Datum *datum)
{
    Uint128 sum = {0};
    bool subtracting = accept(parser, "-");
    do {
        Uint128 term = {0};
        if (!parse_term(parser, &term)) {
            return false;
        }
        sum = subtracting ? uint128_subtract(sum, term) : uint128_add(sum, term);
        subtracting = accept(parser, "-");
    } while (subtracting || accept(parser, "+"));

    const Uint128 inverse = {.high = ~sum.high, .low = ~sum.low};
    if (!uint128_is_zero(uint128_shift_right(sum, 8 * size)) &&
        !uint128_is_zero(uint128_shift_right(inverse, 8 * size - 1))) {
        return reject(parser, "a value does not fit in %u bits", 8 * size);
    }
    *datum = (Datum){{0}};
    for (uint32_t i = 0; i * SIZE_LONG < size; i++) {
        datum->longwords[i] = (uint32_t)uint128_shift_right(sum, 32 * i).low &
                              size_mask(size < SIZE_LONG ? size : SIZE_LONG);
    }
    return true;
}

static bool parse_long(Parser *parser, uint32_t *value)
{
    Datum datum;
    if (!parse_integer(parser, SIZE_LONG, &datum)) {
        return false;
    }
    *value = datum.longwords[0];
    return true;
}

static bool parse_datum(Parser *parser, DataType type, Datum *datum)
{
    peek(parser);
    Real value;
    const char *end = is_floating(type) ? real_parse(parser->next, &value) : NULL;
    if (end == NULL || tolower((unsigned char)*end) == 'x') {
        return parse_integer(parser, type_size(type), datum);
    }
    if (real_round(type, &value) != REAL_IN_RANGE) {
        return reject(parser, "%.30s is outside the range of its floating type", parser->next);
    }
    parser->next = end;
    *datum = real_pack(type, value);
    return true;
}

static bool emit(Parser *parser, uint32_t size, uint32_t value)
{
    Assembly *result = parser->result;
    if (result->length + size > sizeof result->bytes) {
        return reject(parser, "a statement can make at most %zu bytes", sizeof result->bytes);
    }
    store_little(&result->bytes[result->length], size, value);
    result->length += size;
    return true;
}

static bool emit_specifier(Parser *parser, uint32_t mode, uint32_t number)
{
    return emit(parser, 1, mode << 4 | number);
}

static bool emit_datum(Parser *parser, uint32_t size, const Datum *datum)
{
    bool emitted = true;
    for (uint32_t i = 0; i * SIZE_LONG < size; i++) {
        emitted &= emit(parser, size < SIZE_LONG ? size : SIZE_LONG, datum->longwords[i]);
    }
    return emitted;
}

static uint32_t position(const Parser *parser)
{
    return parser->address + parser->result->length;
}

static bool emit_displacement(Parser *parser, uint32_t size, uint32_t displacement)
{
    if (sign_extend(displacement, size) != displacement) {
        return reject(parser, "a displacement of %lld does not fit in a %s",
                      (long long)signed_value(displacement, SIZE_LONG),
                      size == SIZE_BYTE ? "byte" : "word");
    }
    return emit(parser, size, displacement);
}

static bool accept_constant_sign(Parser *parser)
{
    return accept(parser, "#") || accept(parser, "$");
}

typedef enum ConstantForm { CONSTANT_SHORTEST, CONSTANT_LITERAL, CONSTANT_IMMEDIATE } ConstantForm;

static bool assemble_constant(Parser *parser, OperandKind kind, ConstantForm form)
{
    if (form == CONSTANT_SHORTEST &&
        (kind.access == OPERAND_WRITE || kind.access == OPERAND_MODIFY)) {
        return reject(parser, "a constant cannot be a destination");
    }
    Datum datum;
    if (!parse_datum(parser, kind.type, &datum)) {
        return false;
    }
    const uint32_t literal = literal_for(kind.type, &datum);
    if (form == CONSTANT_LITERAL ||
        (form == CONSTANT_SHORTEST && kind.access == OPERAND_READ && literal != LITERAL_COUNT)) {
        return literal != LITERAL_COUNT ? emit(parser, 1, literal)
                                        : reject(parser, "no short literal has that value");
    }
    return emit_specifier(parser, SPECIFIER_AUTOINCREMENT, PC) &&
           emit_datum(parser, type_size(kind.type), &datum);
}

static uint32_t accept_size_prefix(Parser *parser)
{
    if (accept(parser, "b^")) {
        return SIZE_BYTE;
    }
    if (accept(parser, "w^")) {
        return SIZE_WORD;
    }
    return accept(parser, "l^") ? SIZE_LONG : 0;
}

/* "4(r1)", or an address alone, which is reached from the PC. */
static bool assemble_displacement(Parser *parser, bool deferred)
{
    uint32_t size = accept_size_prefix(parser);
    uint32_t value;
    uint32_t base = PC;
    if (!parse_long(parser, &value)) {
        return false;
    }
    const bool relative = !accept(parser, "(");
    if (relative) {
        value -= position(parser) + 1;
    } else if (!expect_register(parser, ")", &base)) {
        return false;
    }
    size = size != 0 ? size : shortest_displacement(value, relative);
    return emit_specifier(parser, displacement_mode(size, deferred), base) &&
           emit_displacement(parser, size, value - (relative ? size : 0));
}

/* "(r1)" or "(r1)+", after its opening bracket. */
static bool assemble_bracketed(Parser *parser, bool deferred)
{
    uint32_t base;
    if (!expect_register(parser, ")", &base)) {
        return false;
    }
    if (accept(parser, "+")) {
        return emit_specifier(parser, (uint32_t)SPECIFIER_AUTOINCREMENT + deferred, base);
    }
    if (deferred) {
        return emit_specifier(parser, displacement_mode(SIZE_BYTE, true), base) &&
               emit(parser, SIZE_BYTE, 0);
    }
    return emit_specifier(parser, SPECIFIER_REGISTER_DEFERRED, base);
}

static bool assemble_specifier(Parser *parser, OperandKind kind)
{
    const bool deferred = accept(parser, "@") || accept(parser, "*");
    uint32_t value;
    if (accept_constant_sign(parser)) {
        return deferred ? parse_long(parser, &value) &&
                              emit_specifier(parser, SPECIFIER_AUTOINCREMENT_DEFERRED, PC) &&
                              emit(parser, SIZE_LONG, value)
                        : assemble_constant(parser, kind, CONSTANT_SHORTEST);
    }
    if (accept(parser, "(")) {
        return assemble_bracketed(parser, deferred);
    }
    if (deferred) {
        return assemble_displacement(parser, true);
    }
    if (accept(parser, "-(")) {
        return expect_register(parser, ")", &value) &&
               emit_specifier(parser, SPECIFIER_AUTODECREMENT, value);
    }
    const bool is_literal = accept(parser, "s^");
    if (is_literal || accept(parser, "i^")) {
        return (accept_constant_sign(parser) || reject_unexpected(parser, "#")) &&
               assemble_constant(parser, kind, is_literal ? CONSTANT_LITERAL : CONSTANT_IMMEDIATE);
    }
    value = accept_register(parser);
    return value != NO_REGISTER ? emit_specifier(parser, SPECIFIER_REGISTER, value)
                                : assemble_displacement(parser, false);
}

/* An index is written last and encoded first, so its byte is filled in afterwards. */
static bool assemble_indexed(Parser *parser, OperandKind kind)
{
    const uint32_t start = parser->result->length;
    uint32_t index;
    if (!emit(parser, 1, 0) || !assemble_specifier(parser, kind) || !expect(parser, "[") ||
        !expect_register(parser, "]", &index)) {
        return false;
    }
    parser->result->bytes[start] = (uint8_t)(SPECIFIER_INDEX << 4 | index);
    return true;
}

static bool assemble_operand(Parser *parser, OperandKind kind)
{
    if (kind.access == OPERAND_BRANCH) {
        const uint32_t size = type_size(kind.type);
        uint32_t target;
        return parse_long(parser, &target) &&
               emit_displacement(parser, size, target - position(parser) - size);
    }
    const char *end = parser->next + strcspn(parser->next, ",;[");
    const bool indexed = *end == '[' && end[1] != '\'';
    return indexed ? assemble_indexed(parser, kind) : assemble_specifier(parser, kind);
}

/* Returns OPCODE_COUNT if there is none. */
static uint32_t opcode_named(const char *name)
{
    static const struct {
        const char *name;
        OpcodeNumber number;
    } synonyms[] = {
        {"CLRF", OPCODE_CLRL},     {"CLRD", OPCODE_CLRQ},     {"CLRG", OPCODE_CLRQ},
        {"CLRH", OPCODE_CLRO},     {"MOVAF", OPCODE_MOVAL},   {"MOVAD", OPCODE_MOVAQ},
        {"MOVAG", OPCODE_MOVAQ},   {"MOVAH", OPCODE_MOVAO},   {"PUSHAF", OPCODE_PUSHAL},
        {"PUSHAD", OPCODE_PUSHAQ}, {"PUSHAG", OPCODE_PUSHAQ}, {"PUSHAH", OPCODE_PUSHAO},
        {"BNEQU", OPCODE_BNEQ},    {"BEQLU", OPCODE_BEQL},    {"BGEQU", OPCODE_BCC},
        {"BLSSU", OPCODE_BCS},
    };
    for (size_t i = 0; i < sizeof synonyms / sizeof synonyms[0]; i++) {
        if (strcasecmp(name, synonyms[i].name) == 0) {
            return synonyms[i].number;
        }
    }
    uint32_t number = 0;
    while (number < OPCODE_COUNT &&
           (opcodes[number].name == NULL || strcasecmp(name, opcodes[number].name) != 0)) {
        number++;
    }
    return number;
}

static bool reject_operand_count(Parser *parser, const Opcode *opcode)
{
    uint32_t count = 0;
    while (opcode->operands[count].access != OPERAND_NONE) {
        count++;
    }
    return reject(parser, "%s takes %u operand%s", opcode->name, count, count == 1 ? "" : "s");
}

static bool assemble_instruction(Parser *parser, const char *name)
{
    const uint32_t number = opcode_named(name);
    if (number == OPCODE_COUNT) {
        return reject(parser, "there is no instruction %s", name);
    }
    if (number > UINT8_MAX) {
        emit(parser, 1, OPCODE_PREFIX);
    }
    emit(parser, 1, number);
    const Opcode *opcode = &opcodes[number];
    for (uint32_t i = 0; opcode->operands[i].access != OPERAND_NONE; i++) {
        if (at_end(parser)) {
            return reject_operand_count(parser, opcode);
        }
        if ((i > 0 && !expect(parser, ",")) || !assemble_operand(parser, opcode->operands[i])) {
            return false;
        }
    }
    const bool has_more = opcode->operands[0].access == OPERAND_NONE || peek(parser) == ',';
    return at_end(parser) || !has_more || reject_operand_count(parser, opcode);
}

static bool assemble_text(Parser *parser)
{
    bool emitted = expect(parser, "\"");
    for (; emitted && *parser->next != '"' && *parser->next != '\0'; parser->next++) {
        emitted = emit(parser, 1, (unsigned char)*parser->next);
    }
    return emitted && expect(parser, "\"");
}

static bool assemble_directive(Parser *parser, const char *name)
{
    static const char *const names[] = {
        [TYPE_BYTE] = ".byte",    [TYPE_WORD] = ".word",    [TYPE_LONG] = ".long",
        [TYPE_QUAD] = ".quad",    [TYPE_OCTA] = ".octa",    [TYPE_F] = ".f_floating",
        [TYPE_D] = ".d_floating", [TYPE_G] = ".g_floating", [TYPE_H] = ".h_floating",
    };
    if (strcasecmp(name, ".ascii") == 0) {
        return assemble_text(parser);
    }
    DataType type = TYPE_BYTE;
    while (strcasecmp(name, names[type]) != 0) {
        if (type++ == TYPE_H) {
            return reject(parser, "there is no directive %s", name);
        }
    }
    do {
        Datum datum;
        if (!parse_datum(parser, type, &datum) || !emit_datum(parser, type_size(type), &datum)) {
            return false;
        }
    } while (accept(parser, ","));
    return true;
}

bool assemble(const char *statement, uint32_t address, const SymbolFinder *finder_or_null,
              Assembly *result)
{
    *result = (Assembly){0};
    Parser parser = {
        .next = statement, .address = address, .finder = finder_or_null, .result = result};
    char name[NAME_SIZE];
    read_name(&parser, name);
    if (name[0] == '\0') {
        return reject_unexpected(&parser, "an instruction");
    }
    const bool assembled =
        name[0] == '.' ? assemble_directive(&parser, name) : assemble_instruction(&parser, name);
    return assembled && (at_end(&parser) || reject_unexpected(&parser, "the end"));
}
