/* Recordings: a state, and then the log, written as it grows. */
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "emu/session/internal.h"

static bool is_recording(const Session *session)
{
    return session->recording.file != NULL && session->recording.begun &&
           session->recording.error == 0;
}

/* Writes and releases the payload. A failure ends the recording, and is reported at its finish. */
static void write_chunk(Session *session, ChunkTag tag, Payload *payload)
{
    if (is_recording(session) && !archive_write_chunk(session->recording.file, tag, payload)) {
        session->recording.error = errno;
    }
    payload_release(payload);
}

static void write_state(Session *session, ChunkTag tag, uint32_t units, Payload *payload)
{
    if (!state_encode(session, units, payload)) {
        session->recording.error = EIO;
    }
    write_chunk(session, tag, payload);
}

static bool cannot_record(Session *session, int error)
{
    return fail(&session->error,
                "--record %s: %s; choose a file that can be written, where there is room",
                session->options.record_path, strerror(error));
}

bool recording_open(Session *session)
{
    const char *path = session->options.record_path;
    if (path == NULL) {
        return true;
    }
    if (!check_output_path(session, path)) {
        return false;
    }
    FILE *file = fopen(path, "wbe");
    session->recording.file = file;
    return (file != NULL && archive_write_header(file, ARCHIVE_RECORDING) && fflush(file) == 0) ||
           cannot_record(session, errno);
}

static bool is_written(Image *image)
{
    return image != NULL && image_mode(image) == IMAGE_WRITABLE;
}

void recording_begin(Session *session)
{
    Recording *recording = &session->recording;
    if (recording->file == NULL || recording->begun) {
        return;
    }
    recording->begun = true;
    recording->first_position = session->history.position;
    write_state(session, CHUNK_STATE, ALL_UNITS, &(Payload){0});
    recording->mark = ++session->history.next_mark;
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        Error ignored;
        if (is_written(unit_image(session, unit))) {
            image_mark(unit_image(session, unit), recording->mark, &ignored);
        }
    }
}

void recording_add_input(Session *session, const Input *input)
{
    if (is_recording(session)) {
        Payload payload = {0};
        buffer_add_number(&payload.own, input->cycle, SIZE_QUAD);
        buffer_add_number(&payload.own, input->kind, SIZE_BYTE);
        buffer_add_number(&payload.own, input->unit, SIZE_BYTE);
        buffer_add_number(&payload.own, input->value, SIZE_LONG);
        write_chunk(session, CHUNK_INPUT, &payload);
    }
}

void recording_add_change(Session *session, uint64_t cycle, uint32_t units)
{
    if (is_recording(session)) {
        Payload payload = {0};
        buffer_add_number(&payload.own, cycle, SIZE_QUAD);
        write_state(session, CHUNK_CHANGE, units, &payload);
    }
}

void recording_cut(Session *session)
{
    Payload payload = {0};
    buffer_add_number(&payload.own, session->history.position - session->recording.first_position,
                      SIZE_QUAD);
    write_chunk(session, CHUNK_CUT, &payload);
}

void recording_flush(Session *session)
{
    if (is_recording(session) && fflush(session->recording.file) != 0) {
        session->recording.error = errno;
    }
}

/* The run has changed the file, so this tells how to get from what it is now to what it was. */
static void write_rewind(Session *session, uint32_t unit)
{
    Image *image = unit_image(session, unit);
    uint8_t *contents;
    size_t size;
    Error ignored;
    if (is_written(image) && image_visit(image, session->recording.mark) &&
        image_save(image, &contents, &size, &ignored)) {
        Payload payload = {0};
        buffer_add_number(&payload.own, unit, SIZE_BYTE);
        payload_give(&payload, contents, size);
        write_chunk(session, CHUNK_REWIND, &payload);
    }
}

static uLong sum_number(uLong crc, uint64_t number)
{
    const uint64_t little = htole64(number);
    return crc32_z(crc, (const Bytef *)&little, sizeof little);
}

