/* The whole state of a session as bytes that mean the same on any host, and files that hold one. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emu/session/internal.h"

enum { SAVED_TRANSCRIPT = 64 * 1024, EXTRA_COMPONENTS = 2 };

/* The machine's components, and then the session's own. */
static Component component_at(Session *session, uint32_t index)
{
    const Machine *machine = session->machine;
    if (index < machine->component_count) {
        return machine->components[index];
    }
    if (index == machine->component_count) {
        return session->history.store.extra;
    }
    return (Component){.name = "feeder", .object = &session->feeder.state, .fields = feeder_fields};
}

static void encode_fields(Session *session, Buffer *out)
{
    for (uint32_t i = 0; i < session->machine->component_count + EXTRA_COMPONENTS; i++) {
        const Component component = component_at(session, i);
        buffer_add_string(out, component.name);
        for (const StateField *field = component.fields; field->name != NULL; field++) {
            buffer_add_string(out, field->name);
            buffer_add_number(out, field->size, SIZE_BYTE);
            buffer_add_number(out, field->count, SIZE_LONG);
            for (size_t index = 0; index < field->count; index++) {
                buffer_add_number(out, component_get(&component, field, index), field->size);
            }
        }
        buffer_add_string(out, "");
    }
}

static bool decode_field(Reader *reader, const Component *component, const StateField *field,
                         bool apply)
{
    if (strcmp(reader_string(reader), field->name) != 0 ||
        reader_number(reader, SIZE_BYTE) != field->size ||
        reader_number(reader, SIZE_LONG) != field->count) {
        return false;
    }
    for (size_t index = 0; index < field->count; index++) {
        const uint64_t value = reader_number(reader, field->size);
        if (!(apply ? component_set(component, field, index, value)
                    : field_accepts(field, value))) {
            return false;
        }
    }
    return true;
}

/* Checks that the fields are those of this machine, with values that they can hold; or sets them.
 */
static bool decode_fields(Session *session, Reader reader, bool apply)
{
    for (uint32_t i = 0; i < session->machine->component_count + EXTRA_COMPONENTS; i++) {
        const Component component = component_at(session, i);
        bool ok = strcmp(reader_string(&reader), component.name) == 0;
        for (const StateField *field = component.fields; ok && field->name != NULL; field++) {
            ok = decode_field(&reader, &component, field, apply);
        }
        if (!ok || reader_string(&reader)[0] != '\0' || reader.failed) {
            return fail(&session->error,
                        "its %s is not that of this starvax; use the version that wrote it",
                        component.name);
        }
    }
    return true;
}

/* Each piece of memory is a byte that says whether its bytes follow; if not, they are zeros. */
static void encode_memory(const Memory *memory, Payload *payload)
{
    for (uint32_t address = 0; address < memory->size; address += MEMORY_PIECE_SIZE) {
        const bool follows = !memory_piece_is_zero(memory, address);
        buffer_add_number(&payload->own, follows, SIZE_BYTE);
        payload_lend(payload, memory->bytes + address, follows ? MEMORY_PIECE_SIZE : 0);
    }
}

/* Reads past the pieces, and loads them unless `memory` is NULL. */
static void decode_memory(Reader *reader, uint32_t size, Memory *memory)
{
    for (uint32_t address = 0; address < size && !reader->failed; address += MEMORY_PIECE_SIZE) {
        const uint8_t *bytes = reader_number(reader, SIZE_BYTE) != 0
                                   ? reader_take(reader, MEMORY_PIECE_SIZE).bytes
                                   : NULL;
        if (memory != NULL) {
            load_memory_piece(memory, address, bytes);
        }
    }
}

