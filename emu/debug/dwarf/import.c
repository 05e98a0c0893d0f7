#include "emu/debug/dwarf/import.h"

#include <stdlib.h>
#include <string.h>

#include <gelf.h>

enum { ELEMENT_LIMIT = 4 * 1024 * 1024, TEXT_LIMIT_BYTES = 1024 };

static const char no_room[] = "it is too large for the host's memory";

const bool dwarf_is_supported = true;

void import_failed(Import *import)
{
    if (import->problem == NULL) {
        import->problem = dwarf_errmsg(-1);
    }
}

void *import_allocate(Import *import, size_t size)
{
    void *memory = debug_info_allocate(import->info, size);
    import->problem = memory == NULL ? no_room : import->problem;
    return memory;
}

void *import_grow(Import *import, void *array, size_t count, size_t *capacity, size_t size)
{
    if (count < *capacity) {
        return array;
    }
    void *larger = count < ELEMENT_LIMIT ? realloc(array, (2 * count + 64) * size) : NULL;
    if (larger == NULL) {
        import->problem = no_room;
        return NULL;
    }
    *capacity = 2 * count + 64;
    return larger;
}

const char *import_text(Import *import, const char *text)
{
    const size_t length = text != NULL ? strnlen(text, TEXT_LIMIT_BYTES) : 0;
    char *copy = length != 0 ? import_allocate(import, length + 1) : NULL;
    return copy != NULL ? memcpy(copy, text, length) : "";
}

uint64_t import_number(Dwarf_Die *die, unsigned attribute, uint64_t otherwise)
{
    Dwarf_Attribute found;
    Dwarf_Word number = 0;
    return dwarf_formudata(dwarf_attr_integrate(die, attribute, &found), &number) == 0 ? number
                                                                                       : otherwise;
}

SourceLine import_line(const Import *import, Dwarf_Die *die, unsigned file, unsigned line)
{
    const uint64_t index = import_number(die, file, UINT64_MAX);
    return (SourceLine){.file = index < import->file_count ? import->files[index] : NULL,
                        .number = (uint32_t)import_number(die, line, 0)};
}

static bool has_found(Import *import, int result)
{
    if (result < 0) {
        import_failed(import);
    }
    return result == 0 && import->problem == NULL;
}

bool import_first_child(Import *import, Dwarf_Die *parent, Dwarf_Die *child)
{
    return has_found(import, dwarf_child(parent, child));
}

bool import_next_child(Import *import, Dwarf_Die *child)
{
    return has_found(import, dwarf_siblingof(child, child));
}

static Elf *open_elf(uint8_t *bytes, size_t size)
{
    GElf_Ehdr header;
    elf_version(EV_CURRENT);
    Elf *elf = elf_memory((char *)bytes, size);
    if (elf != NULL && (gelf_getehdr(elf, &header) == NULL || header.e_machine != EM_VAX)) {
        elf_end(elf);
        return NULL;
    }
    return elf;
}

static bool find_section(Elf *elf, const char *name, GElf_Shdr *header)
{
    size_t names = 0;
    if (elf == NULL || elf_getshdrstrndx(elf, &names) != 0) {
        return false;
    }
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section)) != NULL;) {
        const char *found =
            gelf_getshdr(section, header) != NULL ? elf_strptr(elf, names, header->sh_name) : NULL;
        if (found != NULL && strcmp(found, name) == 0) {
            return true;
        }
    }
    return false;
}

bool dwarf_file_matches(uint8_t *bytes, size_t size, const Executable *executable)
{
    Elf *elf = open_elf(bytes, size);
    GElf_Shdr text;
    const bool has_text = find_section(elf, ".text", &text) && text.sh_size != 0 &&
                          text.sh_offset <= size && text.sh_size <= size - text.sh_offset;
    elf_end(elf);
    const uint8_t *loaded =
        has_text ? executable_at(executable, (uint32_t)text.sh_addr, (uint32_t)text.sh_size) : NULL;
    return loaded != NULL && memcmp(loaded, bytes + text.sh_offset, (size_t)text.sh_size) == 0;
}

static void import_units(Import *import, Dwarf *dwarf)
{
    const Scope **link = &import->info->units;
    Dwarf_CU *unit = NULL;
    Dwarf_Die die;
    uint8_t kind = 0;
    while (has_found(import, dwarf_get_units(dwarf, unit, &unit, NULL, &kind, &die, NULL))) {
        Scope *scope = import_allocate(import, sizeof *scope);
        if (scope == NULL || kind != DW_UT_compile || dwarf_tag(&die) != DW_TAG_compile_unit) {
            import->problem = scope != NULL ? "a unit is of no known kind" : import->problem;
            return;
        }
        *scope = (Scope){.kind = SCOPE_FILE, .name = ""};
        *link = scope;
        link = &scope->next;
        import->texts = NULL;
        import->discarded_end = 0;
        import_files(import, &die);
        import_contents(import, &die, scope, 0);
        import_pending_types(import);
        import_ranges(import, &die, scope);
        import_rows(import, &die, scope);
    }
    import_sort(import);
}

static const char *import_file(Elf *elf, DebugInfo *info, const char *path)
{
    GElf_Shdr unused;
    /* libdw would follow these to other files of the host. */
    if (find_section(elf, ".gnu_debugaltlink", &unused) ||
        find_section(elf, ".debug_sup", &unused)) {
        return "it refers to another file";
    }
    Import *import = calloc(1, sizeof *import);
    if (import == NULL) {
        return no_room;
    }
    import->info = info;
    info->path = import_text(import, path);
    Dwarf *dwarf = dwarf_begin_elf(elf, DWARF_C_READ, NULL);
    if (dwarf != NULL) {
        import_units(import, dwarf);
    } else {
        import_failed(import);
    }
    dwarf_end(dwarf);
    const char *problem = import->problem;
    free(import);
    return problem == NULL && info->units == NULL ? "it has no unit that can be read" : problem;
}

DebugInfo *dwarf_read(uint8_t *bytes, size_t size, const char *path, bool *is_damaged, Error *error)
{
    Elf *elf = open_elf(bytes, size);
    GElf_Shdr unused;
    *is_damaged = find_section(elf, ".debug_info", &unused);
    DebugInfo *info = *is_damaged ? calloc(1, sizeof *info) : NULL;
    const char *problem = info != NULL ? import_file(elf, info, path) : no_room;
    elf_end(elf);
    if (problem == NULL) {
        *is_damaged = false;
        return info;
    }
    debug_info_destroy(info);
    if (*is_damaged) {
        fail(error, "%s: its DWARF is damaged (%s); build it again", path, problem);
    } else {
        fail(error, "%s has no DWARF; compile it with -g", path);
    }
    return NULL;
}
