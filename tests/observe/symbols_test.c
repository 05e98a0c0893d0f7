/* Symbols from a.out and ELF files that are built here, whole and damaged. */
#include <elf.h>
#include <stdlib.h>

#include "emu/observe/symbols.h"
#include "guestos/include/a.out.h"
#include "mmu/bytes.h"
#include "tests/observe/guest.h"
#include "tests/support/suite.h"

typedef struct File {
    uint8_t bytes[1024];
    uint32_t size;
} File;

static void put_longs(File *file, const uint32_t *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        store_little(file->bytes + file->size, SIZE_LONG, values[i]);
        file->size += SIZE_LONG;
    }
}

#define PUT_LONGS(file, ...)                                                                       \
    put_longs(file, (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}) / 4)

static void put_bytes(File *file, const char *bytes, uint32_t size)
{
    memcpy(file->bytes + file->size, bytes, size);
    file->size += size;
}

/* Both files have main at 0x10, a local helper at 0x30, count at 0x40, and end at 0x60. */
static File make_aout(void)
{
    static const char names[] = "_main\0_helper\0_count\0crt0.o\0_LIMIT\0_a\033b";
    File file = {.size = 0};
    PUT_LONGS(&file, OMAGIC, 0x40, 0x10, 0x10, 7 * sizeof(struct nlist), 0x10, 0, 0);
    file.size += 0x50;
    PUT_LONGS(&file, 4, N_TEXT | N_EXT, 0x10, 10, N_TEXT, 0x30, 18, N_DATA | N_EXT, 0x40);
    PUT_LONGS(&file, 25, N_TEXT, 0x20, 32, N_ABS | N_EXT, 0x14, 39, N_BSS, 0x58);
    PUT_LONGS(&file, 4, N_STAB, 0x18);
    PUT_LONGS(&file, 4 + sizeof names);
    put_bytes(&file, names, sizeof names);
    return file;
}

static File make_elf(void)
{
    enum { SECTIONS = 5, TABLE = 52 + SECTIONS * 40, NAMES = TABLE + 6 * 16 };
    static const char names[] = "\0main\0helper\0count\0LIMIT\0a\033b";
    const uint32_t function = ELF32_ST_INFO(STB_GLOBAL, STT_FUNC);
    File file = {.size = 0};
    put_bytes(&file, ELFMAG "\1\1\1\0\0\0\0\0\0\0\0", EI_NIDENT);
    PUT_LONGS(&file, ET_EXEC | EM_VAX << 16, 1, 0x10, 0, 52, 0, 52, 40 << 16, SECTIONS);
    PUT_LONGS(&file, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    PUT_LONGS(&file, 0, SHT_PROGBITS, SHF_ALLOC | SHF_EXECINSTR, 0, 0, 0x40, 0, 0, 0, 0);
    PUT_LONGS(&file, 0, SHT_NOBITS, SHF_ALLOC, 0x40, 0, 0x20, 0, 0, 0, 0);
    PUT_LONGS(&file, 0, SHT_SYMTAB, 0, 0, TABLE, 6 * 16, 4, 0, 0, 16);
    PUT_LONGS(&file, 0, SHT_STRTAB, 0, 0, NAMES, sizeof names, 0, 0, 0, 0);
    PUT_LONGS(&file, 0, 0, 0, 0, 1, 0x10, 0, function | 1 << 16, 6, 0x30, 0, STT_FUNC | 1 << 16);
    PUT_LONGS(&file, 13, 0x40, 0, STT_OBJECT | 2 << 16, 19, 0x14, 0, (uint32_t)SHN_ABS << 16);
    PUT_LONGS(&file, 25, 0x58, 0, 2 << 16);
    put_bytes(&file, names, sizeof names);
    return file;
}

static File make_file(int format)
{
    return format == 0 ? make_aout() : make_elf();
}

static void expect_place(const Symbols *symbols, uint32_t address, const char *expected)
{
    char text[64];
    ck_assert(symbols_format(symbols, address, text, sizeof text) == (expected[0] != '\0'));
    ck_assert_str_eq(text, expected);
}

START_TEST(names_and_addresses_are_found)
{
    const File file = make_file(_i);
    Error error;
    Symbols *symbols = symbols_parse(file.bytes, file.size, "file", &error);
    ck_assert_msg(symbols != NULL, "%s", error.message);
    ck_assert_uint_eq(symbols_count(symbols), 5);
    ck_assert_uint_eq(symbols_find(symbols, "main")->address, 0x10);
    ck_assert(symbols_find(symbols, "_main")->global);
    ck_assert(!symbols_find(symbols, "helper")->global);
    ck_assert_int_eq(symbols_find(symbols, "helper")->kind, SYMBOL_TEXT);
    ck_assert_int_eq(symbols_find(symbols, "count")->kind, SYMBOL_DATA);
    ck_assert_int_eq(symbols_find(symbols, "LIMIT")->kind, SYMBOL_ABSOLUTE);
    ck_assert_ptr_null(symbols_find(symbols, "mai"));
    expect_place(symbols, 0x0F, "");
    expect_place(symbols, 0x10, "main");
    expect_place(symbols, 0x2F, "main+0x1f");
    expect_place(symbols, 0x5F, "a?b+0x7");
    expect_place(symbols, 0x60, "");
    symbols_destroy(symbols);
}
END_TEST

/* A copy of just the right size, so that a sanitizer sees any read past its end. */
static Symbols *parse_copy(const File *file, uint32_t size, Error *error)
{
    uint8_t *copy = malloc(size + (size == 0));
    memcpy(copy, file->bytes, size);
    Symbols *symbols = symbols_parse(copy, size, "prog", error);
    free(copy);
    return symbols;
}

START_TEST(a_file_cut_short_is_refused_by_name)
{
    const File file = make_file(_i);
    for (uint32_t size = 0; size < file.size; size++) {
        Error error;
        ck_assert_ptr_null(parse_copy(&file, size, &error));
        ck_assert_int_eq(strncmp(error.message, "prog: ", 6), 0);
    }
}
END_TEST

START_TEST(a_damaged_file_gives_printable_symbols_in_order_or_none)
{
    uint64_t seed = 1;
    for (int round = 0; round < 5000; round++) {
        File file = make_file(_i);
        Error error;
        for (int i = 0; i < 3; i++) {
            const uint32_t place = next_random(&seed) % file.size;
            file.bytes[place] = (uint8_t)next_random(&seed);
        }
        Symbols *symbols = parse_copy(&file, file.size, &error);
        bool sound = true;
        for (size_t i = 0; i < symbols_count(symbols); i++) {
            const Symbol *symbol = symbols_get(symbols, i);
            sound &= strchr(symbol->name, '\033') == NULL &&
                     (i == 0 || symbol[-1].address <= symbol->address);
        }
        ck_assert(sound);
        symbols_destroy(symbols);
    }
}
END_TEST

START_TEST(what_is_no_executable_is_refused)
{
    Error error;
    ck_assert_ptr_null(symbols_load("/", &error));
    ck_assert_ptr_nonnull(strstr(error.message, "no ordinary file"));
    ck_assert_ptr_null(symbols_load("/bin/sh", &error));
    ck_assert_ptr_nonnull(strstr(error.message, "not for the VAX"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, names_and_addresses_are_found, 0, 2);
    tcase_add_loop_test(tests, a_file_cut_short_is_refused_by_name, 0, 2);
    tcase_add_loop_test(tests, a_damaged_file_gives_printable_symbols_in_order_or_none, 0, 2);
    tcase_add_test(tests, what_is_no_executable_is_refused);
}
