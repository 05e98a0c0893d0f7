/* Assembles the small programs that tests run. A mistake in one ends the process with a message. */
#ifndef TESTS_SUPPORT_PROGRAM_H
#define TESTS_SUPPORT_PROGRAM_H

#include <stdbool.h>
#include <stdint.h>

#include "vax/assemble.h"

enum { PROGRAM_BYTES_LIMIT = 4096, PROGRAM_SYMBOL_LIMIT = 128, PROGRAM_NAME_SIZE = 32 };

typedef struct ProgramSymbol {
    char name[PROGRAM_NAME_SIZE];
    uint32_t value;
} ProgramSymbol;

/* Starts as all zeros. Symbols last from one assembly to the next. */
typedef struct Program {
    uint8_t bytes[PROGRAM_BYTES_LIMIT];
    uint32_t length;
    ProgramSymbol symbols[PROGRAM_SYMBOL_LIMIT];
    uint32_t symbol_count;
} Program;

void program_define(Program *program, const char *name, uint32_t value);
uint32_t program_symbol(Program *program, const char *name);
SymbolFinder program_symbols(Program *program);

/* Statements are those of vax/assemble.h. Each ends with ";", and may begin with "label:". */
void program_assemble(Program *program, uint32_t origin, const char *source);

#endif
