/* When a run at full speed drops to the wall's pace. The host's clock is given, never read. */
#include <stdlib.h>

#include "emu/dev/unit.h"
#include "emu/session/object.h"
#include "tests/support/suite.h"

/* Returns how long the host would sleep after a slice that ended so. */
static uint64_t sleep_after(Session *session, bool ended_idle)
{
    const uint64_t now = session->pace.due;
    session->machine->cpu->idle.waiting = ended_idle;
    pace_account(session, feeder_interval(session->machine), SESSION_FOREVER, now);
    return session->pace.due - now;
}

static Session *create_silent_session(void)
{
    const char *build = getenv("BUILD");
    setenv("STARVAX_DATADIR", build != NULL ? build : ".", 1);
    Options options;
    options_init(&options);
    Error error;
    Session *session = session_create(&options, NULL, &error);
    ck_assert_msg(session != NULL, "%s", error.message);
    /* It has printed nothing for an hour, so when idle it is taken to wait for good. */
    session->machine->cpu->cycles = 3600 * vax_11_780.rate;
    return session;
}

START_TEST(only_a_guest_that_stays_idle_is_paced)
{
    Session *session = create_silent_session();
    for (uint32_t slice = 0; slice < 6; slice++) {
        ck_assert_uint_eq(sleep_after(session, slice % 2 != 0), 0);
    }
    ck_assert_uint_eq(sleep_after(session, true), feeder_interval(session->machine) * 200);
    ck_assert_uint_eq(sleep_after(session, false), 0);
    session_destroy(session);
}
END_TEST

START_TEST(a_pause_between_transfers_is_not_paced_except_at_a_prompt)
{
    Session *session = create_silent_session();
    UnitActivity *activity = &session->machine->hardware->units[0]->activity;
    sleep_after(session, true);
    for (uint32_t round = 0; round < 4; round++) {
        activity->writes++;
        ck_assert_uint_eq(sleep_after(session, true), 0);
        session->machine->cpu->cycles += vax_11_780.rate / 4;
        ck_assert_uint_eq(sleep_after(session, true), 0);
    }
    session->machine->cpu->cycles += vax_11_780.rate / 4;
    ck_assert_uint_gt(sleep_after(session, true), 0);

    activity->reads++;
    session->feeder.state.at_prompt = true;
    ck_assert_uint_gt(sleep_after(session, true), 0);
    session_destroy(session);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, only_a_guest_that_stays_idle_is_paced);
    tcase_add_test(tests, a_pause_between_transfers_is_not_paced_except_at_a_prompt);
}
