/*
 * Random references to every device, over memory full of plausible packets. Whatever a guest does,
 * and whatever a snapshot holds, the host goes on, and the tables hold all the state there is.
 */
#include <stdio.h>
#include <stdlib.h>

#include "tests/dev/rig.h"

enum { ROUNDS = 40, STEPS = 1500, ARENA = 0x800, RINGS = 0x100, FIRST_DEVICE_COMPONENT = 2 };

#define DISKS (machine->config.model->massbus_nexus)

static uint64_t seed;
static uint64_t frames_sent;
static uint64_t frames_received;

static uint32_t any(void)
{
    seed = seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)(seed >> 32);
}

static uint32_t below(uint32_t limit)
{
    return any() % limit;
}

static uint32_t likely_value(void)
{
    static const uint32_t masks[] = {0x7, 0x3F, 0x3F, ARENA - 4, 0x0F0F, 0xFFFF, UINT32_MAX};
    const uint32_t value = any() & masks[below(sizeof masks / sizeof masks[0])];
    return below(8) == 0 ? ~value : value;
}

static void write_bus(uint32_t address, uint32_t size, uint32_t value)
{
    machine->cpu->bus.write(machine->cpu->bus.context, address, size, value);
}

static void touch_register(void)
{
    const uint32_t blocks[][2] = {
        {NEXUS(1, 0), 8},
        {UBA(0), 40},
        {UBA_MAP(0), 500},
        {NEXUS(DISKS, 0), 9},
        {NEXUS(DISKS, 0x100), 50},
        {NEXUS(DISKS, 0x100), 12},
        {NEXUS(DISKS, 0x200), 9},
        {NEXUS(DISKS + 1, 0), 9},
        {NEXUS(DISKS + 1, 0x100), 12},
        {NEXUS(0, 0), 0x9000},
        {UNIBUS(0772150), 2},
        {UNIBUS(0772520), 2},
        {UNIBUS(0760100), 4},
        {UNIBUS(0760100), 5},
        {UNIBUS(0777514), 2},
        {UNIBUS(0774510), 4},
    };
    const uint32_t *block = blocks[below(sizeof blocks / sizeof blocks[0])];
    const uint32_t width = block[0] >= UNIBUS(0) ? 2 : 4;
    const bool is_odd = below(16) == 0;
    const uint32_t address = block[0] + below(block[1]) * width + (is_odd ? below(4) : 0);
    const uint32_t size = is_odd ? 1U << below(3) : width;
    if (below(3) == 0) {
        io_answers(address, size);
    } else {
        write_bus(address, size, likely_value());
    }
}

static void touch_processor_register(void)
{
    static const uint32_t selects[] = {0, 0x100, 0x100, 0x100, 0x300, 0x900, 0xF00};
    const CpuBus *bus = &machine->cpu->bus;
    uint32_t value = likely_value();
    bus->write_register(bus->context, IPR_TXDB, selects[below(7)] | below(below(2) ? 4 : 256));
    /* An interval of a few microseconds would only make the test slow. */
    const uint32_t number = IPR_ICCS + below(12);
    bus->write_register(bus->context, number, number == IPR_NICR ? value & ~0x400U : value);
    bus->read_register(bus->context, IPR_ICCS + below(12), &value);
    bus->acknowledge(bus->context, 0x14 + below(5));
}

static void command_massbus(void)
{
    const uint32_t tr = DISKS + below(2);
    const uint32_t drive = NEXUS(tr, 0x100 + (tr == DISKS ? 32 * below(2) : 0));
    for (uint32_t page = 0; page < 130; page++) {
        write_bus(NEXUS(tr, 0x200 + page), 4, MAP_VALID | (page + 8));
    }
    write_bus(drive, 4, 011);
    write_bus(drive + 4 * 5, 4, likely_value());
    write_bus(drive + 4 * 9, 4, 02300);
    write_bus(NEXUS(tr, 4), 4, likely_value());
    write_bus(drive, 4, below(64) | 1);
}

