/*
 * Instructions as text, in the notation of DEC's manuals: "movl #1, @4(fp)[r2]". A size prefix such
 * as i^ or w^ appears only where the encoding is not the shortest, so that assembling the text
 * gives back the same bytes.
 */
#ifndef VAX_DISASSEMBLE_H
#define VAX_DISASSEMBLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    INSTRUCTION_BYTES_LIMIT = 68, /* no instruction is longer */
    DISASSEMBLY_TEXT_SIZE = 640,
    ADDRESS_NAME_SIZE = 80,
};

typedef struct AddressNamer {
    void *context;
    /* Writes "symbol" or "symbol+0x1c" into `text`, or returns false to have a number shown. */
    bool (*name)(void *context, uint32_t address, char *text, size_t size);
} AddressNamer;

typedef struct Disassembly {
    char text[DISASSEMBLY_TEXT_SIZE];
    uint32_t length; /* in bytes, without any table that follows */
    /* False for a reserved opcode, or too few bytes: the text is then ".byte" and the first one. */
    bool is_instruction;
    uint32_t opcode;       /* an index in opcodes[] */
    uint32_t case_entries; /* of the table after a CASE whose limit is a constant; else 0 */
} Disassembly;

/* Describes the instruction in the `count` bytes, at least one, that lie at `address`. */
void disassemble(const uint8_t *bytes, size_t count, uint32_t address,
                 const AddressNamer *namer_or_null, Disassembly *result);

/* Describes the word at a procedure's entry: ".word ^m<r2,r3,iv>". */
void disassemble_entry_mask(uint32_t mask, Disassembly *result);

/* Describes one word of the CASE table that starts at `table`: ".word target-table". */
void disassemble_case_entry(uint32_t displacement, uint32_t table,
                            const AddressNamer *namer_or_null, Disassembly *result);

/* "r0" to "r11", "ap", "fp", "sp" or "pc". */
const char *register_name(uint32_t number);

/* The reverse, in either case and with "r12" to "r15" too; 16 if the name is no register's. */
uint32_t register_named(const char *name);

/* What a bit of an entry mask stands for: a register, "iv" or "dv". */
const char *mask_bit_name(uint32_t bit);

#endif
