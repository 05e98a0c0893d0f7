/* Turns a word, as it was typed, into arguments. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bin/sh/sh.h"

struct expansion {
    struct list *fields; /* NULL if the word is to stay in one piece */
    struct text pattern; /* the field so far, with a backslash before what must match itself */
    bool started;        /* even "" makes a field */
    bool quoted;
    bool in_document;
};

static void add_character(struct expansion *expansion, char character, bool literal)
{
    if (character == '\\' || (literal && strchr("*?[", character) != NULL)) {
        text_add(&expansion->pattern, '\\');
    }
    text_add(&expansion->pattern, character);
    expansion->started = true;
}

static void end_field(struct expansion *expansion)
{
    if (expansion->started) {
        char *pattern = text_take(&expansion->pattern);
        glob(pattern, expansion->fields);
        free(pattern);
    }
    expansion->started = false;
}

static void add_value(struct expansion *expansion, const char *value)
{
    for (; value != NULL && *value != '\0'; value++) {
        if (isspace(*value) && !expansion->quoted && expansion->fields != NULL) {
            end_field(expansion);
        } else {
            add_character(expansion, *value, expansion->quoted);
        }
    }
}

static void add_number(struct expansion *expansion, int number)
{
    char digits[12];
    snprintf(digits, sizeof digits, "%d", number);
    add_value(expansion, digits);
}

static void add_parameters(struct expansion *expansion, bool each_a_field)
{
    for (int i = 0; i < shell.parameters.count; i++) {
        if (i > 0 && each_a_field) {
            end_field(expansion);
        } else if (i > 0) {
            add_value(expansion, " ");
        }
        expansion->started |= each_a_field;
        add_value(expansion, shell.parameters.items[i]);
    }
}

static const char *value_of(const char *name)
{
    if (!isdigit(*name)) {
        return get_variable(name);
    }
    const int index = strtol(name, NULL, 10);
    if (index == 0) {
        return shell.name;
    }
    return index <= shell.parameters.count ? shell.parameters.items[index - 1] : NULL;
}

/* The name may be followed by :- and what to use if it has no value. */
static void add_named(struct expansion *expansion, char *name)
{
    if (*name == '?') {
        add_number(expansion, shell.status);
    } else if (*name == '$') {
        add_number(expansion, shell.pid);
    } else if (*name == '!') {
        add_number(expansion, shell.last_background);
    } else if (*name == '#') {
        add_number(expansion, shell.parameters.count);
    } else if (*name == '@' || *name == '*') {
        add_parameters(expansion, *name == '@' && expansion->quoted && expansion->fields != NULL);
    } else {
        char *otherwise = strstr(name, ":-");
        if (otherwise != NULL) {
            *otherwise = '\0';
        }
        const char *value = value_of(name);
        const bool falls_back = otherwise != NULL && (value == NULL || *value == '\0');
        char *fallback = falls_back ? expand_string(otherwise + 2) : NULL;
        add_value(expansion, falls_back ? fallback : value);
        free(fallback);
    }
}

static void add_output(struct expansion *expansion, char *commands)
{
    int ends[2];
    if (pipe(ends) < 0) {
        shell_error("cannot make a pipe: %s", strerror(errno));
    }
    const pid_t child = fork_helper();
    if (child == 0) {
        dup2(ends[1], STDOUT_FILENO);
        close(ends[0]);
        close(ends[1]);
        exit(run_string(commands));
    }
    close(ends[1]);
    struct text output = {0};
    char piece[256];
    for (int count; (count = read(ends[0], piece, sizeof piece)) > 0;) {
        for (int i = 0; i < count; i++) {
            text_add(&output, piece[i]);
        }
    }
    close(ends[0]);
    if (child < 0) {
        shell_error("%s: not run", commands);
    }
    shell.substitution_status = wait_for_helper(child);

    while (output.length > 0 && output.characters[output.length - 1] == '\n') {
        output.length--;
    }
    char *value = text_take(&output);
    add_value(expansion, value);
    free(value);
}

