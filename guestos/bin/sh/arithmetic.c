/* $(( )): integers and variables, with + - * / %, comparisons and parentheses. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "bin/sh/sh.h"

static int comparison(const char **at);

static bool take(const char **at, const char *symbol)
{
    while (isspace(**at)) {
        ++*at;
    }
    if (strncmp(*at, symbol, strlen(symbol)) != 0) {
        return false;
    }
    *at += strlen(symbol);
    return true;
}

static int variable(const char **at)
{
    char *name = copy_string(*at);
    name[name_length(name)] = '\0';
    *at += strlen(name);
    const char *value = get_variable(name);
    free(name);
    return value != NULL ? strtol(value, NULL, 0) : 0;
}

static int operand(const char **at)
{
    if (take(at, "-")) {
        return -operand(at);
    }
    if (take(at, "(")) {
        const int value = comparison(at);
        if (!take(at, ")")) {
            shell_error("arithmetic: expected ) at \"%s\"", *at);
        }
        return value;
    }
    if (name_length(*at) > 0) {
        return variable(at);
    }
    if (!isdigit(**at)) {
        shell_error("arithmetic: expected a number at \"%s\"", *at);
    }
    return strtol(*at, (char **)at, 0);
}

static int divisor(const char **at)
{
    const int value = operand(at);
    if (value == 0) {
        shell_error("arithmetic: division by zero");
    }
    return value;
}

static int product(const char **at)
{
    for (int value = operand(at);;) {
        if (take(at, "*")) {
            value *= operand(at);
        } else if (take(at, "/")) {
            value /= divisor(at);
        } else if (take(at, "%")) {
            value %= divisor(at);
        } else {
            return value;
        }
    }
}

static int sum(const char **at)
{
    for (int value = product(at);;) {
        if (take(at, "+")) {
            value += product(at);
        } else if (take(at, "-")) {
            value -= product(at);
        } else {
            return value;
        }
    }
}

static int comparison(const char **at)
{
    const int left = sum(at);
    if (take(at, "==")) {
        return left == sum(at);
    }
    if (take(at, "!=")) {
        return left != sum(at);
    }
    if (take(at, "<")) {
        return take(at, "=") ? left <= sum(at) : left < sum(at);
    }
    if (take(at, ">")) {
        return take(at, "=") ? left >= sum(at) : left > sum(at);
    }
    return left;
}

int evaluate_arithmetic(const char *expression)
{
    const int value = comparison(&expression);
    if (*expression != '\0') {
        shell_error("arithmetic: unexpected \"%s\"", expression);
    }
    return value;
}
