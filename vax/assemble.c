#include "vax/assemble.h"

#include <string.h>

#include "vax/assemble_parser.h"
#include "vax/specifier.h"

static bool emit(Parser *parser, uint32_t size, uint32_t value)
{
    Assembly *result = parser->result;
    if (result->length + size > sizeof result->bytes) {
        return parser_reject(parser, "a statement can make at most %zu bytes",
                             sizeof result->bytes);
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
        return parser_reject(parser, "a displacement of %lld does not fit in a %s",
                             (long long)signed_value(displacement, SIZE_LONG),
                             size == SIZE_BYTE ? "byte" : "word");
    }
    return emit(parser, size, displacement);
}

static bool accept_constant_sign(Parser *parser)
{
    return parser_accept(parser, "#") || parser_accept(parser, "$");
}

typedef enum ConstantForm { CONSTANT_SHORTEST, CONSTANT_LITERAL, CONSTANT_IMMEDIATE } ConstantForm;

static bool assemble_constant(Parser *parser, OperandKind kind, ConstantForm form)
{
    if (form == CONSTANT_SHORTEST &&
        (kind.access == OPERAND_WRITE || kind.access == OPERAND_MODIFY)) {
        return parser_reject(parser, "a constant cannot be a destination");
    }
    Datum datum;
    if (!parser_read_datum(parser, kind.type, &datum)) {
        return false;
    }
    const uint32_t literal = literal_for(kind.type, &datum);
    if (form == CONSTANT_LITERAL ||
        (form == CONSTANT_SHORTEST && kind.access == OPERAND_READ && literal != LITERAL_COUNT)) {
        return literal != LITERAL_COUNT ? emit(parser, 1, literal)
                                        : parser_reject(parser, "no short literal has that value");
    }
    return emit_specifier(parser, SPECIFIER_AUTOINCREMENT, PC) &&
           emit_datum(parser, type_size(kind.type), &datum);
}

static uint32_t accept_size_prefix(Parser *parser)
{
    if (parser_accept(parser, "b^")) {
        return SIZE_BYTE;
    }
    if (parser_accept(parser, "w^")) {
        return SIZE_WORD;
    }
    return parser_accept(parser, "l^") ? SIZE_LONG : 0;
}

/* "4(r1)", or an address alone, which is reached from the PC. */
static bool assemble_displacement(Parser *parser, bool deferred)
{
    uint32_t size = accept_size_prefix(parser);
    uint32_t value;
    uint32_t base = PC;
    if (!parser_read_long(parser, &value)) {
        return false;
    }
    const bool relative = !parser_accept(parser, "(");
    if (relative) {
        value -= position(parser) + 1;
    } else if (!parser_expect_register(parser, ")", &base)) {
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
    if (!parser_expect_register(parser, ")", &base)) {
        return false;
    }
    if (parser_accept(parser, "+")) {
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
    const bool deferred = parser_accept(parser, "@") || parser_accept(parser, "*");
    uint32_t value;
    if (accept_constant_sign(parser)) {
        return deferred ? parser_read_long(parser, &value) &&
                              emit_specifier(parser, SPECIFIER_AUTOINCREMENT_DEFERRED, PC) &&
                              emit(parser, SIZE_LONG, value)
                        : assemble_constant(parser, kind, CONSTANT_SHORTEST);
    }
    if (parser_accept(parser, "(")) {
        return assemble_bracketed(parser, deferred);
    }
    if (deferred) {
        return assemble_displacement(parser, true);
    }
    if (parser_accept(parser, "-(")) {
        return parser_expect_register(parser, ")", &value) &&
               emit_specifier(parser, SPECIFIER_AUTODECREMENT, value);
    }
    const bool is_literal = parser_accept(parser, "s^");
    if (is_literal || parser_accept(parser, "i^")) {
        return (accept_constant_sign(parser) || parser_reject_unexpected(parser, "#")) &&
               assemble_constant(parser, kind, is_literal ? CONSTANT_LITERAL : CONSTANT_IMMEDIATE);
    }
    value = parser_accept_register(parser);
    return value != NO_REGISTER ? emit_specifier(parser, SPECIFIER_REGISTER, value)
                                : assemble_displacement(parser, false);
}

/* An index is written last and encoded first, so its byte is filled in afterwards. */
static bool assemble_indexed(Parser *parser, OperandKind kind)
{
    const uint32_t start = parser->result->length;
    uint32_t index;
    if (!emit(parser, 1, 0) || !assemble_specifier(parser, kind) || !parser_expect(parser, "[") ||
        !parser_expect_register(parser, "]", &index)) {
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
        return parser_read_long(parser, &target) &&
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
    return parser_reject(parser, "%s takes %u operand%s", opcode->name, count,
                         count == 1 ? "" : "s");
}

static bool assemble_instruction(Parser *parser, const char *name)
{
    const uint32_t number = opcode_named(name);
    if (number == OPCODE_COUNT) {
        return parser_reject(parser, "there is no instruction %s", name);
    }
    if (number > UINT8_MAX) {
        emit(parser, 1, OPCODE_PREFIX);
    }
    emit(parser, 1, number);
    const Opcode *opcode = &opcodes[number];
    for (uint32_t i = 0; opcode->operands[i].access != OPERAND_NONE; i++) {
        if (parser_at_end(parser)) {
            return reject_operand_count(parser, opcode);
        }
        if ((i > 0 && !parser_expect(parser, ",")) ||
            !assemble_operand(parser, opcode->operands[i])) {
            return false;
        }
    }
    const bool has_more = opcode->operands[0].access == OPERAND_NONE || parser_peek(parser) == ',';
    return parser_at_end(parser) || !has_more || reject_operand_count(parser, opcode);
}

static bool assemble_text(Parser *parser)
{
    bool emitted = parser_expect(parser, "\"");
    for (; emitted && *parser->next != '"' && *parser->next != '\0'; parser->next++) {
        emitted = emit(parser, 1, (unsigned char)*parser->next);
    }
    return emitted && parser_expect(parser, "\"");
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
            return parser_reject(parser, "there is no directive %s", name);
        }
    }
    do {
        Datum datum;
        if (!parser_read_datum(parser, type, &datum) ||
            !emit_datum(parser, type_size(type), &datum)) {
            return false;
        }
    } while (parser_accept(parser, ","));
    return true;
}

bool assemble(const char *statement, uint32_t address, const SymbolFinder *finder_or_null,
              Assembly *result)
{
    *result = (Assembly){0};
    Parser parser = {
        .next = statement, .address = address, .finder = finder_or_null, .result = result};
    char name[NAME_SIZE];
    parser_read_name(&parser, name);
    if (name[0] == '\0') {
        return parser_reject_unexpected(&parser, "an instruction");
    }
    const bool assembled =
        name[0] == '.' ? assemble_directive(&parser, name) : assemble_instruction(&parser, name);
    return assembled && (parser_at_end(&parser) || parser_reject_unexpected(&parser, "the end"));
}
