#include "emu/simh/conditions.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/host/path.h"
#include "emu/simh/locations.h"
#include "emu/simh/state.h"

enum { EXPRESSION_DEPTH_LIMIT = 32, OPERATOR_LEVELS = 10 };

/* A comparison is the set of orders for which it holds. */
enum { IF_LESS = 1, IF_EQUAL = 2, IF_GREATER = 4 };

static const struct {
    const char *sign;
    const char *word;
    unsigned orders;
} comparisons[] = {
    {"==", "equ", IF_EQUAL},
    {"!=", "neq", IF_LESS | IF_GREATER},
    {"<>", "neq", IF_LESS | IF_GREATER},
    {"<=", "leq", IF_LESS | IF_EQUAL},
    {">=", "geq", IF_GREATER | IF_EQUAL},
    {"<", "lss", IF_LESS},
    {">", "gtr", IF_GREATER},
    {"=", "equ", IF_EQUAL},
};

static bool take_comparison(Simh *simh, const char **cursor, unsigned *orders)
{
    for (size_t i = 0; i < COUNT_OF(comparisons); i++) {
        if (simh_accept(cursor, comparisons[i].sign) ||
            simh_accept_word(cursor, comparisons[i].word)) {
            *orders = comparisons[i].orders;
            return true;
        }
    }
    return fail(&simh->error, "a comparison such as == is missing before \"%s\"", *cursor);
}

static unsigned order_of(int64_t left, int64_t right)
{
    if (left == right) {
        return IF_EQUAL;
    }
    return left < right ? IF_LESS : IF_GREATER;
}

static bool is_integer(const char *text, int radix, int64_t *value)
{
    char *end;
    *value = strtoll(text, &end, radix);
    return end != text && *end == '\0';
}

/* Strings */

static bool is_quoted(const char *text)
{
    return *text == '"' || *text == '\'';
}

static bool take_text(Simh *simh, const char **cursor, SimhWord *text)
{
    if (is_quoted(*cursor)) {
        return simh_take_name(cursor, text);
    }
    SimhWord name;
    if (!simh_take_word(cursor, "=!<>)", &name)) {
        return fail(&simh->error, "a string is missing");
    }
    if (!variables_get(simh, name.text, text) && isdigit((unsigned char)name.text[0])) {
        *text = name;
    }
    return true;
}

/* Two strings that are both numbers compare as numbers. */
static bool compare_texts(Simh *simh, const char **cursor, bool ignores_case, bool *holds)
{
    SimhWord left;
    SimhWord right;
    unsigned orders = 0;
    if (!take_text(simh, cursor, &left) || !take_comparison(simh, cursor, &orders) ||
        !take_text(simh, cursor, &right)) {
        return false;
    }
    int64_t first;
    int64_t second;
    if (!is_integer(left.text, 10, &first) || !is_integer(right.text, 10, &second)) {
        first = (ignores_case ? strcasecmp : strcmp)(left.text, right.text);
        second = 0;
    }
    *holds = (order_of(first, second) & orders) != 0;
    return true;
}

/* Expressions */

/* The longer of two signs that start alike comes first. A higher level binds more tightly. */
static const struct {
    const char *sign;
    int level;
} operators[] = {{"||", 0}, {"&&", 1}, {"==", 5}, {"!=", 5}, {"<<", 7}, {">>", 7},
                 {"<=", 6}, {">=", 6}, {"|", 2},  {"^", 3},  {"&", 4},  {"<", 6},
                 {">", 6},  {"+", 8},  {"-", 8},  {"*", 9},  {"/", 9},  {"%", 9}};

static int64_t divide(int64_t left, int64_t right, bool wants_remainder)
{
    if (right == -1) {
        return wants_remainder ? 0 : (int64_t)(0 - (uint64_t)left);
    }
    return wants_remainder ? left % right : left / right;
}

