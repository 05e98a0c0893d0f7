/* Snapshots, recordings and going back. */
#include <stdlib.h>
#include <string.h>

#include "emu/base/text_file.h"
#include "tests/session/rig.h"

enum { STOPS = 24 };

START_TEST(every_moment_can_be_visited_in_any_order)
{
    Session *session = start(_i == 0 ? PROGRAM : PROGRAM " --history 1M --timing detailed");
    uint64_t cycles[STOPS];
    uint64_t hashes[STOPS];
    for (size_t i = 0; i < STOPS; i++) {
        if (i % 5 == 0) {
            deposit(session, (uint32_t)i);
        }
        session_send(session, &"abc"[i % 3], 1);
        run_for(session, 5 * TENTH + 7919 * i);
        cycles[i] = session_cycle(session);
        hashes[i] = hash(session);
        run_for(session, 1);
    }
    const Sectors newest = disk_file();
    const uint64_t end = session_cycle(session);
    const uint64_t end_hash = hash(session);
    ck_assert_uint_eq(session_oldest_cycle(session), 0);
    for (size_t turn = 0; turn < STOPS; turn++) {
        const size_t i = turn * 7 % STOPS;
        ck_assert(session_go_to(session, cycles[i]));
        ck_assert_uint_eq(hash(session), hashes[i]);
        ck_assert(disk_file_is(newest));
    }
    ck_assert(!session_go_to(session, end + 1));
    ck_assert_int_eq(session_run_unattended(session, end), SESSION_REACHED);
    ck_assert_uint_eq(hash(session), end_hash);
    finish(session);
}
END_TEST

START_TEST(typing_in_the_past_makes_a_new_future)
{
    Session *straight = start(PROGRAM ",overlay --date 1986-06-06");
    type_and_run(straight, "a");
    type_and_run(straight, "d");
    const uint64_t expected = hash(straight);
    finish(straight);

    Session *session = start(PROGRAM " --date 1986-06-06");
    type_and_run(session, "a");
    const uint64_t fork = session_cycle(session);
    const Sectors at_fork = disk_file();
    run_for(session, TENTH);
    type_and_run(session, "bc");
    ck_assert(!disk_file_is(at_fork));
    ck_assert(session_go_to(session, fork));
    expect_console(session, "a");
    session_send(session, "d", 1);
    ck_assert(disk_file_is(at_fork));
    ck_assert_uint_eq(session_newest_cycle(session), fork);
    run_for(session, 2 * TENTH);
    expect_console(session, "ad");
    ck_assert_uint_eq(hash(session), expected);
    finish(session);
}
END_TEST

START_TEST(reverse_steps_retrace_steps_through_an_interrupt)
{
    enum { COUNT = 40 };
    Session *session = start(PROGRAM);
    ck_assert_int_eq(session_reverse_step(session, 1), SESSION_OLDEST);
    run_for(session, 30 * TENTH - 100);
    uint64_t hashes[COUNT];
    bool entered_handler = false;
    for (size_t i = 0; i < COUNT; i++) {
        hashes[i] = hash(session);
        ck_assert_int_eq(session_step(session, 1), SESSION_REACHED);
        entered_handler |= session_machine(session)->cpu->r[PC] == TICK_HANDLER;
    }
    ck_assert(entered_handler);
    for (size_t i = COUNT; i-- > 0;) {
        ck_assert_int_eq(session_reverse_step(session, 1), SESSION_REACHED);
        ck_assert_uint_eq(hash(session), hashes[i]);
    }
    session_step(session, COUNT);
    session_reverse_step(session, COUNT - 1);
    ck_assert_uint_eq(hash(session), hashes[1]);
    ck_assert_int_eq(session_reverse_step(session, UINT32_MAX), SESSION_OLDEST);
    ck_assert_uint_eq(session_cycle(session), 0);
    finish(session);
}
END_TEST

static void stop_machine(void *machine, const Exception *exception)
{
    (void)exception;
    machine_stop(machine, STOP_REQUESTED);
}

static uint32_t ticks(const Machine *machine)
{
    uint32_t count = 0;
    memory_read_long(&machine->memory, TICKS, &count);
    return count;
}

static bool is_round_tick(void *machine)
{
    return ticks(machine) % 200 == 3;
}

START_TEST(reverse_continue_finds_each_hit_in_turn)
{
    Session *session = start(PROGRAM);
    Machine *machine = session_machine(session);
    run_for(session, 50 * TENTH);
    Hook hook = {
        .kind = HOOK_ADDRESS, .address = TICK_HANDLER, .context = machine, .call = stop_machine};
    cpu_add_hook(machine->cpu, &hook);
    for (uint32_t expected = 403; expected < 500; expected -= 200) {
        ck_assert_int_eq(session_reverse_continue(session, is_round_tick, machine), SESSION_BREAK);
        ck_assert_uint_eq(machine->cpu->r[PC], TICK_HANDLER);
        ck_assert_uint_eq(ticks(machine), expected);
    }
    ck_assert_int_eq(session_run_unattended(session, SESSION_FOREVER), SESSION_BREAK);
    ck_assert_uint_eq(ticks(machine), 4);
    ck_assert_int_eq(session_reverse_continue(session, is_round_tick, machine), SESSION_BREAK);
    ck_assert_int_eq(session_reverse_continue(session, is_round_tick, machine), SESSION_OLDEST);
    ck_assert_uint_eq(session_cycle(session), 0);
    cpu_remove_hook(machine->cpu, &hook);
    finish(session);
}
END_TEST

