/* The RH780 with its disks and its tape. */
#include "emu/dev/spindle.h"
#include "tests/dev/rig.h"

#define MBA(index) NEXUS(tr, index)
#define DRIVE(number, index) MBA(0x100 + 32 * (number) + (index))
#define REG(index) DRIVE(0, index)

enum { CR = 1, SR, VAR, BCR, MAP = 0x200, BUFFER = 0x10000 };
enum { CS1, DS, ER, MR, AS, DA, DT, LA, SN, OF, DC, CC, FC = 5, TC = 9 };
enum { SEEK = 005, REWIND = 007, CLEAR = 011, PRESET = 021, MARK = 027, SEARCH = 031 };
enum { FORWARD = 031, BACK = 033, CHECK = 051, WRITE = 061, READ = 071, READ_BACK = 077 };
enum { COMPLETE = 0x2000, ABORTED = 0x3000, EXCEPTION = 0x13080, ATTENTION = 0x10000 };
enum { LEVEL = 0x15, DISK_VECTOR = 0x160, TAPE_VECTOR = 0x164 };

static uint32_t tr = 8;

static void map_buffer(void)
{
    for (uint32_t page = 0; page < 256; page++) {
        io_write(MBA(MAP + page), MAP_VALID | (BUFFER / 512 + page));
    }
    io_write(MBA(CR), 4);
}

static void mount_disk(const char *type, ImageMode mode)
{
    attach("hp0", "disk", type, mode);
    map_buffer();
    io_write(REG(CS1), PRESET);
}

static void mount_tape(const char *letters, ImageMode mode)
{
    tr = 9;
    put_tape("tape", letters);
    attach("ht0", "tape", NULL, mode);
    map_buffer();
    io_write(REG(TC), 02300);
}

static void start(uint32_t command, uint32_t address, uint32_t size)
{
    io_write(MBA(VAR), address);
    io_write(MBA(BCR), 0U - size);
    io_write(REG(CS1), command);
}

/* Returns the adapter's status. */
static uint32_t transfer(uint32_t command, uint32_t cylinder, uint32_t address, uint32_t size)
{
    io_write(REG(CS1), CLEAR);
    io_write(REG(DC), cylinder);
    io_write(REG(DA), address);
    start(command, 0, size);
    settle();
    return io_read(MBA(SR));
}

static uint32_t drive_register(uint32_t index)
{
    return io_read(REG(index)) & 0xFFFF;
}

START_TEST(every_type_has_its_code_and_its_last_sector)
{
    const DriveType *type = &drive_types[_i];
    const uint32_t last = (type->heads - 1) << 8 | (type->sectors - 1);
    mount_disk(type->name, IMAGE_WRITABLE);
    ck_assert_uint_eq(drive_register(DT), 020000 | type->model);
    ck_assert_uint_eq(transfer(WRITE, type->cylinders - 1, last, 512), COMPLETE);
    ck_assert_uint_eq(file_size("disk"), drive_type_bytes(type));
    ck_assert_uint_eq(drive_register(DS), 012700);
    ck_assert_uint_eq(transfer(WRITE, type->cylinders - 1, last, 1024), EXCEPTION);
    ck_assert_uint_eq(drive_register(ER), 01000);
    ck_assert_uint_eq(transfer(READ, type->cylinders, 0, 512), EXCEPTION);
    ck_assert_uint_eq(drive_register(ER), 02000);
    ck_assert_uint_eq(file_size("disk"), drive_type_bytes(type));
}
END_TEST

START_TEST(seeks_take_the_published_times)
{
    const DriveType *type = &drive_types[_i];
    const uint32_t count = type->cylinders;
    const Unit disk = {.machine = machine, .type = (uint8_t)(type - drive_types)};
    ck_assert_uint_eq(spindle_seek_time(&disk, 5, 5), 0);
    ck_assert_uint_eq(spindle_seek_time(&disk, 5, 4), type->shortest_seek * 5);
    ck_assert_uint_eq(spindle_seek_time(&disk, 0, count - 1), type->longest_seek * 5);
    double sum = 0;
    for (uint32_t distance = 1; distance < count; distance++) {
        sum += 2.0 * (count - distance) * (double)spindle_seek_time(&disk, 0, distance);
    }
    ck_assert_double_eq_tol(sum / count / count / 5, type->mean_seek, type->mean_seek / 100.0);
}
END_TEST

START_TEST(a_transfer_waits_for_its_sector_and_for_the_data)
{
    const double sector = (double)vax_11_780.rate / 60 / 22;
    mount_disk("rp06", IMAGE_WRITABLE);
    transfer(READ, 0, 11, 2 * 512);
    ck_assert_double_eq_tol((double)machine_now(machine), 13 * sector, 3);
    machine_wait(machine, 10);
    ck_assert_uint_eq(drive_register(LA) >> 6, 13);
    transfer(READ, 0, 13, 512);
    ck_assert_double_eq_tol((double)machine_now(machine), (22 + 14) * sector, 3);
}
END_TEST

