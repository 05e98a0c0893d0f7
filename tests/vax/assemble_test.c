/* The assembler and the disassembler. */
#include <stdio.h>

#include "tests/support/random_parts.h"
#include "tests/support/suite.h"
#include "vax/decode.h"
#include "vax/disassemble.h"

enum { ADDRESS = 0x1000, MAIN = 0x1010 };

static bool find_main(void *context, const char *name, uint32_t *value)
{
    (void)context;
    *value = MAIN;
    return strcmp(name, "_main") == 0;
}

static bool name_main(void *context, uint32_t address, char *text, size_t size)
{
    (void)context;
    snprintf(text, size, address == MAIN ? "_main" : "_main+0x%x", address - MAIN);
    return address - MAIN < 0x100;
}

static const SymbolFinder finder = {.find = find_main};
static const AddressNamer namer = {.name = name_main};

/* What is typed, its bytes, and how it is shown if that is different. */
static const char *const statements[][3] = {
    {"ret", "04"},
    {"movl #1, r0", "d00150"},
    {"MOVL $64,%R14 ; a comment", "d08f400000005e", "movl #64, sp"},
    {"movb #-1, (r1)+", "908fff81"},
    {"movw i^#1, -(sp)", "b08f01007e"},
    {"movl *4(ap)[r2], @(r3)+", "d042bc0493", "movl @4(ap)[r2], @(r3)+"},
    {"clrl -200(fp)", "d4cd38ff"},
    {"clrl w^4(fp)", "d4cd0400"},
    {"clrf @(r1)", "d4b100", "clrl @0(r1)"},
    {"tstb @#0x20013468", "959f68340120"},
    {"calls #2, _main", "fb02af0c"},
    {"jmp @l^_main+0x4", "17ff0e000000"},
    {"brb .", "11fe", "brb 0x1000"},
    {"sobgtr r0, _main", "f5500d"},
    {"pushr #^m<r0,r11>", "bb8f0108", "pushr #0x801"},
    {"cmpb #'[', (r0)", "918f5b60", "cmpb #91, (r0)"},
    {"movq #0x123456789, r0", "7d8f896745230100000050"},
    {"movf #1.5, r0", "500c50"},
    {"movf #100, r0", "508fc843000050", "movf #100.0, r0"},
    {"movd #0.1, r0", "708fcc3ecccccccccdcc50"},
    {"tstg #-1e+300", "fd538f57fe3ce400889c75"},
    {"tstf #0x8000", "538f00800000"},
    {".word ^m<r2,iv>, -1", "0440ffff", "ret"},
    {".ascii \"W;\"", "573b", ".byte 0x57"},
};

START_TEST(a_statement_has_its_bytes_and_its_text)
{
    const char *const *statement = statements[_i];
    Assembly assembly;
    ck_assert_msg(assemble(statement[0], ADDRESS, &finder, &assembly), "%s", assembly.error);
    char bytes[2 * ASSEMBLY_BYTES_LIMIT + 1];
    for (size_t i = 0; i < assembly.length; i++) {
        snprintf(&bytes[2 * i], 3, "%02x", assembly.bytes[i]);
    }
    ck_assert_str_eq(bytes, statement[1]);
    Disassembly disassembly;
    disassemble(assembly.bytes, assembly.length, ADDRESS, &namer, &disassembly);
    ck_assert_str_eq(disassembly.text, statement[statement[2] != NULL ? 2 : 0]);
}
END_TEST

static const char *const mistakes[][2] = {
    {"", "expected an instruction at the end"},
    {"mov r0, r1", "there is no instruction mov"},
    {"movl r0", "MOVL takes 2 operands"},
    {"clrl r0, r1", "CLRL takes 1 operand"},
    {"movl r0 r1", "expected , at \"r1\""},
    {"clrl (r16)", "expected a register at \"r16)\""},
    {"clrl #1", "a constant cannot be a destination"},
    {"tstb #256", "a value does not fit in 8 bits"},
    {"tstl s^#64", "no short literal has that value"},
    {"tstl #12ab", "expected a decimal digit at \"ab\""},
    {"tstf #1e39", "1e39 is outside the range of its floating type"},
    {"brb 0x2000", "a displacement of 4094 does not fit in a byte"},
    {"jmp nowhere", "there is no symbol nowhere"},
    {".blkb 4", "there is no directive .blkb"},
    {".octa 1, 2, 3, 4, 5, 6, 7, 8, 9", "a statement can make at most 128 bytes"},
};

