/* An ELF file with DWARF: it is read or refused with a reason, and all that is read can be used. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "emu/debug/dwarf/dwarf.h"
#include "emu/debug/frames.h"
#include "tests/fuzz/target.h"

enum { MOST_LOOKUPS = 2000 };

static void count_function(void *context, const Scope *function)
{
    REQUIRE(function->range_count != 0);
    ++*(size_t *)context;
}

static void use_info(const DebugInfo *info)
{
    size_t copies = 0;
    char text[LABEL_SIZE];
    for (size_t i = 0; i < info->row_count && i < MOST_LOOKUPS; i++) {
        const Scope *scope = NULL;
        REQUIRE(i == 0 || info->rows[i - 1].address <= info->rows[i].address);
        statement_at(info, info->rows[i].address, 0, &scope);
    }
    for (size_t i = 0; i < info->type_count && i < MOST_LOOKUPS; i++) {
        type_spell(info->types[i], text, sizeof text);
        type_size_of(info->types[i]);
    }
    debug_info_each_function(info, "main", count_function, &copies);
    debug_info_global(info, "errno");
}

static void run(const uint8_t *bytes, size_t size)
{
    uint8_t *copy = malloc(size + 1);
    REQUIRE(copy != NULL);
    memcpy(copy, bytes, size);
    Error error = {{0}};
    bool is_damaged = false;
    DebugInfo *info = dwarf_read(copy, size, "input", &is_damaged, &error);
    free(copy);
    if (explained(info != NULL, &error)) {
        use_info(info);
    }
    debug_info_destroy(info);
}

static void make_seeds(Seeds *seeds)
{
    char path[PATH_MAX];
    REQUIRE(session_find_bundled("bin/echo.elf", path));
    seed_file(seeds, -1, path);
}

const Target dwarf_target = {
    .name = "dwarf", .run = run, .make_seeds = make_seeds, .is_positional = true};
