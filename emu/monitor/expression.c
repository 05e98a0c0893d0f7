#include "emu/monitor/expression.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emu/monitor/c_expression.h"
#include "emu/monitor/names.h"
#include "emu/monitor/state.h"

typedef struct ExpressionParser {
    Monitor *monitor;
    Line *line;
    bool live;        /* false while only checking, as after a && that has failed */
    bool is_argument; /* another argument may follow */
    uint32_t depth;
    char program[NAME_SIZE];
} ExpressionParser;

static bool parse_binary(ExpressionParser *parser, int least_precedence, int64_t *value);

static bool read_number(const char *word, uint32_t radix, int64_t *value)
{
    const char *digits = word;
    if (has_prefix(word, "0x") || has_prefix(word, "0o") || has_prefix(word, "0t")) {
        const int letter = tolower((unsigned char)word[1]);
        radix = letter == 'x' ? 16 : (letter == 'o' ? 8 : 10);
        digits += 2;
    }
    char *end = NULL;
    errno = 0;
    *value = (int64_t)strtoull(digits, &end, (int)radix);
    return errno == 0 && end != digits && *end == '\0';
}

static bool parse_number(ExpressionParser *parser, const char *word, int64_t *value)
{
    Line *line = parser->line;
    int64_t unused = 0;
    /* 00000200 could be meant in any of three radixes. */
    const bool is_ambiguous = line->radix == 10 && word[0] == '0' &&
                              isdigit((unsigned char)word[1]) &&
                              word[strspn(word, "0") + 1] != '\0';
    if (!is_ambiguous && read_number(word, line->radix, value)) {
        return true;
    }
    if (read_number(word, 16, &unused)) {
        return fail(line->error, "'%s' is not a plain number; for hexadecimal write 0x%s", word,
                    word);
    }
    return fail(line->error, "'%s' is not a number that fits in 64 bits", word);
}

/* The cursor is past the opening bracket. */
static bool parse_enclosed(ExpressionParser *parser, char closing, int64_t *value)
{
    const bool was_argument = parser->is_argument;
    parser->is_argument = false;
    const bool parsed = parse_binary(parser, 0, value);
    parser->is_argument = was_argument;
    return parsed && (line_accept(parser->line, closing) ||
                      line_expected(parser->line, (const char[]){'\'', closing, '\'', '\0'}));
}

static bool parse_location(ExpressionParser *parser, MachineLocation *location, int64_t *value)
{
    if (location->space == SPACE_FIELD && *parser->line->next == '[') {
        parser->line->next++;
        if (!parse_enclosed(parser, ']', value)) {
            return false;
        }
        location->address = (uint64_t)*value > UINT32_MAX ? UINT32_MAX : (uint32_t)*value;
    }
    uint64_t bits = 0;
    const bool read =
        !parser->live || location_read(parser->monitor->debugger, location, SIZE_LONG, &bits);
    *value = (int64_t)bits;
    return read;
}

static bool parse_name(ExpressionParser *parser, const char *name, int64_t *value)
{
    Monitor *monitor = parser->monitor;
    if (*parser->line->next == '(') {
        const Function *function = find_function(monitor, name);
        parser->line->next++;
        return function != NULL && parse_enclosed(parser, ')', value) &&
               (!parser->live || call_function(monitor, function, value));
    }
    MachineLocation location;
    if (location_named(monitor->debugger, name + (name[0] == '$'), &location)) {
        return parse_location(parser, &location, value);
    }
    if (look_up_name(monitor, name, parser->live, value, parser->program)) {
        return true;
    }
    return parser->line->radix == 16 && read_number(name, 16, value);
}

static bool parse_primary(ExpressionParser *parser, int64_t *value)
{
    Line *line = parser->line;
    if (line_accept(line, '(')) {
        return parse_enclosed(parser, ')', value);
    }
    if (line_accept(line, '{')) {
        return parse_braced_value(parser->monitor, line, parser->live, value);
    }
    if (line->next[0] == '\'' && line->next[1] != '\0' && line->next[2] == '\'') {
        *value = (uint8_t)line->next[1];
        line->next += 3;
        return true;
    }
    uint64_t cycles = 0;
    if (line->radix == 10 && line_accept_time(line, &cycles)) {
        *value = (int64_t)cycles;
        return true;
    }
    line->next += line->next[0] == '%';
    char word[WORD_SIZE];
    if (!line_name(line, "_.$", word)) {
        return line_expected(line, "a number, a register or a symbol");
    }
    return isdigit((unsigned char)word[0]) ? parse_number(parser, word, value)
                                           : parse_name(parser, word, value);
}

static bool apply_unary(ExpressionParser *parser, char sign, int64_t *value)
{
    if (sign == '*') {
        Monitor *monitor = parser->monitor;
        return !parser->live || call_function(monitor, find_function(monitor, "long"), value);
    }
    if (sign == '-') {
        *value = apply_operator(OPERATOR_SUBTRACT, 0, *value);
    } else if (sign == '~') {
        *value = ~*value;
    } else if (sign == '!') {
        *value = *value == 0;
    }
    return true;
}

