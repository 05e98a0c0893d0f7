#include "emu/observe/symbols.h"

#include <elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/observe/executable.h"
#include "guestos/include/a.out.h"
#include "mmu/bytes.h"

enum { SYMBOL_NAME_LIMIT = 255 };

struct Symbols {
    Symbol *entries;
    size_t count;
    char *names;
    size_t names_size;
    uint64_t end; /* of the executable in memory */
};

/* A table of symbols and the strings that it points into, both known to lie within the file. */
typedef struct SymbolSource {
    const uint8_t *entries;
    size_t count;
    const uint8_t *names;
    size_t names_size;
} SymbolSource;

static bool spans(size_t file_size, uint64_t offset, uint64_t length)
{
    return offset <= file_size && length <= file_size - offset;
}

/* A member of a structure that lies at `bytes`. */
#define FIELD(bytes, type, member)                                                                 \
    load_little((bytes) + offsetof(type, member), sizeof((type *)NULL)->member)

static bool reserve(Symbols *symbols, const SymbolSource *source)
{
    symbols->entries = calloc(source->count + 1, sizeof *symbols->entries);
    symbols->names = calloc(source->names_size + 1, 1);
    symbols->names_size = source->names_size;
    if (symbols->entries == NULL || symbols->names == NULL) {
        return false;
    }
    for (size_t i = 0; i < source->names_size; i++) {
        const uint8_t byte = source->names[i];
        symbols->names[i] = (char)(byte == 0 || (byte > ' ' && byte <= '~') ? byte : '?');
    }
    return true;
}

static void add(Symbols *symbols, uint32_t name, Symbol symbol)
{
    if (name < symbols->names_size && symbols->names[name] != '\0' &&
        strnlen(symbols->names + name, SYMBOL_NAME_LIMIT + 1) <= SYMBOL_NAME_LIMIT) {
        symbol.name = symbols->names + name;
        symbols->entries[symbols->count++] = symbol;
    }
}

static void add_aout_symbol(Symbols *symbols, const uint8_t *entry)
{
    const uint8_t type = entry[offsetof(struct nlist, n_type)];
    uint32_t name = FIELD(entry, struct nlist, n_strx);
    if ((type & N_STAB) || name < SIZE_LONG || name >= symbols->names_size) {
        return;
    }
    Symbol symbol = {.address = FIELD(entry, struct nlist, n_value), .global = type & N_EXT};
    switch (type & N_TYPE) {
    case N_TEXT:
        symbol.kind = SYMBOL_TEXT;
        break;
    case N_DATA:
    case N_BSS:
        symbol.kind = SYMBOL_DATA;
        break;
    case N_ABS:
        symbol.kind = SYMBOL_ABSOLUTE;
        break;
    default:
        return;
    }
    /* Berkeley's linker marks where each object file starts with a local symbol, "name.o". */
    const char *text = symbols->names + name;
    const size_t length = strnlen(text, SYMBOL_NAME_LIMIT);
    if (!symbol.global && length > 2 && strncmp(text + length - 2, ".o", 2) == 0) {
        return;
    }
    name += text[0] == '_';
    add(symbols, name, symbol);
}

/* Each parser returns NULL, or what is wrong with the file. */
static const char *parse_aout(Symbols *symbols, const Executable *file)
{
    const uint64_t names = file->symbols_offset + file->symbols_size;
    if (file->symbols_size == 0) {
        return NULL;
    }
    if (!spans(file->size, names, SIZE_LONG) ||
        !spans(file->size, names, load_little(file->bytes + names, SIZE_LONG))) {
        return "its symbol table is cut short";
    }
    const SymbolSource source = {.entries = file->bytes + file->symbols_offset,
                                 .count = file->symbols_size / sizeof(struct nlist),
                                 .names = file->bytes + names,
                                 .names_size = load_little(file->bytes + names, SIZE_LONG)};
    if (!reserve(symbols, &source)) {
        return "the host has too little memory for its symbols";
    }
    for (size_t i = 0; i < source.count; i++) {
        add_aout_symbol(symbols, source.entries + i * sizeof(struct nlist));
    }
    symbols->end = file->end;
    return NULL;
}