static void command_uda(void)
{
    static const uint32_t opcodes[] = {1, 2, 3, 4, 8, 9, 9, 10, 16, 18, 32, 33, 34, 34};
    const uint32_t steps[] = {0x8081, RINGS, 0, 1};
    uint32_t sa = 0;
    hardware_peek(machine->hardware, UNIBUS(0772152), 2, &sa);
    for (uint32_t i = 0; i < 4; i++) {
        if (sa >> (11 + i) == 1) {
            write_bus(UNIBUS(0772152), 2, steps[i]);
        }
    }
    set_memory(RINGS, 4, 0xC0000000 | 0x200);
    set_memory(RINGS + 4, 4, 0xC0000000 | 0x300);
    set_memory(0x300 - 4, 4, 0);
    set_memory(0x300 + 4, 4, below(3));
    set_memory(0x300 + 8, 4,
               opcodes[below(sizeof opcodes / sizeof opcodes[0])] | likely_value() << 16);
    for (uint32_t offset = 12; offset < 32; offset += 4) {
        set_memory(0x300 + offset, 4, likely_value());
    }
    io_answers(UNIBUS(0772150), 2);
}

static void command_ts11(void)
{
    const bool sets_up = below(8) == 0;
    set_memory(0x400, 2, 0140200 | (sets_up ? 4 : below(16) | below(5) << 8 | below(4) << 12));
    set_memory(0x402, 4, sets_up ? 0x410 : likely_value());
    set_memory(0x406, 2, likely_value());
    set_memory(0x410, 4, 0x420);
    set_memory(0x414, 4, 14 | likely_value() << 16);
    write_bus(UNIBUS(0772520), 2, 0x400);
}

static void command_deuna(void)
{
    enum { PCSR0 = 0774510, BLOCK = 0x500, FORMAT = 0x510, SENDING = 0x520, RECEIVING = 0x560 };
    const bool sets_up = below(4) == 0;
    write_bus(UNIBUS(PCSR0 + 4), 2, BLOCK);
    write_bus(UNIBUS(PCSR0), 1, 1);
    set_memory(BLOCK, 2, sets_up ? 9 : below(24));
    set_memory(BLOCK + 2, 4, sets_up ? FORMAT : likely_value());
    set_memory(BLOCK + 6, 2, likely_value());
    for (uint32_t ring = 0; ring < 2; ring++) {
        const uint32_t base = ring == 0 ? SENDING : RECEIVING;
        const uint32_t entry = base + 8 * below(3);
        set_memory(FORMAT + 6 * ring, 4, base | 4 << 24);
        set_memory(FORMAT + 6 * ring + 4, 2, below(4) == 0 ? likely_value() : 3);
        set_memory(entry, 2, below(2) ? 100 : likely_value());
        set_memory(entry + 2, 4, likely_value() | 0x80000000 | below(4) << 24);
    }
    write_bus(UNIBUS(PCSR0), 1, 2);
    write_bus(UNIBUS(PCSR0), 1, below(8) == 0 ? 15 : 4);
}

static void give_frame(void)
{
    uint8_t frame[INPUT_PAYLOAD_LIMIT];
    const uint32_t size = below(below(2) ? 100 : sizeof frame + 1);
    fill_pattern(frame, sizeof frame, any());
    memset(frame, 0xFF, below(8));
    machine_deliver(machine, &(Input){.kind = INPUT_FRAME, .payload = frame, .payload_size = size});
}

static uint64_t deuna_count(const char *name)
{
    const Component *deuna = machine_find_component(machine, "xu0");
    return component_get(deuna, component_find_field(deuna, name), 0);
}

static void scribble(void)
{
    set_memory(below(ARENA), 4, likely_value());
    for (uint32_t page = 0; page < 140; page++) {
        write_bus(UBA_MAP(page), 4, MAP_VALID | page);
    }
}

static void give_input(void)
{
    machine_input(machine, (InputKind)below(INPUT_KIND_COUNT), below(9), likely_value());
}

static void let_time_pass(void)
{
    machine_wait(machine, below(1U << (10 + below(10))));
}

static void run_randomly(void)
{
    static void (*const actions[])(void) = {
        touch_register,  touch_register, touch_processor_register,
        command_massbus, command_uda,    command_uda,
        command_ts11,    scribble,       give_input,
        let_time_pass,   let_time_pass,  let_time_pass,
        command_deuna,   give_frame,
    };
    for (uint32_t step = 0; step < STEPS; step++) {
        actions[below(sizeof actions / sizeof actions[0])]();
    }
}

/* Every fourth round is on an 11/750. */
static void equip(uint64_t round)
{
    static const char *const units[] = {"hp0", "hp1", "ra0", "ra1", "ts0", "ht0", "cs0"};
    rig_rebuild_as(round % 4 == 1 ? "750" : "780", MEMORY_MINIMUM);
    put_tape("tape", "abc|de||f");
    for (size_t i = 0; i < sizeof units / sizeof units[0]; i++) {
        attach(units[i], strchr(units[i], 't') ? "tape" : "disk", i == 1 ? "rm03" : NULL,
               IMAGE_OVERLAY);
    }
    plug_in("dz0");
    plug_in("dz1");
    plug_in("lp0");
    plug_in("xu0");
}