static bool parse_unary(ExpressionParser *parser, int64_t *value)
{
    if (parser->depth == EXPRESSION_DEPTH_LIMIT) {
        return fail(parser->line->error, "an expression may nest %d deep at most",
                    EXPRESSION_DEPTH_LIMIT);
    }
    parser->depth++;
    const char sign = line_peek(parser->line);
    bool parsed = false;
    if (sign != '\0' && strchr("-+~!*&", sign) != NULL) {
        parser->line->next++;
        parsed = parse_unary(parser, value) && apply_unary(parser, sign, value);
    } else {
        parsed = parse_primary(parser, value);
    }
    parser->depth--;
    return parsed;
}

/* Whether what looks like an operator is the sign of the next argument. */
static bool starts_argument(const ExpressionParser *parser)
{
    const char first = line_peek(parser->line);
    const char *next = parser->line->next;
    return parser->is_argument && first != '\0' && strchr("-+*&", first) != NULL &&
           isspace((unsigned char)next[-1]) && !isspace((unsigned char)next[1]) && next[1] != '&';
}

static bool parse_binary(ExpressionParser *parser, int least_precedence, int64_t *value)
{
    if (!parse_unary(parser, value)) {
        return false;
    }
    for (;;) {
        const BinaryOperator which = starts_argument(parser)
                                         ? OPERATOR_COUNT
                                         : accept_operator(parser->line, least_precedence);
        if (which == OPERATOR_COUNT) {
            return true;
        }
        const bool was_live = parser->live;
        if (which == (*value != 0 ? OPERATOR_OR : OPERATOR_AND)) {
            parser->live = false;
        }
        int64_t right = 0;
        if (!parse_binary(parser, operator_precedence(which) + 1, &right)) {
            return false;
        }
        parser->live = was_live;
        if (right == 0 && (which == OPERATOR_DIVIDE || which == OPERATOR_REMAINDER)) {
            if (parser->live) {
                return fail(parser->line->error, "the expression divides by zero");
            }
            right = 1;
        }
        *value = apply_operator(which, *value, right);
    }
}

static bool parse_argument(ExpressionParser *parser, const char *what, int64_t *value)
{
    parser->live = true;
    parser->is_argument = true;
    if (line_at_end(parser->line)) {
        return line_expected(parser->line, what);
    }
    return parse_binary(parser, 0, value);
}

bool parse_value(Monitor *monitor, Line *line, const char *what, int64_t *value)
{
    return parse_argument(&(ExpressionParser){.monitor = monitor, .line = line}, what, value);
}

bool parse_expression(Monitor *monitor, Line *line, int64_t *value)
{
    return parse_binary(&(ExpressionParser){.monitor = monitor, .line = line, .live = true}, 0,
                        value);
}

bool check_expression(Monitor *monitor, Line *line)
{
    int64_t unused = 0;
    return parse_binary(&(ExpressionParser){.monitor = monitor, .line = line}, 0, &unused);
}

bool parse_address_in(Monitor *monitor, Line *line, uint32_t *address, char program[NAME_SIZE])
{
    ExpressionParser parser = {.monitor = monitor, .line = line};
    int64_t value = 0;
    if (!parse_argument(&parser, "an address", &value)) {
        return false;
    }
    if (!value_fits(value, SIZE_LONG)) {
        return fail(line->error, "the address 0x%" PRIx64 " does not fit in 32 bits",
                    (uint64_t)value);
    }
    *address = (uint32_t)value;
    memcpy(program, parser.program, NAME_SIZE);
    return true;
}

bool parse_address(Monitor *monitor, Line *line, uint32_t *address)
{
    char program[NAME_SIZE];
    return parse_address_in(monitor, line, address, program);
}

bool parse_count(Monitor *monitor, Line *line, const char *what, uint64_t least, uint64_t most,
                 uint64_t *count)
{
    int64_t value = 0;
    if (!parse_value(monitor, line, what, &value)) {
        return false;
    }
    if (value < 0 || (uint64_t)value < least || (uint64_t)value > most) {
        return fail(line->error, "expected %s from %" PRIu64 " to %" PRIu64 ", not %" PRId64, what,
                    least, most, value);
    }
    *count = (uint64_t)value;
    return true;
}

bool parse_optional_count(Monitor *monitor, Line *line, uint64_t most, uint64_t *count)
{
    return line_at_end(line) || parse_count(monitor, line, "a count", 1, most, count);
}

bool parse_subject(Monitor *monitor, Line *line, Subject *subject)
{
    const char first = line_peek(line);
    Subject parsed = ANY_SUBJECT;
    if (isdigit((unsigned char)first) || first == '$' || first == '(') {
        uint64_t pid = 0;
        if (!parse_count(monitor, line, "a pid", 0, INT32_MAX, &pid)) {
            return false;
        }
        parsed.pid = (int32_t)pid;
    } else {
        char name[WORD_SIZE];
        if (!line_name(line, "_.-", name)) {
            return line_expected(line, "a pid or a program's name");
        }
        memcpy(parsed.program, name, strnlen(name, sizeof parsed.program - 1));
    }
    *subject = parsed;
    return true;
}
