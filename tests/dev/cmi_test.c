/* The 11/750: its nexuses, its Unibus adapter, its clocks' rate and its TU58. */
#include "emu/dev/cmi/ka750.h"
#include "tests/dev/rig.h"

enum { MB = 1024 * 1024, READY = 0x80, READ = 2, WRITE = 3, INIT = 4, CONTINUE = 020 };

static void start(void)
{
    rig_start();
    rig_rebuild_as("750", MEMORY_MINIMUM);
}

START_TEST(only_memory_and_the_unibus_adapter_answer_at_first)
{
    for (uint32_t slot = 0; slot < 16; slot++) {
        ck_assert_int_eq(io_answers(0xF20000 + slot * 0x2000, 4), slot == 0 || slot == 8);
    }
    ck_assert(!io_answers(0xFC0000 + 0772150, 2));
    attach("hp0", "disk", NULL, IMAGE_WRITABLE);
    ck_assert(io_answers(0xF28000, 2));
}
END_TEST

START_TEST(the_memory_controller_lists_its_boards)
{
    static const uint32_t cases[][2] = {
        {MB / 2, 0x1000F}, {4 * MB + MB / 2, 0x10F55}, {8 * MB, 0x15555}, {14 * MB, 0x2010295}};
    rig_rebuild_as("750", cases[_i][0]);
    ck_assert_uint_eq(io_read(NEXUS(0, 2)), cases[_i][1]);
}
END_TEST

START_TEST(unibus_devices_interrupt_directly_until_a_reset)
{
    plug_in("lp0");
    plug_in("xu0");
    io_write(UNIBUS(0777514), 0100);
    io_write(UNIBUS(0774510), 0100);
    ck_assert_uint_eq(take_interrupt(0x15), 0x200 + 0120);
    ck_assert_uint_eq(take_interrupt(0x15), 0);
    ck_assert(cpu_poke_register(machine->cpu, IPR_IORESET, 0));
    ck_assert_uint_eq(take_interrupt(0x14), 0);
}
END_TEST

START_TEST(a_missing_address_gives_the_750s_machine_check)
{
    static const uint8_t tstl_absent[] = {0xD5, 0x9F, 0x00, 0x00, 0xE0, 0x00};
    memory_write(&machine->memory, 0x1000, tstl_absent, sizeof tstl_absent);
    set_memory(4, 4, 0x2000);
    machine->cpu->r[PC] = 0x1000;
    machine->cpu->r[SP] = 0x800;
    ck_assert_int_eq(machine_run(machine, 1000), STOP_HALT);
    const uint32_t frame = machine->cpu->r[SP];
    ck_assert_uint_eq(frame, 0x800 - 52);
    ck_assert_uint_eq(get_memory(frame + 4, 4), 2);
    ck_assert_uint_eq(get_memory(frame + 8, 4), 0xE00000);
    ck_assert_uint_eq(get_memory(frame + 40, 4), 8);
    ck_assert(!cpu_poke_register(machine->cpu, 48, 0));
}
END_TEST

START_TEST(the_clocks_keep_time_with_cycles_of_320_ns)
{
    mtpr(IPR_NICR, (uint32_t)-9999);
    mtpr(IPR_ICCS, 0x11);
    machine_wait(machine, 3125000);
    ck_assert_uint_eq(mfpr(IPR_TODR), 100);
    ck_assert_uint_eq(mfpr(IPR_ICR), (uint32_t)-9999 + 100);
}
END_TEST

static void send_byte(uint32_t byte)
{
    mtpr(IPR_CSTD, byte);
    while (!(mfpr(IPR_CSTS) & READY)) {
        machine_wait(machine, 100);
    }
}

static uint8_t next_byte(void)
{
    for (int turns = 0; turns < 4 && !(mfpr(IPR_CSRS) & READY); turns++) {
        settle();
    }
    ck_assert(mfpr(IPR_CSRS) & READY);
    return (uint8_t)mfpr(IPR_CSRD);
}

