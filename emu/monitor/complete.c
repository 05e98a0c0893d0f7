#include "emu/monitor/complete.h"

#include <stdlib.h>
#include <string.h>

#include "emu/dev/hardware.h"
#include "emu/host/path.h"
#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/names.h"
#include "emu/monitor/state.h"
#include "vax/disassemble.h"

void offer(Completions *completions, const char *word)
{
    if (word == NULL || !has_prefix(word, completions->prefix)) {
        return;
    }
    char **words = reallocarray(completions->words, completions->count + 1, sizeof *words);
    if (words != NULL) {
        completions->words = words;
        words[completions->count] = strdup(word);
        completions->count += words[completions->count] != NULL;
    }
}

void offer_list(Completions *completions, const char *const *words)
{
    for (; *words != NULL; words++) {
        offer(completions, *words);
    }
}

void completions_release(Completions *completions)
{
    for (size_t i = 0; i < completions->count; i++) {
        free(completions->words[i]);
    }
    free(completions->words);
    *completions = (Completions){0};
}

void complete_command(Monitor *monitor, Completions *completions)
{
    (void)monitor;
    for (const Family *family = families; family->title != NULL; family++) {
        for (const Command *command = family->commands; command->name != NULL; command++) {
            offer(completions, command->name);
        }
    }
}

static void offer_member(Completions *completions, const char *owner, const char *member)
{
    char name[WORD_SIZE];
    snprintf(name, sizeof name, "%s.%s", owner, member);
    offer(completions, name);
}

static void offer_members(Monitor *monitor, Completions *completions)
{
    const Machine *machine = monitor->machine;
    for (uint32_t i = 0; i < machine->component_count; i++) {
        const Component *component = &machine->components[i];
        for (const StateField *field = component->fields; field->name != NULL; field++) {
            offer_member(completions, component->name, field->name);
        }
    }
    const Model *model = observer_model(monitor->observer);
    for (uint32_t i = 0; i < model->counter_count; i++) {
        offer_member(completions, "vm", model->counters[i].name);
    }
    for (uint32_t i = 0; i < model->tunable_count; i++) {
        offer_member(completions, "vm", model->tunables[i].name);
    }
}

void complete_expression(Monitor *monitor, Completions *completions)
{
    completions->in_expression = true;
    for (uint32_t number = 0; number < REGISTER_COUNT; number++) {
        offer(completions, register_name(number));
    }
    for (uint32_t number = 0; number < INTERNAL_REGISTER_COUNT; number++) {
        offer(completions, internal_register_name(number));
    }
    offer(completions, "psl");
    offer_list(completions, builtin_names);
    for (size_t i = 0; i < monitor->variable_count; i++) {
        offer(completions, monitor->variables[i].name);
    }
    if (strchr(completions->prefix, '.') != NULL) {
        offer_members(monitor, completions);
    }
    const SymbolTables search = symbol_tables(monitor->debugger);
    for (size_t table = 0; table < SYMBOL_TABLES; table++) {
        for (size_t i = 0; i < symbols_count(search.tables[table]); i++) {
            const char *name = symbols_get(search.tables[table], i)->name;
            /* Letter case tells symbols apart. */
            if (strncmp(name, completions->prefix, strlen(completions->prefix)) == 0) {
                offer(completions, name);
            }
        }
    }
}

void complete_source_place(Monitor *monitor, Completions *completions)
{
    const DebugInfo *infos[SOURCE_INFO_LIMIT];
    const size_t count = source_infos(monitor->debugger, infos);
    for (size_t i = 0; i < count; i++) {
        for (const SourceFile *file = infos[i]->files; file != NULL; file = file->next) {
            offer(completions, path_last_name(file->name));
        }
    }
    complete_expression(monitor, completions);
}

static void offer_variables(Completions *completions, const Scope *scope)
{
    for (const SourceVariable *each = scope->variables; each != NULL; each = each->next) {
        offer(completions, each->name);
    }
}

void complete_variable(Monitor *monitor, Completions *completions)
{
    const DebugInfo *infos[SOURCE_INFO_LIMIT];
    CallFrame frame;
    completions->in_expression = true;
    const Scope *scope = frame_chosen(monitor->debugger, &frame) ? frame.scope : NULL;
    for (; scope != NULL && scope->kind != SCOPE_FILE; scope = scope->parent) {
        offer_variables(completions, scope);
    }
    const size_t count = source_infos(monitor->debugger, infos);
    for (size_t i = 0; i < count; i++) {
        for (const Scope *unit = infos[i]->units; unit != NULL; unit = unit->next) {
            offer_variables(completions, unit);
        }
    }
}

void complete_file(Monitor *monitor, Completions *completions)
{
    (void)monitor;
    completions->files = true;
}

void complete_unit(Monitor *monitor, Completions *completions)
{
    for (uint32_t i = 0; i < UNIT_COUNT; i++) {
        const UnitInfo unit = hardware_unit(monitor->machine->hardware, i);
        offer(completions, unit.name);
    }
}

void complete_switch(Monitor *monitor, Completions *completions)
{
    (void)monitor;
    offer_list(completions, (const char *const[]){"on", "off", NULL});
}

/* Moves past `json` and `in PROCESS`. False if the cursor is at the process. */
static bool skip_prefixes(Monitor *monitor, Line *line)
{
    for (;;) {
        if (line_accept_word(line, "in")) {
            if (!parse_subject(monitor, line, &monitor->debugger->subject)) {
                return false;
            }
        } else if (!line_accept_word(line, "json")) {
            return true;
        }
    }
}

static void complete_command_line(Monitor *monitor, Line *line, Completions *completions)
{
    char word[WORD_SIZE];
    if (!skip_prefixes(monitor, line)) {
        const Model *model = observer_model(monitor->observer);
        for (uint32_t i = 0; i < model->process_count; i++) {
            offer(completions, model->by_pid[i]->name);
        }
    } else if (line_accept(line, '@')) {
        complete_file(monitor, completions);
    } else if (!line_name(line, "-", word)) {
        complete_command(monitor, completions);
    } else {
        const Command *command = find_command(monitor, word);
        Argument argument;
        line->next += strcspn(line->next, " \t");
        while (line_text(line, "", &argument)) {
            if (completions->argument++ == 0) {
                snprintf(completions->first, WORD_SIZE, "%.*s", WORD_SIZE - 1, argument.bytes);
            }
        }
        if (command != NULL && command->complete != NULL) {
            command->complete(monitor, completions);
        }
    }
}

void complete_line(Monitor *monitor, const char *line, size_t start, const char *prefix,
                   Completions *completions)
{
    *completions = (Completions){.prefix = prefix};
    if (start > LINE_LIMIT) {
        return;
    }
    char before[LINE_LIMIT + 1];
    snprintf(before, sizeof before, "%.*s", (int)start, line);
    Line last = monitor_line(monitor, before);
    for (const char *next = before; *next != '\0'; next++) {
        if (*next == ';' || has_prefix(next, " do ")) {
            last.next = next + (*next == ';' ? 1 : strlen(" do"));
        }
    }
    const Subject outer = monitor->debugger->subject;
    complete_command_line(monitor, &last, completions);
    monitor->debugger->subject = outer;
}
