#include "tests/dev/rig.h"

#define IP UNIBUS(0772150)
#define SA UNIBUS(0772152)
#define OWNED 0x80000000U
#define FLAG 0x40000000U

/* Rings of four entries, above 64K so that the high bits of addresses matter. */
enum { RING = 4, RESPONSES = 0x10100, COMMANDS = RESPONSES + 4 * RING, PACKETS = 0x10200 };
enum { BUFFER = 0x20000, VECTOR = 0154, STEP_1 = 0x8000 | 2 << 11 | 2 << 8 | 0x80 | VECTOR / 4 };
enum { ABORT = 1, COMMAND_STATUS, UNIT_STATUS, CONTROLLER, AVAILABLE = 8, ONLINE, SET_UNIT };
enum { ERASE = 022, COMPARE = 040, READ, WRITE, END = 0200 };

typedef struct Command {
    uint32_t opcode;
    uint32_t unit;
    uint32_t modifiers;
    uint32_t count; /* or whatever else lies there */
    uint32_t buffer;
    uint32_t block;
} Command;

static uint32_t sent;
static uint32_t received;
static uint32_t response; /* the address of the last */

static uint32_t step(uint32_t value)
{
    const uint32_t before = io_read(SA);
    io_write(SA, value);
    ck_assert_uint_eq(io_read(SA), before);
    settle();
    return io_read(SA);
}

static void begin(const char *type, ImageMode mode)
{
    attach("ra0", "disk", type, mode);
    map_unibus();
    io_write(IP, 0);
    settle();
    ck_assert_uint_eq(io_read(SA), 0x0900);
}

static void bring_up(const char *type, ImageMode mode)
{
    begin(type, mode);
    ck_assert_uint_eq(step(STEP_1), 0x1000 | STEP_1 >> 8);
    ck_assert_uint_eq(take_unibus_interrupt(), VECTOR);
    ck_assert_uint_eq(step(RESPONSES & 0xFFFF), 0x2000 | (STEP_1 & 0xFF));
    ck_assert_uint_eq(step(RESPONSES >> 16), 0x4063);
    ck_assert_uint_eq(take_unibus_interrupt(), VECTOR);
    io_write(SA, 1);
}

/* Its reference number is its place among those sent. */
static void submit(Command command)
{
    const uint32_t packet = PACKETS + 64 * (RING + sent % RING);
    set_memory(packet, 4, sent);
    set_memory(packet + 4, 4, command.unit);
    set_memory(packet + 8, 4, command.opcode | command.modifiers << 16);
    set_memory(packet + 12, 4, command.count);
    set_memory(packet + 16, 4, command.buffer);
    set_memory(packet + 28, 4, command.block);
    set_memory(COMMANDS + 4 * (sent++ % RING), 4, OWNED | packet);
    io_read(IP);
}

/* Offers one buffer, and returns the status that arrives in it. */
static uint32_t collect(void)
{
    const uint32_t entry = RESPONSES + 4 * (received % RING);
    response = PACKETS + 64 * (received++ % RING);
    set_memory(entry, 4, OWNED | FLAG | response);
    for (int waits = 0; waits < 1000 && (get_memory(entry, 4) & OWNED); waits++) {
        machine_wait(machine, MILLISECONDS(1));
    }
    ck_assert_uint_eq(get_memory(entry, 4), FLAG | response);
    return get_memory(response + 10, 2);
}

static uint32_t run(Command command)
{
    submit(command);
    return collect();
}

static void go_online(const char *type, ImageMode mode)
{
    bring_up(type, mode);
    ck_assert_uint_eq(run((Command){.opcode = ONLINE}), 0);
}

/* 60 KB pass the heads in 39 ms, and the Unibus in 82. A turn of the disk takes 17. */
START_TEST(a_read_waits_for_the_unibus_from_the_second_timing_revision_on)
{
    machine->config.timing_revision = (uint32_t)_i;
    go_online("ra81", IMAGE_WRITABLE);
    const uint64_t start = machine_now(machine);
    ck_assert_uint_eq(run((Command){READ, .count = 60 * 1024, .buffer = BUFFER}), 0);
    const uint64_t taken = machine_now(machine) - start;
    const uint64_t least = _i == TIMING_REVISION_FIRST ? MILLISECONDS(39) : MILLISECONDS(82);
    ck_assert(taken >= least && taken < least + MILLISECONDS(21));
}
END_TEST

START_TEST(wrap_mode_echoes_until_the_next_reset)
{
    begin("ra81", IMAGE_WRITABLE);
    ck_assert_uint_eq(step(0xC123), 0xC123);
    io_write(SA, 0x5555);
    ck_assert_uint_eq(io_read(SA), 0x5555);
}
END_TEST

