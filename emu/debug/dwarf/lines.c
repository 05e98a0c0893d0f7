/* The files of each unit, and its table of lines. */
#include <stdlib.h>
#include <string.h>

#include "emu/debug/dwarf/import.h"

static const SourceFile *import_source_file(Import *import, const char *name, const char *folder)
{
    DebugInfo *info = import->info;
    while (strncmp(name, "./", 2) == 0) {
        name += 2;
    }
    for (const SourceFile *file = info->files; file != NULL; file = file->next) {
        if (strcmp(file->name, name) == 0) {
            return file;
        }
    }
    SourceFile *file = import_allocate(import, sizeof *file);
    if (file != NULL) {
        *file = (SourceFile){.name = import_text(import, name),
                             .folder = import_text(import, folder),
                             .info = info,
                             .next = info->files};
        info->files = file;
    }
    return file;
}

void import_files(Import *import, Dwarf_Die *unit)
{
    Dwarf_Files *files = NULL;
    Dwarf_Attribute attribute;
    size_t count = 0;
    import->file_count = 0;
    if (!dwarf_hasattr(unit, DW_AT_stmt_list)) {
        return;
    }
    if (dwarf_getsrcfiles(unit, &files, &count) != 0) {
        import_failed(import);
        return;
    }
    const char *folder = dwarf_formstring(dwarf_attr(unit, DW_AT_comp_dir, &attribute));
    import->files = import_allocate(import, count * sizeof(const SourceFile *));
    for (size_t i = 0; import->files != NULL && i < count; i++) {
        const char *name = dwarf_filesrc(files, i, NULL, NULL);
        import->files[import->file_count++] =
            import_source_file(import, name != NULL ? name : "", folder);
    }
}

/* The function whose text starts last at or before the line. */
static const char *function_of_line(const Import *import, SourceLine line)
{
    const FunctionText *best = NULL;
    for (const FunctionText *text = import->texts; text != NULL; text = text->next) {
        if (text->line.file == line.file && text->line.number <= line.number &&
            (best == NULL || text->line.number > best->line.number)) {
            best = text;
        }
    }
    return best != NULL ? best->name : "";
}

static bool has_code_of(const Scope *scope, const char *function)
{
    bool found = strcmp(scope->name, function) == 0;
    for (const Scope *child = scope->children; child != NULL && !found; child = child->next) {
        found = has_code_of(child, function);
    }
    return found;
}

static bool has_address(const Scope *scope, uint32_t address)
{
    bool found = false;
    for (size_t i = 0; i < scope->range_count && !found; i++) {
        found = address >= scope->ranges[i].start && address < scope->ranges[i].end;
    }
    return found;
}

/*
 * A program's text starts at 0, where the rows of the functions that the linker dropped lie too,
 * and libdw sorts them all together. A row there counts only if the code at its address is that of
 * the function in which its line stands.
 */
static bool is_live(const Import *import, const Scope *unit, const LineRow *row)
{
    if (!has_address(unit, row->address)) {
        return false;
    }
    if (row->address >= import->discarded_end || row->function[0] == '\0') {
        return true;
    }
    for (const Scope *function = unit->children; function != NULL; function = function->next) {
        if (has_address(function, row->address)) {
            return has_code_of(function, row->function);
        }
    }
    return false;
}

static void add_row(Import *import, LineRow row)
{
    DebugInfo *info = import->info;
    LineRow *rows =
        import_grow(import, info->rows, info->row_count, &import->row_capacity, sizeof row);
    if (rows != NULL) {
        /* Where one range ends and the next begins, the end comes first. */
        row.order = row.line.file != NULL ? (uint32_t)info->row_count + 1 : 0;
        info->rows = rows;
        rows[info->row_count++] = row;
    }
}

static bool read_row(const Import *import, Dwarf_Line *line, LineRow *row)
{
    Dwarf_Addr address = 0;
    Dwarf_Files *files = NULL;
    size_t index = 0;
    int number = 0;
    bool is_end = false;
    if (dwarf_lineaddr(line, &address) != 0 || dwarf_lineno(line, &number) != 0 || number <= 0 ||
        dwarf_lineendsequence(line, &is_end) != 0 || is_end ||
        dwarf_linebeginstatement(line, &row->is_statement) != 0 ||
        dwarf_line_file(line, &files, &index) != 0 || index >= import->file_count) {
        return false;
    }
    row->address = (uint32_t)address;
    row->line = (SourceLine){import->files[index], (uint32_t)number};
    row->function = function_of_line(import, row->line);
    return true;
}

void import_rows(Import *import, Dwarf_Die *die, const Scope *unit)
{
    Dwarf_Lines *lines = NULL;
    size_t count = 0;
    if (import->file_count != 0 && dwarf_getsrclines(die, &lines, &count) != 0) {
        import_failed(import);
    }
    for (size_t i = 0; i < count && import->problem == NULL; i++) {
        LineRow row = {0};
        if (read_row(import, dwarf_onesrcline(lines, i), &row) && is_live(import, unit, &row)) {
            add_row(import, row);
        }
    }
    for (size_t i = 0; i < unit->range_count; i++) {
        add_row(import, (LineRow){.address = unit->ranges[i].end, .function = ""});
    }
}

static int compare_rows(const void *left, const void *right)
{
    const LineRow *one = left;
    const LineRow *other = right;
    if (one->address != other->address) {
        return one->address < other->address ? -1 : 1;
    }
    return (one->order > other->order) - (one->order < other->order);
}

static int compare_functions(const void *left, const void *right)
{
    const uint32_t one = ((const FunctionRange *)left)->range.start;
    const uint32_t other = ((const FunctionRange *)right)->range.start;
    return (one > other) - (one < other);
}

void import_sort(Import *import)
{
    DebugInfo *info = import->info;
    if (info->row_count != 0) {
        qsort(info->rows, info->row_count, sizeof *info->rows, compare_rows);
    }
    if (info->function_count != 0) {
        qsort(info->functions, info->function_count, sizeof *info->functions, compare_functions);
    }
}
