#include "emu/monitor/c_expression.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/text_file.h"
#include "emu/monitor/c_operators.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/names.h"
#include "emu/monitor/state.h"
#include "vax/disassemble.h"

enum { REPEAT_LIMIT = 65536 };

typedef struct CParser {
    Monitor *monitor;
    Line *line;
    ValueScope *scope;
    bool live; /* false in a part that is not evaluated, as after a && that has failed */
    uint32_t depth;
} CParser;

static bool parse_conditional(CParser *parser, Value *value);
static bool parse_unary(CParser *parser, Value *value);

static bool expect(CParser *parser, char closing)
{
    return line_accept(parser->line, closing) ||
           line_expected(parser->line, (const char[]){'\'', closing, '\'', '\0'});
}

/* line_accept_word() takes any letter case, and C does not. */
static bool accept_keyword(Line *line, const char *keyword)
{
    Line ahead = *line;
    char word[WORD_SIZE];
    if (!line_name(&ahead, "_", word) || strcmp(word, keyword) != 0) {
        return false;
    }
    *line = ahead;
    return true;
}

static const Type *accept_basic_type(Line *line)
{
    static const Type small[2][2] = {
        {{.kind = TYPE_INTEGER, .name = "short", .size = 2, .is_signed = true},
         {.kind = TYPE_INTEGER, .name = "unsigned short", .size = 2}},
        {{.kind = TYPE_INTEGER, .name = "signed char", .size = 1, .is_signed = true},
         {.kind = TYPE_INTEGER, .name = "unsigned char", .size = 1}}};
    static const Type float_type = {.kind = TYPE_FLOAT, .name = "float", .size = 4};
    const bool is_unsigned = accept_keyword(line, "unsigned");
    const bool has_sign = is_unsigned || accept_keyword(line, "signed");
    if (accept_keyword(line, "char")) {
        return has_sign ? &small[1][is_unsigned] : &char_type;
    }
    const bool is_short = accept_keyword(line, "short");
    const int longs = accept_keyword(line, "long") ? 1 + accept_keyword(line, "long") : 0;
    if (!accept_keyword(line, "int") && !has_sign && !is_short && longs == 0) {
        if (accept_keyword(line, "float")) {
            return &float_type;
        }
        if (accept_keyword(line, "double")) {
            return &double_type;
        }
        return accept_keyword(line, "void") ? &void_type : NULL;
    }
    if (longs == 2) {
        return is_unsigned ? &unsigned_long_long_type : &long_long_type;
    }
    const Type *word = is_unsigned ? &unsigned_type : &int_type;
    return is_short ? &small[0][is_unsigned] : word;
}

static bool accept_named_type(CParser *parser, const Type **type)
{
    static const struct {
        const char *keyword;
        TypeKind kind;
    } tags[] = {{"struct", TYPE_STRUCT}, {"union", TYPE_UNION}, {"enum", TYPE_ENUM}};
    Line *line = parser->line;
    char name[WORD_SIZE];
    for (size_t i = 0; i < sizeof tags / sizeof tags[0]; i++) {
        if (accept_keyword(line, tags[i].keyword)) {
            *type =
                line_name(line, "_", name) ? find_type(parser->scope, tags[i].kind, name) : NULL;
            return *type != NULL || fail(line->error, "there is no %s %s", tags[i].keyword, name);
        }
    }
    Line ahead = *line;
    *type = line_name(&ahead, "_", name) ? find_type(parser->scope, TYPE_TYPEDEF, name) : NULL;
    if (*type != NULL) {
        *line = ahead;
    }
    return true;
}

/* Takes "(TYPE)" if that comes next; otherwise it leaves `*type` NULL. */
static bool accept_type(CParser *parser, const Type **type)
{
    Line *line = parser->line;
    const Line start = *line;
    *type = NULL;
    if (!line_accept(line, '(')) {
        return true;
    }
    while (accept_keyword(line, "const") || accept_keyword(line, "volatile")) {
    }
    *type = accept_basic_type(line);
    if (*type == NULL && !accept_named_type(parser, type)) {
        return false;
    }
    if (*type == NULL) {
        *line = start;
        return true;
    }
    while (*type != NULL && line_accept(line, '*')) {
        *type = derive_type(parser->scope, TYPE_POINTER, *type, 0);
    }
    return *type != NULL && expect(parser, ')');
}