bool state_encode(Session *session, uint32_t units, Payload *payload)
{
    Buffer *out = &payload->own;
    const Machine *machine = session->machine;
    buffer_add_number(out, machine->memory.size, SIZE_LONG);
    buffer_add_number(out, machine->config.timing == TIMING_DETAILED, SIZE_BYTE);
    if (!units_encode(session, units, payload)) {
        return false;
    }
    /* In the past the feeder is that of the present, and has nothing to say about this moment. */
    const Feeder present = session->feeder;
    if (history_repeats(session)) {
        session->feeder.queue = (Buffer){0};
        feeder_clear(&session->feeder, machine_now(machine));
    }
    Buffer fields = {0};
    encode_fields(session, &fields);
    buffer_add_counted(out, fields.bytes, fields.size);
    out->failed |= fields.failed;
    buffer_release(&fields);
    const size_t waiting = feeder_waiting(&session->feeder);
    buffer_add_counted(out, buffer_from(&present.queue, present.delivered), waiting);
    session->feeder = present;

    size_t size;
    uint64_t total;
    const uint8_t *text = session_console_text(session, &size, &total);
    const size_t kept = earlier(size, SAVED_TRANSCRIPT);
    buffer_add_counted(out, text + (size - kept), kept);
    buffer_add_counted(out, session->bootstrap.bytes, session->bootstrap.size);
    encode_memory(&machine->memory, payload);
    return !out->failed || fail(&session->error, "out of memory");
}

bool state_decode(Reader reader, SavedState *saved, Error *error)
{
    *saved = (SavedState){.memory_size = (uint32_t)reader_number(&reader, SIZE_LONG)};
    saved->timing = reader_number(&reader, SIZE_BYTE) != 0 ? TIMING_DETAILED : TIMING_FAST;
    units_decode(&reader, saved->units);
    saved->fields = reader_counted(&reader);
    saved->input = reader_counted(&reader);
    saved->transcript = reader_counted(&reader);
    saved->bootstrap = reader_counted(&reader);
    reader.failed |= saved->bootstrap.size == 0 || saved->bootstrap.size > BOOTSTRAP_ROOM;
    saved->memory = reader;
    decode_memory(&reader, saved->memory_size, NULL);
    return (!reader.failed && reader.size == 0) ||
           fail(error, "the state in it is damaged; use another copy");
}

static bool check_config(Session *session, const SavedState *saved)
{
    const MachineConfig *config = &session->machine->config;
    return (saved->memory_size == config->memory_size && saved->timing == config->timing) ||
           fail(&session->error,
                "it is of a machine with %uK of memory and %s timing, unlike this one; start "
                "starvax on it, with no --memory or --timing",
                saved->memory_size / 1024, saved->timing == TIMING_DETAILED ? "detailed" : "fast");
}

static void restore_console(Session *session, const SavedState *saved)
{
    buffer_release(&session->feeder.queue);
    session->feeder.delivered = 0;
    buffer_add(&session->feeder.queue, saved->input.bytes, saved->input.size);
    session->feeder.state.next_offer =
        earlier(session->feeder.state.next_offer,
                session_cycle(session) + feeder_interval(session->machine));

    Transcript *transcript = &session->transcript;
    const size_t size = earlier(saved->transcript.size, session->state.printed);
    buffer_release(&transcript->text);
    buffer_add(&transcript->text, saved->transcript.bytes, size);
    transcript->start = session->state.printed - size;
    transcript_follow(session);
}

bool state_apply(Session *session, const SavedState *saved)
{
    if (!check_config(session, saved) || !decode_fields(session, saved->fields, false) ||
        !units_restore(session, saved)) {
        const Error cause = session->error;
        return saved->source != NULL &&
               fail(&session->error, "%s: %s", saved->source, cause.message);
    }
    Reader memory = saved->memory;
    decode_memory(&memory, saved->memory_size, &session->machine->memory);
    decode_fields(session, saved->fields, true);
    machine_state_changed(session->machine);
    session->machine->cpu->hooks.called_cycle = CYCLE_NEVER;
    restore_console(session, saved);
    buffer_release(&session->bootstrap);
    buffer_add(&session->bootstrap, saved->bootstrap.bytes, saved->bootstrap.size);
    session->kernel_is_known = false;
    pace_reset_credit(session);
    session->pace.has_come_up = session->feeder.state.started;
    return true;
}

