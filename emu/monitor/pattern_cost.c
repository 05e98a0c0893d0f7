#include "emu/monitor/pattern_cost.h"

#include <stdlib.h>
#include <string.h>

/* A loop that can go round without matching anything is by far the dearest. */
enum { EMPTY_LOOP_WEIGHT = 3 };

static PatternCost read_alternatives(const char **cursor, bool in_group);

static bool is_one_of(char character, const char *set)
{
    return character != '\0' && strchr(set, character) != NULL;
}

/* From just past a [ to just past its ]. One that comes first, or ends [:alpha:], closes nothing.
 */
static const char *skip_set(const char *next)
{
    next += *next == '^';
    next += *next == ']';
    while (*next != '\0' && *next != ']') {
        const char *end = next[0] == '[' && is_one_of(next[1], ":.=")
                              ? strstr(next + 2, (const char[]){next[1], ']', '\0'})
                              : NULL;
        next = end != NULL ? end + 2 : next + 1;
    }
    return next + (*next == ']');
}

static PatternCost read_atom(const char **cursor)
{
    const char first = *(*cursor)++;
    bool is_anchor = first == '^' || first == '$';
    if (first == '(') {
        PatternCost group = read_alternatives(cursor, true);
        *cursor += **cursor == ')';
        group.size += 2;
        return group;
    }
    if (first == '[') {
        *cursor = skip_set(*cursor);
    } else if (first == '\\' && **cursor != '\0') {
        is_anchor = is_one_of(*(*cursor)++, "bB<>`'");
    }
    return (PatternCost){.size = 1, .empty_choices = is_anchor, .may_be_empty = is_anchor};
}

/* Applies the *, +, ? or {LEAST,MOST} at the cursor. */
static PatternCost repeat(const char **cursor, PatternCost cost)
{
    const char sign = *(*cursor)++;
    double least = sign == '+';
    double copies = least + 1;
    bool is_endless = sign != '?';
    if (sign == '{') {
        char *end;
        least = (double)strtoul(*cursor, &end, 10);
        const double most = *end == ',' ? (double)strtoul(end + 1, &end, 10) : least;
        copies = most >= least && most != 0 ? most : least + 1;
        is_endless = end[-1] == ',';
        *cursor = end + (*end == '}');
    }
    const double weight = is_endless && cost.may_be_empty ? EMPTY_LOOP_WEIGHT : 1;
    return (PatternCost){.size = cost.size * copies,
                         .empty_choices =
                             (cost.empty_choices + cost.may_be_empty) * copies * weight,
                         .may_be_empty = cost.may_be_empty || least == 0};
}

static PatternCost read_sequence(const char **cursor, bool in_group)
{
    PatternCost total = {.may_be_empty = true};
    while (**cursor != '\0' && !is_one_of(**cursor, in_group ? "|)" : "|")) {
        PatternCost part = read_atom(cursor);
        while (is_one_of(**cursor, "*+?{")) {
            part = repeat(cursor, part);
        }
        total.size += part.size;
        total.empty_choices += part.empty_choices;
        total.may_be_empty &= part.may_be_empty;
    }
    return total;
}

static PatternCost read_alternatives(const char **cursor, bool in_group)
{
    PatternCost total = read_sequence(cursor, in_group);
    while (**cursor == '|') {
        ++*cursor;
        const PatternCost other = read_sequence(cursor, in_group);
        total.size += 1 + other.size;
        total.empty_choices += other.empty_choices + (total.may_be_empty && other.may_be_empty);
        total.may_be_empty |= other.may_be_empty;
    }
    return total;
}

PatternCost pattern_cost(const char *source)
{
    return read_alternatives(&source, false);
}
