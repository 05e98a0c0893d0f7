/* elf2aout omagic|nmagic|zmagic INPUT OUTPUT
 *
 * Turns a linked VAX ELF executable into a 4.3BSD a.out, keeping its symbols. It runs on the
 * host, of either byte order. */
#include <elf.h>
#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "guestos/include/a.out.h"

struct elf {
    const char *path;
    uint8_t *bytes;
    size_t size;
};

struct section {
    uint32_t type, flags, address, offset, size, link;
};

/* The addresses at which the three segments start, and the last one ends. */
struct layout {
    uint32_t text, data, bss, end;
};

struct buffer {
    uint8_t *bytes;
    size_t size;
};

/* Reads a member of the ELF structure that lies at `base` in the file. */
#define FIELD(elf, base, type, member)                                                             \
    number_at(elf, (size_t)(base) + offsetof(type, member), sizeof(((type *)0)->member))

static _Noreturn void fail(const char *path, const char *cause)
{
    fprintf(stderr, "elf2aout: %s: %s\n", path, cause);
    exit(2);
}

static const uint8_t *bytes_at(const struct elf *elf, size_t offset, size_t length)
{
    if (offset > elf->size || length > elf->size - offset) {
        fail(elf->path, "the file is cut short");
    }
    return elf->bytes + offset;
}

static uint32_t number_at(const struct elf *elf, size_t offset, size_t length)
{
    const uint8_t *bytes = bytes_at(elf, offset, length);
    uint32_t value = 0;
    while (length-- > 0) {
        value = value << 8 | bytes[length];
    }
    return value;
}

/* Adds zeros to the end of a buffer, and returns where they start. */
static uint8_t *extend(struct buffer *buffer, size_t length)
{
    uint8_t *bytes = realloc(buffer->bytes, buffer->size + length + 1);
    if (bytes == NULL) {
        fail("memory", strerror(errno));
    }
    buffer->bytes = bytes;
    buffer->size += length;
    return memset(bytes + buffer->size - length, 0, length);
}

static void append_longword(struct buffer *buffer, uint32_t value)
{
    uint8_t *bytes = extend(buffer, 4);
    for (int i = 0; i < 4; i++) {
        bytes[i] = (uint8_t)(value >> 8 * i);
    }
}

static struct elf read_elf(const char *path)
{
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        fail(path, strerror(errno));
    }
    struct buffer contents = {0};
    uint8_t piece[BUFSIZ];
    for (size_t length; (length = fread(piece, 1, sizeof piece, file)) > 0;) {
        memcpy(extend(&contents, length), piece, length);
    }
    fclose(file);

    const struct elf elf = {path, contents.bytes, contents.size};
    if (memcmp(bytes_at(&elf, 0, SELFMAG), ELFMAG, SELFMAG) != 0 ||
        FIELD(&elf, 0, Elf32_Ehdr, e_machine) != EM_VAX ||
        FIELD(&elf, 0, Elf32_Ehdr, e_type) != ET_EXEC) {
        fail(path, "this is not a linked VAX ELF executable");
    }
    return elf;
}

static uint32_t section_count(const struct elf *elf)
{
    return FIELD(elf, 0, Elf32_Ehdr, e_shnum);
}

static struct section section_at(const struct elf *elf, uint32_t index)
{
    const size_t base = FIELD(elf, 0, Elf32_Ehdr, e_shoff) + index * sizeof(Elf32_Shdr);
    return (struct section){
        .type = FIELD(elf, base, Elf32_Shdr, sh_type),
        .flags = FIELD(elf, base, Elf32_Shdr, sh_flags),
        .address = FIELD(elf, base, Elf32_Shdr, sh_addr),
        .offset = FIELD(elf, base, Elf32_Shdr, sh_offset),
        .size = FIELD(elf, base, Elf32_Shdr, sh_size),
        .link = FIELD(elf, base, Elf32_Shdr, sh_link),
    };
}

static bool is_in_memory(struct section section)
{
    return (section.flags & SHF_ALLOC) != 0 && section.size != 0;
}

static bool has_contents(struct section section)
{
    return is_in_memory(section) && section.type != SHT_NOBITS;
}

static uint32_t larger(uint32_t left, uint32_t right)
{
    return left > right ? left : right;
}

static uint32_t round_up(uint32_t value, uint32_t unit)
{
    return (value + unit - 1) / unit * unit;
}

