#include "emu/machine/machine.h"

#include <assert.h>
#include <stdlib.h>
#include <strings.h>

#include "emu/dev/hardware.h"
#include "emu/host/memory.h"

#define MEMORY_STEP (64U * 1024)

static void reset_cpu(void *cpu)
{
    cpu_reset(cpu);
}

static void cpu_changed(void *cpu)
{
    cpu_state_changed(cpu);
}

static void mmu_changed(void *mmu)
{
    mmu_state_changed(mmu);
}

static bool add_processor(Machine *machine)
{
    machine->cpu = cpu_create(&machine->memory, machine->config.engine, machine->config.timing);
    if (machine->cpu == NULL) {
        return false;
    }
    machine->config.engine = cpu_engine(machine->cpu);
    machine->scheduler.cpu = machine->cpu;
    machine_add_component(machine, &(Component){.name = "cpu",
                                                .description = "KA780 processor",
                                                .object = machine->cpu,
                                                .fields = cpu_fields,
                                                .reset = reset_cpu,
                                                .state_changed = cpu_changed});
    machine_add_component(machine, &(Component){.name = "mmu",
                                                .description = "memory management and TB",
                                                .object = &machine->cpu->mmu,
                                                .fields = mmu_fields,
                                                .state_changed = mmu_changed});
    return true;
}

Machine *machine_create(const MachineConfig *config, Error *error)
{
    const uint32_t size = config->memory_size;
    if (size < MEMORY_MINIMUM || size > MEMORY_MAXIMUM || size % MEMORY_STEP != 0) {
        fail(error, "memory must be a multiple of 64K from 512K to 64M, not %u bytes", size);
        return NULL;
    }
    Machine *machine = calloc(1, sizeof *machine);
    if (machine != NULL) {
        machine->config = *config;
        if (memory_init(&machine->memory, size, &host_regions) && add_processor(machine)) {
            machine->hardware = hardware_create(machine);
        }
    }
    if (machine == NULL || machine->hardware == NULL) {
        machine_destroy(machine);
        fail(error, "the host has too little memory for a machine of %uK", size / 1024);
        return NULL;
    }
    return machine;
}

void machine_destroy(Machine *machine)
{
    if (machine == NULL) {
        return;
    }
    if (machine->hardware != NULL) {
        hardware_destroy(machine->hardware);
    }
    cpu_destroy(machine->cpu);
    memory_release(&machine->memory);
    free(machine);
}

void machine_reset(Machine *machine)
{
    for (uint32_t i = 0; i < machine->component_count; i++) {
        const Component *component = &machine->components[i];
        if (component->reset != NULL) {
            component->reset(component->object);
        }
    }
}

StopReason machine_run(Machine *machine, uint64_t limit)
{
    machine->stop = STOP_LIMIT;
    if (!hardware_retry(machine->hardware, &machine->host_error)) {
        machine->stop = STOP_HOST_ERROR;
        return machine->stop;
    }
    scheduler_dispatch(&machine->scheduler);
    while (machine->stop == STOP_LIMIT && machine_now(machine) < limit) {
        cpu_run(machine->cpu, limit);
        if (machine->cpu->halt != HALT_NONE) {
            machine_stop(machine, STOP_HALT);
        } else if (machine->cpu->stopping) {
            machine_stop(machine, STOP_REQUESTED);
        }
        scheduler_dispatch(&machine->scheduler);
    }
    return machine->stop;
}

void machine_wait(Machine *machine, uint64_t cycles)
{
    Cpu *cpu = machine->cpu;
    const uint64_t end = cpu->cycles + cycles;
    scheduler_dispatch(&machine->scheduler);
    while (cpu->cycles < end) {
        cpu->cycles = cpu->next_event < end ? cpu->next_event : end;
        scheduler_dispatch(&machine->scheduler);
    }
}

void machine_stop(Machine *machine, StopReason reason)
{
    if (reason > machine->stop) {
        machine->stop = reason;
    }
    cpu_stop(machine->cpu);
}

bool machine_input(Machine *machine, InputKind kind, uint32_t unit, uint32_t value)
{
    const Input input = {.cycle = machine_now(machine), .kind = kind, .unit = unit, .value = value};
    const InputReceiver *receiver = &machine->receivers[kind];
    if (receiver->receive == NULL || !receiver->receive(receiver->context, &input)) {
        return false;
    }
    if (machine->recorder.record != NULL) {
        machine->recorder.record(machine->recorder.context, &input);
    }
    return true;
}

void machine_add_component(Machine *machine, const Component *component)
{
    assert(machine->component_count < COMPONENT_LIMIT);
    machine->components[machine->component_count++] = *component;
}

const Component *machine_find_component(const Machine *machine, const char *name)
{
    for (uint32_t i = 0; i < machine->component_count; i++) {
        if (strcasecmp(machine->components[i].name, name) == 0) {
            return &machine->components[i];
        }
    }
    return NULL;
}

void machine_state_changed(Machine *machine)
{
    scheduler_state_changed(&machine->scheduler);
    for (uint32_t i = 0; i < machine->component_count; i++) {
        const Component *component = &machine->components[i];
        if (component->state_changed != NULL) {
            component->state_changed(component->object);
        }
    }
}

/* Multiplies by an odd constant and folds the high half down, so that every bit reaches all. */
static uint64_t mix(uint64_t hash, uint64_t value)
{
    hash = (hash ^ value) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ (hash >> 32);
}

uint64_t machine_state_hash(const Machine *machine)
{
    uint64_t hash = machine->memory.size;
    for (uint32_t address = 0; address < machine->memory.size; address += SIZE_QUAD) {
        const uint8_t *bytes = machine->memory.bytes + address;
        const uint64_t high = load_little(bytes + SIZE_LONG, SIZE_LONG);
        hash = mix(hash + 1, high << 32 | load_little(bytes, SIZE_LONG));
    }
    for (uint32_t i = 0; i < machine->component_count; i++) {
        const Component *component = &machine->components[i];
        for (const StateField *field = component->fields; field->name != NULL; field++) {
            for (size_t index = 0; index < field->count; index++) {
                hash = mix(hash + 1, component_get(component, field, index));
            }
        }
    }
    return hash;
}
