#include "emu/store/replay.h"

#include "emu/store/migrate.h"

/* Gives a unit the second description of its contents, against the file as the run left it. */
static void take_rewind(SavedState *start, ByteReader chunk)
{
    const char *name = start->version == 1
                           ? migrate_first_unit_name(reader_number(&chunk, SIZE_BYTE))
                           : reader_string(&chunk);
    const size_t index = saved_state_find_unit(start, name);
    if (index < start->unit_count && !chunk.failed) {
        start->units[index].alternative = chunk;
    }
}

bool replay_read(OutputDoor *door, const char *path, Archive *archive, SavedState *start,
                 Error *error)
{
    if (!archive_read(archive, path, ARCHIVE_RECORDING, error) ||
        !saved_state_take(start, archive, path, error)) {
        return false;
    }
    door_guard(door, path, "the recording that is being replayed");
    ByteReader chunks = archive->chunks;
    ByteReader chunk;
    uint32_t tag;
    ChunkResult result;
    while ((result = archive_next_chunk(&chunks, &tag, &chunk)) == CHUNK_READ) {
        if (tag == CHUNK_REWIND) {
            take_rewind(start, chunk);
        }
    }
    return result != CHUNK_DAMAGED ||
           fail(error, "%s: damaged: a checksum is wrong; use another copy", path);
}

static RecordedKind decode_input(ByteReader *chunk, Input *input)
{
    const uint64_t kind = reader_number(chunk, SIZE_BYTE);
    input->unit = (uint32_t)reader_number(chunk, SIZE_BYTE);
    input->value = (uint32_t)reader_number(chunk, SIZE_LONG);
    if (kind >= INPUT_KIND_COUNT || input->unit >= LINE_COUNT ||
        chunk->size > INPUT_PAYLOAD_LIMIT) {
        return RECORDED_UNKNOWN;
    }
    input->kind = (InputKind)kind;
    input->payload = chunk->size != 0 ? chunk->bytes : NULL;
    input->payload_size = (uint32_t)chunk->size;
    return RECORDED_INPUT;
}

static RecordedEvent decode_record(uint32_t tag, ByteReader chunk)
{
    const uint64_t first = reader_number(&chunk, SIZE_QUAD);
    RecordedEvent record = {.kind = RECORDED_UNKNOWN, .input.cycle = first};
    switch (tag) {
    case CHUNK_INPUT:
        record.kind = decode_input(&chunk, &record.input);
        break;
    case CHUNK_CHANGE:
        record.kind = RECORDED_CHANGE;
        record.state = chunk;
        break;
    case CHUNK_CUT:
        record.kind = RECORDED_CUT;
        record.count = first;
        break;
    case CHUNK_END:
        record.kind = RECORDED_END;
        record.end_hash = reader_number(&chunk, SIZE_QUAD);
        break;
    default:
        break;
    }
    return chunk.failed ? (RecordedEvent){.kind = RECORDED_UNKNOWN} : record;
}

bool replay_next(Archive *archive, RecordedEvent *record)
{
    ByteReader chunk;
    uint32_t tag;
    while (archive_next_chunk(&archive->chunks, &tag, &chunk) == CHUNK_READ) {
        if (tag != CHUNK_REWIND) {
            *record = decode_record(tag, chunk);
            return true;
        }
    }
    return false;
}
