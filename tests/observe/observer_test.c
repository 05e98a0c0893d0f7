/* The observer on the bundled guest: its events against the kernel's own counts, and its record
 * against a machine that goes back in time. */
#include <stdlib.h>
#include <string.h>

#include "emu/session/loop.h"
#include "tests/observe/guest.h"
#include "tests/support/suite.h"

enum { THRASHING_SECONDS = 60 };

static Guest thrash(bool watched)
{
    const Guest guest = guest_create("1M", "fast");
    if (watched) {
        observer_start(guest.observer);
    }
    guest_await_prompt(&guest);
    guest_type(&guest, SIX_HOGS);
    guest_run(&guest, THRASHING_SECONDS);
    return guest;
}

static uint32_t count_events(const EventLog *log, ObserverEvent kind, uint8_t detail)
{
    uint32_t count = 0;
    for (uint64_t i = log_start(log); i < log_end(log); i++) {
        const KernelEvent *event = log_get(log, i);
        count += event->kind == kind && (detail == NO_DETAIL || event->detail == detail);
    }
    return count;
}

/* Names are left out: they are numbered in the order in which they were met. */
static uint64_t digest_of(const EventLog *log)
{
    uint64_t digest = 0;
    for (uint64_t i = log_start(log); i < log_end(log); i++) {
        const KernelEvent *event = log_get(log, i);
        const uint64_t parts[] = {event->cycle,   event->kind,  event->detail, event->owner,
                                  event->address, event->frame, event->block};
        for (size_t part = 0; part < sizeof parts / sizeof *parts; part++) {
            digest = digest * 1000003 + parts[part];
        }
    }
    return digest;
}

START_TEST(events_add_up_to_the_kernels_counters)
{
    Guest guest = thrash(true);
    guest_type(&guest, "kill %1 %2 %3 %4 %5 %6\r");
    guest_run(&guest, 90);
    const Model *model = observer_model(guest.observer);
    const EventLog *log = observer_log(guest.observer);
    const struct {
        const char *counter;
        uint32_t unit;
        ObserverEvent kind;
        uint8_t detail;
    } pairs[] = {
        {"faults", 1, OBSERVER_EVENT_FAULT, NO_DETAIL},
        {"faults", 1, OBSERVER_EVENT_FAULT_DONE, NO_DETAIL},
        {"zfod", CLUSTER_PAGES, OBSERVER_EVENT_PATH, OBSERVER_PATH_ZERO_FILL},
        {"swfill", 1, OBSERVER_EVENT_PATH, OBSERVER_PATH_SWAP_READ},
        {"pgfrec", 1, OBSERVER_EVENT_PATH, OBSERVER_PATH_RECLAIM_FREE},
        {"inval", 1, OBSERVER_EVENT_INVALIDATE, NO_DETAIL},
        {"swpout", 1, OBSERVER_EVENT_SWAP_OUT, NO_DETAIL},
        {"swpin", 1, OBSERVER_EVENT_SWAP_IN, NO_DETAIL},
        {"exec", 1, OBSERVER_EVENT_EXEC, NO_DETAIL},
    };
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        const uint32_t counted = model_find_counter(model, pairs[i].counter)->value;
        const uint32_t seen = count_events(log, pairs[i].kind, pairs[i].detail) * pairs[i].unit;
        ck_assert_msg(counted > 0 && seen == counted, "%s is %u, but events make %u",
                      pairs[i].counter, counted, seen);
    }
    guest_destroy(&guest);
}
END_TEST

START_TEST(watching_changes_nothing_and_a_late_start_catches_up)
{
    Guest watched = thrash(true);
    Guest unwatched = thrash(false);
    const uint64_t hash = machine_state_hash(watched.machine);
    ck_assert_uint_eq(log_end(observer_log(unwatched.observer)), 0);
    ck_assert_uint_eq(timeline_end(observer_timeline(unwatched.observer)), 0);
    ck_assert_uint_eq(machine_state_hash(unwatched.machine), hash);

    observer_start(unwatched.observer);
    ck_assert_uint_eq(machine_state_hash(unwatched.machine), hash);
    ck_assert_uint_gt(log_end(observer_log(watched.observer)), 10000);
    ck_assert_uint_eq(digest_of(observer_log(unwatched.observer)),
                      digest_of(observer_log(watched.observer)));
    guest_destroy(&watched);
    guest_destroy(&unwatched);
}
END_TEST

START_TEST(the_record_survives_a_visit_to_the_past_until_that_is_changed)
{
    Guest guest = thrash(true);
    const EventLog *log = observer_log(guest.observer);
    const Timeline *timeline = observer_timeline(guest.observer);
    const uint64_t present = session_cycle(guest.session);
    const uint64_t digest = digest_of(log);
    const uint64_t samples = timeline_end(timeline);
    ck_assert(session_go_to(guest.session, present / 2));
    ck_assert_int_eq(session_run_unattended(guest.session, present), SESSION_REACHED);
    ck_assert_uint_eq(digest_of(log), digest);
    ck_assert_uint_eq(timeline_end(timeline), samples);

    ck_assert(session_go_to(guest.session, present / 2));
    guest_type(&guest, "echo\r");
    guest_run(&guest, 1);
    const uint64_t now = session_cycle(guest.session);
    ck_assert_uint_eq(log_after(log, now), log_end(log));
    ck_assert_uint_eq(timeline_after(timeline, now), timeline_end(timeline));
    guest_settle(&guest);
    ck_assert_uint_eq(count_events(log, OBSERVER_EVENT_INVALIDATE, NO_DETAIL),
                      model_find_counter(observer_model(guest.observer), "inval")->value);
    guest_destroy(&guest);
}
END_TEST

