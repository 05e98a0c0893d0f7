#include "vax/assemble_parser.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "vax/disassemble.h"

bool parser_reject(Parser *parser, const char *format, ...)
{
    if (parser->result->error[0] == '\0') {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(parser->result->error, sizeof parser->result->error, format, arguments);
        va_end(arguments);
    }
    return false;
}

char parser_peek(Parser *parser)
{
    while (isspace((unsigned char)*parser->next)) {
        parser->next++;
    }
    return *parser->next;
}

bool parser_at_end(Parser *parser)
{
    return parser_peek(parser) == '\0' || parser_peek(parser) == ';';
}

bool parser_accept(Parser *parser, const char *text)
{
    parser_peek(parser);
    const bool found = strncasecmp(parser->next, text, strlen(text)) == 0;
    parser->next += found ? strlen(text) : 0;
    return found;
}

bool parser_reject_unexpected(Parser *parser, const char *wanted)
{
    if (parser_at_end(parser)) {
        return parser_reject(parser, "expected %s at the end", wanted);
    }
    return parser_reject(parser, "expected %s at \"%.20s\"", wanted, parser->next);
}

bool parser_expect(Parser *parser, const char *text)
{
    return parser_accept(parser, text) || parser_reject_unexpected(parser, text);
}

static bool is_name_character(char character)
{
    return isalnum((unsigned char)character) || character == '_' || character == '.' ||
           character == '$';
}

void parser_read_name(Parser *parser, char name[NAME_SIZE])
{
    size_t length = 0;
    for (parser_peek(parser); is_name_character(*parser->next) && length < NAME_SIZE - 1;
         length++) {
        name[length] = *parser->next++;
    }
    name[length] = '\0';
}

uint32_t parser_accept_register(Parser *parser)
{
    const char *start = parser->next;
    char name[NAME_SIZE];
    parser_accept(parser, "%");
    parser_read_name(parser, name);
    const uint32_t number = register_named(name);
    parser->next = number == NO_REGISTER ? start : parser->next;
    return number;
}

bool parser_expect_register(Parser *parser, const char *closing, uint32_t *number)
{
    *number = parser_accept_register(parser);
    return *number == NO_REGISTER ? parser_reject_unexpected(parser, "a register")
                                  : parser_expect(parser, closing);
}

static bool parse_number(Parser *parser, Uint128 *value)
{
    const bool hexadecimal = parser_accept(parser, "0x");
    const char *start = parser->next;
    *value = uint128(0);
    for (; isxdigit((unsigned char)*parser->next); parser->next++) {
        const int character = tolower((unsigned char)*parser->next);
        const int digit = isdigit(character) ? character - '0' : character - 'a' + 10;
        if (!hexadecimal && digit > 9) {
            break;
        }
        if (value->high >> 60 != 0) {
            return parser_reject(parser, "a number is too large");
        }
        const Uint128 rest = uint128_shift_left(*value, hexadecimal ? 3 : 1);
        *value =
            uint128_add(uint128_add(uint128_shift_left(*value, 3), rest), uint128((uint64_t)digit));
    }
    if (parser->next == start || is_name_character(*parser->next)) {
        return parser_reject_unexpected(parser,
                                        hexadecimal ? "a hexadecimal digit" : "a decimal digit");
    }
    return true;
}

static bool parse_mask(Parser *parser, Uint128 *value)
{
    *value = uint128(0);
    if (parser_accept(parser, ">")) {
        return true;
    }
    do {
        uint32_t bit = parser_accept_register(parser);
        for (uint32_t flag = SP; flag <= PC && bit == NO_REGISTER; flag++) {
            bit = parser_accept(parser, mask_bit_name(flag)) ? flag : bit;
        }
        if (bit == NO_REGISTER) {
            return parser_reject_unexpected(parser, "a register, iv or dv");
        }
        value->low |= 1U << bit;
    } while (parser_accept(parser, ","));
    return parser_expect(parser, ">");
}

static bool parse_term(Parser *parser, Uint128 *value)
{
    if (isdigit((unsigned char)parser_peek(parser))) {
        return parse_number(parser, value);
    }
    if (parser_accept(parser, "^m<")) {
        return parse_mask(parser, value);
    }
    if (parser->next[0] == '\'' && parser->next[1] != '\0' && parser->next[2] == '\'') {
        *value = uint128((unsigned char)parser->next[1]);
        parser->next += 3;
        return true;
    }
    char name[NAME_SIZE];
    parser_read_name(parser, name);
    uint32_t address = parser->address;
    if (name[0] == '\0') {
        return parser_reject_unexpected(parser, "a number or a symbol");
    }
    const SymbolFinder *finder = parser->finder;
    if (strcmp(name, ".") != 0 &&
        (finder == NULL || !finder->find(finder->context, name, &address))) {
        return parser_reject(parser, "there is no symbol %s", name);
    }
    *value = uint128(address);
    return true;
}

/* A sum, in two's complement, that must fit in `size` bytes as a signed or an unsigned number. */
static bool parse_integer(Parser *parser, uint32_t size, Datum *datum)
{
    Uint128 sum = {0};
    bool subtracting = parser_accept(parser, "-");
    do {
        Uint128 term = {0};
        if (!parse_term(parser, &term)) {
            return false;
        }
        sum = subtracting ? uint128_subtract(sum, term) : uint128_add(sum, term);
        subtracting = parser_accept(parser, "-");
    } while (subtracting || parser_accept(parser, "+"));

    const Uint128 inverse = {.high = ~sum.high, .low = ~sum.low};
    if (!uint128_is_zero(uint128_shift_right(sum, 8 * size)) &&
        !uint128_is_zero(uint128_shift_right(inverse, 8 * size - 1))) {
        return parser_reject(parser, "a value does not fit in %u bits", 8 * size);
    }
    *datum = (Datum){{0}};
    for (uint32_t i = 0; i * SIZE_LONG < size; i++) {
        datum->longwords[i] = (uint32_t)uint128_shift_right(sum, 32 * i).low &
                              size_mask(size < SIZE_LONG ? size : SIZE_LONG);
    }
    return true;
}

bool parser_read_long(Parser *parser, uint32_t *value)
{
    Datum datum;
    if (!parse_integer(parser, SIZE_LONG, &datum)) {
        return false;
    }
    *value = datum.longwords[0];
    return true;
}

bool parser_read_datum(Parser *parser, DataType type, Datum *datum)
{
    parser_peek(parser);
    Real value;
    const char *end = is_floating(type) ? real_parse(parser->next, &value) : NULL;
    if (end == NULL || tolower((unsigned char)*end) == 'x') {
        return parse_integer(parser, type_size(type), datum);
    }
    if (real_round(type, &value) != REAL_IN_RANGE) {
        return parser_reject(parser, "%.30s is outside the range of its floating type",
                             parser->next);
    }
    parser->next = end;
    *datum = real_pack(type, value);
    return true;
}
