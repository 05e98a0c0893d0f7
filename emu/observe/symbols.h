/* The symbols of a VAX executable, a.out or ELF. The file is untrusted. */
#ifndef EMU_OBSERVE_SYMBOLS_H
#define EMU_OBSERVE_SYMBOLS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "emu/base/error.h"

typedef enum SymbolKind { SYMBOL_TEXT, SYMBOL_DATA, SYMBOL_ABSOLUTE } SymbolKind;

typedef struct Symbol {
    const char *name; /* printable ASCII, without the underscore that a.out gives C's names */
    uint32_t address; /* of a procedure's entry mask: its first instruction is two bytes on */
    SymbolKind kind;
    bool global;
} Symbol;

typedef struct Symbols Symbols;

/* Both return NULL, with `error`, for a file of another kind, a damaged or a stripped one. `origin`
 * names the bytes in that message; they are not needed afterwards. */
Symbols *symbols_parse(const uint8_t *bytes, size_t size, const char *origin, Error *error);
Symbols *symbols_load(const char *path, Error *error);

/* Every function below takes NULL for an empty table. */
void symbols_destroy(Symbols *symbols);

/* The symbols in the order of their addresses. */
size_t symbols_count(const Symbols *symbols);
const Symbol *symbols_get(const Symbols *symbols, size_t index);

/* By name, with or without a leading underscore; NULL if there is none. */
const Symbol *symbols_find(const Symbols *symbols, const char *name);

/* The last text or data symbol at or below `address`; NULL outside the executable. */
const Symbol *symbols_at(const Symbols *symbols, uint32_t address);

/* Writes "name" or "name+0x1c" and returns true, or writes "" where symbols_at() finds nothing. */
bool symbols_format(const Symbols *symbols, uint32_t address, char *text, size_t size);

#endif
