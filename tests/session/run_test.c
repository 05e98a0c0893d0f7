/* A front end's own loop, over session_run_slice. */
#include "emu/host/clock.h"
#include "tests/session/rig.h"

static SessionStop run_in_slices(Session *session, RunGoal goal)
{
    session_begin_run(session, goal);
    Slice slice;
    do {
        ck_assert(session_is_running(session));
        slice = session_run_slice(session);
    } while (!slice.ended);
    ck_assert(!session_is_running(session));
    return slice.stop;
}

static void count_call(void *context)
{
    ++*(int *)context;
}

START_TEST(slices_take_the_course_of_one_run_and_call_no_window)
{
    Session *whole = start(PROGRAM ",overlay --date 1986-06-06");
    Session *sliced = start(PROGRAM ",overlay --date 1986-06-06");
    int refreshes = 0;
    SessionListener listener = {.context = &refreshes, .refresh = count_call};
    session_listen(sliced, &listener);
    session_send(whole, "ab", 2);
    session_send(sliced, "ab", 2);
    run_for(whole, 5 * TENTH);
    ck_assert_int_eq(run_in_slices(sliced, (RunGoal){.cycle = 5 * TENTH}), SESSION_REACHED);
    for (int i = 0; i < 300; i++) {
        session_step(whole, 1);
    }
    ck_assert_int_eq(run_in_slices(sliced, (RunGoal){.steps = 300}), SESSION_REACHED);
    ck_assert_uint_eq(hash(sliced), hash(whole));
    ck_assert_int_eq(refreshes, 0);
    session_refresh(sliced);
    ck_assert_int_eq(refreshes, 1);
    finish(whole);
    finish(sliced);
}
END_TEST

START_TEST(an_endless_run_gives_way_and_can_be_ended_between_slices)
{
    Session *session = start(PROGRAM ",overlay");
    session_begin_run(session, (RunGoal){.cycle = SESSION_FOREVER});
    while (session_cycle(session) == 0) {
        ck_assert(!session_run_slice(session).ended);
    }
    const uint64_t cycle = session_cycle(session);
    session_request_stop(session, SESSION_INTERRUPTED);
    const Slice slice = session_run_slice(session);
    ck_assert(slice.ended && slice.stop == SESSION_INTERRUPTED);
    ck_assert_uint_eq(session_cycle(session), cycle);
    finish(session);
}
END_TEST

/* At this speed one instruction is due to last for minutes. */
START_TEST(a_slice_says_when_it_is_due_and_does_not_wait_for_that)
{
    Session *session = start(PROGRAM ",overlay");
    session_set_speed(session, 1e-9);
    session_begin_run(session, (RunGoal){.cycle = SESSION_FOREVER});
    const Slice first = session_run_slice(session);
    const uint64_t cycle = session_cycle(session);
    ck_assert(!first.ended && first.due > host_now());
    ck_assert_uint_eq(session_run_slice(session).due, first.due);
    ck_assert_uint_eq(session_cycle(session), cycle);
    finish(session);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_folder, leave_folder);
    tcase_add_test(tests, slices_take_the_course_of_one_run_and_call_no_window);
    tcase_add_test(tests, an_endless_run_gives_way_and_can_be_ended_between_slices);
    tcase_add_test(tests, a_slice_says_when_it_is_due_and_does_not_wait_for_that);
}
