/*
 * Reads a listing from "objdump --disassemble --wide --insn-width=68", and checks that our
 * disassembler finds the same length and the same opcode for each instruction in it.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "vax/assemble.h"
#include "vax/decode.h"
#include "vax/disassemble.h"

typedef enum Verdict { AGREED, DIFFERED, NOT_CODE, VERDICT_COUNT } Verdict;

/* The two have different synonyms, so the name is judged by the opcode that it assembles to. */
static bool names_opcode(const char *name, const Disassembly *disassembly, const uint8_t bytes[])
{
    char statement[2 * DISASSEMBLY_TEXT_SIZE];
    snprintf(statement, sizeof statement, "%s%s", name,
             &disassembly->text[strcspn(disassembly->text, " ")]);
    Assembly assembly;
    assemble(statement, 0, NULL, &assembly);
    return assembly.length != 0 && assembly.bytes[0] == bytes[0];
}

static Verdict judge(const char *address, const char *encoding, const char *name)
{
    uint8_t bytes[INSTRUCTION_BYTES_LIMIT] = {0};
    uint32_t count = 0;
    for (char *end; count < sizeof bytes; encoding = end) {
        const unsigned long byte = strtoul(encoding, &end, 16);
        if (end == encoding) {
            break;
        }
        bytes[count++] = (uint8_t)byte;
    }
    /*
     * Tables lie among the code. Where one reads as a reserved mode, no length is the right one.
     * Nor is there one for BUGL and BUGW, which are VMS's names for two reserved opcodes.
     */
    Instruction instruction;
    decode_instruction(bytes, sizeof bytes, 0, TIMING_FAST, &instruction);
    if (instruction.execute == execute_reserved_addressing_mode || strcmp(name, "bugl") == 0 ||
        strcmp(name, "bugw") == 0) {
        return NOT_CODE;
    }
    Disassembly ours;
    disassemble(bytes, sizeof bytes, (uint32_t)strtoul(address, NULL, 16), NULL, &ours);
    if (ours.is_instruction && ours.length == count && names_opcode(name, &ours, bytes)) {
        return AGREED;
    }
    printf("%s %s has %u bytes there; here it is %s, with %u\n", address, name, count, ours.text,
           ours.length);
    return DIFFERED;
}

int main(void)
{
    unsigned long counts[VERDICT_COUNT] = {0};
    char line[1024];
    while (fgets(line, sizeof line, stdin) != NULL) {
        const char *address = strtok(line, "\t");
        const char *encoding = strtok(NULL, "\t");
        const char *name = strtok(NULL, "\t \n");
        /* Entry masks and other data are directives. */
        if (name != NULL && name[0] != '.') {
            counts[judge(address, encoding, name)]++;
        }
    }
    printf("%lu instructions agree, %lu differ, %lu are not code\n", counts[AGREED],
           counts[DIFFERED], counts[NOT_CODE]);
    return counts[DIFFERED] != 0;
}
