#include "emu/machine/machine.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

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

static size_t count_fields(const StateField *fields)
{
    size_t count = 0;
    while (fields[count].name != NULL) {
        count++;
    }
    return count;
}

/* One table, with the model's registers after the architecture's and before the counters. */
static StateField *join_cpu_fields(const CpuModel *model)
{
    const size_t common = count_fields(cpu_fields);
    const size_t own = count_fields(model->fields);
    const Component architecture = {.fields = cpu_fields};
    const size_t before = (size_t)(component_find_field(&architecture, "cycles") - cpu_fields);
    StateField *fields = calloc(common + own + 1, sizeof *fields);
    if (fields != NULL) {
        memcpy(fields, cpu_fields, before * sizeof *fields);
        memcpy(fields + before, model->fields, own * sizeof *fields);
        memcpy(fields + before + own, cpu_fields + before, (common - before) * sizeof *fields);
    }
    return fields;
}

static bool add_processor(Machine *machine)
{
    machine->cpu = cpu_create(&machine->memory, machine->config.engine, machine->config.timing);
    const CpuModel *model = machine->config.model->processor;
    machine->cpu_fields = join_cpu_fields(model);
    if (machine->cpu == NULL || machine->cpu_fields == NULL) {
        return false;
    }
    machine->cpu->model = model;
    cpu_reset(machine->cpu);
    machine->config.engine = cpu_engine(machine->cpu);
    machine->scheduler.cpu = machine->cpu;
    machine_add_component(machine, &(Component){.name = "cpu",
                                                .description = model->description,
                                                .object = machine->cpu,
                                                .fields = machine->cpu_fields,
                                                .reset = reset_cpu,
                                                .state_changed = cpu_changed});
    machine_add_component(machine, &(Component){.name = "mmu",
                                                .description = "memory management and TB",
                                                .object = &machine->cpu->mmu,
                                                .fields = mmu_fields,
                                                .state_changed = mmu_changed});
    return component_note_power_up(&machine->components[0]) &&
           component_note_power_up(&machine->components[1]);
}

/* Fills in the defaults. False, with `error`, if no such machine can be built. */
static bool settle_config(MachineConfig *config, Error *error)
{
    config->model = config->model != NULL ? config->model : &vax_11_780;
    if (config->timing_revision == 0) {
        config->timing_revision = TIMING_REVISION_NEWEST;
    }
    const uint32_t size = config->memory_size;
    const uint32_t maximum = config->model->memory_maximum;
    if (size < MEMORY_MINIMUM || size > maximum || size % MEMORY_STEP != 0) {
        return fail(error,
                    "an 11/%s takes a multiple of 64K of memory from 512K to %uM, not %u bytes",
                    config->model->name, maximum >> 20, size);
    }
    return config->timing_revision <= TIMING_REVISION_NEWEST ||
           fail(error, "timing revision %u is newer than this starvax; use a later version",
                config->timing_revision);
}

static bool build(Machine *machine)
{
    if (!memory_init(&machine->memory, machine->config.memory_size, &host_regions) ||
        !add_processor(machine)) {
        return false;
    }
    machine->hardware = hardware_create(machine);
    return machine->hardware != NULL;
}

Machine *machine_create(const MachineConfig *config, Error *error)
{
    MachineConfig settled = *config;
    if (!settle_config(&settled, error)) {
        return NULL;
    }
    Machine *machine = calloc(1, sizeof *machine);
    if (machine != NULL) {
        machine->config = settled;
    }
    if (machine == NULL || !build(machine)) {
        machine_destroy(machine);
        fail(error, "the host has too little memory for a machine of %uK",
             settled.memory_size / 1024);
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
    for (uint32_t i = 0; i < machine->component_count; i++) {
        component_release(&machine->components[i]);
    }
    free(machine->cpu_fields);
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
    return machine_deliver(machine, &(Input){.kind = kind, .unit = unit, .value = value});
}

bool machine_deliver(Machine *machine, const Input *offered)
{
    assert(offered->payload_size <= INPUT_PAYLOAD_LIMIT);
    Input input = *offered;
    input.cycle = machine_now(machine);
    const InputReceiver *receiver = machine->receivers;
    while (receiver != NULL && !receiver->receive(receiver->context, &input)) {
        receiver = receiver->next;
    }
    if (receiver == NULL) {
        return false;
    }
    if (machine->recorder.record != NULL) {
        machine->recorder.record(machine->recorder.context, &input);
    }
    return true;
}

void machine_add_receiver(Machine *machine, InputReceiver *receiver)
{
    receiver->next = machine->receivers;
    machine->receivers = receiver;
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

void machine_power_up_fields(Machine *machine)
{
    for (uint32_t i = 0; i < machine->component_count; i++) {
        component_power_up(&machine->components[i]);
    }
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