/* Copies what a snapshot would. */
static void copy_state(const Machine *from, Machine *to)
{
    Error error;
    for (uint32_t i = 0; i < UNIT_COUNT; i++) {
        Image *image = hardware_unit(from->hardware, i).image;
        uint8_t *saved = NULL;
        size_t size = 0;
        ck_assert(image == NULL ||
                  (image_save(image, &saved, &size, &error) &&
                   image_restore(hardware_unit(to->hardware, i).image, saved, size, &error)));
        free(saved);
    }
    memory_write(&to->memory, 0, from->memory.bytes, from->memory.size);
    for (uint32_t i = 0; i < from->component_count; i++) {
        const Component *source = &from->components[i];
        for (const StateField *field = source->fields; field->name != NULL; field++) {
            for (size_t index = 0; index < field->count; index++) {
                if (!component_set(&to->components[i], field, index,
                                   component_get(source, field, index))) {
                    ck_abort_msg("%s.%s is beyond its bound", source->name, field->name);
                }
            }
        }
    }
    machine_state_changed(to);
}

START_TEST(a_copy_made_from_the_tables_goes_on_as_the_original_does)
{
    UnitActivity totals[UNIT_COUNT] = {0};
    for (uint64_t round = 0; round < ROUNDS; round++) {
        seed = round;
        equip(round);
        run_randomly();
        Machine *original = machine;
        machine = NULL;
        equip(round);
        copy_state(original, machine);
        const uint64_t later_seed = seed;
        run_randomly();
        const uint64_t hash = machine_state_hash(machine);
        machine_destroy(machine);
        machine = original;
        seed = later_seed;
        run_randomly();
        ck_assert_uint_eq(machine_state_hash(machine), hash);
        frames_sent += deuna_count("tx_frames");
        frames_received += deuna_count("rx_frames");
        for (uint32_t i = 0; i < UNIT_COUNT; i++) {
            totals[i].reads += hardware_unit(machine->hardware, i).activity.reads;
            totals[i].writes += hardware_unit(machine->hardware, i).activity.writes;
        }
    }
    /* The test is worth something only if data has moved. */
    ck_assert(frames_sent > 0 && frames_received > 0);
    for (uint32_t i = 0; i < UNIT_COUNT; i++) {
        const UnitInfo unit = hardware_unit(machine->hardware, i);
        ck_assert_msg(unit.image == NULL || unit.kind == UNIT_FLOPPY ||
                          (totals[i].reads > 0 && totals[i].writes > 0),
                      "%s was left out", unit.name);
    }
}
END_TEST

static void damage_a_field(void)
{
    const Component *component =
        &machine->components[FIRST_DEVICE_COMPONENT +
                             below(machine->component_count - FIRST_DEVICE_COMPONENT)];
    uint32_t count = 1;
    while (component->fields[count].name != NULL) {
        count++;
    }
    const StateField *field = &component->fields[below(count)];
    const uint64_t values[] = {below(2),
                               below(16),
                               field->maximum,
                               likely_value(),
                               UINT64_MAX - below(4),
                               (uint64_t)any() << below(33)};
    const uint64_t value = values[below(sizeof values / sizeof values[0])];
    component_set(component, field, below((uint32_t)field->count),
                  value & UINT64_MAX >> (64 - 8 * field->size));
}

START_TEST(any_state_within_the_bounds_is_safe)
{
    for (uint64_t round = 0; round < ROUNDS; round++) {
        seed = ~round;
        equip(round);
        for (uint32_t pass = 0; pass < 3; pass++) {
            run_randomly();
            for (uint32_t i = 0; i < 300; i++) {
                damage_a_field();
            }
            machine_state_changed(machine);
        }
        settle();
        machine_reset(machine);
        ck_assert_uint_eq(io_read(UBA(0)), machine->config.model->bus == BUS_SBI ? 0x10028 : 0);
    }
    ck_assert_uint_eq(file_size("disk"), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, rig_start, rig_stop);
    tcase_add_test(tests, a_copy_made_from_the_tables_goes_on_as_the_original_does);
    tcase_add_test(tests, any_state_within_the_bounds_is_safe);
}