uint8_t *state_read(const char *path, ArchiveKind kind, SavedState *saved, Reader *rest,
                    Error *error)
{
    uint8_t *file = archive_read(path, kind, rest, error);
    if (file == NULL) {
        return NULL;
    }
    uint32_t tag;
    Reader payload;
    Error cause;
    const ChunkResult result = archive_next_chunk(rest, &tag, &payload);
    if (result != CHUNK_READ || tag != CHUNK_STATE) {
        fail(error, "%s: %s; use another copy", path,
             result == CHUNK_CUT_SHORT || result == CHUNK_NONE_LEFT
                 ? "damaged: it is cut short"
                 : "damaged: its checksum is wrong");
    } else if (kind == ARCHIVE_SNAPSHOT && rest->size != 0) {
        fail(error, "%s: damaged: something follows its end; use another copy", path);
    } else if (!state_decode(payload, saved, &cause)) {
        fail(error, "%s: %s", path, cause.message);
    } else {
        saved->source = path;
        return file;
    }
    free(file);
    return NULL;
}

bool check_output_path(Session *session, const char *path)
{
    struct stat output;
    if (stat(path, &output) != 0) {
        return true;
    }
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        const UnitInfo info = hardware_unit(session->machine->hardware, unit);
        struct stat image;
        if (info.image != NULL && stat(image_path(info.image), &image) == 0 &&
            image.st_dev == output.st_dev && image.st_ino == output.st_ino) {
            return fail(&session->error,
                        "%s is the image in %s, and would be overwritten; choose another name",
                        path, info.name);
        }
    }
    return !S_ISDIR(output.st_mode) ||
           fail(&session->error, "%s is a folder; give a file's name", path);
}

/* Writes under another name first, so that `path` holds either what it did or the whole snapshot.
 */
static bool write_snapshot(const char *path, const Payload *state, Error *error)
{
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return fail(error, "%s is not a regular file; choose another name", path);
    }
    char temporary[PATH_MAX + 32];
    snprintf(temporary, sizeof temporary, "%s.%ld.new", path, (long)getpid());
    FILE *file = fopen(temporary, "wbxe");
    if (file == NULL) {
        return fail(error, "%s: %s; choose a folder that exists and may be written", path,
                    strerror(errno));
    }
    char buffer[ARCHIVE_BUFFER_SIZE];
    setvbuf(file, buffer, _IOFBF, sizeof buffer);
    bool ok = archive_write_header(file, ARCHIVE_SNAPSHOT) &&
              archive_write_chunk(file, CHUNK_STATE, state) && fflush(file) == 0 &&
              fdatasync(fileno(file)) == 0 && rename(temporary, path) == 0;
    if (!ok) {
        fail(error, "%s: %s; make room, or choose another place", path, strerror(errno));
        unlink(temporary);
    }
    fclose(file);
    return ok;
}

bool session_save(Session *session, const char *path)
{
    Payload state = {0};
    const bool ok = check_output_path(session, path) && state_encode(session, ALL_UNITS, &state) &&
                    write_snapshot(path, &state, &session->error);
    payload_release(&state);
    return ok;
}

bool session_restore(Session *session, const char *path)
{
    SavedState saved;
    Reader rest;
    uint8_t *file = state_read(path, ARCHIVE_SNAPSHOT, &saved, &rest, &session->error);
    const bool ok = file != NULL && state_apply(session, &saved);
    free(file);
    if (ok) {
        history_cut_log(session, session->history.position);
        recording_cut(session);
        history_forget_past(session);
        session->history.changed = true;
        session->sent_in_past = false;
        announce_jump(session);
    }
    return ok;
}
