#include "emu/simh/console.h"

#include <stdlib.h>
#include <string.h>

#include "emu/simh/state.h"

/* SIMH counts delays in instructions, and an 11/780 does about half a million a second. */
enum { MICROSECONDS_PER_INSTRUCTION = 2, UNSENT_LIMIT = 1024 * 1024 };

/* Takes a count such as 20000, 20k or 1m, and the comma after it. */
static bool take_delay(Simh *simh, const char **cursor, SimhSwitches switches, uint64_t *cycles)
{
    uint64_t count;
    if (!simh_take_count(cursor, &count)) {
        return fail(&simh->error, "a count in decimal is missing");
    }
    count = count < UINT32_MAX ? count : UINT32_MAX;
    simh_accept(cursor, ",");
    *cycles = machine_microseconds(
        session_machine(simh->session),
        has_switch(switches, 't') ? count : count * MICROSECONDS_PER_INSTRUCTION);
    return true;
}

/* Takes the switches, and the name of the console if it is there. */
static bool take_console(Simh *simh, const char **cursor, SimhSwitches *switches)
{
    *switches = simh_take_switches(cursor);
    if (simh_accept(cursor, "dz:")) {
        return simh_fail(simh, SIMH_REFUSAL,
                         "only the console can be scripted; drive a line with a telnet client");
    }
    simh_accept_word(cursor, "console");
    *switches |= simh_take_switches(cursor);
    return true;
}

/* Rules */

static void remove_rule(SimhConsole *console, size_t index)
{
    pattern_destroy(console->rules[index]->pattern);
    free(console->rules[index]);
    console->rule_count--;
    memmove(&console->rules[index], &console->rules[index + 1],
            (console->rule_count - index) * sizeof(SimhRule *));
}

static void remove_all_rules(SimhConsole *console)
{
    while (console->rule_count != 0) {
        remove_rule(console, console->rule_count - 1);
    }
}

static bool take_rule(Simh *simh, const char *rest, SimhSwitches switches, SimhRule *rule)
{
    const bool is_pattern = has_switch(switches, 'r');
    if (!simh_take_string(&rest, !is_pattern, &rule->text, &simh->error)) {
        return false;
    }
    if (rule->text.length == 0) {
        return fail(&simh->error, "the string is empty");
    }
    snprintf(rule->actions, sizeof rule->actions, "%s", rest);
    rule->persists = has_switch(switches, 'p');
    rule->clears_all = has_switch(switches, 'c');
    if (is_pattern) {
        rule->pattern = pattern_create(rule->text.text, has_switch(switches, 'i'), &simh->error);
    }
    return !is_pattern || rule->pattern != NULL;
}

static bool take_count(Simh *simh, const char **cursor, uint64_t *count)
{
    return !simh_accept(cursor, "[") ||
           (simh_take_number(cursor, 10, count) && simh_accept(cursor, "]")) ||
           fail(&simh->error, "give a count in brackets, such as [2]");
}

/* A rule that is lost would leave the file waiting for ever, so a mistake in one ends it. */
bool simh_expect(Simh *simh, const char *rest)
{
    SimhConsole *console = &simh->console;
    SimhSwitches switches;
    uint64_t count = 1;
    uint64_t delay = console->default_halt_delay;
    simh->severity = SIMH_FAILURE;
    if (!take_console(simh, &rest, &switches) || !take_count(simh, &rest, &count)) {
        return false;
    }
    if (simh_accept(&rest, "haltafter=")) {
        if (!take_delay(simh, &rest, switches, &delay)) {
            return false;
        }
        if (*rest == '\0') {
            console->default_halt_delay = delay;
            return true;
        }
    }
    SimhRule *rule = console->rule_count < SIMH_RULE_LIMIT ? calloc(1, sizeof *rule) : NULL;
    if (rule == NULL) {
        return simh_fail(simh, SIMH_REFUSAL, "at most %d rules can wait at once", SIMH_RULE_LIMIT);
    }
    if (!take_rule(simh, rest, switches, rule)) {
        free(rule);
        return false;
    }
    rule->skips = count > 1 ? count - 1 : 0;
    rule->delay = delay;
    console->rules[console->rule_count++] = rule;
    return true;
}

bool simh_no_expect(Simh *simh, const char *rest)
{
    SimhConsole *console = &simh->console;
    SimhSwitches switches;
    if (!take_console(simh, &rest, &switches)) {
        return false;
    }
    if (*rest == '\0') {
        remove_all_rules(console);
        return true;
    }
    for (size_t i = console->rule_count; i-- > 0;) {
        const SimhRule *rule = console->rules[i];
        SimhWord text;
        if (simh_take_string(&(const char *){rest}, rule->pattern == NULL, &text, &simh->error) &&
            text.length == rule->text.length &&
            memcmp(text.text, rule->text.text, text.length) == 0) {
            remove_rule(console, i);
        }
    }
    return true;
}

static void note_groups(Simh *simh, const PatternMatch *match)
{
    for (size_t i = 0; i < match->group_count; i++) {
        char name[48];
        char value[PATTERN_REACH + 1];
        snprintf(name, sizeof name, "_EXPECT_MATCH_GROUP_%zu", i);
        snprintf(value, sizeof value, "%.*s", (int)match->groups[i].length, match->groups[i].start);
        variables_set(simh, name, value);
    }
}

static bool matches(Simh *simh, const SimhRule *rule)
{
    const SimhConsole *console = &simh->console;
    const char *end = console->heard + console->heard_size;
    if (rule->pattern == NULL) {
        return console->heard_size >= rule->text.length &&
               memcmp(end - rule->text.length, rule->text.text, rule->text.length) == 0;
    }
    PatternMatch match;
    if (!pattern_find(rule->pattern, console->heard, &match)) {
        return false;
    }
    note_groups(simh, &match);
    return true;
}