static bool parse_number(Line *line, Value *value)
{
    char *end = NULL;
    errno = 0;
    const uint64_t bits = strtoull(line->next, &end, 0);
    if (*end == '.' || *end == 'e') {
        *value = (Value){.type = &double_type, .is_real = true, .real = strtod(line->next, &end)};
    } else {
        const size_t suffix = strspn(end, "uUlL");
        const bool is_unsigned = strcspn(end, "uU") < suffix;
        const Type *word = is_unsigned || bits > INT32_MAX ? &unsigned_type : &int_type;
        const Type *quad =
            is_unsigned || bits > INT64_MAX ? &unsigned_long_long_type : &long_long_type;
        *value =
            value_of_integer(bits > UINT32_MAX || suffix > 1U + is_unsigned ? quad : word, bits);
        end += suffix;
    }
    if (errno != 0 || isalnum((unsigned char)*end)) {
        return line_expected(line, "a number that fits in 64 bits");
    }
    line->next = end;
    return true;
}

static bool parse_character(Line *line, Value *value)
{
    char byte = *line->next;
    line->next += byte != '\0';
    if (byte == '\\' && !read_escape(&line->next, &byte, line->error)) {
        return false;
    }
    *value = value_of_integer(&char_type, (uint8_t)byte);
    return line_accept(line, '\'') || line_expected(line, "a closing quote");
}

static bool dollar_value(CParser *parser, const char *name, Value *value)
{
    const Context *context = &parser->scope->frame.context;
    const uint32_t number = register_named(name + 1);
    if (number != REGISTER_COUNT) {
        *value = value_of_integer(&unsigned_type, context->r[number]);
        value->known = (context->lost >> number & 1) != 0 ? 0 : value->known;
        return true;
    }
    Line term = monitor_line(parser->monitor, name);
    int64_t bits = 0;
    const bool found = parse_expression(parser->monitor, &term, &bits);
    const Type *word = bits > INT32_MAX ? &unsigned_type : &int_type;
    *value = value_of_integer(value_fits(bits, SIZE_LONG) ? word : &long_long_type, (uint64_t)bits);
    return found;
}

static bool parse_primary(CParser *parser, Value *value)
{
    Line *line = parser->line;
    char name[WORD_SIZE];
    if (line_accept(line, '(')) {
        return parse_conditional(parser, value) && expect(parser, ')');
    }
    if (line_accept(line, '\'')) {
        return parse_character(line, value);
    }
    if (isdigit((unsigned char)line_peek(line))) {
        return parse_number(line, value);
    }
    if (!line_name(line, "_$", name)) {
        return line_expected(line, "a variable, a number or an expression in C");
    }
    if (line_peek(line) == '(') {
        return fail(line->error, "%s() cannot be called, since looking changes nothing", name);
    }
    *value = value_of_integer(&int_type, 0);
    return !parser->live || (name[0] == '$' ? dollar_value(parser, name, value)
                                            : value_of_name(parser->scope, name, value));
}

static bool parse_postfix(CParser *parser, Value *value)
{
    Line *line = parser->line;
    bool parsed = parse_primary(parser, value);
    while (parsed) {
        char name[WORD_SIZE];
        Value index;
        int64_t number = 0;
        if (line_peek(line) == '.' || has_prefix(line->next, "->")) {
            line->next += *line->next == '.' ? 1 : 2;
            parsed = (line_name(line, "_", name) || line_expected(line, "a member's name")) &&
                     (!parser->live || value_select(parser->scope, value, name));
        } else if (line_accept(line, '[')) {
            parsed = parse_conditional(parser, &index) && expect(parser, ']') &&
                     (!parser->live || (value_integer(parser->scope, &index, &number) &&
                                        value_index(parser->scope, value, number)));
        } else {
            break;
        }
    }
    return parsed;
}

static bool parse_prefixed(CParser *parser, Value *value)
{
    Line *line = parser->line;
    const Type *type = NULL;
    const char sign = line_peek(line);
    if (sign != '\0' && strchr("-+~!*&", sign) != NULL) {
        line->next++;
        return parse_unary(parser, value) &&
               (!parser->live || c_apply_unary(parser->scope, sign, value));
    }
    const bool wants_size = accept_keyword(line, "sizeof");
    if (!accept_type(parser, &type)) {
        return false;
    }
    if (wants_size) {
        if (type == NULL && !parse_unary(parser, value)) {
            return false;
        }
        type = complete_type(parser->scope, type != NULL ? type : value->type);
        *value = value_of_integer(&unsigned_type, type_size_of(type));
        return true;
    }
    if (type == NULL) {
        return parse_postfix(parser, value);
    }
    return parse_unary(parser, value) && (!parser->live || c_cast(parser->scope, type, value));
}

