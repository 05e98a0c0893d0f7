/* Machines built from parts: devices that are added later, the state's hash, and the printer. */
#include "tests/dev/rig.h"

enum { LP_CSR = 0777514, LP_BUFFER = 0777516, LP_IE = 0100, LP_DONE = 0200 };

static char printed[32];

static void note_printed(void *context, const uint8_t *bytes, size_t size)
{
    (void)context;
    strncat(printed, (const char *)bytes, size);
}

START_TEST(a_device_that_the_guest_cannot_see_leaves_the_hash_alone)
{
    machine_wait(machine, MILLISECONDS(5));
    const uint64_t hash = machine_state_hash(machine);
    Error error;
    for (const char *const *name = (const char *const[]){"lp0", "xu0", "dz3", NULL}; *name;
         name++) {
        ck_assert_ptr_null(machine_find_component(machine, *name));
        ck_assert(hardware_add_device(machine->hardware, *name, &error));
        ck_assert(!hardware_is_present(machine_find_component(machine, *name)));
    }
    ck_assert_uint_eq(machine_state_hash(machine), hash);
    plug_in("lp0");
    ck_assert_uint_ne(machine_state_hash(machine), hash);
}
END_TEST

START_TEST(power_up_values_are_those_of_release_0_1_0)
{
    rig_rebuild(1024 * 1024);
    plug_in("xu0");
    map_unibus();
    machine_power_up_fields(machine);
    machine_state_changed(machine);
    ck_assert_uint_eq(machine_state_hash(machine), UINT64_C(0xf0378d8ba99d073a));
    ck_assert(!io_answers(NEXUS(9, 0), 4));
}
END_TEST

/* Both ask for an interrupt, and the one in the earlier row wins. */
static uint64_t hash_after_adding(const char *first, const char *second)
{
    rig_rebuild(MEMORY_MINIMUM);
    plug_in(first);
    plug_in(second);
    map_unibus();
    io_write(UNIBUS(0774510), 0100);
    io_write(UNIBUS(0760110), 040040);
    io_write(UNIBUS(0760114), 1);
    settle();
    ck_assert_uint_eq(take_unibus_interrupt(), 0314);
    return machine_state_hash(machine);
}

START_TEST(the_order_in_which_devices_are_added_does_not_matter)
{
    const uint64_t hash = hash_after_adding("dz1", "xu0");
    ck_assert_uint_eq(hash_after_adding("xu0", "dz1"), hash);
}
END_TEST

START_TEST(an_unknown_device_is_refused_with_the_choices)
{
    Error error;
    ck_assert(!hardware_plug_in(machine->hardware, "rk0", &error));
    ck_assert_contains(error.message, "lp0, xu0");
    ck_assert(!hardware_add_device(machine->hardware, "cs0", &error));
}
END_TEST

START_TEST(four_multiplexers_share_32_lines)
{
    Error error;
    ck_assert(!hardware_add_lines(machine->hardware, 12, &error));
    ck_assert(hardware_add_lines(machine->hardware, 32, &error));
    ck_assert_uint_eq(hardware_line_count(machine->hardware), 32);
    ck_assert(machine_input(machine, INPUT_LINE_CARRIER, 26, 1));
    ck_assert_uint_eq(io_read(UNIBUS(0760136)), 0x404);
    ck_assert_uint_eq(io_read(UNIBUS(0760106)), 0);
    io_write(UNIBUS(0760134), 0x400);
    ck_assert(hardware_line_is_ready(machine->hardware, 26));
    ck_assert(!hardware_line_is_ready(machine->hardware, 2));
}
END_TEST

START_TEST(the_formatter_tells_its_transport)
{
    static const char *const types[] = {"te16", "tu45", "tu77"};
    static const uint32_t codes[] = {0142051, 0142052, 0142054};
    Error error;
    ck_assert(!hardware_add_drive(machine->hardware, "ht0", "ts11", &error));
    ck_assert_contains(error.message, "tu77, te16, tu45");
    ck_assert(hardware_add_drive(machine->hardware, "ht0", types[_i], &error));
    attach("ht0", "tape", NULL, IMAGE_WRITABLE);
    ck_assert_uint_eq(io_read(NEXUS(9, 0x106)) & 0xFFFF, codes[_i]);
}
END_TEST

START_TEST(the_printer_takes_a_tenth_of_a_second_for_a_line)
{
    hardware_connect_output(machine->hardware, "lp0", (DeviceOutput){.write = note_printed});
    plug_in("lp0");
    for (const char *next = "o\353\n"; *next != '\0'; next++) {
        ck_assert_uint_eq(io_read(UNIBUS(LP_CSR)), LP_DONE);
        io_write(UNIBUS(LP_BUFFER), (uint8_t)*next);
    }
    ck_assert_uint_eq(io_read(UNIBUS(LP_CSR)), 0);
    ck_assert_uint_eq(settle(), MILLISECONDS(100));
    ck_assert_str_eq(printed, "ok\n");
}
END_TEST

START_TEST(the_printer_interrupts_at_br4)
{
    plug_in("lp0");
    map_unibus();
    io_write(UNIBUS(LP_CSR), LP_IE);
    ck_assert_uint_eq(take_interrupt(0x15), 0);
    ck_assert_uint_eq(take_interrupt(0x14), 0x10C);
    ck_assert_uint_eq(io_read(UBA(12)), 0200);
    ck_assert_uint_eq(take_interrupt(0x14), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, rig_start, rig_stop);
    tcase_add_test(tests, a_device_that_the_guest_cannot_see_leaves_the_hash_alone);
    tcase_add_test(tests, power_up_values_are_those_of_release_0_1_0);
    tcase_add_test(tests, the_order_in_which_devices_are_added_does_not_matter);
    tcase_add_test(tests, an_unknown_device_is_refused_with_the_choices);
    tcase_add_test(tests, four_multiplexers_share_32_lines);
    tcase_add_loop_test(tests, the_formatter_tells_its_transport, 0, 3);
    tcase_add_test(tests, the_printer_takes_a_tenth_of_a_second_for_a_line);
    tcase_add_test(tests, the_printer_interrupts_at_br4);
}