static void add_arithmetic(struct expansion *expansion, char *text)
{
    char *expression = expand_string(text);
    add_number(expansion, evaluate_arithmetic(expression));
    free(expression);
}

/* Returns where `closer` is, passing over whatever is quoted or nested. */
static const char *find_closer(const char *at, char closer)
{
    for (; *at != closer; at++) {
        if (*at == '\0') {
            shell_error("a closing %c is missing", closer);
        }
        if (closer == '\'') {
            continue;
        }
        if (*at == '\\' && at[1] != '\0') {
            at++;
        } else if (*at == '(' && (closer == ')' || at[-1] == '$')) {
            at = find_closer(at + 1, ')');
        } else if (*at == '$' && at[1] == '{') {
            at = find_closer(at + 2, '}');
        } else if (*at == '"' || *at == '`' || (*at == '\'' && closer != '"')) {
            at = find_closer(at + 1, *at);
        }
    }
    return at;
}

/* Gives `add` a copy of the text from `start` up to `stop`, and returns `stop`. */
static const char *add_span(struct expansion *expansion, void (*add)(struct expansion *, char *),
                            const char *start, const char *stop)
{
    char *copy = copy_string(start);
    copy[stop - start] = '\0';
    add(expansion, copy);
    free(copy);
    return stop;
}

/* `at` is just past a dollar sign. Returns where the rest of the word starts. */
static const char *substitute(struct expansion *expansion, const char *at)
{
    if (*at == '(') {
        const bool is_sum = at[1] == '(' && find_closer(at + 2, ')')[1] == ')';
        const char *stop = find_closer(at + 1, ')');
        return add_span(expansion, is_sum ? add_arithmetic : add_output, at + 1, stop) + 1;
    }
    if (*at == '{') {
        return add_span(expansion, add_named, at + 1, find_closer(at + 1, '}')) + 1;
    }
    if (name_length(at) > 0) {
        return add_span(expansion, add_named, at, at + name_length(at));
    }
    if (isdigit(*at) || (*at != '\0' && strchr("?$!#@*", *at) != NULL)) {
        return add_span(expansion, add_named, at, at + 1);
    }
    add_character(expansion, '$', true);
    return at;
}

static bool can_be_escaped(const struct expansion *expansion, char character)
{
    const char *special = expansion->in_document ? "$`\\" : "$`\\\"";
    return character != '\0' && (!expansion->quoted || strchr(special, character) != NULL);
}

static void expand(struct expansion *expansion, const char *at)
{
    while (*at != '\0') {
        const char character = *at++;
        if (character == '$') {
            at = substitute(expansion, at);
        } else if (character == '`') {
            at = add_span(expansion, add_output, at, find_closer(at, '`')) + 1;
        } else if (character == '"' && !expansion->in_document) {
            expansion->quoted = !expansion->quoted;
            expansion->started |= expansion->quoted && strncmp(at, "$@\"", 3) != 0;
        } else if (character == '\'' && !expansion->quoted) {
            expansion->started = true;
            for (const char *stop = find_closer(at, '\''); at++ < stop;) {
                add_character(expansion, at[-1], true);
            }
        } else if (character == '\\' && can_be_escaped(expansion, *at)) {
            add_character(expansion, *at++, true);
        } else {
            add_character(expansion, character, expansion->quoted);
        }
    }
}

void expand_word(const char *word, struct list *fields)
{
    struct expansion expansion = {.fields = fields};
    expand(&expansion, word);
    end_field(&expansion);
}

static char *expand_whole(struct expansion expansion, const char *word)
{
    expand(&expansion, word);
    return text_take(&expansion.pattern);
}

static char *as_string(char *pattern)
{
    char *string = remove_backslashes(pattern);
    free(pattern);
    return string;
}

char *expand_pattern(const char *word)
{
    return expand_whole((struct expansion){0}, word);
}

char *expand_string(const char *word)
{
    return as_string(expand_pattern(word));
}

char *expand_document(const char *lines)
{
    return as_string(expand_whole((struct expansion){.quoted = true, .in_document = true}, lines));
}