static bool parse_nested(CParser *parser, bool (*parse)(CParser *parser, Value *value),
                         Value *value)
{
    if (parser->depth == EXPRESSION_DEPTH_LIMIT) {
        return fail(parser->line->error, "an expression may nest %d deep at most",
                    EXPRESSION_DEPTH_LIMIT);
    }
    parser->depth++;
    const bool parsed = parse(parser, value);
    parser->depth--;
    return parsed;
}

static bool parse_unary(CParser *parser, Value *value)
{
    return parse_nested(parser, parse_prefixed, value);
}

static bool parse_binary(CParser *parser, int least_precedence, Value *value)
{
    if (!parse_unary(parser, value)) {
        return false;
    }
    for (BinaryOperator which;
         (which = accept_operator(parser->line, least_precedence)) != OPERATOR_COUNT;) {
        const bool is_logical = which == OPERATOR_OR || which == OPERATOR_AND;
        const bool was_live = parser->live;
        bool truth = false;
        Value right;
        if (is_logical && was_live && !c_truth(parser->scope, value, &truth)) {
            return false;
        }
        parser->live = was_live && (!is_logical || truth == (which == OPERATOR_AND));
        if (!parse_binary(parser, operator_precedence(which) + 1, &right) ||
            (parser->live && (is_logical ? !c_truth(parser->scope, &right, &truth)
                                         : !c_apply_binary(parser->scope, which, value, &right)))) {
            return false;
        }
        parser->live = was_live;
        *value = is_logical ? value_of_integer(&int_type, truth) : *value;
    }
    return true;
}

static bool parse_conditional(CParser *parser, Value *value)
{
    const bool was_live = parser->live;
    bool truth = false;
    if (!parse_binary(parser, 0, value)) {
        return false;
    }
    if (!line_accept(parser->line, '?')) {
        return true;
    }
    if (was_live && !c_truth(parser->scope, value, &truth)) {
        return false;
    }
    Value other;
    parser->live = was_live && truth;
    bool parsed = parse_nested(parser, parse_conditional, value) && expect(parser, ':');
    parser->live = was_live && !truth;
    parsed = parsed && parse_nested(parser, parse_conditional, &other);
    parser->live = was_live;
    *value = parsed && !truth ? other : *value;
    return parsed;
}

bool parse_c_expression(Monitor *monitor, Line *line, ValueScope *scope, Value *value)
{
    CParser parser = {.monitor = monitor, .line = line, .scope = scope, .live = true};
    Value count;
    int64_t number = 0;
    if (!parse_conditional(&parser, value)) {
        return false;
    }
    if (!line_accept(line, '@')) {
        return true;
    }
    if (!parse_conditional(&parser, &count) || !value_integer(scope, &count, &number)) {
        return false;
    }
    if (!value->in_memory || number < 1 || number > REPEAT_LIMIT) {
        return fail(line->error, "@ takes a value in memory, and a count from 1 to %d",
                    REPEAT_LIMIT);
    }
    const Type *array = derive_type(scope, TYPE_ARRAY, value->type, (uint32_t)number);
    *value = value_in_memory(array, value->address);
    return array != NULL;
}

bool parse_braced_value(Monitor *monitor, Line *line, bool live, int64_t *number)
{
    *number = 0;
    if (!live) {
        while (*line->next != '\0' && (*line->next != '}' || line->next[1] == '\'')) {
            line->next++;
        }
        return line_accept(line, '}') || line_expected(line, "'}'");
    }
    Debugger *debugger = monitor->debugger;
    const Subject outer = debugger->subject;
    ValueScope scope = {.debugger = debugger};
    Value value;
    bool parsed = frame_chosen(debugger, &scope.frame) &&
                  parse_c_expression(monitor, line, &scope, &value) &&
                  (line_accept(line, '}') || line_expected(line, "'}'"));
    const TypeKind kind = parsed ? type_resolve(value.type)->kind : TYPE_VOID;
    if (kind == TYPE_STRUCT || kind == TYPE_UNION) {
        parsed = value_address(&scope, &value);
    }
    parsed = parsed && value_integer(&scope, &value, number);
    debugger->subject = outer;
    return parsed;
}
