#include "tests/dev/rig.h"

enum { RUN = 0x01, XFR = 0x10, SGL = 0x20, IE = 0x40, INT = 0x80, LEVEL = 0x18, VECTOR = 0xC0 };
#define ERR 0x80000000U

static void start_timer(uint32_t microseconds)
{
    mtpr(IPR_NICR, 0U - microseconds);
    mtpr(IPR_ICCS, ERR | INT | IE | XFR | RUN);
}

static const uint32_t periods[] = {1, 7, 1000, 10000, 16667};

/* Each interrupt is served late, and by a different amount. */
START_TEST(mistake_52_any_period_gathers_no_error)
{
    const uint64_t period = machine_microseconds(machine, periods[_i]);
    start_timer(periods[_i]);
    for (uint64_t tick = 1; tick <= 1000; tick++) {
        machine_wait(machine, tick * period - 1 - machine_now(machine));
        ck_assert_uint_eq(take_interrupt(LEVEL), 0);
        machine_wait(machine, 1 + tick % (period - 1));
        ck_assert_uint_eq(take_interrupt(LEVEL), VECTOR);
        ck_assert_uint_eq(mfpr(IPR_ICCS), INT | IE | RUN);
        mtpr(IPR_ICCS, INT | IE | RUN);
    }
}
END_TEST

START_TEST(mistake_13_the_count_can_be_read_while_it_runs)
{
    start_timer(10000);
    machine_wait(machine, MILLISECONDS(13));
    ck_assert_uint_eq(mfpr(IPR_ICR), 0U - 7000);
    mtpr(IPR_ICCS, 0);
    machine_wait(machine, MILLISECONDS(50));
    ck_assert_uint_eq(mfpr(IPR_ICR), 0U - 7000);
    mtpr(IPR_ICCS, RUN);
    machine_wait(machine, MILLISECONDS(1));
    ck_assert_uint_eq(mfpr(IPR_ICR), 0U - 6000);
}
END_TEST

START_TEST(a_new_interval_starts_at_the_next_overflow)
{
    start_timer(10000);
    mtpr(IPR_NICR, 0U - 500);
    machine_wait(machine, MILLISECONDS(10));
    ck_assert_uint_eq(mfpr(IPR_ICR), 0U - 500);
}
END_TEST

START_TEST(a_missed_tick_sets_the_error_bit)
{
    start_timer(1000);
    machine_wait(machine, MILLISECONDS(2));
    ck_assert_uint_eq(mfpr(IPR_ICCS), ERR | INT | IE | RUN);
    mtpr(IPR_ICCS, ERR | INT | IE | RUN);
    ck_assert_uint_eq(mfpr(IPR_ICCS), IE | RUN);
    ck_assert_uint_eq(take_interrupt(LEVEL), 0);
    ck_assert(!hardware_is_busy(machine->hardware));
}
END_TEST

START_TEST(single_steps_overflow_and_reload)
{
    mtpr(IPR_NICR, 0U - 2);
    mtpr(IPR_ICCS, XFR);
    mtpr(IPR_ICCS, IE | SGL);
    ck_assert_uint_eq(mfpr(IPR_ICR), 0U - 1);
    mtpr(IPR_ICCS, IE | SGL);
    ck_assert_uint_eq(mfpr(IPR_ICR), 0U - 2);
    ck_assert_uint_eq(take_interrupt(LEVEL), VECTOR);
}
END_TEST

START_TEST(the_time_of_day_counts_hundredths_and_survives_a_reset)
{
    ck_assert(machine_input(machine, INPUT_TIME_OF_DAY, 0, 0x10000000));
    machine_wait(machine, MILLISECONDS(1239));
    machine_reset(machine);
    ck_assert_uint_eq(mfpr(IPR_TODR), 0x10000000 + 123);
    mtpr(IPR_TODR, 0xFFFFFFFF);
    machine_wait(machine, MILLISECONDS(20));
    ck_assert_uint_eq(mfpr(IPR_TODR), 1);
}
END_TEST

START_TEST(without_credit_the_clocks_stand_and_lose_no_tick)
{
    start_timer(10000);
    machine_input(machine, INPUT_CLOCK_CREDIT, 0, MILLISECONDS(4));
    machine_wait(machine, MILLISECONDS(500));
    ck_assert_uint_eq(mfpr(IPR_ICR), 0U - 6000);
    ck_assert_uint_eq(take_interrupt(LEVEL), 0);
    machine_input(machine, INPUT_CLOCK_CREDIT, 0, MILLISECONDS(50));
    machine_input(machine, INPUT_CLOCK_CREDIT, 0, MILLISECONDS(46));
    uint32_t ticks = 0;
    for (uint32_t i = 0; i < 500; i++) {
        machine_wait(machine, MILLISECONDS(1));
        ticks += take_interrupt(LEVEL) == VECTOR;
    }
    ck_assert_uint_eq(ticks, 10);
    ck_assert_uint_eq(mfpr(IPR_TODR), 10);
    machine_input(machine, INPUT_CLOCK_CREDIT, 0, CLOCK_CREDIT_UNLIMITED);
    machine_wait(machine, MILLISECONDS(1000));
    ck_assert_uint_eq(mfpr(IPR_TODR), 110);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, rig_start, rig_stop);
    tcase_add_loop_test(tests, mistake_52_any_period_gathers_no_error, 0,
                        sizeof periods / sizeof periods[0]);
    tcase_add_test(tests, mistake_13_the_count_can_be_read_while_it_runs);
    tcase_add_test(tests, a_new_interval_starts_at_the_next_overflow);
    tcase_add_test(tests, a_missed_tick_sets_the_error_bit);
    tcase_add_test(tests, single_steps_overflow_and_reload);
    tcase_add_test(tests, the_time_of_day_counts_hundredths_and_survives_a_reset);
    tcase_add_test(tests, without_credit_the_clocks_stand_and_lose_no_tick);
}