static uint32_t sum_of(const uint8_t *packet)
{
    uint32_t sum = 0;
    for (uint32_t i = 0; i < packet[1] + 2U; i += 2) {
        sum += load_little(packet + i, 2);
    }
    return (sum - 1) % 0xFFFF + 1;
}

static void send_packet(const uint8_t *packet)
{
    for (uint32_t i = 0; i < packet[1] + 2U; i++) {
        send_byte(packet[i]);
    }
    send_byte(sum_of(packet) & 0xFF);
    send_byte(sum_of(packet) >> 8);
}

static void take_packet(uint8_t packet[132])
{
    packet[1] = 0;
    for (uint32_t i = 0; i < packet[1] + 4U; i++) {
        packet[i] = next_byte();
    }
    ck_assert_uint_eq(load_little(packet + 2 + packet[1], 2), sum_of(packet));
}

static void command(uint8_t opcode, uint8_t size, uint32_t block)
{
    send_packet((const uint8_t[]){2, 10, opcode, 0, 0, 0, 0, 0, size, 0, (uint8_t)block,
                                  (uint8_t)(block >> 8)});
}

static int result(void)
{
    uint8_t packet[132];
    take_packet(packet);
    ck_assert_mem_eq(packet, "\2\12\100", 3);
    return (int8_t)packet[3];
}

START_TEST(the_tu58_writes_whole_blocks_and_reads_them_back)
{
    attach("cs0", "cartridge", NULL, IMAGE_WRITABLE);
    command(WRITE, 4, 3);
    ck_assert_uint_eq(next_byte(), CONTINUE);
    send_packet((const uint8_t[]){1, 4, 't', 'a', 'p', 'e'});
    ck_assert_int_eq(result(), 0);
    ck_assert_uint_eq(file_size("cartridge"), 4 * 512);

    uint8_t packet[132];
    command(READ, 130, 3);
    take_packet(packet);
    ck_assert_mem_eq(packet, "\1\200tape\0", 7);
    take_packet(packet);
    ck_assert_uint_eq(packet[1], 2);
    ck_assert_int_eq(result(), 0);
}
END_TEST

START_TEST(the_tu58_tells_what_it_cannot_do)
{
    command(READ, 2, 0);
    ck_assert_int_eq(result(), -9);
    attach("cs0", "cartridge", NULL, IMAGE_READ_ONLY);
    command(WRITE, 2, 0);
    ck_assert_int_eq(result(), -11);
    command(READ, 2, 512);
    ck_assert_int_eq(result(), -55);
    send_packet((const uint8_t[]){1, 2, 0, 0});
    ck_assert_uint_eq(next_byte(), INIT);
    send_byte(INIT);
    send_byte(INIT);
    ck_assert_uint_eq(next_byte(), CONTINUE);
}
END_TEST

START_TEST(the_tu58_boots_its_first_block)
{
    uint8_t expected[512];
    fill_pattern(expected, sizeof expected, 1);
    put_pattern_file("cartridge", 1024, 1);
    attach("cs0", "cartridge", NULL, IMAGE_READ_ONLY);
    send_byte(010);
    send_byte(0);
    for (size_t i = 0; i < sizeof expected; i++) {
        ck_assert_uint_eq(next_byte(), expected[i]);
    }
    settle();
    ck_assert_uint_eq(mfpr(IPR_CSRS), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start, rig_stop);
    tcase_add_test(tests, only_memory_and_the_unibus_adapter_answer_at_first);
    tcase_add_loop_test(tests, the_memory_controller_lists_its_boards, 0, 4);
    tcase_add_test(tests, unibus_devices_interrupt_directly_until_a_reset);
    tcase_add_test(tests, a_missing_address_gives_the_750s_machine_check);
    tcase_add_test(tests, the_clocks_keep_time_with_cycles_of_320_ns);
    tcase_add_test(tests, the_tu58_writes_whole_blocks_and_reads_them_back);
    tcase_add_test(tests, the_tu58_tells_what_it_cannot_do);
    tcase_add_test(tests, the_tu58_boots_its_first_block);
}
