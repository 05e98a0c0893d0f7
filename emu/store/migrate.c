#include "emu/store/migrate.h"

#include <string.h>

/* Version 1, of release 0.1.0 */

enum { FIRST_UNIT_COUNT = 15, FIRST_NAME_SIZE = 4 };

static const char first_units[FIRST_UNIT_COUNT + 1][FIRST_NAME_SIZE] = {
    "hp0", "hp1", "hp2", "hp3", "hp4", "hp5", "hp6", "hp7",
    "ra0", "ra1", "ra2", "ra3", "ts0", "ht0", "cs0", "",
};

const char *migrate_first_unit_name(uint64_t position)
{
    return first_units[position < FIRST_UNIT_COUNT ? position : FIRST_UNIT_COUNT];
}

static void decode_first_units(SavedState *saved, ByteReader *chunk)
{
    for (size_t position = 0; position < FIRST_UNIT_COUNT; position++) {
        if (reader_number(chunk, SIZE_BYTE) != 0) {
            SavedUnit *unit = &saved->units[saved->unit_count++];
            unit->name = first_units[position];
            unit->path = reader_string(chunk);
            unit->drive = reader_string(chunk);
            unit->mode = (ImageMode)reader_number(chunk, SIZE_BYTE);
            unit->contents = reader_counted(chunk);
            unit->carried = reader_counted(chunk);
        }
    }
}

static void add_section(SavedState *saved, const char *name, ByteReader bytes)
{
    saved->sections[saved->section_count++] = (SavedSection){.name = name, .bytes = bytes};
}

bool migrate_first_state(SavedState *saved, ByteReader chunk, const char **model)
{
    *model = "780";
    saved->config.timing_revision = TIMING_REVISION_FIRST;
    saved->config.memory_size = (uint32_t)reader_number(&chunk, SIZE_LONG);
    saved->config.timing = reader_number(&chunk, SIZE_BYTE) != 0 ? TIMING_DETAILED : TIMING_FAST;
    decode_first_units(saved, &chunk);
    add_section(saved, SECTION_FIELDS, reader_counted(&chunk));
    add_section(saved, SECTION_CONSOLE_INPUT, reader_counted(&chunk));
    add_section(saved, SECTION_CONSOLE_TEXT, reader_counted(&chunk));
    add_section(saved, SECTION_BOOTSTRAP, reader_counted(&chunk));
    add_section(saved, SECTION_MEMORY, chunk);
    return !chunk.failed;
}

/* A unit's position becomes its name. */
static void name_unit(SavedField *field)
{
    const char *name = migrate_first_unit_name(reader_number(&field->values, field->size));
    field->size = 1;
    field->count = FIRST_NAME_SIZE;
    field->values = (ByteReader){.bytes = (const uint8_t *)name, .size = FIRST_NAME_SIZE};
}

/* Fields */

/*
 * A field that is renamed, moved to another component or given another meaning gets a row here, and
 * ARCHIVE_VERSION rises if the present one has been released. A field that is new, wider or a
 * longer array needs none. Rows apply in order, so a field may pass through several.
 */
static const struct {
    uint32_t last_version; /* that has the old form */
    const char *component;
    const char *name;
    const char *new_component;
    const char *new_name;
    void (*reshape)(SavedField *field); /* or NULL */
} field_migrations[] = {
    {1, "session", "boot_unit", "session", "boot_disk", name_unit},
};

void migrate_field(SavedField *field, uint32_t version)
{
    for (size_t i = 0; i < sizeof field_migrations / sizeof field_migrations[0]; i++) {
        if (version <= field_migrations[i].last_version &&
            strcmp(field->component, field_migrations[i].component) == 0 &&
            strcmp(field->name, field_migrations[i].name) == 0) {
            field->component = field_migrations[i].new_component;
            field->name = field_migrations[i].new_name;
            if (field_migrations[i].reshape != NULL) {
                field_migrations[i].reshape(field);
            }
        }
    }
}