static uint32_t thrashing_samples(const Observer *observer)
{
    const Timeline *timeline = observer_timeline(observer);
    uint32_t count = 0;
    for (uint64_t i = timeline_start(timeline); i < timeline_end(timeline); i++) {
        count += timeline_get(timeline, i)->thrashing;
    }
    return count;
}

START_TEST(thrashing_is_marked_only_where_memory_is_short)
{
    Guest small = thrash(true);
    Guest large = guest_create("8M", "fast");
    observer_start(large.observer);
    guest_await_prompt(&large);
    guest_type(&large, SIX_HOGS);
    guest_run(&large, 10);
    ck_assert_uint_gt(thrashing_samples(small.observer), 10 * SAMPLES_PER_SECOND);
    ck_assert_uint_eq(thrashing_samples(large.observer), 0);
    guest_destroy(&small);
    guest_destroy(&large);
}
END_TEST

static const uint32_t *latest_totals(const Guest *guest)
{
    const Timeline *timeline = observer_timeline(guest->observer);
    return timeline_get(timeline, timeline_end(timeline) - 1)->totals;
}

START_TEST(faults_on_mapped_pages_are_told_from_those_on_swap)
{
    Guest guest = guest_create("1M", "fast");
    observer_start(guest.observer);
    guest_await_prompt(&guest);
    guest_type(&guest, "mapfile 64 1\r");
    guest_run(&guest, 20);
    const uint32_t mapped = latest_totals(&guest)[MEASURE_MAPPED];
    ck_assert_uint_ge(mapped, 64);
    ck_assert_uint_eq(latest_totals(&guest)[MEASURE_ABSENT], mapped);
    ck_assert_uint_eq(latest_totals(&guest)[MEASURE_ON_SWAP], 0);

    guest_type(&guest, "memhog 1200 2\r");
    guest_await_prompt(&guest);
    guest_run(&guest, 1);
    const uint32_t *totals = latest_totals(&guest);
    ck_assert_uint_eq(totals[MEASURE_MAPPED], mapped);
    ck_assert_uint_gt(totals[MEASURE_ON_SWAP], 0);
    ck_assert_uint_eq(totals[MEASURE_ON_SWAP], totals[MEASURE_ABSENT] - mapped);
    guest_destroy(&guest);
}
END_TEST

/* Against a plain search, through the wrapping of the ring and the forgetting of its end. */
START_TEST(chains_find_every_event_of_a_page)
{
    enum { EVENTS = 1200000, OWNERS = 300, PAGES = 400 };
    EventLog *log = log_create();
    uint64_t seed = 7;
    for (uint64_t cycle = 1; cycle <= EVENTS; cycle++) {
        KernelEvent event = {.cycle = cycle, .owner = next_random(&seed) % OWNERS};
        event.address = next_random(&seed) % (PAGES * CLUSTER_BYTES);
        event.frame = next_random(&seed) % 4096;
        log_add(log, &event);
        if (cycle % 100000 == 0) {
            log_forget_from(log, cycle - 5000);
        }
    }
    ck_assert_uint_gt(log_start(log), 0);
    for (uint32_t owner = 0; owner < 20; owner++) {
        const KernelEvent *of_page = log_last_of_page(log, owner, owner * CLUSTER_BYTES);
        const KernelEvent *of_frame = log_last_of_frame(log, owner * CLUSTER_PAGES);
        for (uint64_t i = log_end(log); i-- > log_start(log);) {
            const KernelEvent *event = log_get(log, i);
            if (event->owner == owner && event->address / CLUSTER_BYTES == owner) {
                ck_assert_ptr_eq(of_page, event);
                of_page = log_earlier_of_page(log, event);
            }
            if (event->frame / CLUSTER_PAGES == owner) {
                ck_assert_ptr_eq(of_frame, event);
                of_frame = log_earlier_of_frame(log, event);
            }
        }
        ck_assert(of_page == NULL && of_frame == NULL);
    }
    log_destroy(log);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, events_add_up_to_the_kernels_counters);
    tcase_add_test(tests, watching_changes_nothing_and_a_late_start_catches_up);
    tcase_add_test(tests, the_record_survives_a_visit_to_the_past_until_that_is_changed);
    tcase_add_test(tests, thrashing_is_marked_only_where_memory_is_short);
    tcase_add_test(tests, faults_on_mapped_pages_are_told_from_those_on_swap);
    tcase_add_test(tests, chains_find_every_event_of_a_page);
}