static int64_t apply(const char *sign, int64_t left, int64_t right)
{
    const uint64_t first = (uint64_t)left;
    const uint64_t second = (uint64_t)right;
    const bool is_doubled = sign[1] == sign[0];
    const bool or_equal = sign[1] == '=' && left == right;
    switch (sign[0]) {
    case '|':
        return is_doubled ? left != 0 || right != 0 : (int64_t)(first | second);
    case '&':
        return is_doubled ? left != 0 && right != 0 : (int64_t)(first & second);
    case '<':
        return is_doubled ? (int64_t)(first << second % 64) : left < right || or_equal;
    case '>':
        return is_doubled ? (int64_t)(first >> second % 64) : left > right || or_equal;
    case '=':
        return left == right;
    case '!':
        return left != right;
    case '^':
        return (int64_t)(first ^ second);
    case '+':
        return (int64_t)(first + second);
    case '-':
        return (int64_t)(first - second);
    case '*':
        return (int64_t)(first * second);
    default:
        return divide(left, right, sign[0] == '%');
    }
}

static bool take_named_value(Simh *simh, const char **cursor, int64_t *value)
{
    SimhWord name;
    SimhWord text;
    uint64_t contents;
    if (!simh_take_word(cursor, "|&=!<>^+-*/%()~;", &name)) {
        return fail(&simh->error, "a value is missing before \"%s\"", *cursor);
    }
    if (isdigit((unsigned char)name.text[0])) {
        return is_integer(name.text, 0, value) || fail(&simh->error, "%s is no number", name.text);
    }
    if (simh_read_register(simh, name.text, &contents)) {
        *value = (int64_t)contents;
        return true;
    }
    /* A variable that was never set counts as zero. */
    variables_get(simh, name.text, &text);
    return is_integer(text.text, 0, value) || text.length == 0 ||
           fail(&simh->error, "%s holds \"%s\", which is no number", name.text, text.text);
}

/* Whether a string comes next, or a variable that is compared with one. */
static bool compares_texts(const char *cursor)
{
    SimhWord name;
    if (is_quoted(cursor)) {
        return true;
    }
    return simh_take_word(&cursor, "|&=!<>^+-*/%()~;", &name) && strspn(cursor, "=!<>") != 0 &&
           is_quoted(cursor + strspn(cursor, "=!<> "));
}

static bool take_level(Simh *simh, const char **cursor, int level, int depth, int64_t *value);

static bool take_operand(Simh *simh, const char **cursor, int depth, int64_t *value)
{
    const char first = **cursor;
    *value = 0;
    if (depth > EXPRESSION_DEPTH_LIMIT) {
        return fail(&simh->error, "the expression is nested too deeply");
    }
    if (compares_texts(*cursor)) {
        bool holds = false;
        const bool compared = compare_texts(simh, cursor, false, &holds);
        *value = holds;
        return compared;
    }
    if (simh_accept(cursor, "(")) {
        return take_level(simh, cursor, 0, depth + 1, value) &&
               (simh_accept(cursor, ")") || fail(&simh->error, "a ) is missing"));
    }
    if (!simh_accept(cursor, "!") && !simh_accept(cursor, "~") && !simh_accept(cursor, "-")) {
        return take_named_value(simh, cursor, value);
    }
    if (!take_operand(simh, cursor, depth + 1, value)) {
        return false;
    }
    *value = first == '!' ? *value == 0 : apply("-", first == '~' ? -1 : 0, *value);
    return true;
}

static const char *take_operator(const char **cursor, int level)
{
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        const char *sign = operators[i].sign;
        if (strncmp(*cursor, sign, strlen(sign)) == 0) {
            return operators[i].level == level && simh_accept(cursor, sign) ? sign : NULL;
        }
    }
    return NULL;
}

static bool take_level(Simh *simh, const char **cursor, int level, int depth, int64_t *value)
{
    if (level == OPERATOR_LEVELS) {
        return take_operand(simh, cursor, depth, value);
    }
    if (!take_level(simh, cursor, level + 1, depth, value)) {
        return false;
    }
    for (const char *sign; (sign = take_operator(cursor, level)) != NULL;) {
        int64_t right;
        if (!take_level(simh, cursor, level + 1, depth, &right)) {
            return false;
        }
        if (right == 0 && (sign[0] == '/' || sign[0] == '%')) {
            return fail(&simh->error, "division by zero");
        }
        *value = apply(sign, *value, right);
    }
    return true;
}