START_TEST(the_purge_and_poll_test_leads_to_step_4_and_clears_the_rings)
{
    begin("ra81", IMAGE_WRITABLE);
    memset(memory_at(RESPONSES - 8), 0xFF, 48);
    step(STEP_1);
    step(RESPONSES & 0xFFFF);
    ck_assert_uint_eq(step(0x8000 | RESPONSES >> 16), 0);
    io_write(SA, 0);
    io_read(IP);
    settle();
    ck_assert_uint_eq(io_read(SA), 0x4063);
    ck_assert_uint_eq(get_memory(RESPONSES - 6, 4), 0xFFFF);
    ck_assert_uint_eq(get_memory(COMMANDS + 4 * RING - 2, 4), 0xFFFF0000);
}
END_TEST

START_TEST(rings_that_are_not_mapped_are_fatal)
{
    bring_up("ra81", IMAGE_WRITABLE);
    io_write(UBA_MAP(RESPONSES / 512), 0);
    io_read(IP);
    settle();
    ck_assert_uint_eq(io_read(SA), 0x8006);
}
END_TEST

static const struct {
    const char *name;
    uint32_t media;
    uint32_t size;
} drives[] = {{"ra60", 0x22A4103C, 400176},
              {"ra80", 0x25641050, 237212},
              {"ra81", 0x25641051, 891072},
              {"ra82", 0x25641052, 1216665}};

START_TEST(each_drive_tells_its_name_and_size)
{
    go_online(drives[_i].name, IMAGE_WRITABLE);
    ck_assert_uint_eq(get_memory(response - 4, 4), 44 | 15 << 16);
    ck_assert_uint_eq(get_memory(response + 8, 1), END | ONLINE);
    ck_assert_uint_eq(get_memory(response + 28, 4), drives[_i].media);
    ck_assert_uint_eq(get_memory(response + 36, 4), drives[_i].size);
    Command write = {WRITE, .count = 512, .block = drives[_i].size - 1};
    ck_assert_uint_eq(run(write), 0);
    write.count = 514;
    ck_assert_uint_eq(run(write), 12 << 8 | 1);
    write.block++;
    ck_assert_uint_eq(run(write), 28 << 8 | 1);
    ck_assert_uint_eq(file_size("disk"), drives[_i].size * UINT64_C(512));
}
END_TEST

START_TEST(a_unit_is_unknown_available_or_online)
{
    attach("ra2", "other", NULL, IMAGE_WRITABLE);
    bring_up("ra81", IMAGE_WRITABLE);
    ck_assert_uint_eq(run((Command){UNIT_STATUS, .unit = 1}), 3);
    ck_assert_uint_eq(get_memory(response + 28, 4), 0);
    ck_assert_uint_eq(run((Command){UNIT_STATUS, .unit = 1, .modifiers = 1}), 4);
    ck_assert_uint_eq(get_memory(response + 4, 2), 2);
    ck_assert_uint_eq(get_memory(response + 36, 4), 51 | 14 << 16);
    ck_assert_uint_eq(run((Command){READ, .count = 512}), 4);
    ck_assert_uint_eq(run((Command){.opcode = ONLINE}), 0);
    ck_assert_uint_eq(run((Command){.opcode = ONLINE}), 0x100);
    ck_assert_uint_eq(run((Command){.opcode = AVAILABLE}), 0);
    ck_assert_uint_eq(run((Command){.opcode = UNIT_STATUS}), 4);
    ck_assert_uint_eq(run((Command){.opcode = 077}), 8 << 8 | 1);
    ck_assert_uint_eq(get_memory(response + 8, 1), END);
}
END_TEST

START_TEST(data_is_written_compared_read_and_erased)
{
    enum { SIZE = 70000 };
    static uint8_t expected[SIZE];
    go_online("ra81", IMAGE_WRITABLE);
    fill_pattern(expected, SIZE, 1);
    memcpy(memory_at(BUFFER), expected, SIZE);
    Command command = {WRITE, .count = SIZE, .buffer = BUFFER, .block = 9};
    ck_assert_uint_eq(run(command), 0);
    ck_assert_uint_eq(file_size("disk"), (9 + 137) * 512);
    ++*memory_at(BUFFER + 66000);
    command.opcode = COMPARE;
    ck_assert_uint_eq(run(command), 7);
    ck_assert_uint_eq(get_memory(response + 12, 4), 66000);
    ck_assert_uint_eq(run((Command){ERASE, .count = 512, .block = 10}), 0);
    command.opcode = READ;
    ck_assert_uint_eq(run(command), 0);
    memset(expected + 512, 0, 512);
    ck_assert_mem_eq(memory_at(BUFFER), expected, SIZE);
}
END_TEST