START_TEST(a_write_crosses_cylinders_and_fills_its_last_sector)
{
    uint8_t expected[162 * 512];
    uint8_t file[sizeof expected];
    put_pattern_file("disk", sizeof expected, 1);
    fill_pattern(expected, sizeof expected, 1);
    mount_disk("rm03", IMAGE_WRITABLE);
    fill_pattern(memory_at(BUFFER), 1024, 2);
    ck_assert_uint_eq(transfer(WRITE, 0, 4 << 8 | 31, 600), COMPLETE);
    memset(expected + 159 * 512, 0, 1024);
    fill_pattern(expected + 159 * 512, 600, 2);
    get_file("disk", file, sizeof file);
    ck_assert_mem_eq(file, expected, sizeof file);
    ck_assert_uint_eq(drive_register(DC), 1);
    ck_assert_uint_eq(drive_register(DA), 1);
    ck_assert_uint_eq(io_read(MBA(BCR)), 0);
    ck_assert_uint_eq(take_interrupt(LEVEL), DISK_VECTOR);
    ck_assert_uint_eq(take_interrupt(LEVEL), 0);
}
END_TEST

START_TEST(a_read_follows_the_map_until_an_entry_is_invalid)
{
    uint8_t expected[2048];
    put_pattern_file("disk", sizeof expected, 1);
    fill_pattern(expected, sizeof expected, 1);
    mount_disk("rp06", IMAGE_WRITABLE);
    io_write(MBA(MAP + 1), MAP_VALID | 3);
    io_write(MBA(MAP + 2), 0);
    start(READ, 501, 2048);
    settle();
    ck_assert_mem_eq(memory_at(BUFFER + 501), expected, 11);
    ck_assert_mem_eq(memory_at(3 * 512), expected + 11, 512);
    ck_assert_uint_eq(io_read(MBA(SR)), ABORTED | 0x10);
    ck_assert_uint_eq(io_read(MBA(VAR)), 1024);
}
END_TEST

START_TEST(a_count_of_zero_moves_64K_and_write_check_compares)
{
    put_pattern_file("disk", 65536, 1);
    mount_disk("rp06", IMAGE_WRITABLE);
    ck_assert_uint_eq(transfer(READ, 0, 0, 0), COMPLETE);
    ck_assert_uint_eq(transfer(CHECK, 0, 0, 0), COMPLETE);
    ++*memory_at(BUFFER + 65535);
    ck_assert_uint_eq(transfer(CHECK, 0, 0, 0), ABORTED | 0x400);
}
END_TEST

START_TEST(headers_can_be_read_and_written)
{
    mount_disk("rp06", IMAGE_WRITABLE);
    set_memory(BUFFER + 520 + 8, 4, 0x12345678);
    ck_assert_uint_eq(transfer(WRITE | 2, 7, 0x0203, 1040), COMPLETE);
    ck_assert_uint_eq(transfer(READ | 2, 7, 0x0204, 520), COMPLETE);
    ck_assert_uint_eq(get_memory(BUFFER, 4), 0x02041007);
    ck_assert_uint_eq(get_memory(BUFFER + 8, 4), 0x12345678);
}
END_TEST

START_TEST(a_write_locked_drive_refuses)
{
    mount_disk("rp06", IMAGE_READ_ONLY);
    ck_assert_uint_eq(drive_register(DS) & 04000, 04000);
    ck_assert_uint_eq(transfer(WRITE, 0, 0, 512), EXCEPTION);
    ck_assert_uint_eq(drive_register(ER), 04000);
    ck_assert_uint_eq(transfer(READ, 0, 0, 512), COMPLETE);
}
END_TEST

START_TEST(mistake_1_drive_clear_keeps_the_address)
{
    mount_disk("rp06", IMAGE_WRITABLE);
    io_write(REG(DA), 0x0305);
    io_write(REG(CS1), 041);
    ck_assert_uint_eq(drive_register(ER), 1);
    io_write(REG(CS1), CLEAR);
    ck_assert_uint_eq(drive_register(DS), 010700);
    ck_assert_uint_eq(drive_register(DA), 0x0305);
}
END_TEST

START_TEST(mistake_4_drive_registers_show_the_high_half_of_the_status)
{
    mount_disk("rp06", IMAGE_WRITABLE);
    ck_assert_uint_eq(io_read(DRIVE(5, DS)), 0);
    ck_assert_uint_eq(io_read(REG(DT)), 0x40000 | 020022);
    start(READ, 0, 512);
    ck_assert_uint_eq(io_read(REG(DT)), 0x80000000 | 020022);
}
END_TEST

