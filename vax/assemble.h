/*
 * One statement of assembly language to bytes.
 *
 * It reads what vax/disassemble.h writes, in either case, and also the UNIX assemblers' spellings:
 * $ for #, * for @, and %r0. A value is a sum of decimal numbers, 0x numbers, 'c' characters,
 * ^m<...> masks, symbols, and "." for the statement's address. A floating operand may be "#1.5"; as
 * a 0x number it is the operand's bytes. The directives are .byte, .word, .long, .quad, .octa,
 * .f_floating to .h_floating, and .ascii. Reserved addressing modes are assembled as written.
 */
#ifndef VAX_ASSEMBLE_H
#define VAX_ASSEMBLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ASSEMBLY_BYTES_LIMIT = 128, ASSEMBLY_ERROR_SIZE = 160 };

typedef struct SymbolFinder {
    void *context;
    /* Gives the value of a symbol, or returns false if there is none by that name. */
    bool (*find)(void *context, const char *name, uint32_t *value);
} SymbolFinder;

typedef struct Assembly {
    uint8_t bytes[ASSEMBLY_BYTES_LIMIT];
    uint32_t length;
    char error[ASSEMBLY_ERROR_SIZE];
} Assembly;

/* Assembles a statement that is to lie at `address`. On failure, `error` says why. */
bool assemble(const char *statement, uint32_t address, const SymbolFinder *finder_or_null,
              Assembly *result);

#endif