START_TEST(bad_buffers_are_refused)
{
    go_online("ra81", IMAGE_WRITABLE);
    ck_assert_uint_eq(run((Command){READ, .count = 512, .buffer = 1}), 0x29);
    ck_assert_uint_eq(run((Command){READ, .count = 511}), 0x49);
    io_write(UBA_MAP(BUFFER / 512 + 1), 0);
    ck_assert_uint_eq(run((Command){READ, .count = 2048, .buffer = BUFFER}), 0x69);
    ck_assert_uint_eq(get_memory(response + 12, 4), 512);
}
END_TEST

START_TEST(either_kind_of_protection_stops_a_write)
{
    go_online("ra81", _i == 0 ? IMAGE_READ_ONLY : IMAGE_WRITABLE);
    run((Command){SET_UNIT, .modifiers = 4, .count = 010000 << 16});
    ck_assert_uint_eq(run((Command){WRITE, .count = 512}), _i == 0 ? 0x2006 : 0x1006);
    ck_assert_uint_eq(file_size("disk"), 0);
}
END_TEST

START_TEST(a_response_interrupts_only_if_the_ring_was_empty)
{
    bring_up("ra81", IMAGE_WRITABLE);
    for (uint32_t i = 0; i < RING; i++) {
        set_memory(RESPONSES + 4 * i, 4, OWNED | FLAG | (PACKETS + 64 * i));
    }
    for (uint32_t i = 0; i < 2; i++) {
        set_memory(RESPONSES - 2, 2, 0);
        submit((Command){.opcode = CONTROLLER});
        settle();
        ck_assert_uint_eq(get_memory(RESPONSES + 4 * i, 4) & OWNED, 0);
        ck_assert_uint_eq(get_memory(RESPONSES - 2, 2), i == 0);
        ck_assert_uint_eq(take_unibus_interrupt(), i == 0 ? VECTOR : 0);
    }
}
END_TEST

START_TEST(commands_queue_in_order_and_can_be_aborted)
{
    go_online("ra81", IMAGE_WRITABLE);
    submit((Command){READ, .count = 512, .block = 800000});
    submit((Command){WRITE, .count = 512});
    submit((Command){COMMAND_STATUS, .count = 2});
    submit((Command){ABORT, .count = 2});
    const uint32_t order[] = {3, 2, 4, 1};
    for (uint32_t i = 0; i < 4; i++) {
        ck_assert_uint_eq(collect(), order[i] == 2 ? 2 : 0);
        ck_assert_uint_eq(get_memory(response, 4), order[i]);
        ck_assert(order[i] != 3 || get_memory(response + 16, 4) == 2);
    }
    ck_assert_uint_eq(file_size("disk"), 0);
}
END_TEST

START_TEST(a_new_pack_is_announced)
{
    bring_up("ra81", IMAGE_WRITABLE);
    run((Command){CONTROLLER, .count = 0200 << 16});
    attach("ra3", "other", "ra60", IMAGE_WRITABLE);
    collect();
    ck_assert_uint_eq(get_memory(response + 8, 1), 0100);
    ck_assert_uint_eq(get_memory(response + 4, 2), 3);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, rig_start, rig_stop);
    tcase_add_loop_test(tests, each_drive_tells_its_name_and_size, 0, 4);
    tcase_add_loop_test(tests, either_kind_of_protection_stops_a_write, 0, 2);
    tcase_add_loop_test(tests, a_read_waits_for_the_unibus_from_the_second_timing_revision_on,
                        TIMING_REVISION_FIRST, TIMING_REVISION_NEWEST + 1);
    tcase_add_test(tests, wrap_mode_echoes_until_the_next_reset);
    tcase_add_test(tests, the_purge_and_poll_test_leads_to_step_4_and_clears_the_rings);
    tcase_add_test(tests, rings_that_are_not_mapped_are_fatal);
    tcase_add_test(tests, a_unit_is_unknown_available_or_online);
    tcase_add_test(tests, data_is_written_compared_read_and_erased);
    tcase_add_test(tests, bad_buffers_are_refused);
    tcase_add_test(tests, a_response_interrupts_only_if_the_ring_was_empty);
    tcase_add_test(tests, commands_queue_in_order_and_can_be_aborted);
    tcase_add_test(tests, a_new_pack_is_announced);
}
