/*
 * The 11/750's Unibus adapter. Its devices interrupt the processor directly, through the second
 * page of the SCB, and a missing one is a missing address like any other.
 */
#include "emu/dev/cmi/ka750.h"
#include "emu/dev/unibus/unibus.h"

enum { MAP_SIZE = 512, FIRST_MAP_REGISTER = 0x200, UNIBUS_VECTORS = 0x200 };
enum { MAP_FRAME = 0x7FFF, MAP_PATH = 0x600000, MAP_BYTE_OFFSET = 0x2000000 };
#define MAP_VALID 0x80000000U

typedef struct Dw750 {
    Unibus bus;
    RegisterBank bank;
    uint32_t map[MAP_SIZE];
    /* Neither is state: they follow from the devices' requests. */
    Interrupt br4;
    Interrupt br5;
} Dw750;

static const StateField fields[] = {
    STATE_ARRAY(Dw750, map, "map", "map registers"),
    STATE_END,
};

static void follow_requests(Dw750 *uba, Interrupt *interrupt)
{
    const UnibusRequest request = unibus_winner(&uba->bus, interrupt == &uba->br4);
    interrupt->vector = UNIBUS_VECTORS + request.vector;
    interrupt_set(interrupt, request.flag != NULL);
}

static void update_interrupts(void *context)
{
    Dw750 *uba = context;
    follow_requests(uba, &uba->br4);
    follow_requests(uba, &uba->br5);
}

static void granted(void *context, const Interrupt *interrupt)
{
    Dw750 *uba = context;
    const UnibusRequest request = unibus_winner(&uba->bus, interrupt == &uba->br4);
    if (request.flag != NULL) {
        *request.flag = false;
    }
    update_interrupts(uba);
}

static bool map_run(void *context, uint32_t address, bool stores, uint32_t *physical,
                    uint32_t *size)
{
    (void)stores;
    const Dw750 *uba = context;
    if (uba->map[address / PAGE_SIZE] & MAP_BYTE_OFFSET) {
        address = (address + 1) % UNIBUS_SIZE;
    }
    const uint32_t entry = uba->map[address / PAGE_SIZE];
    const uint32_t room = PAGE_SIZE - address % PAGE_SIZE;
    *size = *size < room ? *size : room;
    *physical = (entry & MAP_FRAME) * PAGE_SIZE + address % PAGE_SIZE;
    return (entry & MAP_VALID) && memory_contains(&uba->bus.machine->memory, *physical, *size);
}

static bool timed_out(void *context, uint32_t address)
{
    (void)context;
    (void)address;
    return false;
}

/* No data waits in a data path, so its register always shows a purge as done. */
static bool look(const void *context, uint32_t index, uint32_t *value)
{
    const Dw750 *uba = context;
    const bool is_map = index - FIRST_MAP_REGISTER < MAP_SIZE;
    *value = is_map ? uba->map[index - FIRST_MAP_REGISTER] : 0;
    return is_map || index < FIRST_MAP_REGISTER;
}

static bool write_register(void *context, uint32_t index, uint32_t value)
{
    Dw750 *uba = context;
    const bool is_map = index - FIRST_MAP_REGISTER < MAP_SIZE;
    if (is_map) {
        uba->map[index - FIRST_MAP_REGISTER] =
            value & (MAP_VALID | MAP_BYTE_OFFSET | MAP_PATH | MAP_FRAME);
    }
    return is_map || index < FIRST_MAP_REGISTER;
}

static bool look_at_ioreset(const void *context, uint32_t number, uint32_t *value)
{
    (void)context;
    (void)number;
    *value = 0;
    return false;
}

static bool write_ioreset(void *context, uint32_t number, uint32_t value)
{
    (void)number;
    (void)value;
    Dw750 *uba = context;
    unibus_initialise(&uba->bus);
    update_interrupts(uba);
    return true;
}

/* The console maps the Unibus onto the start of memory, and boot programs count on it. */
static void reset(void *context)
{
    Dw750 *uba = context;
    for (uint32_t page = 0; page < MAP_SIZE; page++) {
        uba->map[page] = MAP_VALID | page;
    }
    write_ioreset(uba, IPR_IORESET, 0);
}

static void add_interrupt(Dw750 *uba, Backplane *cmi, Interrupt *interrupt, uint32_t level)
{
    backplane_add_interrupt(cmi, interrupt, level, UNIBUS_VECTORS);
    interrupt->granted = granted;
    interrupt->context = uba;
}

static void add(void *device, Hardware *hardware, uint32_t number)
{
    (void)number;
    Dw750 *uba = device;
    Machine *machine = hardware->machine;
    uba->bus = (Unibus){.machine = machine,
                        .adapter = uba,
                        .map = map_run,
                        .requests_changed = update_interrupts,
                        .timed_out = timed_out};
    uba->bank = (RegisterBank){.context = uba,
                               .first = IPR_IORESET,
                               .last = IPR_IORESET,
                               .look = look_at_ioreset,
                               .write = write_ioreset};
    hardware->unibus = &uba->bus;
    hardware_add_bank(hardware, &uba->bank);
    hardware->backplane.nexus[machine->config.model->unibus_nexus] =
        (Nexus){uba, look, NULL, write_register};
    add_interrupt(uba, &hardware->backplane, &uba->br4, LEVEL_BR4);
    add_interrupt(uba, &hardware->backplane, &uba->br5, LEVEL_ADAPTER);
    machine_add_component(machine, &(Component){.name = "uba0",
                                                .description = "DW750 Unibus adapter",
                                                .object = uba,
                                                .fields = fields,
                                                .reset = reset,
                                                .state_changed = update_interrupts});
    reset(uba);
}

const DeviceType dw750_type = {.size = sizeof(Dw750), .bus = BUS_CMI, .add = add};
