#include "emu/debug/sites.h"

#include <string.h>

#include "emu/debug/debugger.h"
#include "emu/host/path.h"

typedef struct FunctionSearch {
    Debugger *debugger;
    Point *point;
    const Scope *found;
} FunctionSearch;

static void name_owner(Debugger *debugger, const DebugInfo *info, char program[NAME_SIZE])
{
    const DebugFile *user = programs_user_file(debugger);
    snprintf(program, NAME_SIZE, "%s",
             user != NULL && user->info == info ? symbol_tables(debugger).program : "");
}

/* Sets `*found` to NULL if there is none; fails only if there are several. */
static bool search_files(Debugger *debugger, const char *name, const SourceFile **found)
{
    const DebugInfo *infos[SOURCE_INFO_LIMIT];
    const size_t count = source_infos(debugger, infos);
    *found = NULL;
    for (size_t i = 0; i < count && *found == NULL; i++) {
        for (const SourceFile *file = infos[i]->files; file != NULL; file = file->next) {
            if (source_file_is_named(file, name) && *found != NULL) {
                return fail(debugger->error, "%s could be %s or %s; give more of its path", name,
                            (*found)->name, file->name);
            }
            *found = source_file_is_named(file, name) ? file : *found;
        }
    }
    return true;
}

const SourceFile *find_source_file(Debugger *debugger, const char *name, char program[NAME_SIZE])
{
    const Subject outer = debugger->subject;
    const SourceFile *file = NULL;
    bool is_clear = search_files(debugger, name, &file);
    if (file == NULL && subject_is_any(&outer)) {
        const char *last = path_last_name(name);
        snprintf(debugger->subject.program, NAME_SIZE, "%.*s", (int)strcspn(last, "."), last);
        is_clear = search_files(debugger, name, &file);
    }
    if (file != NULL) {
        name_owner(debugger, file->info, program);
    }
    debugger->subject = outer;
    const DebugInfo *infos[SOURCE_INFO_LIMIT];
    if (file == NULL && source_infos(debugger, infos) == 0) {
        source_fail_absent(debugger, debugger->cpu->r[PC]);
    } else if (file == NULL) {
        fail(debugger->error, "no source file is named %s; for a program's, put `in NAME` first",
             name);
    }
    return is_clear ? file : NULL;
}

static bool add_site(Point *point, Site site)
{
    for (uint32_t i = 0; i < point->site_count; i++) {
        if (point->sites[i].address == site.address) {
            return true;
        }
    }
    if (point->site_count == SITE_LIMIT) {
        return false;
    }
    point->sites[point->site_count++] = site;
    point->address = point->sites[0].address;
    return true;
}

/* The row of a function's first line is at its entry mask, which is never run. */
static uint32_t first_instruction(const DebugInfo *info, uint32_t address)
{
    const Scope *scope = debug_info_scope(info, address);
    while (scope != NULL && scope->kind != SCOPE_FUNCTION) {
        scope = scope->parent;
    }
    return scope != NULL && scope->entry == address + ENTRY_MASK_SIZE ? scope->entry : address;
}

static const Scope *copy_at(const DebugInfo *info, const LineRow *row)
{
    const Scope *function = scope_function(debug_info_scope(info, row->address));
    while (function != NULL && strcmp(function->name, row->function) != 0) {
        function = scope_function(function->parent);
    }
    return function;
}

/* Whether the last statement before this row, in this copy of its function, is on its line too. */
static bool continues_line(const DebugInfo *info, const LineRow *row)
{
    const Scope *copy = copy_at(info, row);
    for (const LineRow *earlier = row; earlier != info->rows;) {
        if ((--earlier)->line.file == NULL) {
            break;
        }
        if (earlier->is_statement && strcmp(earlier->function, row->function) == 0) {
            return same_line(earlier->line, row->line) && copy != NULL &&
                   copy_at(info, earlier) == copy;
        }
    }
    return false;
}

bool sites_of_line(Debugger *debugger, SourceLine *line, Point *point)
{
    const DebugInfo *info = line->file->info;
    uint32_t nearest = UINT32_MAX;
    for (size_t i = 0; i < info->row_count; i++) {
        const LineRow *row = &info->rows[i];
        if (row->is_statement && row->line.file == line->file && row->line.number >= line->number &&
            row->line.number < nearest) {
            nearest = row->line.number;
        }
    }
    if (nearest == UINT32_MAX) {
        return fail(debugger->error, "%s has no code at or after line %u", line->file->name,
                    line->number);
    }
    line->number = nearest;
    for (size_t i = 0; i < info->row_count; i++) {
        const LineRow *row = &info->rows[i];
        if (row->is_statement && same_line(row->line, *line) && !continues_line(info, row) &&
            !add_site(point,
                      (Site){.address = first_instruction(info, row->address), .line = nearest})) {
            return fail(debugger->error, "that line was inlined in over %d places; choose a caller",
                        SITE_LIMIT);
        }
    }
    return true;
}

/* GCC may split off the end of a function as NAME.part.0, which is entered only from its start. */
static void add_copy(void *context, const Scope *function)
{
    FunctionSearch *search = context;
    const Scope *host = function->kind == SCOPE_INLINED ? scope_function(function->parent) : NULL;
    const Symbol *symbol = symbol_at(search->debugger, function->entry);
    const bool is_part = host != NULL ? strcmp(host->name, function->name) == 0
                                      : symbol != NULL && strstr(symbol->name, ".part.") != NULL;
    search->found = function;
    const Site site = {.address = function->entry, .function = host != NULL ? function : NULL};
    if (!is_part && !add_site(search->point, site)) {
        search->point->has_more_sites = true;
    }
}

const Scope *sites_of_function(Debugger *debugger, const char *name, Point *point,
                               char program[NAME_SIZE])
{
    const DebugInfo *infos[SOURCE_INFO_LIMIT];
    const size_t count = source_infos(debugger, infos);
    FunctionSearch search = {.debugger = debugger, .point = point};
    for (size_t i = 0; i < count && search.found == NULL; i++) {
        debug_info_each_function(infos[i], name, add_copy, &search);
        if (search.found != NULL) {
            name_owner(debugger, infos[i], program);
        }
    }
    return search.found;
}
