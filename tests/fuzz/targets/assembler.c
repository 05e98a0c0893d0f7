/* The input is assembled as a statement, and disassembled as an instruction. Whatever the
 * disassembler writes must assemble to the bytes that it read. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/fuzz/target.h"
#include "vax/assemble.h"
#include "vax/disassemble.h"
#include "vax/opcodes.h"

enum { ORIGIN = 0x1000, START = 0x1200, START_SIZE = 0x100 };

static bool find_symbol(void *context, const char *name, uint32_t *value)
{
    (void)context;
    *value = START;
    return strcmp(name, "start") == 0;
}

static bool name_address(void *context, uint32_t address, char *text, size_t size)
{
    (void)context;
    snprintf(text, size, "start+0x%x", address - START);
    return address - START < START_SIZE;
}

static const SymbolFinder finder = {.find = find_symbol};
static const AddressNamer namer = {.name = name_address};

static void require_round_trip(const uint8_t *bytes, size_t size)
{
    Disassembly text;
    Assembly again;
    disassemble(bytes, size, ORIGIN, &namer, &text);
    REQUIRE(text.length >= 1 && text.length <= size);
    REQUIRE(assemble(text.text, ORIGIN, &finder, &again));
    REQUIRE(again.length == text.length && memcmp(again.bytes, bytes, text.length) == 0);
}

static void run(const uint8_t *bytes, size_t size)
{
    char *statement = take_text(&(Bytes){bytes, size});
    Assembly assembly;
    if (!assemble(statement, ORIGIN, &finder, &assembly)) {
        REQUIRE(assembly.error[0] != '\0');
    } else if (assembly.length != 0) {
        require_round_trip(assembly.bytes, assembly.length);
    }
    free(statement);
    if (size != 0) {
        require_round_trip(bytes, size);
    }
}

static void make_seeds(Seeds *seeds)
{
    seed_texts(seeds, (const char *const[]){
                          ".ascii \"text\"", ".word ^m<r2,r11,iv>, 'a', -1", ".octa 0x123456789abc",
                          ".h_floating 1.5e300, -.25", "movl *$start+4, -(%sp) ; comment",
                          "addd3 s^#0.5, i^#3.14159, @w^8(fp)[r2]", "brw .+0x100", NULL});
    /* Every instruction, with its operands in a row of addressing modes. */
    for (uint32_t number = 0; number < OPCODE_COUNT; number++) {
        uint8_t bytes[INSTRUCTION_BYTES_LIMIT] = {OPCODE_PREFIX, (uint8_t)number};
        for (uint32_t i = 2; i < sizeof bytes; i++) {
            bytes[i] = (uint8_t)(number * 7 + i * 0x35);
        }
        Disassembly text;
        disassemble(bytes + (number <= UINT8_MAX), sizeof bytes - 1, ORIGIN, &namer, &text);
        if (text.is_instruction) {
            seeds->take(seeds, text.text, strlen(text.text));
        }
    }
}

const Target assembler_target = {.name = "assembler", .run = run, .make_seeds = make_seeds};