START_TEST(mistake_6_a_command_during_a_seek_is_refused)
{
    mount_disk("rp06", IMAGE_WRITABLE);
    io_write(REG(DC), 814);
    io_write(REG(CS1), SEEK);
    ck_assert_uint_eq(drive_register(DS) & 020200, 020000);
    io_write(REG(CS1), CLEAR);
    ck_assert_uint_eq(drive_register(ER), 4);
    ck_assert_uint_eq(settle(), MILLISECONDS(55) + 500);
    ck_assert_uint_eq(drive_register(CC), 814);
}
END_TEST

START_TEST(attention_waits_for_the_end_of_a_transfer)
{
    attach("hp5", "other", "rm05", IMAGE_WRITABLE);
    mount_disk("rp06", IMAGE_WRITABLE);
    io_write(DRIVE(5, DA), 1);
    io_write(DRIVE(5, CS1), SEARCH);
    start(READ, 0, 512);
    machine_wait(machine, MILLISECONDS(5));
    ck_assert_uint_eq(io_read(DRIVE(7, AS)) & 0xFF, 1 << 5);
    ck_assert_uint_eq(take_interrupt(LEVEL), 0);
    io_write(MBA(VAR), 0);
    settle();
    ck_assert_uint_eq(io_read(MBA(SR)), 0x80000 | ATTENTION | COMPLETE);
    ck_assert_uint_eq(take_interrupt(LEVEL), DISK_VECTOR);
    io_write(REG(AS), 1 << 5);
    io_write(MBA(SR), 0xFFFFFFFF);
    ck_assert_uint_eq(io_read(MBA(SR)), 0);
}
END_TEST

START_TEST(a_write_in_flight_completes_after_a_halt)
{
    mount_disk("rp06", IMAGE_WRITABLE);
    start(WRITE, 0, 512);
    ck_assert_int_eq(machine_run(machine, CYCLE_NEVER), STOP_HALT);
    ck_assert_uint_eq(file_size("disk"), 0);
    hardware_settle(machine->hardware);
    ck_assert_uint_eq(file_size("disk"), 512);
}
END_TEST

/* The state after a write far into an empty disk, and one more instruction. */
static uint64_t hash_after_write(bool host_is_full)
{
    rig_rebuild(MEMORY_MINIMUM);
    put_file("disk", "", 0);
    mount_disk("rp06", IMAGE_WRITABLE);
    limit_file_size(host_is_full ? 1000000 : UINT64_MAX);
    transfer(WRITE, 800, 0, 512);
    if (host_is_full) {
        ck_assert_int_eq(machine_run(machine, machine_now(machine) + 1), STOP_HOST_ERROR);
        ck_assert_contains(machine->host_error.message, "disk: cannot write");
        ck_assert_uint_eq(machine->cpu->instructions, 0);
        limit_file_size(UINT64_MAX);
    }
    ck_assert_int_eq(machine_run(machine, machine_now(machine) + 1), STOP_HALT);
    ck_assert_uint_eq(file_size("disk"), (800 * 19 * 22 + 1) * 512);
    return machine_state_hash(machine);
}

START_TEST(a_full_host_disk_holds_the_machine_and_leaves_no_trace)
{
    ck_assert_uint_eq(hash_after_write(true), hash_after_write(false));
}
END_TEST

START_TEST(an_abort_or_a_detach_ends_a_transfer)
{
    mount_disk("rp06", IMAGE_WRITABLE);
    start(WRITE, 0, 512);
    io_write(MBA(CR), 2);
    ck_assert_uint_eq(io_read(MBA(SR)), ABORTED);
    start(WRITE, 0, 512);
    Error error;
    ck_assert(hardware_detach(machine->hardware, "hp0", &error));
    settle();
    ck_assert_uint_eq(io_read(MBA(SR)), EXCEPTION);
    ck_assert_uint_eq(drive_register(DS) & 010100, 0);
    ck_assert_uint_eq(file_size("disk"), 0);
}
END_TEST

/* The tape */

static void tape_command(uint32_t command, uint32_t address, uint32_t count)
{
    io_write(REG(CS1), CLEAR);
    io_write(REG(FC), 0U - count);
    start(command, address, count);
    settle();
}

START_TEST(mistake_2_the_formatter_is_a_tm03)
{
    mount_tape("", IMAGE_WRITABLE);
    ck_assert_uint_eq(drive_register(DT), 0142054);
    ck_assert_uint_eq(drive_register(DS), 010642);
    io_write(REG(TC), 02301);
    ck_assert_uint_eq(drive_register(DT), 0140050);
}
END_TEST

