/* A front end with a loop of its own gives the monitor a line, and works on it a slice at a time.
 */
#include <string.h>

#include "tests/monitor/rig.h"
#include "tests/support/suite.h"

/* A loop that counts in R0, and so is never skipped as idle. */
static void open_counter(MonitorRig *rig)
{
    monitor_rig_open(rig);
    ck_assert(monitor_run_line(rig->monitor,
                               "assemble 0x200 incl r0; assemble + brb 0x200; deposit pc 0x200"));
}

static MonitorProgress work_to_end(MonitorRig *rig, uint64_t *calls)
{
    MonitorProgress progress = {.done = false};
    for (*calls = 0; !progress.done; ++*calls) {
        progress = monitor_work(rig->monitor);
    }
    return progress;
}

START_TEST(a_line_is_done_in_order_over_many_calls)
{
    MonitorRig rig;
    uint64_t calls = 0;
    open_counter(&rig);
    monitor_give_line(rig.monitor, "json step 4; print r0; next 2; until 0x202; echo end");
    ck_assert_uint_eq(session_cycle(rig.session), 0);
    ck_assert(work_to_end(&rig, &calls).succeeded);
    ck_assert_uint_gt(calls, 4);
    const char *printed = monitor_rig_printed(&rig);
    ck_assert_msg(printed[0] == '{' && strstr(printed, "}\n0x2  2\n=> 0x00000200") != NULL &&
                      strstr(printed, "\n=> 0x00000202") != NULL &&
                      strstr(printed, "\nend\n") != NULL,
                  "%s", printed);
    monitor_rig_close(&rig);
}
END_TEST

static const char *const endless[] = {
    "continue",
    "expect \"never\"",
    "step 1000000000000",
    "next 1000000000000",
    "until 0x400",
    "json goto 1000000000000",
    "break 0x200 quiet do continue",
    "start 200",
};

START_TEST(a_run_with_no_end_gives_way_and_can_be_interrupted)
{
    MonitorRig rig;
    uint64_t calls = 0;
    open_counter(&rig);
    const bool sets_point = strncmp(endless[_i], "break", strlen("break")) == 0;
    ck_assert(!sets_point || monitor_run_line(rig.monitor, endless[_i]));
    char line[128];
    snprintf(line, sizeof line, "%s; echo too far", sets_point ? "continue" : endless[_i]);
    monitor_give_line(rig.monitor,
                      strncmp(line, "start", strlen("start")) == 0 ? endless[_i] : line);
    for (int i = 0; i < 5; i++) {
        ck_assert(!monitor_work(rig.monitor).done);
    }
    ck_assert_uint_gt(session_cycle(rig.session), 0);
    session_request_stop(rig.session, SESSION_INTERRUPTED);
    work_to_end(&rig, &calls);
    ck_assert_uint_eq(calls, 1);
    ck_assert_ptr_null(strstr(monitor_rig_printed(&rig), "too far"));
    monitor_give_line(rig.monitor, "print 6 * 7");
    ck_assert(work_to_end(&rig, &calls).succeeded);
    ck_assert_ptr_nonnull(strstr(monitor_rig_printed(&rig), "\n0x2a  42\n"));
    monitor_rig_close(&rig);
}
END_TEST

START_TEST(a_failure_is_told_and_a_line_under_way_can_be_dropped)
{
    MonitorRig rig;
    uint64_t calls = 0;
    open_counter(&rig);
    monitor_give_line(rig.monitor, "step; assert r0 == 7");
    ck_assert(!work_to_end(&rig, &calls).succeeded);
    ck_assert_int_eq(monitor_status(rig.monitor), STATUS_FAILED);
    monitor_give_line(rig.monitor, "json expect /never/");
    ck_assert(!monitor_work(rig.monitor).done);
    monitor_rig_close(&rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_line_is_done_in_order_over_many_calls);
    tcase_add_loop_test(tests, a_run_with_no_end_gives_way_and_can_be_interrupted, 0,
                        sizeof endless / sizeof endless[0]);
    tcase_add_test(tests, a_failure_is_told_and_a_line_under_way_can_be_dropped);
}