/* Text runs to the end of the last section that holds code or cannot be written. */
static struct layout find_layout(const struct elf *elf, uint32_t magic)
{
    struct layout layout = {.text = UINT32_MAX};
    uint32_t first_writable = UINT32_MAX;
    for (uint32_t i = 0; i < section_count(elf); i++) {
        const struct section section = section_at(elf, i);
        if (!is_in_memory(section)) {
            continue;
        }
        const uint32_t end = section.address + section.size;
        layout.text = section.address < layout.text ? section.address : layout.text;
        layout.end = larger(layout.end, end);
        if (has_contents(section)) {
            layout.bss = larger(layout.bss, end);
        }
        if ((section.flags & SHF_WRITE) == 0 || (section.flags & SHF_EXECINSTR) != 0) {
            layout.data = larger(layout.data, end);
        } else if (section.address < first_writable) {
            first_writable = section.address;
        }
    }
    if (layout.data == 0) {
        fail(elf->path, "it has no text");
    }
    layout.data = round_up(layout.data, magic == OMAGIC ? 4 : N_CLUSTER);
    if (magic != OMAGIC && first_writable < layout.data) {
        fail(elf->path, "its data must start on a cluster of its own, after the text");
    }
    layout.bss = round_up(larger(layout.bss, layout.data), magic == ZMAGIC ? N_CLUSTER : 4);
    layout.end = round_up(larger(layout.end, layout.bss), 4);
    return layout;
}

static uint32_t symbol_type(const struct elf *elf, uint32_t section_index)
{
    if (section_index >= section_count(elf)) {
        return N_ABS;
    }
    const struct section section = section_at(elf, section_index);
    if (section.type == SHT_NOBITS) {
        return N_BSS;
    }
    return (section.flags & (SHF_WRITE | SHF_EXECINSTR)) == SHF_WRITE ? N_DATA : N_TEXT;
}

static void convert_symbols(const struct elf *elf, struct section table, struct buffer *symbols,
                            struct buffer *names)
{
    const struct section strings = section_at(elf, table.link);
    const char *text = (const char *)bytes_at(elf, strings.offset, strings.size);
    for (size_t at = table.offset; at < (size_t)table.offset + table.size;
         at += sizeof(Elf32_Sym)) {
        const uint32_t name = FIELD(elf, at, Elf32_Sym, st_name);
        const uint32_t info = FIELD(elf, at, Elf32_Sym, st_info);
        const uint32_t section = FIELD(elf, at, Elf32_Sym, st_shndx);
        if (name >= strings.size || text[strings.size - 1] != '\0') {
            fail(elf->path, "the name of a symbol is outside the string table");
        }
        if (text[name] == '\0' || section == SHN_UNDEF || ELF32_ST_TYPE(info) > STT_FUNC) {
            continue;
        }
        append_longword(symbols, (uint32_t)(sizeof(uint32_t) + names->size));
        append_longword(symbols,
                        symbol_type(elf, section) | (ELF32_ST_BIND(info) == STB_LOCAL ? 0 : N_EXT));
        append_longword(symbols, FIELD(elf, at, Elf32_Sym, st_value));

        const size_t size = strlen(text + name) + 1;
        *extend(names, 1) = '_';
        memcpy(extend(names, size), text + name, size);
    }
}

static void append_buffer(struct buffer *to, struct buffer *from)
{
    if (from->size != 0) {
        memcpy(extend(to, from->size), from->bytes, from->size);
    }
    free(from->bytes);
}

static struct buffer convert(const struct elf *elf, uint32_t magic)
{
    const struct layout layout = find_layout(elf, magic);
    struct buffer image = {0}, symbols = {0}, names = {0}, output = {0};
    extend(&image, layout.bss - layout.text);
    for (uint32_t i = 0; i < section_count(elf); i++) {
        const struct section section = section_at(elf, i);
        if (has_contents(section)) {
            memcpy(image.bytes + (section.address - layout.text),
                   bytes_at(elf, section.offset, section.size), section.size);
        } else if (section.type == SHT_SYMTAB) {
            convert_symbols(elf, section, &symbols, &names);
        }
    }

    const struct exec header = {.a_magic = magic};
    append_longword(&output, magic);
    append_longword(&output, layout.data - layout.text);
    append_longword(&output, layout.bss - layout.data);
    append_longword(&output, layout.end - layout.bss);
    append_longword(&output, (uint32_t)symbols.size);
    append_longword(&output, FIELD(elf, 0, Elf32_Ehdr, e_entry));
    extend(&output, N_TXTOFF(header) - output.size);
    append_buffer(&output, &image);
    append_buffer(&output, &symbols);
    append_longword(&output, (uint32_t)(sizeof(uint32_t) + names.size));
    append_buffer(&output, &names);
    return output;
}

static uint32_t parse_magic(const char *name)
{
    if (strcmp(name, "omagic") == 0) {
        return OMAGIC;
    }
    if (strcmp(name, "nmagic") == 0) {
        return NMAGIC;
    }
    if (strcmp(name, "zmagic") != 0) {
        fail(name, "the formats are omagic, nmagic and zmagic");
    }
    return ZMAGIC;
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fail("usage", "elf2aout omagic|nmagic|zmagic INPUT OUTPUT");
    }
    const uint32_t magic = parse_magic(argv[1]);
    const struct elf elf = read_elf(argv[2]);
    const struct buffer output = convert(&elf, magic);

    FILE *file = fopen(argv[3], "wb");
    if (file == NULL || fwrite(output.bytes, 1, output.size, file) != output.size ||
        fclose(file) != 0) {
        fail(argv[3], strerror(errno));
    }
    free(output.bytes);
    free(elf.bytes);
    return 0;
}
