#include "emu/store/recorder.h"

#include <errno.h>
#include <string.h>
#include <zlib.h>

static bool is_recording(const Recorder *recorder)
{
    return recorder->output != NULL && recorder->begun && !recorder->failed;
}

/* Writes and releases the payload. */
static void write_chunk(Recorder *recorder, ChunkTag tag, Payload *payload)
{
    if (is_recording(recorder) &&
        !archive_write_chunk(output_stream(recorder->output), tag, payload)) {
        recorder->failed = true;
        fail(&recorder->failure, "%s: %s; choose a file that can be written, where there is room",
             recorder->path, strerror(errno));
    }
    payload_release(payload);
}

static void write_state(Recorder *recorder, ChunkTag tag, UnitSet units, Payload *payload)
{
    Error cause;
    if (!store_encode(recorder->store, units, payload, &cause)) {
        recorder->failed = true;
        fail(&recorder->failure, "%s: %s", recorder->path, cause.message);
    }
    write_chunk(recorder, tag, payload);
}

bool recorder_open(Recorder *recorder, Store *store, const char *path, Error *error)
{
    Output *output =
        output_open(store->drives.door, path, &(OutputOptions){.is_streamed = true}, error);
    *recorder = (Recorder){.store = store, .path = path, .output = output};
    if (output == NULL) {
        return false;
    }
    archive_start_file(output_stream(output), ARCHIVE_RECORDING);
    /* A device or a pipe has no old contents to keep, so its refusal can be learnt now. */
    return output_can_seek(output) || output_flush(output, error);
}

bool recorder_is_waiting(const Recorder *recorder)
{
    return recorder->output != NULL && !recorder->begun;
}

static bool is_written(const Image *image)
{
    return image != NULL && image_mode(image) == IMAGE_WRITABLE;
}

void recorder_begin(Recorder *recorder, uint64_t position, uint64_t mark)
{
    const Machine *machine = recorder->store->components.machine;
    recorder->begun = true;
    recorder->first_position = position;
    recorder->mark = mark;
    write_state(recorder, CHUNK_STATE, ALL_UNITS, &(Payload){0});
    recorder_flush(recorder);
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        Error ignored;
        if (is_written(unit_image(machine, unit))) {
            image_mark(unit_image(machine, unit), mark, &ignored);
        }
    }
}

void recorder_add_input(Recorder *recorder, const Input *input)
{
    if (is_recording(recorder)) {
        Payload payload = {0};
        buffer_add_number(&payload.own, input->cycle, SIZE_QUAD);
        buffer_add_number(&payload.own, input->kind, SIZE_BYTE);
        buffer_add_number(&payload.own, input->unit, SIZE_BYTE);
        buffer_add_number(&payload.own, input->value, SIZE_LONG);
        buffer_add(&payload.own, input->payload, input->payload_size);
        write_chunk(recorder, CHUNK_INPUT, &payload);
    }
}

void recorder_add_change(Recorder *recorder, uint64_t cycle, UnitSet units)
{
    if (is_recording(recorder)) {
        Payload payload = {0};
        buffer_add_number(&payload.own, cycle, SIZE_QUAD);
        write_state(recorder, CHUNK_CHANGE, units, &payload);
    }
}

void recorder_cut(Recorder *recorder, uint64_t position)
{
    if (is_recording(recorder)) {
        Payload payload = {0};
        buffer_add_number(&payload.own, position - recorder->first_position, SIZE_QUAD);
        write_chunk(recorder, CHUNK_CUT, &payload);
    }
}

void recorder_flush(Recorder *recorder)
{
    if (is_recording(recorder)) {
        recorder->failed = !output_flush(recorder->output, &recorder->failure);
    }
}

/* The run has changed the file, so this tells how to get from what it is now to what it was. */
static void write_rewind(Recorder *recorder, const UnitInfo *unit)
{
    uint8_t *contents;
    size_t size;
    Error ignored;
    if (is_written(unit->image) && image_visit(unit->image, recorder->mark) &&
        image_save(unit->image, &contents, &size, &ignored)) {
        Payload payload = {0};
        buffer_add_string(&payload.own, unit->name);
        payload_give(&payload, contents, size);
        write_chunk(recorder, CHUNK_REWIND, &payload);
    }
}

bool recorder_finish(Recorder *recorder, uint64_t end_hash, Error *error)
{
    const Machine *machine = recorder->store->components.machine;
    Payload payload = {0};
    buffer_add_number(&payload.own, machine_now(machine), SIZE_QUAD);
    buffer_add_number(&payload.own, end_hash, SIZE_QUAD);
    write_chunk(recorder, CHUNK_END, &payload);
    for (uint32_t index = 0; index < UNIT_COUNT; index++) {
        const UnitInfo unit = hardware_unit(machine->hardware, index);
        write_rewind(recorder, &unit);
    }
    if (recorder->failed) {
        recorder_release(recorder);
        return fail(error, "%s", recorder->failure.message);
    }
    Output *output = recorder->output;
    recorder->output = NULL;
    return output_commit(output, error);
}

void recorder_release(Recorder *recorder)
{
    output_discard(recorder->output);
    recorder->output = NULL;
}

static uLong sum_number(uLong crc, uint64_t number)
{
    uint8_t bytes[SIZE_QUAD];
    store_little(bytes, SIZE_LONG, (uint32_t)number);
    store_little(bytes + SIZE_LONG, SIZE_LONG, (uint32_t)(number >> 32));
    return crc32_z(crc, bytes, sizeof bytes);
}

uint64_t recording_end_hash(const Machine *machine, uint64_t printed)
{
    const Cpu *cpu = machine->cpu;
    uLong crc = 0;
    for (size_t i = 0; i <= PC; i++) {
        crc = sum_number(crc, cpu->r[i]);
    }
    crc = sum_number(crc, cpu_psl(cpu));
    crc = sum_number(crc, machine_now(machine));
    crc = sum_number(crc, cpu->instructions);
    crc = sum_number(crc, printed);
    return (uint64_t)crc32_z(0, machine->memory.bytes, machine->memory.size) << 32 | crc;
}
