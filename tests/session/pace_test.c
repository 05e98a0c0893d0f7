/* When a run at full speed drops to the wall's pace. The host's clock is given, never read. */
#include <stdlib.h>

#include "emu/session/internal.h"
#include "tests/support/suite.h"

/* Returns how long the host would sleep after a slice that ended so. */
static uint64_t sleep_after(Session *session, bool ended_idle)
{
    const uint64_t now = session->pace.due;
    session->machine->cpu->idle.waiting = ended_idle;
    pace_account(session, FEEDER_INTERVAL, SESSION_FOREVER, now);
    return session->pace.due - now;
}

START_TEST(only_a_guest_that_stays_idle_is_paced)
{
    const char *build = getenv("BUILD");
    setenv("STARVAX_DATADIR", build != NULL ? build : ".", 1);
    Options options;
    options_init(&options);
    Error error;
    Session *session = session_create(&options, NULL, &error);
    ck_assert_msg(session != NULL, "%s", error.message);
    /* It has printed nothing for an hour, so when idle it is taken to wait for good. */
    session->machine->cpu->cycles = 3600 * CYCLES_PER_SECOND;
    for (uint32_t slice = 0; slice < 6; slice++) {
        ck_assert_uint_eq(sleep_after(session, slice % 2 != 0), 0);
    }
    ck_assert_uint_eq(sleep_after(session, true), FEEDER_INTERVAL * NANOSECONDS_PER_CYCLE);
    ck_assert_uint_eq(sleep_after(session, false), 0);
    session_destroy(session);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, only_a_guest_that_stays_idle_is_paced);
}
