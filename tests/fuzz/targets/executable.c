/* The input is an a.out or ELF file, read for its symbols and as a kernel to be observed. */
#include <elf.h>
#include <stdlib.h>
#include <string.h>

#include "emu/observe/kernel.h"
#include "guestos/include/a.out.h"
#include "tests/fuzz/target.h"

enum { SYMBOLS_TRIED = 16, TEXT_SIZE = 64, SYMBOL_COUNT = 4, NAMES_SIZE = 32, LIST_SIZE = 48 };

static void use_symbol(const Symbols *symbols, const Symbol *symbol)
{
    REQUIRE(symbol->name[0] != '\0');
    for (const char *letter = symbol->name; *letter != '\0'; letter++) {
        REQUIRE(*letter > ' ' && *letter <= '~');
    }
    REQUIRE(strcmp(symbols_find(symbols, symbol->name)->name, symbol->name) == 0);
    const Symbol *below = symbols_at(symbols, symbol->address + 1);
    REQUIRE(below == NULL || below->address <= symbol->address + 1);
    char text[16];
    REQUIRE(symbols_format(symbols, symbol->address + 1, text, sizeof text) == (below != NULL));
}

static void use_image(const Executable *file)
{
    const uint32_t edges[] = {0, file->text_size, file->data_start,
                              file->data_start + file->data_size};
    for (size_t i = 0; i < sizeof edges / sizeof *edges; i++) {
        for (uint32_t before = 0; before <= SIZE_LONG; before += SIZE_WORD) {
            const uint8_t *found = executable_at(file, file->base + edges[i] - before, SIZE_LONG);
            REQUIRE(found == NULL ||
                    (found >= file->bytes && found + SIZE_LONG <= file->bytes + file->size));
        }
    }
}

static void run(const uint8_t *bytes, size_t size)
{
    Error error = {{0}};
    Symbols *symbols = symbols_parse(bytes, size, "input", &error);
    explained(symbols != NULL, &error);
    for (size_t i = 0; i < symbols_count(symbols) && i < SYMBOLS_TRIED; i++) {
        REQUIRE(i == 0 || symbols_get(symbols, i - 1)->address <= symbols_get(symbols, i)->address);
        use_symbol(symbols, symbols_get(symbols, i));
    }
    Executable file;
    if (executable_parse(&file, bytes, size)) {
        use_image(&file);
        Layout layout = {0};
        if (described_identify(&layout, &file) || berkeley_identify(&layout, &file, symbols)) {
            REQUIRE(layout.dialect != NULL || layout.absence != NULL);
        }
    }
    symbols_destroy(symbols);
}

/* The seeds are the host's structures, so they are well formed on a little-endian host. */

static void seed_aout(Seeds *seeds, uint32_t magic)
{
    const struct {
        struct exec header;
        uint8_t text[TEXT_SIZE];
        struct nlist symbols[SYMBOL_COUNT];
        uint32_t names_size;
        char names[NAMES_SIZE];
    } file = {
        .header = {magic, TEXT_SIZE / 2, TEXT_SIZE / 2, 16, sizeof file.symbols, 0, 0, 0},
        .symbols = {{4, N_TEXT | N_EXT, 0, 0, 2},
                    {10, N_DATA, 0, 0, 40},
                    {17, N_TEXT, 0, 0, 2},
                    {24, N_ABS, 0, 0, 8}},
        .names_size = SIZE_LONG + NAMES_SIZE,
        .names = "_main\0_count\0crt0.o\0_LIMIT",
    };
    seeds->take(seeds, &file, sizeof file);
}

static void seed_elf(Seeds *seeds)
{
    const struct ElfFile {
        Elf32_Ehdr header;
        Elf32_Shdr sections[4];
        Elf32_Sym symbols[SYMBOL_COUNT];
        char names[NAMES_SIZE];
    } file = {
        .header = {.e_ident = ELFMAG "\1\1\1",
                   .e_machine = EM_VAX,
                   .e_shoff = offsetof(struct ElfFile, sections),
                   .e_shnum = 4},
        .sections = {[1] = {.sh_flags = SHF_ALLOC | SHF_EXECINSTR, .sh_size = TEXT_SIZE},
                     {.sh_type = SHT_SYMTAB,
                      .sh_offset = offsetof(struct ElfFile, symbols),
                      .sh_size = sizeof file.symbols,
                      .sh_link = 3},
                     {.sh_offset = offsetof(struct ElfFile, names), .sh_size = NAMES_SIZE}},
        .symbols = {[1] = {1, 2, 0, ELF32_ST_INFO(STB_GLOBAL, STT_FUNC), 0, 1},
                    {6, 40, 0, STT_OBJECT, 0, 3},
                    {12, 8, 0, 0, 0, SHN_ABS}},
        .names = "\0main\0count\0LIMIT",
    };
    seeds->take(seeds, &file, sizeof file);
}

/* A kernel that is little more than an observer's table, whose lists and strings overlap. */
static void seed_kernel(Seeds *seeds)
{
    const uint32_t list = SYSTEM_BASE + OBSERVER_TABLE_ADDRESS + sizeof(ObserverTable);
    struct {
        struct exec header;
        uint8_t start[OBSERVER_TABLE_ADDRESS];
        ObserverTable table;
        uint32_t list[LIST_SIZE / SIZE_LONG];
    } file = {
        .header = {OMAGIC, sizeof file - sizeof file.header, .a_entry = SYSTEM_BASE},
        .table = {.magic = OBSERVER_MAGIC,
                  .version = OBSERVER_VERSION,
                  .size = sizeof file.table,
                  .probes = {list, list + LIST_SIZE},
                  .counters = {list, list + LIST_SIZE},
                  .tunables = {list, list + LIST_SIZE}},
        .list = {list, 1, list + 2, list + LIST_SIZE - 1},
    };
    for (uint32_t i = 0; i < OBSERVER_STRUCTURE_COUNT; i++) {
        file.table.structure_sizes[i] = TEXT_SIZE;
    }
    seeds->take(seeds, &file, sizeof file);
}

static void make_seeds(Seeds *seeds)
{
    seed_aout(seeds, OMAGIC);
    seed_aout(seeds, NMAGIC);
    seed_elf(seeds);
    seed_kernel(seeds);
}

const Target executable_target = {
    .name = "executable", .run = run, .make_seeds = make_seeds, .is_positional = true};
