/* Nexus space, the memory controllers, and the Unibus adapter. */
#include "emu/dev/unibus/unibus.h"
#include "tests/dev/rig.h"

enum { KB = 1024, MB = 1024 * 1024 };

START_TEST(only_what_is_attached_answers)
{
    for (uint32_t tr = 0; tr < 17; tr++) {
        ck_assert_int_eq(io_answers(NEXUS(tr, 0), 4), (tr >= 1 && tr <= 3) || tr == 9);
    }
    ck_assert(!hardware_is_present(machine_find_component(machine, "mba0")));
    attach("hp3", "disk", NULL, IMAGE_WRITABLE);
    ck_assert(hardware_is_present(machine_find_component(machine, "mba0")));
    ck_assert_uint_eq(io_read(NEXUS(8, 0)), 0x20);
    ck_assert_uint_eq(io_read(NEXUS(9, 0)), 0x20);
}
END_TEST

START_TEST(mistake_59_io_space_refuses_odd_sizes_and_alignments)
{
    ck_assert(!io_answers(UBA(0), 2));
    ck_assert(!io_answers(UBA(0) + 2, 4));
    ck_assert(!io_answers(UNIBUS(0772150), 4));
    ck_assert(!io_answers(UNIBUS(0772151), 2));
    ck_assert(io_answers(UNIBUS(0772151), 1));
}
END_TEST

/* Total, and then registers A and B of each controller. */
static const uint32_t memories[][5] = {
    {512 * KB, 3 << 9 | 0x08, 0x3000, 3 << 9 | 0x08, 4 << 15 | 0x3000},
    {576 * KB, 4 << 9 | 0x08, 0x3000, 3 << 9 | 0x08, 5 << 15 | 0x3000},
    {8 * MB, 63 << 9 | 0x10, 0x3000, 63 << 9 | 0x10, 64 << 15 | 0x3000},
    {9 * MB, 4 << 9 | 0x68, 0x3000, 3 << 9 | 0x68, 80 << 15 | 0x3000},
    {64 * MB, 31 << 9 | 0x70, 0x3000, 31 << 9 | 0x70, 512 << 15 | 0x3000},
    {128 * MB, 63 << 9 | 0x70, 0x3000, 63 << 9 | 0x70, 1024 << 15 | 0x3000},
};

START_TEST(mistakes_8_and_9_memory_tells_its_size_and_start)
{
    rig_rebuild(memories[_i][0]);
    for (uint32_t i = 0; i < 4; i++) {
        ck_assert_uint_eq(io_read(NEXUS(1 + i / 2, i % 2)), memories[_i][1 + i]);
    }
    ck_assert_int_eq(io_answers(NEXUS(1, 3), 4), memories[_i][0] > 8 * MB);
}
END_TEST

START_TEST(mistake_10_memory_register_c_keeps_only_the_inhibit_bit)
{
    io_write(NEXUS(1, 2), 0xFFFFFFFF);
    ck_assert_uint_eq(io_read(NEXUS(1, 2)), 0x40000000);
    io_write(NEXUS(1, 2), 0x30000000);
    ck_assert_uint_eq(io_read(NEXUS(1, 2)), 0);
}
END_TEST

START_TEST(a_missing_unibus_device_sets_an_error_and_its_address)
{
    io_write(UBA(1), 0x08);
    ck_assert_uint_eq(io_read(UNIBUS(0772150)), 0);
    io_write(UNIBUS(0760100), 0);
    ck_assert_uint_eq(io_read(UBA(2)), 1);
    ck_assert_uint_eq(io_read(UBA(5)), 0772150 / 4);
    ck_assert_uint_eq(take_unibus_interrupt(), 0x80000000);
    ck_assert_uint_eq(take_unibus_interrupt(), 0);
    io_write(UBA(2), 1);
    ck_assert_uint_eq(io_read(UBA(2)), 0);
}
END_TEST

START_TEST(initialising_the_adapter_takes_time_and_clears_the_map)
{
    map_unibus();
    io_write(UBA(1), 1);
    ck_assert_uint_eq(io_read(UBA(0)) & 0x100FF, 0x28);
    ck_assert_uint_eq(settle(), MILLISECONDS(1) / 2);
    ck_assert_uint_eq(io_read(UBA(0)), 0x10028);
    ck_assert_uint_eq(io_read(UBA_MAP(7)), 0);
    ck_assert(!io_answers(UBA_MAP(496), 4));
}
END_TEST

static UnibusDevice *device_at(uint32_t address)
{
    UnibusDevice *device = machine->hardware->unibus->devices;
    while (device->address != address) {
        device = device->next;
    }
    return device;
}