static void fire(Simh *simh, size_t index)
{
    SimhConsole *console = &simh->console;
    SimhRule *rule = console->rules[index];
    console->heard_size = 0;
    if (rule->skips != 0) {
        rule->skips--;
        return;
    }
    variables_set(simh, "_EXPECT_MATCH_PATTERN", rule->text.text);
    console->has_matched = true;
    console->match_due = session_cycle(simh->session) + rule->delay;
    memcpy(console->match_actions, rule->actions, sizeof rule->actions);
    if (rule->clears_all) {
        remove_all_rules(console);
    } else if (!rule->persists) {
        remove_rule(console, index);
    }
    session_request_stop(simh->session, SESSION_REQUESTED);
}

void console_hear(Simh *simh, uint8_t byte)
{
    SimhConsole *console = &simh->console;
    if (console->log != NULL) {
        putc(byte, output_stream(console->log));
    }
    if (console->log != NULL && byte <= ' ') {
        output_flush(console->log, &(Error){{0}});
    }
    if (console->rule_count == 0 || console->has_matched || simh->has_ended) {
        console->heard_size = 0;
        return;
    }
    if (console->heard_size == SIMH_HEARD_SIZE - 1) {
        memmove(console->heard, console->heard + console->heard_size - SIMH_LINE_SIZE,
                SIMH_LINE_SIZE);
        console->heard_size = SIMH_LINE_SIZE;
    }
    console->heard[console->heard_size++] = (char)byte;
    console->heard[console->heard_size] = '\0';
    for (size_t i = 0; i < console->rule_count; i++) {
        if (matches(simh, console->rules[i])) {
            fire(simh, i);
            return;
        }
    }
}

bool console_take_match(Simh *simh)
{
    SimhConsole *console = &simh->console;
    if (!console->has_matched || session_cycle(simh->session) < console->match_due) {
        return false;
    }
    console->has_matched = false;
    script_add_actions(simh, console->match_actions);
    return true;
}

/* Typing */

/* DELAY, the time between two characters, is left to the session, which loses none. */
bool simh_send(Simh *simh, const char *rest)
{
    SimhConsole *console = &simh->console;
    SimhSwitches switches;
    uint64_t after = console->default_send_delay;
    uint64_t between;
    simh->severity = SIMH_FAILURE;
    if (!take_console(simh, &rest, &switches)) {
        return false;
    }
    for (bool is_after;
         (is_after = simh_accept(&rest, "after=")) || simh_accept(&rest, "delay=");) {
        if (!take_delay(simh, &rest, switches, is_after ? &after : &between)) {
            return false;
        }
    }
    if (*rest == '\0') {
        console->default_send_delay = after;
        return true;
    }
    SimhWord text;
    if (!simh_take_string(&rest, true, &text, &simh->error) || !simh_expect_end(simh, rest)) {
        return false;
    }
    if (console->unsent.size > UNSENT_LIMIT) {
        return simh_fail(simh, SIMH_REFUSAL, "a megabyte is waiting to be typed already");
    }
    buffer_add(&console->unsent, text.text, text.length);
    console->send_due = session_cycle(simh->session) + after;
    return true;
}

bool simh_no_send(Simh *simh, const char *rest)
{
    SimhSwitches switches;
    buffer_release(&simh->console.unsent);
    return take_console(simh, &rest, &switches);
}

uint64_t console_attend(Simh *simh)
{
    SimhConsole *console = &simh->console;
    if (console->unsent.size != 0 && session_cycle(simh->session) >= console->send_due) {
        session_send(simh->session, console->unsent.bytes, console->unsent.size);
        buffer_release(&console->unsent);
    }
    const uint64_t due = console->unsent.size != 0 ? console->send_due : SESSION_FOREVER;
    return console->has_matched && console->match_due < due ? console->match_due : due;
}

bool console_is_idle(const SimhConsole *console)
{
    return console->rule_count == 0 && !console->has_matched && console->unsent.size == 0;
}

/* Settings */

bool console_set_escape_key(Simh *simh, uint64_t key)
{
    if (key == 0 || key >= ' ') {
        return fail(&simh->error, "give a control character, from 1 to 1F");
    }
    if (simh->options->escape_key == DEFAULT_ESCAPE_KEY) {
        session_set_escape_key(simh->session, (int)key);
    }
    return true;
}

bool console_open_log(Simh *simh, const char *rest)
{
    const bool is_fresh = has_switch(simh_take_switches(&rest), 'n');
    SimhWord name;
    char path[PATH_MAX];
    simh_take_rest(&rest, &name);
    simh->severity = SIMH_FAILURE;
    if (!console_close_log(&simh->console, &simh->error) ||
        !simh_find_path(simh, name.text, path)) {
        return false;
    }
    if (strcasecmp(name.text, "stdout") == 0 || strcasecmp(name.text, "stderr") == 0 ||
        strcasecmp(name.text, "debug") == 0 || strcasecmp(name.text, "log") == 0) {
        return true;
    }
    const OutputOptions options = {.appends = !is_fresh, .is_streamed = true};
    simh->console.log = output_open(simh_door(simh), path, &options, &simh->error);
    return simh->console.log != NULL;
}

bool console_close_log(SimhConsole *console, Error *error)
{
    Output *log = console->log;
    console->log = NULL;
    return log == NULL || output_commit(log, error);
}

void console_release(SimhConsole *console)
{
    remove_all_rules(console);
    buffer_release(&console->unsent);
}
