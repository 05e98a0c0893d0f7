/* The two memory controllers: MS780-C up to 8 MB in all, MS780-E beyond. */
#include <stdio.h>
#include <string.h>

#include "emu/dev/device.h"

enum { MEMORY_CONTROLLER_COUNT = 2, MEMORY_REGISTER_COUNT = 4 };

typedef struct Ms780 {
    bool is_ms780e;
    uint32_t power_up[MEMORY_REGISTER_COUNT];
    uint32_t registers[MEMORY_REGISTER_COUNT];
} Ms780;

enum { REGISTER_A, REGISTER_B, REGISTER_C, REGISTER_D, FIRST_ROM_REGISTER = 0x400 };

enum {
    KILOBYTES_64 = 64 * 1024,
    MEGABYTE = 1024 * 1024,
    MS780C_LARGEST = 4 * MEGABYTE,

    A_INTERLEAVE = 0x7,
    A_CHIPS_4K = 0x08,
    A_CHIPS_16K = 0x10,
    A_CHIPS_64K = 0x68,
    A_CHIPS_256K = 0x70,
    A_INTERLEAVE_ENABLE = 0x100,
    A_SIZE_SHIFT = 9, /* one less than the size: in 64 KB on an MS780-C, in MB on an MS780-E */

    B_DIAGNOSTIC = 0x3FF,
    B_INITIALISED = 0x3000,
    B_START_ENABLE = 0x4000,
    B_START_SHIFT = 15, /* the first address, in 64 KB */
    B_START = 0x1FFF << B_START_SHIFT,

    C_INHIBIT_CRD = 0x40000000,
};

static const StateField fields[] = {
    STATE_FIELD(Ms780, registers[REGISTER_A], "csra", "type, size and interleave"),
    STATE_FIELD(Ms780, registers[REGISTER_B], "csrb", "starting address"),
    STATE_FIELD(Ms780, registers[REGISTER_C], "csrc", "errors"),
    STATE_FIELD(Ms780, registers[REGISTER_D], "csrd", "errors of an MS780-E's upper half"),
    STATE_END,
};

static bool has_register(const Ms780 *controller, uint32_t index)
{
    return index <= (controller->is_ms780e ? REGISTER_D : REGISTER_C);
}

static bool look(const void *context, uint32_t index, uint32_t *value)
{
    const Ms780 *controller = context;
    *value = has_register(controller, index) ? controller->registers[index] : 0;
    return has_register(controller, index) || index >= FIRST_ROM_REGISTER;
}

static uint32_t writable_bits(uint32_t index, uint32_t value)
{
    switch (index) {
    case REGISTER_A:
        return A_INTERLEAVE_ENABLE | (value & A_INTERLEAVE_ENABLE ? A_INTERLEAVE : 0);
    case REGISTER_B:
        return B_DIAGNOSTIC | B_START_ENABLE | (value & B_START_ENABLE ? B_START : 0);
    default:
        /* Writing 1 to an error bit clears it, and memory never has an error. */
        return C_INHIBIT_CRD;
    }
}

static bool write_register(void *context, uint32_t index, uint32_t value)
{
    Ms780 *controller = context;
    if (!has_register(controller, index)) {
        return false;
    }
    const uint32_t writable = writable_bits(index, value);
    controller->registers[index] = (controller->registers[index] & ~writable) | (value & writable);
    return true;
}

static void reset(void *context)
{
    Ms780 *controller = context;
    memcpy(controller->registers, controller->power_up, sizeof controller->registers);
}

static uint32_t chips_for(bool is_ms780e, uint32_t size)
{
    if (is_ms780e) {
        return size <= 16 * MEGABYTE ? A_CHIPS_64K : A_CHIPS_256K;
    }
    return size <= MEGABYTE ? A_CHIPS_4K : A_CHIPS_16K;
}

/* The two share the machine's memory evenly, number 0 taking the lower part. */
static void add(void *device, Hardware *hardware, uint32_t number)
{
    Ms780 *controller = device;
    Machine *machine = hardware->machine;
    const uint32_t total = machine->memory.size;
    controller->is_ms780e = total > MEMORY_CONTROLLER_COUNT * MS780C_LARGEST;
    const uint32_t step = controller->is_ms780e ? MEGABYTE : KILOBYTES_64;
    const uint32_t lower_steps = (total / step + 1) / 2;
    const uint32_t steps = number == 0 ? lower_steps : total / step - lower_steps;
    const uint32_t start = number * lower_steps * step;
    controller->power_up[REGISTER_A] =
        (steps - 1) << A_SIZE_SHIFT | chips_for(controller->is_ms780e, steps * step);
    controller->power_up[REGISTER_B] = start / KILOBYTES_64 << B_START_SHIFT | B_INITIALISED;
    reset(controller);

    hardware->backplane.nexus[machine->config.model->memory_nexus + number] =
        (Nexus){controller, look, NULL, write_register};
    Component component = {.description = controller->is_ms780e ? "MS780-E memory controller"
                                                                : "MS780-C memory controller",
                           .object = controller,
                           .fields = fields,
                           .reset = reset};
    snprintf(component.name, sizeof component.name, "mcr%u", number);
    machine_add_component(machine, &component);
}

const DeviceType ms780_type = {.size = sizeof(Ms780), .bus = BUS_SBI, .add = add};