uint64_t recording_end_hash(const Session *session)
{
    const Machine *machine = session->machine;
    const Cpu *cpu = machine->cpu;
    uLong crc = 0;
    for (size_t i = 0; i <= PC; i++) {
        crc = sum_number(crc, cpu->r[i]);
    }
    crc = sum_number(crc, cpu_psl(cpu));
    crc = sum_number(crc, machine_now(machine));
    crc = sum_number(crc, cpu->instructions);
    crc = sum_number(crc, session->state.printed);
    return (uint64_t)crc32_z(0, machine->memory.bytes, machine->memory.size) << 32 | crc;
}

bool recording_finish(Session *session)
{
    Recording *recording = &session->recording;
    if (recording->file == NULL) {
        return true;
    }
    history_settle(session);
    recording_cut(session);
    Payload payload = {0};
    buffer_add_number(&payload.own, session_cycle(session), SIZE_QUAD);
    buffer_add_number(&payload.own, recording_end_hash(session), SIZE_QUAD);
    write_chunk(session, CHUNK_END, &payload);
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        write_rewind(session, unit);
    }
    recording_flush(session);
    fclose(recording->file);
    recording->file = NULL;
    return recording->error == 0 || cannot_record(session, recording->error);
}

uint8_t *recording_read(const char *path, SavedState *saved, Reader *rest, Error *error)
{
    uint8_t *file = state_read(path, ARCHIVE_RECORDING, saved, rest, error);
    if (file == NULL) {
        return NULL;
    }
    Reader chunks = *rest;
    Reader payload;
    uint32_t tag;
    ChunkResult result;
    while ((result = archive_next_chunk(&chunks, &tag, &payload)) == CHUNK_READ) {
        const uint64_t unit = reader_number(&payload, SIZE_BYTE);
        if (tag == CHUNK_REWIND && unit < UNIT_COUNT) {
            saved->units[unit].alternative = payload;
        }
    }
    if (result == CHUNK_DAMAGED) {
        fail(error, "%s: damaged: a checksum is wrong; use another copy", path);
        free(file);
        return NULL;
    }
    return file;
}

/* Adds what a chunk says to the log, and keeps in `end` the latest point that is known. */
static bool load_chunk(Session *session, uint32_t tag, Reader payload, Entry *end)
{
    if (tag == CHUNK_REWIND) {
        return true;
    }
    const uint64_t first = reader_number(&payload, SIZE_QUAD);
    Entry entry = {.input.cycle = first};
    switch (tag) {
    case CHUNK_CUT:
        history_cut_log(session, first);
        return !payload.failed;
    case CHUNK_END:
        end->input.cycle = first;
        end->end_hash = reader_number(&payload, SIZE_QUAD);
        return !payload.failed;
    case CHUNK_CHANGE:
        entry.kind = ENTRY_RECORDED_CHANGE;
        entry.recorded_change = payload;
        break;
    case CHUNK_INPUT: {
        const uint64_t kind = reader_number(&payload, SIZE_BYTE);
        entry.input.unit = (uint32_t)reader_number(&payload, SIZE_BYTE);
        entry.input.value = (uint32_t)reader_number(&payload, SIZE_LONG);
        if (kind >= INPUT_KIND_COUNT || entry.input.unit >= LINE_COUNT) {
            return false;
        }
        entry.input.kind = (InputKind)kind;
        break;
    }
    default:
        return false;
    }
    end->input.cycle = first;
    return !payload.failed && history_append(session, &entry);
}

bool recording_load_log(Session *session, Reader chunks)
{
    const char *path = session->options.replay_path;
    Entry end = {.kind = ENTRY_END, .input.cycle = session_cycle(session)};
    Reader payload;
    uint32_t tag;
    while (archive_next_chunk(&chunks, &tag, &payload) == CHUNK_READ) {
        if (!load_chunk(session, tag, payload, &end)) {
            return fail(
                &session->error,
                "%s: it holds what this starvax cannot replay; use the version that wrote it",
                path);
        }
    }
    if (end.end_hash == 0) {
        notice(session, "%s is cut short: the replay ends at its last input", path);
    }
    return history_append(session, &end) || fail(&session->error, "out of memory");
}
