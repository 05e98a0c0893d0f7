#include "emu/store/store.h"

#include <errno.h>
#include <string.h>

#include "emu/host/path.h"
#include "emu/store/memory_pieces.h"

#define SNAPSHOT_ROLE "a snapshot that this run reads"

static void encode_machine(const MachineConfig *config, Buffer *out)
{
    buffer_add_string(out, config->model->name);
    buffer_add_number(out, config->memory_size, SIZE_LONG);
    buffer_add_number(out, config->timing == TIMING_DETAILED, SIZE_BYTE);
    buffer_add_number(out, config->timing_revision, SIZE_LONG);
}

bool store_encode(Store *store, UnitSet with_contents, Payload *state, Error *error)
{
    const Machine *machine = store->components.machine;
    SectionStart section = payload_begin_section(state, SECTION_MACHINE);
    encode_machine(&machine->config, &state->own);
    payload_end_section(state, section);

    section = payload_begin_section(state, SECTION_UNITS);
    if (!drives_encode(&store->drives, with_contents, state, error)) {
        return false;
    }
    payload_end_section(state, section);

    store->add_sections(store->owner, state);

    section = payload_begin_section(state, SECTION_FIELDS);
    fields_encode(&store->components, &state->own);
    payload_end_section(state, section);

    section = payload_begin_section(state, SECTION_MEMORY);
    pieces_encode(&machine->memory, state);
    payload_end_section(state, section);
    return !payload_failed(state) || fail(error, "out of memory");
}

static bool check_config(const MachineConfig *ours, const MachineConfig *saved, Error *error)
{
    if (saved->model != ours->model) {
        return fail(error,
                    "it is of an 11/%s, unlike this machine; start starvax on it, with no --model",
                    saved->model->name);
    }
    return (saved->memory_size == ours->memory_size && saved->timing == ours->timing) ||
           fail(error,
                "it is of a machine with %uK of memory and %s timing, unlike this one; start "
                "starvax on it, with no --memory or --timing",
                saved->memory_size / 1024, saved->timing == TIMING_DETAILED ? "detailed" : "fast");
}

bool store_apply(Store *store, const SavedState *saved, const RestoreRequest *request,
                 UnitSet *changed, Error *error)
{
    Machine *machine = store->components.machine;
    const ByteReader fields = saved_state_section(saved, SECTION_FIELDS);
    if (!check_config(&machine->config, &saved->config, error) ||
        !fields_prepare(&store->components, fields, saved->version, error) ||
        !drives_restore(&store->drives, saved, request, changed, error)) {
        return false;
    }
    pieces_decode(saved_state_section(saved, SECTION_MEMORY), &machine->memory);
    fields_load(&store->components, fields, saved->version);
    machine->config.timing_revision = saved->config.timing_revision;
    machine_state_changed(machine);
    machine->cpu->hooks.called_cycle = CYCLE_NEVER;
    return true;
}

bool snapshot_write(OutputDoor *door, const char *path, const Payload *state, Error *error)
{
    FileInfo info;
    if (host_path_info(path, &info) && info.kind != FILE_REGULAR) {
        return fail(error, "%s is %s; choose another name", path,
                    info.kind == FILE_FOLDER ? "a folder" : "not a regular file");
    }
    Output *output = output_open(door, path, &(OutputOptions){.role = SNAPSHOT_ROLE}, error);
    if (output == NULL) {
        return false;
    }
    FILE *file = output_stream(output);
    char buffer[64 * 1024];
    setvbuf(file, buffer, _IOFBF, sizeof buffer);
    const bool is_whole =
        archive_start_file(file, ARCHIVE_SNAPSHOT) && archive_write_chunk(file, CHUNK_STATE, state);
    /* The door reports a write that failed. A state that is too large never reaches the stream. */
    if (!is_whole && !ferror(file)) {
        fail(error, "%s: %s", path,
             errno == EFBIG ? "too large: a snapshot has at most 4 GB" : strerror(errno));
        output_discard(output);
        return false;
    }
    return output_commit(output, error);
}

bool snapshot_read(OutputDoor *door, const char *path, Archive *archive, SavedState *saved,
                   Error *error)
{
    if (!archive_read(archive, path, ARCHIVE_SNAPSHOT, error)) {
        return false;
    }
    door_guard(door, path, SNAPSHOT_ROLE);
    return saved_state_take(saved, archive, path, error) &&
           (archive->chunks.size == 0 ||
            fail(error, "%s: damaged: something follows its end; use another copy", path));
}
