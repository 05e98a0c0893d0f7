/* The display worked through plain events, with no window system. */
#include <string.h>

#include "emu/display/display_state.h"
#include "emu/display/selection.h"
#include "emu/session/loop.h"
#include "tests/display/flaws.h"
#include "tests/observe/guest.h"
#include "tests/support/suite.h"

static Guest guest;
static Display *display;

static void open_on(const char *boot_arguments, const char *command)
{
    Error error;
    guest = guest_create_with("1M", "fast", boot_arguments, NULL);
    display = display_create(guest.observer);
    ck_assert_msg(viewport_open(display, &(WindowSystem){0}, &error), "%s", error.message);
    guest_await_prompt(&guest);
    guest_type(&guest, command);
}

static void close_all(void)
{
    display_destroy(display);
    guest_destroy(&guest);
}

static const Canvas *draw(void)
{
    viewport_update(display);
    return viewport_draw(display);
}

static bool shows(const char *start)
{
    return find_text(draw(), start) != NULL;
}

static void click(const char *start)
{
    const Mark *mark = find_text(draw(), start);
    ck_assert_msg(mark != NULL, "'%s' is not shown", start);
    UiEvent event = {.kind = UI_BUTTON_DOWN, .x = mark->bounds.left + 3, .y = mark->bounds.top + 6};
    viewport_handle(display, &event);
    event.kind = UI_BUTTON_UP;
    viewport_handle(display, &event);
    viewport_handle(display, &(UiEvent){.kind = UI_POINTER_LEAVE});
}

static void press(uint32_t key, uint32_t modifiers)
{
    viewport_handle(display, &(UiEvent){.kind = UI_KEY, .key = key, .modifiers = modifiers});
    draw();
}

static void run_until_shown(const char *start)
{
    for (int step = 0; !shows(start); step++) {
        ck_assert_msg(step < 500, "'%s' never came", start);
        guest_run(&guest, 0.25);
    }
}

START_TEST(each_why_takes_two_clicks)
{
    open_on("", SIX_HOGS);
    guest_run(&guest, 20);
    run_until_shown("page wait");
    click("page wait");
    click("Story");
    const int32_t stalled = display->ui.selection.pid;
    ck_assert(shows("It is waiting for") && shows("Where its time went"));
    ck_assert(shows("The last page evicted for it"));
    ck_assert(!shows("Address 0x"));
    click("Translation");
    ck_assert_int_eq(display->ui.latest_fault.pid, stalled);

    click("Story");
    click("The story of ");
    ck_assert(shows("Address 0x") && shows("left memory: frame"));
    click("Its sector");
    ck_assert(shows("Find its sector"));

    click("Overview");
    run_until_shown("swapped");
    click("swapped");
    click("Story");
    ck_assert(shows("It is swapped out") && shows("The test that fired") && shows("Who goes"));

    click("Timeline");
    ck_assert(shows("Idle, with no frame free"));
    const Timeline *timeline = observer_timeline(guest.observer);
    uint32_t starved = 0;
    for (uint64_t i = timeline_start(timeline); i < timeline_end(timeline); i++) {
        starved += timeline_get(timeline, i)->starved;
    }
    ck_assert_uint_gt(starved, SAMPLES_PER_SECOND);
    close_all();
}
END_TEST

/* The last event of this kind before `cycle`. */
static uint64_t previous(ObserverEvent kind, uint64_t cycle)
{
    const EventLog *log = observer_log(guest.observer);
    uint64_t number = log_after(log, cycle - 1);
    while (log_get(log, --number)->kind != kind) {
    }
    return log_get(log, number)->cycle;
}