static uint32_t store(uint32_t address, const char *text)
{
    return unibus_store(device_at(0772150), address, (const uint8_t *)text, (uint32_t)strlen(text));
}

START_TEST(mistake_5_transfers_use_18_bits_of_address)
{
    io_write(UBA_MAP(1), MAP_VALID | 9);
    ck_assert_uint_eq(store(0x0F040200, "ab"), 2);
    ck_assert_mem_eq(memory_at(9 * 512), "ab", 2);
}
END_TEST

START_TEST(a_transfer_follows_the_map_until_an_entry_is_invalid)
{
    io_write(UBA_MAP(0), MAP_VALID | 9);
    io_write(UBA_MAP(1), MAP_VALID | 4);
    ck_assert_uint_eq(store(510, "abcd"), 4);
    ck_assert_mem_eq(memory_at(9 * 512 + 510), "ab", 2);
    ck_assert_mem_eq(memory_at(4 * 512), "cd", 2);
    ck_assert_uint_eq(store(1022, "abcd"), 2);
    ck_assert_uint_eq(io_read(UBA(2)), 0x10);
    ck_assert_uint_eq(io_read(UBA(4)), 2);
    ck_assert_uint_eq(store(0760000, "ab"), 0);
}
END_TEST

START_TEST(a_buffered_path_can_shift_by_a_byte_across_pages)
{
    const uint32_t shifted = MAP_VALID | 1U << 25 | 3U << 21;
    io_write(UBA_MAP(0), shifted | 9);
    io_write(UBA_MAP(1), shifted | 4);
    ck_assert_uint_eq(store(510, "abcd"), 4);
    ck_assert_mem_eq(memory_at(9 * 512 + 511), "a\0", 2);
    ck_assert_mem_eq(memory_at(4 * 512), "bcd", 3);
    ck_assert_uint_eq(io_read(UBA(16 + 3)), 0x20000000 | 514 / 4);
}
END_TEST

START_TEST(disabled_map_registers_and_missing_memory_move_nothing)
{
    map_unibus();
    io_write(UBA_MAP(20), MAP_VALID | 0x1FFFFF);
    io_write(UBA(1), 1U << 26);
    ck_assert_uint_eq(store(15 * 512, "ab"), 0);
    ck_assert_uint_eq(store(16 * 512, "ab"), 2);
    ck_assert_uint_eq(store(20 * 512, "ab"), 0);
    ck_assert_uint_eq(io_read(UBA(2)), 0x40);
}
END_TEST

START_TEST(the_nearest_device_interrupts_first_and_peeking_takes_nothing)
{
    unibus_request(device_at(0760100), 1, true);
    unibus_request(device_at(0772520), 0, true);
    ck_assert_uint_eq(take_unibus_interrupt(), 0);
    map_unibus();
    uint32_t value = 0;
    const uint64_t hash = machine_state_hash(machine);
    ck_assert(hardware_peek(machine->hardware, UBA(13), 4, &value));
    ck_assert_uint_eq(value, 0224);
    ck_assert(!hardware_peek(machine->hardware, UNIBUS(0760000), 2, &value));
    ck_assert_uint_eq(machine_state_hash(machine), hash);
    ck_assert_uint_eq(take_unibus_interrupt(), 0224);
    ck_assert_uint_eq(take_unibus_interrupt(), 0304);
    ck_assert_uint_eq(take_unibus_interrupt(), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, rig_start, rig_stop);
    tcase_add_test(tests, only_what_is_attached_answers);
    tcase_add_test(tests, mistake_59_io_space_refuses_odd_sizes_and_alignments);
    tcase_add_loop_test(tests, mistakes_8_and_9_memory_tells_its_size_and_start, 0,
                        sizeof memories / sizeof memories[0]);
    tcase_add_test(tests, mistake_10_memory_register_c_keeps_only_the_inhibit_bit);
    tcase_add_test(tests, a_missing_unibus_device_sets_an_error_and_its_address);
    tcase_add_test(tests, initialising_the_adapter_takes_time_and_clears_the_map);
    tcase_add_test(tests, mistake_5_transfers_use_18_bits_of_address);
    tcase_add_test(tests, a_transfer_follows_the_map_until_an_entry_is_invalid);
    tcase_add_test(tests, a_buffered_path_can_shift_by_a_byte_across_pages);
    tcase_add_test(tests, disabled_map_registers_and_missing_memory_move_nothing);
    tcase_add_test(tests, the_nearest_device_interrupts_first_and_peeking_takes_nothing);
}
