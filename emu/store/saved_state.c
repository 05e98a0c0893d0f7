#include "emu/store/saved_state.h"

#include <string.h>

#include "emu/store/attachment.h"
#include "emu/store/memory_pieces.h"
#include "emu/store/migrate.h"

ByteReader saved_state_section(const SavedState *saved, const char *name)
{
    for (size_t i = 0; i < saved->section_count; i++) {
        if (strcmp(saved->sections[i].name, name) == 0) {
            return saved->sections[i].bytes;
        }
    }
    return (ByteReader){.bytes = (const uint8_t *)""};
}

size_t saved_state_find_unit(const SavedState *saved, const char *name)
{
    size_t index = 0;
    while (index < saved->unit_count && strcmp(saved->units[index].name, name) != 0) {
        index++;
    }
    return index;
}

static bool decode_sections(SavedState *saved, ByteReader chunk)
{
    while (chunk.size != 0 && !chunk.failed && saved->section_count < SECTION_LIMIT) {
        SavedSection *section = &saved->sections[saved->section_count++];
        section->name = reader_string(&chunk);
        section->bytes = reader_counted(&chunk);
    }
    return chunk.size == 0 && !chunk.failed;
}

/* What follows the items that this version knows is a later one's, and is passed over. */
static bool decode_machine(SavedState *saved, const char **model)
{
    ByteReader section = saved_state_section(saved, SECTION_MACHINE);
    *model = reader_string(&section);
    saved->config.memory_size = (uint32_t)reader_number(&section, SIZE_LONG);
    saved->config.timing = reader_number(&section, SIZE_BYTE) != 0 ? TIMING_DETAILED : TIMING_FAST;
    saved->config.timing_revision = (uint32_t)reader_number(&section, SIZE_LONG);
    return !section.failed && saved->config.timing_revision >= TIMING_REVISION_FIRST;
}

static bool decode_units(SavedState *saved)
{
    ByteReader section = saved_state_section(saved, SECTION_UNITS);
    while (section.size != 0 && !section.failed && saved->unit_count < UNIT_COUNT) {
        SavedUnit unit = {.name = reader_string(&section)};
        unit.path = reader_string(&section);
        unit.drive = reader_string(&section);
        unit.mode = (ImageMode)reader_number(&section, SIZE_BYTE);
        unit.contents = reader_counted(&section);
        unit.carried = reader_counted(&section);
        section.failed |= saved_state_find_unit(saved, unit.name) != saved->unit_count;
        saved->units[saved->unit_count++] = unit;
    }
    return section.size == 0 && !section.failed;
}

static bool is_sound(const SavedState *saved)
{
    for (const SavedUnit *unit = saved->units; unit < saved->units + saved->unit_count; unit++) {
        if (unit->mode > IMAGE_READ_ONLY || strlen(unit->path) >= ATTACHMENT_PATH_SIZE) {
            return false;
        }
    }
    return saved_state_section(saved, SECTION_FIELDS).size != 0 &&
           pieces_are_sound(saved_state_section(saved, SECTION_MEMORY), saved->config.memory_size);
}

bool saved_state_decode(SavedState *saved, ByteReader chunk, uint32_t version, Error *error)
{
    *saved = (SavedState){.version = version};
    const char *model = "";
    const bool decoded = version == 1 ? migrate_first_state(saved, chunk, &model)
                                      : decode_sections(saved, chunk) &&
                                            decode_machine(saved, &model) && decode_units(saved);
    if (!decoded || !is_sound(saved)) {
        return fail(error, "the state in it is damaged; use another copy");
    }
    saved->config.model = machine_model_find(model);
    if (saved->config.model == NULL) {
        return fail(
            error,
            "it is of a model %.16s, which this starvax lacks; use the version that wrote it",
            model);
    }
    return saved->config.timing_revision <= TIMING_REVISION_NEWEST ||
           fail(error,
                "it was made under revision %u of the timing, and this starvax knows them up to "
                "%u; use the version that wrote it",
                (unsigned)saved->config.timing_revision, (unsigned)TIMING_REVISION_NEWEST);
}

bool saved_state_take(SavedState *saved, Archive *archive, const char *path, Error *error)
{
    uint32_t tag = 0;
    ByteReader chunk;
    Error cause;
    const ChunkResult result = archive_next_chunk(&archive->chunks, &tag, &chunk);
    if (result == CHUNK_CUT_SHORT || result == CHUNK_NONE_LEFT) {
        return fail(error, "%s: damaged: it is cut short; use another copy", path);
    }
    if (result != CHUNK_READ || tag != CHUNK_STATE) {
        return fail(error, "%s: damaged: its checksum is wrong; use another copy", path);
    }
    if (!saved_state_decode(saved, chunk, archive->version, &cause)) {
        return fail(error, "%s: %s", path, cause.message);
    }
    saved->source = path;
    return true;
}