START_TEST(the_keyboard_goes_back_to_each_previous_event)
{
    open_on("", SIX_HOGS);
    guest_run(&guest, 15);
    const uint64_t newest = session_cycle(guest.session);
    uint64_t cycle = newest;
    for (int i = 0; i < 3; i++) {
        cycle = previous(OBSERVER_EVENT_PAGE_OUT, cycle);
        press('o', MODIFIER_ALT | MODIFIER_SHIFT);
        ck_assert_uint_lt(session_cycle(guest.session) - cycle, 100);
        ck_assert_ptr_nonnull(strstr(display->ui.notice, "being written to swap"));
    }
    press('6', MODIFIER_ALT);
    const uint64_t before = session_cycle(guest.session);
    click("made valid");
    draw();
    ck_assert_ptr_nonnull(strstr(display->ui.notice, "made valid"));
    ck_assert(shows("It is valid"));
    ck_assert_uint_lt(session_cycle(guest.session), before);
    press(KEY_END, 0);
    ck_assert_uint_eq(session_cycle(guest.session), newest);
    close_all();
}
END_TEST

START_TEST(the_keyboard_reaches_what_the_pointer_does)
{
    open_on("", "");
    press(KEY_F6, 0);
    press(KEY_TAB, 0);
    press(KEY_RETURN, 0);
    ck_assert_int_eq(display->ui.view, VIEW_MEMORY);
    press(KEY_ESCAPE, 0);
    press(KEY_DOWN, 0);
    ck_assert(shows("sh ("));
    press(KEY_RIGHT, 0);
    ck_assert_int_ne(display->ui.selection.kind, SELECTED_PROCESS);
    const Rgb dark = draw()->marks[0].colour;
    const int height =
        find_text(draw(), "Memory")->bounds.bottom - find_text(draw(), "Memory")->bounds.top;
    press('t', 0);
    ck_assert_uint_gt(draw()->marks[0].colour, dark + 0x800000);
    for (int i = 0; i < 9; i++) {
        press(']', 0);
    }
    const Mark *tab = find_text(draw(), "Memory");
    ck_assert_int_ge(tab->bounds.bottom - tab->bounds.top, 2 * height - 1);
    ck_assert(!shows("Free list"));
    press('v', 0);
    ck_assert(shows("Free list"));
    close_all();
}
END_TEST

static void stop_at_shared_fork(void *context, const KernelEvent *event)
{
    uint32_t *forks = context;
    *forks += event->kind == OBSERVER_EVENT_FORK && event->detail == OBSERVER_FORK_SHARE;
    if (event->kind == OBSERVER_EVENT_SWITCH && *forks == 4) {
        session_request_stop(guest.session, SESSION_REQUESTED);
    }
}

START_TEST(pages_that_a_fork_shares_are_drawn_so)
{
    uint32_t forks = 0;
    EventListener listener = {.context = &forks, .heard = stop_at_shared_fork};
    open_on("fork=cow", "forkcost 100 1\r");
    observer_listen(guest.observer, &listener);
    session_run_unattended(guest.session,
                           session_cycle(guest.session) + 60 * session_rate(guest.session));
    observer_unlisten(guest.observer, &listener);
    click("Address spaces");
    const Canvas *canvas = draw();
    uint32_t green = 0;
    for (size_t i = 0; i < canvas->mark_count; i++) {
        green += canvas->marks[i].colour == (Rgb)GREEN;
    }
    ck_assert_uint_ge(green, 100);
    close_all();
}
END_TEST

START_TEST(a_policy_that_is_not_listed_is_not_called_the_clock)
{
    open_on("replace=onehand", SIX_HOGS);
    guest_run(&guest, 5);
    press('1', MODIFIER_ALT);
    ck_assert(shows("hand") && !shows("front hand"));
    const Symbol *replace = symbols_find(observer_symbols(guest.observer), "replace");
    guest_poke(&guest, replace->address, POLICY_LIMIT, sizeof(uint32_t));
    ck_assert(!shows("hand") && !shows("back hand") && shows("Physical memory, a cell"));
    close_all();
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_why_takes_two_clicks);
    tcase_add_test(tests, the_keyboard_goes_back_to_each_previous_event);
    tcase_add_test(tests, the_keyboard_reaches_what_the_pointer_does);
    tcase_add_test(tests, pages_that_a_fork_shares_are_drawn_so);
    tcase_add_test(tests, a_policy_that_is_not_listed_is_not_called_the_clock);
}
