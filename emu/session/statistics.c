#include "emu/session/statistics.h"

#include <cJSON.h>
#include <inttypes.h>

#include "emu/dev/hardware.h"

#define STATISTICS_ROLE "where --stats writes"

enum { STATISTICS_VERSION = 1 };

/* cJSON's own numbers are doubles, which cannot hold every count. */
static void add_count(cJSON *object, const char *name, uint64_t count)
{
    char text[24];
    snprintf(text, sizeof text, "%" PRIu64, count);
    cJSON_AddRawToObject(object, name, text);
}

static void add_stalls(cJSON *object, const StallCounters *counters)
{
    add_count(object, "translations", counters->translations);
    add_count(object, "reads", counters->reads);
    add_count(object, "read_misses", counters->read_misses);
    add_count(object, "fetches", counters->fetches);
    add_count(object, "fetch_misses", counters->fetch_misses);
    add_count(object, "writes", counters->writes);
    add_count(object, "write_stall_cycles", counters->write_stall_cycles);
    add_count(object, "unaligned", counters->unaligned);
}

static void add_units(cJSON *units, const Hardware *hardware)
{
    for (uint32_t i = 0; i < UNIT_COUNT; i++) {
        const UnitInfo info = hardware_unit(hardware, i);
        if (info.image != NULL) {
            cJSON *unit = cJSON_AddObjectToObject(units, info.name);
            cJSON_AddStringToObject(unit, "drive", info.drive);
            add_count(unit, "reads", info.activity.reads);
            add_count(unit, "writes", info.activity.writes);
            add_count(unit, "bytes_read", info.activity.bytes_read);
            add_count(unit, "bytes_written", info.activity.bytes_written);
        }
    }
}

static char *describe(const Machine *machine)
{
    const bool detailed = machine->config.timing == TIMING_DETAILED;
    char hash[24];
    snprintf(hash, sizeof hash, "%016" PRIx64, machine_state_hash(machine));
    cJSON *root = cJSON_CreateObject();
    add_count(root, "version", STATISTICS_VERSION);
    add_count(root, "cycles", machine_now(machine));
    add_count(root, "instructions", machine->cpu->instructions);
    cJSON_AddStringToObject(root, "state_hash", hash);
    cJSON_AddNumberToObject(root, "guest_seconds",
                            seconds_of(machine_rate(machine), machine_now(machine)));
    add_count(root, "memory", machine->memory.size);
    cJSON_AddStringToObject(root, "engine",
                            machine->config.engine == ENGINE_JIT ? "jit" : "interp");
    cJSON_AddStringToObject(root, "timing", detailed ? "detailed" : "fast");
    if (detailed) {
        add_stalls(cJSON_AddObjectToObject(root, "references"), &machine->cpu->stalls.counters);
    }
    add_units(cJSON_AddObjectToObject(root, "units"), machine->hardware);
    char *text = cJSON_Print(root);
    cJSON_Delete(root);
    return text;
}

bool statistics_reserve(OutputDoor *door, const char *path, Error *error)
{
    Error cause;
    return door_reserve(door, path, STATISTICS_ROLE, &cause) ||
           fail(error, "--stats %s", cause.message);
}

bool statistics_write(const Machine *machine, OutputDoor *door, const char *path, Error *error)
{
    char *text = describe(machine);
    if (text == NULL) {
        return fail(error, "--stats %s: out of memory", path);
    }
    Error cause;
    Output *output = output_open(door, path, &(OutputOptions){.role = STATISTICS_ROLE}, &cause);
    if (output != NULL) {
        fprintf(output_stream(output), "%s\n", text);
    }
    cJSON_free(text);
    return (output != NULL && output_commit(output, &cause)) ||
           fail(error, "--stats %s", cause.message);
}