START_TEST(the_tape_reads_both_ways_and_tells_a_short_record)
{
    mount_tape("ab|", IMAGE_READ_ONLY);
    tape_command(READ, 0, 100);
    ck_assert_uint_eq(io_read(MBA(SR)), COMPLETE);
    ck_assert_uint_eq(take_interrupt(LEVEL), TAPE_VECTOR);
    tape_command(READ, 100, 512);
    ck_assert_uint_eq(drive_register(FC), 100);
    ck_assert_uint_eq(drive_register(ER), 01000);
    tape_command(READ_BACK, 299, 100);
    ck_assert_uint_eq(drive_register(ER), 0);
    ck_assert_mem_eq(memory_at(BUFFER + 99), "ab", 2);
    ck_assert_mem_eq(memory_at(BUFFER + 298), "bb\0", 3);
    tape_command(WRITE, 0, 100);
    ck_assert_uint_eq(drive_register(ER), 04000);
}
END_TEST

START_TEST(the_tape_spaces_to_a_mark_to_its_start_and_off_its_end)
{
    mount_tape("abc|", IMAGE_WRITABLE);
    tape_command(BACK, 0, 1);
    ck_assert_uint_eq(drive_register(ER), 04000);
    tape_command(FORWARD, 0, 10);
    ck_assert_uint_eq(drive_register(FC), 0x10000 - 6);
    ck_assert_uint_eq(drive_register(DS) & 0100006, 0100004);
    tape_command(READ, 0, 100);
    ck_assert_uint_eq(drive_register(ER) & 020000, 020000);
    tape_command(BACK, 0, 1);
    tape_command(BACK, 0, 10);
    ck_assert_uint_eq(drive_register(FC), 0x10000 - 7);
    ck_assert_uint_eq(drive_register(DS) & 6, 2);
}
END_TEST

START_TEST(the_tape_writes_and_a_command_waits_for_a_rewind)
{
    mount_tape("", IMAGE_WRITABLE);
    memset(memory_at(BUFFER), 'x', 100);
    tape_command(WRITE, 0, 100);
    tape_command(MARK, 0, 0);
    uint8_t written[200];
    uint8_t expected[200];
    put_tape("expected", "x|");
    const size_t size = get_file("expected", expected, sizeof expected);
    ck_assert_uint_eq(get_file("tape", written, sizeof written), size);
    ck_assert_mem_eq(written, expected, size);
    io_write(REG(CS1), REWIND);
    machine_wait(machine, MILLISECONDS(1));
    ck_assert_uint_eq(drive_register(DS) & 020202, 020200);
    tape_command(READ, 200, 100);
    ck_assert_uint_eq(io_read(MBA(SR)), COMPLETE);
    ck_assert_uint_eq(*memory_at(BUFFER + 299), 'x');
}
END_TEST

void add_tests(TCase *tests)
{
    const int massbus_types = (int)(drive_type_find("ra60") - drive_types);
    tcase_add_checked_fixture(tests, rig_start, rig_stop);
    tcase_add_loop_test(tests, every_type_has_its_code_and_its_last_sector, 0, massbus_types);
    tcase_add_loop_test(tests, seeks_take_the_published_times, 0, DRIVE_TYPE_COUNT);
    tcase_add_test(tests, a_transfer_waits_for_its_sector_and_for_the_data);
    tcase_add_test(tests, a_write_crosses_cylinders_and_fills_its_last_sector);
    tcase_add_test(tests, a_read_follows_the_map_until_an_entry_is_invalid);
    tcase_add_test(tests, a_count_of_zero_moves_64K_and_write_check_compares);
    tcase_add_test(tests, headers_can_be_read_and_written);
    tcase_add_test(tests, a_write_locked_drive_refuses);
    tcase_add_test(tests, mistake_1_drive_clear_keeps_the_address);
    tcase_add_test(tests, mistake_4_drive_registers_show_the_high_half_of_the_status);
    tcase_add_test(tests, mistake_6_a_command_during_a_seek_is_refused);
    tcase_add_test(tests, attention_waits_for_the_end_of_a_transfer);
    tcase_add_test(tests, a_write_in_flight_completes_after_a_halt);
    tcase_add_test(tests, a_full_host_disk_holds_the_machine_and_leaves_no_trace);
    tcase_add_test(tests, an_abort_or_a_detach_ends_a_transfer);
    tcase_add_test(tests, mistake_2_the_formatter_is_a_tm03);
    tcase_add_test(tests, the_tape_reads_both_ways_and_tells_a_short_record);
    tcase_add_test(tests, the_tape_spaces_to_a_mark_to_its_start_and_off_its_end);
    tcase_add_test(tests, the_tape_writes_and_a_command_waits_for_a_rewind);
}