typedef struct Sections {
    const uint8_t *headers;
    uint32_t count;
} Sections;

#define SECTION_FIELD(sections, index, member)                                                     \
    FIELD((sections)->headers + (index) * sizeof(Elf32_Shdr), Elf32_Shdr, member)

static void add_elf_symbol(Symbols *symbols, const Sections *sections, const uint8_t *entry)
{
    const uint8_t info = entry[offsetof(Elf32_Sym, st_info)];
    const uint32_t section = FIELD(entry, Elf32_Sym, st_shndx);
    Symbol symbol = {.address = FIELD(entry, Elf32_Sym, st_value),
                     .kind = SYMBOL_ABSOLUTE,
                     .global = ELF32_ST_BIND(info) != STB_LOCAL};
    if (ELF32_ST_TYPE(info) > STT_FUNC || section == SHN_UNDEF) {
        return;
    }
    if (section < sections->count) {
        const bool code = SECTION_FIELD(sections, section, sh_flags) & SHF_EXECINSTR;
        symbol.kind = code ? SYMBOL_TEXT : SYMBOL_DATA;
    }
    add(symbols, FIELD(entry, Elf32_Sym, st_name), symbol);
}

static const char *parse_elf_table(Symbols *symbols, const uint8_t *bytes, size_t size,
                                   const Sections *sections, uint32_t table)
{
    const uint32_t strings = SECTION_FIELD(sections, table, sh_link);
    if (strings >= sections->count) {
        return "its symbol table has no names";
    }
    const uint32_t entries = SECTION_FIELD(sections, table, sh_offset);
    const uint32_t entries_size = SECTION_FIELD(sections, table, sh_size);
    const uint32_t names = SECTION_FIELD(sections, strings, sh_offset);
    const uint32_t names_size = SECTION_FIELD(sections, strings, sh_size);
    if (!spans(size, entries, entries_size) || !spans(size, names, names_size)) {
        return "its symbol table is cut short";
    }
    const SymbolSource source = {bytes + entries, entries_size / sizeof(Elf32_Sym), bytes + names,
                                 names_size};
    if (!reserve(symbols, &source)) {
        return "the host has too little memory for its symbols";
    }
    for (size_t i = 0; i < source.count; i++) {
        add_elf_symbol(symbols, sections, source.entries + i * sizeof(Elf32_Sym));
    }
    return NULL;
}

static const char *parse_elf(Symbols *symbols, const uint8_t *bytes, size_t size)
{
    if (size < sizeof(Elf32_Ehdr) || bytes[EI_CLASS] != ELFCLASS32 ||
        FIELD(bytes, Elf32_Ehdr, e_machine) != EM_VAX) {
        return "it is an ELF file, but not for the VAX";
    }
    const uint32_t headers = FIELD(bytes, Elf32_Ehdr, e_shoff);
    const uint32_t count = FIELD(bytes, Elf32_Ehdr, e_shnum);
    if (!spans(size, headers, (uint64_t)count * sizeof(Elf32_Shdr))) {
        return "its table of sections is cut short";
    }
    const Sections sections = {bytes + headers, count};
    uint32_t table = count;
    for (uint32_t i = 0; i < count; i++) {
        const uint64_t end =
            (uint64_t)SECTION_FIELD(&sections, i, sh_addr) + SECTION_FIELD(&sections, i, sh_size);
        if ((SECTION_FIELD(&sections, i, sh_flags) & SHF_ALLOC) && end > symbols->end) {
            symbols->end = end;
        }
        if (SECTION_FIELD(&sections, i, sh_type) == SHT_SYMTAB) {
            table = i;
        }
    }
    return table == count ? NULL : parse_elf_table(symbols, bytes, size, &sections, table);
}

