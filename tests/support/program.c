#include "tests/support/program.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STATEMENT_SIZE = 256, PASS_LIMIT = 10 };

typedef struct Pass {
    Program *program;
    uint32_t origin;
    bool moved_a_label;
    char complaint[STATEMENT_SIZE + ASSEMBLY_ERROR_SIZE + 2];
} Pass;

static _Noreturn void give_up(const char *what, const char *detail)
{
    fprintf(stderr, "test program: %s: %s\n", what, detail);
    abort();
}

static ProgramSymbol *look_up(Program *program, const char *name)
{
    for (uint32_t i = 0; i < program->symbol_count; i++) {
        if (strcmp(program->symbols[i].name, name) == 0) {
            return &program->symbols[i];
        }
    }
    return NULL;
}

static bool find(void *context, const char *name, uint32_t *value)
{
    const ProgramSymbol *symbol = look_up(context, name);
    *value = symbol == NULL ? 0 : symbol->value;
    return symbol != NULL;
}

void program_define(Program *program, const char *name, uint32_t value)
{
    ProgramSymbol *symbol = look_up(program, name);
    if (symbol == NULL) {
        if (program->symbol_count == PROGRAM_SYMBOL_LIMIT || strlen(name) >= PROGRAM_NAME_SIZE) {
            give_up("no room for the symbol", name);
        }
        symbol = &program->symbols[program->symbol_count++];
        memcpy(symbol->name, name, strlen(name) + 1);
    }
    symbol->value = value;
}

uint32_t program_symbol(Program *program, const char *name)
{
    uint32_t value;
    if (!find(program, name, &value)) {
        give_up("no such symbol", name);
    }
    return value;
}

SymbolFinder program_symbols(Program *program)
{
    return (SymbolFinder){.context = program, .find = find};
}

static void assemble_statement(Pass *pass, char *statement)
{
    Program *program = pass->program;
    const uint32_t address = pass->origin + program->length;
    statement += strspn(statement, " ");
    const size_t first_word = strcspn(statement, " :");
    if (statement[first_word] == ':') {
        statement[first_word] = '\0';
        uint32_t before;
        pass->moved_a_label |= !find(program, statement, &before) || before != address;
        program_define(program, statement, address);
        assemble_statement(pass, statement + first_word + 1);
        return;
    }
    if (*statement == '\0') {
        return;
    }
    const SymbolFinder finder = program_symbols(program);
    Assembly assembly;
    if (!assemble(statement, address, &finder, &assembly)) {
        snprintf(pass->complaint, sizeof pass->complaint, "%s: %s", statement, assembly.error);
    }
    if (program->length + assembly.length > sizeof program->bytes) {
        give_up("no room for", statement);
    }
    memcpy(&program->bytes[program->length], assembly.bytes, assembly.length);
    program->length += assembly.length;
}

/* A statement may fail, or change its size, until the labels after it have settled. */
void program_assemble(Program *program, uint32_t origin, const char *source)
{
    for (int count = 0; count < PASS_LIMIT; count++) {
        Pass pass = {.program = program, .origin = origin};
        program->length = 0;
        for (const char *next = source; *next != '\0'; next += *next == ';') {
            char statement[STATEMENT_SIZE];
            const int length = (int)strcspn(next, ";");
            if (snprintf(statement, sizeof statement, "%.*s", length, next) >= STATEMENT_SIZE) {
                give_up("too long", statement);
            }
            assemble_statement(&pass, statement);
            next += length;
        }
        if (!pass.moved_a_label) {
            if (pass.complaint[0] != '\0') {
                give_up("cannot assemble", pass.complaint);
            }
            return;
        }
    }
    give_up("the labels do not settle", source);
}