START_TEST(a_snapshot_goes_on_as_the_run_did)
{
    Session *session = start(PROGRAM ",overlay --timing detailed");
    session_send(session, "ab\ncd\nef\n", 9);
    run_for(session, 1 + 100003 * (uint64_t)_i * (uint64_t)_i);
    ck_assert(session_save(session, "snapshot"));
    session_run_unattended(session, 80 * TENTH);
    const uint64_t expected = hash(session);

    Session *restored = start("--restore snapshot");
    ck_assert(session_restore(session, "snapshot"));
    for (Session *each = session; each != NULL; each = each == session ? restored : NULL) {
        session_run_unattended(each, 80 * TENTH);
        ck_assert_uint_eq(hash(each), expected);
        expect_console(each, "ab\ncd\nef\n");
    }
    finish(session);
    finish(restored);
}
END_TEST

START_TEST(a_damaged_snapshot_changes_nothing)
{
    Session *session = start(PROGRAM ",overlay");
    type_and_run(session, "a");
    ck_assert(session_save(session, "snapshot"));
    type_and_run(session, "b");
    const uint64_t before = hash(session);
    size_t size;
    Error error;
    uint8_t *bytes = read_whole_file("snapshot", INT32_MAX, &size, &error);
    for (size_t at = 0; at < size; at += 1 + at / 8) {
        write_file("damaged", bytes, at);
        ck_assert(!session_restore(session, "damaged"));
        bytes[at] ^= 0x10;
        write_file("damaged", bytes, size);
        bytes[at] ^= 0x10;
        ck_assert(!session_restore(session, "damaged"));
        ck_assert_ptr_nonnull(strstr(session_error(session), "damaged: "));
    }
    ck_assert_uint_eq(hash(session), before);
    free(bytes);
    finish(session);
}
END_TEST

START_TEST(a_snapshot_is_refused_on_a_disk_that_has_changed)
{
    Session *session = start(PROGRAM);
    type_and_run(session, "a");
    ck_assert(!session_save(session, "disk"));
    ck_assert(session_save(session, "snapshot"));
    ck_assert(session_restore(session, "snapshot"));
    type_and_run(session, "b");
    const Sectors changed = disk_file();
    ck_assert(!session_restore(session, "snapshot"));
    finish(session);
    Error error;
    ck_assert_ptr_null(try_start("--restore snapshot", &error));
    ck_assert_ptr_nonnull(strstr(error.message, "changed"));
    ck_assert(disk_file_is(changed));
}
END_TEST

START_TEST(a_snapshot_cannot_have_any_file_written)
{
    Session *session = start(PROGRAM);
    ck_assert(session_save(session, "snapshot"));
    finish(session);
    session = start(_i == 0 ? "--restore snapshot" : "--restore snapshot disk");
    type_and_run(session, "a");
    finish(session);
    ck_assert(disk_file_is((Sectors){{0}}) == (_i == 0));
}
END_TEST

START_TEST(a_replay_repeats_keys_deposits_second_thoughts_and_the_wall_clock)
{
    Session *session =
        start(_i == 0 ? PROGRAM " --record recording" : PROGRAM " --record recording --clock host");
    type_and_run(session, "ab");
    deposit(session, 42);
    type_and_run(session, "c");
    const uint64_t fork = session_cycle(session) - 1000;
    type_and_run(session, "undone");
    ck_assert(session_go_to(session, fork));
    type_and_run(session, "d");
    const uint64_t expected = hash(session);
    finish(session);
    const Sectors newest = disk_file();

    /* On the disk as the recording left it, and then as it found it. */
    for (int round = 0; round < 2; round++) {
        session = start("--replay recording");
        ck_assert_int_eq(session_run_unattended(session, SESSION_FOREVER), SESSION_REPLAYED);
        ck_assert_uint_eq(hash(session), expected);
        expect_console(session, "abcd");
        ck_assert(session_go_to(session, TENTH) &&
                  session_go_to(session, session_newest_cycle(session)));
        ck_assert_uint_eq(hash(session), expected);
        finish(session);
        ck_assert(disk_file_is(round == 0 ? newest : (Sectors){{0}}));
        write_file("disk", "", 0);
    }
}
END_TEST

START_TEST(a_replay_that_goes_astray_says_so)
{
    Session *session = start(PROGRAM ",overlay --record recording");
    type_and_run(session, "a");
    finish(session);
    session = start("--replay recording");
    session_machine(session)->cpu->r[7] = 1;
    ck_assert_int_eq(session_run_unattended(session, SESSION_FOREVER), SESSION_REPLAYED);
    ck_assert(!session_finish(session));
    ck_assert_ptr_nonnull(strstr(session_error(session), "left the recording"));
    session_destroy(session);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_folder, leave_folder);
    tcase_add_loop_test(tests, every_moment_can_be_visited_in_any_order, 0, 2);
    tcase_add_test(tests, typing_in_the_past_makes_a_new_future);
    tcase_add_test(tests, reverse_steps_retrace_steps_through_an_interrupt);
    tcase_add_test(tests, reverse_continue_finds_each_hit_in_turn);
    tcase_add_loop_test(tests, a_snapshot_goes_on_as_the_run_did, 0, 4);
    tcase_add_test(tests, a_damaged_snapshot_changes_nothing);
    tcase_add_test(tests, a_snapshot_is_refused_on_a_disk_that_has_changed);
    tcase_add_loop_test(tests, a_snapshot_cannot_have_any_file_written, 0, 2);
    tcase_add_loop_test(tests, a_replay_repeats_keys_deposits_second_thoughts_and_the_wall_clock, 0,
                        2);
    tcase_add_test(tests, a_replay_that_goes_astray_says_so);
}