/* Of several symbols at one address, the best name for it comes last. */
static int compare_symbols(const void *first, const void *second)
{
    const Symbol *a = first;
    const Symbol *b = second;
    if (a->address != b->address) {
        return a->address < b->address ? -1 : 1;
    }
    if (a->kind != b->kind) {
        return a->kind > b->kind ? -1 : 1;
    }
    if (a->global != b->global) {
        return a->global ? 1 : -1;
    }
    return strcmp(a->name, b->name);
}

Symbols *symbols_parse(const uint8_t *bytes, size_t size, const char *origin, Error *error)
{
    Symbols *symbols = calloc(1, sizeof *symbols);
    const char *problem = "it is neither an a.out nor an ELF file";
    Executable file;
    if (symbols == NULL) {
        problem = "the host has too little memory for its symbols";
    } else if (size >= SELFMAG && memcmp(bytes, ELFMAG, SELFMAG) == 0) {
        problem = parse_elf(symbols, bytes, size);
    } else if (executable_parse(&file, bytes, size)) {
        problem = parse_aout(symbols, &file);
    }
    if (problem == NULL && symbols->count == 0) {
        problem = "it has no symbols; use a copy that was not stripped";
    }
    if (problem != NULL) {
        fail(error, "%s: %s", origin, problem);
        symbols_destroy(symbols);
        return NULL;
    }
    qsort(symbols->entries, symbols->count, sizeof *symbols->entries, compare_symbols);
    return symbols;
}

Symbols *symbols_load(const char *path, Error *error)
{
    size_t size = 0;
    uint8_t *bytes = executable_load(path, &size, error);
    if (bytes == NULL) {
        return NULL;
    }
    Symbols *symbols = symbols_parse(bytes, size, path, error);
    free(bytes);
    return symbols;
}

void symbols_destroy(Symbols *symbols)
{
    if (symbols != NULL) {
        free(symbols->entries);
        free(symbols->names);
        free(symbols);
    }
}

size_t symbols_count(const Symbols *symbols)
{
    return symbols == NULL ? 0 : symbols->count;
}

const Symbol *symbols_get(const Symbols *symbols, size_t index)
{
    return index < symbols_count(symbols) ? &symbols->entries[index] : NULL;
}

static const Symbol *find_exactly(const Symbols *symbols, const char *name)
{
    const Symbol *found = NULL;
    for (size_t i = 0; i < symbols_count(symbols); i++) {
        const Symbol *symbol = &symbols->entries[i];
        if (strcmp(symbol->name, name) == 0 && (found == NULL || !found->global)) {
            found = symbol;
        }
    }
    return found;
}

const Symbol *symbols_find(const Symbols *symbols, const char *name)
{
    const Symbol *found = find_exactly(symbols, name);
    return found == NULL && name[0] == '_' ? find_exactly(symbols, name + 1) : found;
}

const Symbol *symbols_at(const Symbols *symbols, uint32_t address)
{
    if (symbols == NULL || address >= symbols->end) {
        return NULL;
    }
    size_t low = 0;
    size_t high = symbols->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (symbols->entries[middle].address <= address) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    while (low > 0 && symbols->entries[low - 1].kind == SYMBOL_ABSOLUTE) {
        low--;
    }
    return low == 0 ? NULL : &symbols->entries[low - 1];
}

bool symbols_format(const Symbols *symbols, uint32_t address, char *text, size_t size)
{
    const Symbol *symbol = symbols_at(symbols, address);
    if (symbol == NULL || symbol->address == address) {
        snprintf(text, size, "%.64s", symbol == NULL ? "" : symbol->name);
    } else {
        snprintf(text, size, "%.64s+0x%x", symbol->name, address - symbol->address);
    }
    return symbol != NULL;
}