START_TEST(a_mistake_is_named)
{
    Assembly assembly;
    ck_assert(!assemble(mistakes[_i][0], ADDRESS, &finder, &assembly));
    ck_assert_str_eq(assembly.error, mistakes[_i][1]);
}
END_TEST

/* Returns the instruction's length, or zero if it has no text. */
static uint32_t check_round_trip(const uint8_t bytes[], uint32_t address)
{
    Disassembly disassembly;
    disassemble(bytes, INSTRUCTION_BYTES_LIMIT, address, &namer, &disassembly);
    Assembly assembly;
    if (!assemble(disassembly.text, address, &finder, &assembly) ||
        assembly.length != disassembly.length ||
        memcmp(assembly.bytes, bytes, assembly.length) != 0) {
        ck_abort_msg("%s gives other bytes. %s", disassembly.text, assembly.error);
    }
    Instruction instruction;
    decode_instruction(bytes, INSTRUCTION_BYTES_LIMIT, address, TIMING_FAST, &instruction);
    if (instruction.execute == opcodes[instruction.opcode].execute &&
        instruction.next_address != address + disassembly.length) {
        ck_abort_msg("the decoder finds another length for %s", disassembly.text);
    }
    return disassembly.is_instruction ? disassembly.length : 0;
}

/* Random bytes, with runs of zeros and ones so that short values come in long encodings. */
static void fill_randomly(Generator *generator, uint8_t bytes[], uint32_t count)
{
    const uint32_t significant = one_in(generator, 2) ? count : below(generator, 3);
    const uint8_t rest = one_in(generator, 3) ? 0xFF : 0;
    for (uint32_t i = 0; i < count; i++) {
        bytes[i] = i < significant ? (uint8_t)random_long(generator) : rest;
    }
}

START_TEST(every_opcode_and_specifier_survives_the_round_trip)
{
    Generator generator = {.state = 1};
    for (uint32_t number = 0; number < OPCODE_COUNT; number++) {
        uint8_t bytes[2 * INSTRUCTION_BYTES_LIMIT] = {OPCODE_PREFIX};
        uint32_t start = number > UINT8_MAX;
        bytes[start++] = (uint8_t)number;
        ck_assert((check_round_trip(bytes, ADDRESS) != 0) == (opcodes[number].name != NULL));
        /* Each operand in turn takes every specifier, plain and indexed, after registers. */
        for (uint32_t i = 0; opcodes[number].operands[i].access != OPERAND_NONE; i++) {
            for (uint32_t trial = 0; trial < 512; trial++) {
                uint8_t *next = &bytes[start + i];
                if (trial >= 256) {
                    *next++ = (uint8_t)(0x40 + below(&generator, 16));
                }
                *next++ = (uint8_t)trial;
                fill_randomly(&generator, next, INSTRUCTION_BYTES_LIMIT);
                check_round_trip(bytes, trial % 2 == 0 ? ADDRESS : random_long(&generator));
            }
            bytes[start + i] = 0x50;
        }
    }
}
END_TEST

START_TEST(an_instruction_cut_short_is_a_byte)
{
    const uint8_t bytes[] = {0xD0, 0x8F, 1, 2, 3, 4, 0x50};
    for (size_t count = 1; count <= sizeof bytes; count++) {
        Disassembly disassembly;
        disassemble(bytes, count, ADDRESS, NULL, &disassembly);
        ck_assert_str_eq(disassembly.text,
                         count < sizeof bytes ? ".byte 0xd0" : "movl #0x4030201, r0");
    }
}
END_TEST

START_TEST(masks_and_case_tables_are_shown)
{
    Disassembly disassembly;
    disassemble_entry_mask(0xC804, &disassembly);
    ck_assert_str_eq(disassembly.text, ".word ^m<r2,r11,iv,dv>");
    disassemble((const uint8_t[]){0xCF, 0x50, 0, 4}, 4, ADDRESS, NULL, &disassembly);
    ck_assert_uint_eq(disassembly.case_entries, 5);
    disassemble_case_entry(0xFFF0, MAIN + 0x10, &namer, &disassembly);
    ck_assert_str_eq(disassembly.text, ".word _main-0x1020");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_statement_has_its_bytes_and_its_text, 0,
                        sizeof statements / sizeof statements[0]);
    tcase_add_loop_test(tests, a_mistake_is_named, 0, sizeof mistakes / sizeof mistakes[0]);
    tcase_add_test(tests, every_opcode_and_specifier_survives_the_round_trip);
    tcase_add_test(tests, an_instruction_cut_short_is_a_byte);
    tcase_add_test(tests, masks_and_case_tables_are_shown);
}