bool simh_take_expression(Simh *simh, const char **cursor, int64_t *value)
{
    return take_level(simh, cursor, 0, 0, value);
}

/* Conditions */

/* A register or an address, perhaps masked, against a number in hex: R0&FF=1. */
static bool compare_location(Simh *simh, const char **cursor, bool *holds)
{
    SimhWord name;
    uint64_t contents;
    uint64_t operand;
    unsigned orders = 0;
    simh_accept_word(cursor, "cpu");
    simh_take_word(cursor, "&|^=!<>", &name);
    if (!simh_read_location(simh, name.text, &contents)) {
        return false;
    }
    const char sign[] = {**cursor, '\0'};
    if (sign[0] != '\0' && strchr("&|^", sign[0]) != NULL && simh_accept(cursor, sign)) {
        if (!simh_take_number(cursor, 16, &operand)) {
            return fail(&simh->error, "a mask in hex is missing");
        }
        contents = (uint64_t)apply(sign, (int64_t)contents, (int64_t)operand);
    }
    if (!take_comparison(simh, cursor, &orders)) {
        return false;
    }
    if (!simh_take_word(cursor, ";", &name) || !simh_parse_number(name.text, 16, &operand)) {
        return fail(&simh->error, "a number in hex is missing");
    }
    *holds = (order_of((int64_t)contents, (int64_t)operand) & orders) != 0;
    return true;
}

static bool starts_with_text(Simh *simh, const char *cursor)
{
    SimhWord name;
    SimhWord value;
    uint64_t contents;
    return compares_texts(cursor) || (simh_take_word(&cursor, "&|^=!<>", &name) &&
                                      !simh_read_register(simh, name.text, &contents) &&
                                      variables_get(simh, name.text, &value));
}

static bool take_test(Simh *simh, const char **cursor, SimhSwitches switches, bool *holds)
{
    if (has_switch(switches, 'f')) {
        return simh_fail(simh, SIMH_REFUSAL, "files are not compared here; use cmp afterwards");
    }
    if (simh_accept_word(cursor, "exist")) {
        SimhWord name;
        char path[PATH_MAX];
        simh_take_name(cursor, &name);
        *holds = simh_find_path(simh, name.text, path) && host_path_exists(path);
        return true;
    }
    if (**cursor == '(') {
        int64_t value;
        const bool evaluated = simh_take_expression(simh, cursor, &value);
        *holds = value != 0;
        return evaluated;
    }
    return starts_with_text(simh, *cursor)
               ? compare_texts(simh, cursor, has_switch(switches, 'i'), holds)
               : compare_location(simh, cursor, holds);
}

static bool take_condition(Simh *simh, const char **cursor, bool *holds)
{
    const SimhSwitches switches = simh_take_switches(cursor);
    const bool is_negated = simh_accept_word(cursor, "not");
    *holds = false;
    const bool tested = take_test(simh, cursor, switches, holds);
    *holds = *holds != is_negated;
    return tested;
}

bool simh_if(Simh *simh, const char *rest)
{
    bool holds;
    SimhFrame *frame = script_frame(&simh->script);
    frame->condition_failed = false;
    if (!take_condition(simh, &rest, &holds)) {
        return false;
    }
    frame->condition_failed = !holds;
    return !holds || script_add_actions(simh, rest);
}

bool simh_else(Simh *simh, const char *rest)
{
    SimhFrame *frame = script_frame(&simh->script);
    const bool applies = frame->condition_failed;
    frame->condition_failed = false;
    return !applies || script_add_actions(simh, rest);
}

bool simh_assert(Simh *simh, const char *rest)
{
    bool holds;
    if (!take_condition(simh, &rest, &holds) || !simh_expect_end(simh, rest)) {
        simh->severity = SIMH_FAILURE;
        return false;
    }
    return holds || simh_fail(simh, SIMH_ASSERTION, "the assertion failed");
}
