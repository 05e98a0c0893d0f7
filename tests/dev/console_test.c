/* The console's terminal, its requests and its floppy. */
#include "emu/media/disk.h"
#include "tests/dev/rig.h"

enum { IE = 0x40, READY = 0x80, LEVEL = 0x14, RECEIVE = 0xF8, TRANSMIT = 0xFC };

static void collect(void *context, uint8_t byte)
{
    char *text = context;
    text[strlen(text)] = (char)byte;
}

static void transmit(uint32_t word)
{
    mtpr(IPR_TXDB, word);
    ck_assert_uint_eq(mfpr(IPR_TXCS) & READY, 0);
    while (!(mfpr(IPR_TXCS) & READY)) {
        machine_wait(machine, 100);
    }
}

static uint32_t receive(void)
{
    settle();
    ck_assert_uint_eq(mfpr(IPR_RXCS) & READY, READY);
    return mfpr(IPR_RXDB);
}

START_TEST(output_goes_at_9600_baud_without_parity_or_fill)
{
    char text[8] = "";
    TerminalListener listener = {.context = text, .console_output = collect};
    hardware_listen(machine->hardware, &listener);
    mtpr(IPR_TXDB, 'a' | 0x80);
    ck_assert(hardware_is_busy(machine->hardware));
    ck_assert_uint_eq(settle(), vax_11_780.rate / 960);
    transmit(0);
    transmit(0x7F);
    transmit('b');
    hardware_unlisten(machine->hardware, &listener);
    transmit('c');
    ck_assert_str_eq(text, "ab");
}
END_TEST

START_TEST(interrupts_come_once_and_input_comes_first)
{
    machine_input(machine, INPUT_CONSOLE, 0, 'x');
    settle();
    mtpr(IPR_TXCS, IE);
    mtpr(IPR_RXCS, IE);
    ck_assert_uint_eq(take_interrupt(LEVEL), RECEIVE);
    ck_assert_uint_eq(take_interrupt(LEVEL), TRANSMIT);
    ck_assert_uint_eq(take_interrupt(LEVEL), 0);
    transmit('a');
    mtpr(IPR_TXCS, 0);
    ck_assert_uint_eq(take_interrupt(LEVEL), 0);
}
END_TEST

START_TEST(no_input_is_lost_however_slow_the_guest)
{
    uint32_t typed = 0;
    for (uint32_t read = 0; read < 1000; read++) {
        while (typed < 1000 && machine_input(machine, INPUT_CONSOLE, 0, typed % 256)) {
            typed++;
        }
        ck_assert_uint_eq(hardware_console_backlog(machine->hardware), typed - read);
        machine_wait(machine, MILLISECONDS(read));
        if (read % 100 == 0) {
            machine_reset(machine);
        }
        ck_assert_uint_eq(receive(), read % 256);
        ck_assert_uint_eq(mfpr(IPR_RXCS), 0);
    }
    ck_assert(!hardware_is_busy(machine->hardware));
}
END_TEST

START_TEST(input_waits_for_a_pause_in_the_output_but_not_for_ever)
{
    machine_wait(machine, MILLISECONDS(5000));
    transmit('>');
    machine_input(machine, INPUT_CONSOLE, 0, 3);
    uint32_t printed = 0;
    for (; !(mfpr(IPR_RXCS) & READY); printed++) {
        transmit('y');
    }
    ck_assert_uint_gt(printed, 200);
    ck_assert_uint_lt(printed, 300);
}
END_TEST

START_TEST(requests_stop_the_machine)
{
    transmit(0xF03);
    ck_assert_int_eq(machine->stop, STOP_LIMIT);
    transmit(0xF01);
    ck_assert_int_eq(machine->stop, STOP_SOFTWARE_DONE);
    transmit(0xF02);
    ck_assert_int_eq(machine->stop, STOP_REBOOT);
}
END_TEST

START_TEST(an_answer_from_the_console_goes_before_what_was_typed)
{
    machine_input(machine, INPUT_CONSOLE, 0, 'x');
    settle();
    transmit(0x300 | 0155);
    ck_assert_uint_eq(receive(), 0x30C);
    ck_assert_uint_eq(receive(), 'x');
}
END_TEST

static void floppy_command(uint32_t command, uint32_t sector, uint32_t track)
{
    transmit(0x900 | command);
    transmit(0x100 | sector);
    transmit(0x100 | track);
}

static uint32_t floppy_write(uint32_t sector, uint32_t track)
{
    floppy_command(1, sector, track);
    for (uint32_t i = 0; i < FLOPPY_SECTOR_SIZE; i++) {
        transmit(0x100 | (i + 1));
    }
    return receive();
}

START_TEST(the_floppy_writes_and_reads_a_sector)
{
    attach("cs0", "floppy", NULL, IMAGE_WRITABLE);
    ck_assert_uint_eq(floppy_write(26, 76), 0x200);
    ck_assert_uint_eq(file_size("floppy"), FLOPPY_SIZE);
    ck_assert_uint_gt(machine_now(machine), MILLISECONDS(760));
    floppy_command(0, 26, 76);
    ck_assert_uint_eq(receive(), 0x200);
    for (uint32_t i = 0; i < FLOPPY_SECTOR_SIZE; i++) {
        ck_assert_uint_eq(receive(), 0x100 | (i + 1));
    }
    ck_assert(!hardware_is_busy(machine->hardware));
}
END_TEST

START_TEST(the_floppy_reports_errors)
{
    floppy_command(0, 1, 0);
    ck_assert_uint_eq(receive(), 0x280);
    attach("cs0", "floppy", NULL, IMAGE_READ_ONLY);
    ck_assert_uint_eq(floppy_write(1, 0), 0x280);
    floppy_command(0, 0, 0);
    ck_assert_uint_eq(receive(), 0x280);
    floppy_command(0, 1, 77);
    ck_assert_uint_eq(receive(), 0x280);
    transmit(0x100);
    ck_assert_uint_eq(receive(), 0x905);
    ck_assert_uint_eq(file_size("floppy"), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, rig_start, rig_stop);
    tcase_add_test(tests, output_goes_at_9600_baud_without_parity_or_fill);
    tcase_add_test(tests, interrupts_come_once_and_input_comes_first);
    tcase_add_test(tests, no_input_is_lost_however_slow_the_guest);
    tcase_add_test(tests, input_waits_for_a_pause_in_the_output_but_not_for_ever);
    tcase_add_test(tests, requests_stop_the_machine);
    tcase_add_test(tests, an_answer_from_the_console_goes_before_what_was_typed);
    tcase_add_test(tests, the_floppy_writes_and_reads_a_sector);
    tcase_add_test(tests, the_floppy_reports_errors);
}
