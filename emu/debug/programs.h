/* Symbols: the kernel's, those of user programs on the guest's disks, and those of host files. */
#ifndef EMU_DEBUG_PROGRAMS_H
#define EMU_DEBUG_PROGRAMS_H

#include "emu/debug/source.h"

enum { PROGRAM_LIMIT = 64, SYMBOL_TABLES = 3, SYMBOLIC_NAME_SIZE = 96 };

typedef struct Program {
    char name[NAME_SIZE];
    uint32_t device;
    uint32_t inode;   /* 0 if it was looked for by name */
    Symbols *symbols; /* NULL if it has none */
    const DebugFile *debug_file;
    bool debug_file_is_known;
} Program;

typedef struct ProgramList {
    Program programs[PROGRAM_LIMIT];
    size_t count;
} ProgramList;

typedef struct Programs {
    ProgramList given; /* by the `symbols` command; the one with no name serves every process */
    ProgramList read;  /* from the guest's disks */
} Programs;

/* The tables in force for the debugger's subject, in the order in which names are looked for. */
typedef struct SymbolTables {
    const Symbols *tables[SYMBOL_TABLES]; /* any may be NULL */
    const Symbols *user;
    char program[NAME_SIZE]; /* the user program's name */
} SymbolTables;

/* Good until the next call. */
SymbolTables symbol_tables(Debugger *debugger);

/* Whether the subject's program comes before the kernel in that order. */
bool programs_user_is_first(Debugger *debugger);

/* For source.c: the DWARF that was given for everything, and the subject's program's; or NULL. */
const DebugFile *programs_given_file(Debugger *debugger);
const DebugFile *programs_user_file(Debugger *debugger);

/* NULL if there is none. `program`, unless NULL, gets the user program that has it, or "". */
const Symbol *find_symbol(Debugger *debugger, const char *name, char program[NAME_SIZE]);

/* The last symbol at or below an address, or NULL. */
const Symbol *symbol_at(Debugger *debugger, uint32_t address);

/* Writes "name+0x1c" and returns it, or returns NULL. */
const char *name_address(Debugger *debugger, uint32_t address, char text[SYMBOLIC_NAME_SIZE]);

/* Writes "0x80001234 <name+0x1c>", or just the number, and returns it. */
const char *describe_address(Debugger *debugger, uint32_t address, char text[LABEL_SIZE]);

/*
 * Uses a host file's symbols and DWARF for `program`, or with "" for everything. If only the DWARF
 * is damaged it succeeds, and `*warning` says so; otherwise that is NULL.
 */
bool programs_load(Debugger *debugger, const char *path, const char *program,
                   const Error **warning);

/* Call when the guest's disks may have changed: what was read from them is read again when needed.
 */
void programs_forget_disks(Debugger *debugger);

/* Frees every table. */
void programs_release(Programs *programs);

#endif
