/* The scheduler, and access to state by its tables. */
#include "emu/host/memory.h"
#include "emu/machine/component.h"
#include "emu/machine/scheduler.h"
#include "tests/support/suite.h"

typedef struct Log {
    Scheduler scheduler;
    Memory memory;
    Event events[3];
    uint64_t fired[8];
    uint32_t count;
} Log;

static Log trial;

/* Notes the event's number in the thousands, and its due cycle below. */
static void note(void *context, uint64_t due)
{
    trial.fired[trial.count++] = (uint64_t)((Event *)context - trial.events) * 1000 + due;
}

static void set_up(void)
{
    trial = (Log){0};
    ck_assert(memory_init(&trial.memory, PAGE_SIZE, &host_regions));
    trial.scheduler.cpu = cpu_create(&trial.memory, ENGINE_INTERP, TIMING_FAST);
    for (uint32_t i = 0; i < 3; i++) {
        scheduler_add(&trial.scheduler, &trial.events[i], "test", note, &trial.events[i]);
    }
}

static void tear_down(void)
{
    cpu_destroy(trial.scheduler.cpu);
    memory_release(&trial.memory);
}

static void dispatch_at(uint64_t cycle)
{
    trial.scheduler.cpu->cycles = cycle;
    scheduler_dispatch(&trial.scheduler);
}

START_TEST(events_fire_by_cycle_and_then_by_rank)
{
    scheduler_at(&trial.scheduler, &trial.events[2], 50);
    scheduler_at(&trial.scheduler, &trial.events[1], 20);
    scheduler_at(&trial.scheduler, &trial.events[0], 50);
    ck_assert_uint_eq(trial.scheduler.cpu->next_event, 20);
    dispatch_at(19);
    ck_assert_uint_eq(trial.count, 0);
    dispatch_at(55);
    ck_assert_mem_eq(trial.fired, ((uint64_t[]){1020, 50, 2050, 0}), 4 * sizeof(uint64_t));
    ck_assert_uint_eq(trial.scheduler.cpu->next_event, CYCLE_NEVER);
}
END_TEST

START_TEST(an_event_can_be_moved_cancelled_and_restored)
{
    scheduler_at(&trial.scheduler, &trial.events[0], 10);
    scheduler_at(&trial.scheduler, &trial.events[0], 30);
    scheduler_at(&trial.scheduler, &trial.events[1], 20);
    scheduler_cancel(&trial.scheduler, &trial.events[1]);
    trial.events[2].due = 25;
    scheduler_state_changed(&trial.scheduler);
    dispatch_at(100);
    ck_assert_mem_eq(trial.fired, ((uint64_t[]){2025, 30, 0}), 3 * sizeof(uint64_t));
}
END_TEST

START_TEST(fields_are_reached_by_name_and_keep_their_bounds)
{
    Cpu *cpu = trial.scheduler.cpu;
    const Component component = {.name = "cpu", .object = cpu, .fields = cpu_fields};
    ck_assert(component_set(&component, component_find_field(&component, "R11"), 0, 0xDEADBEEF));
    ck_assert_uint_eq(cpu->r[11], 0xDEADBEEF);
    ck_assert(!component_set(&component, component_find_field(&component, "r11"), 0, 1ULL << 32));
    ck_assert(!component_set(&component, component_find_field(&component, "astlvl"), 0, 5));
    ck_assert(!component_set(&component, component_find_field(&component, "pme"), 0, 2));
    ck_assert_ptr_null(component_find_field(&component, "r16"));

    const StateField *psl = component_find_field(&component, "psl");
    ck_assert_uint_eq(component_get(&component, psl, 0), PSL_AT_POWER_UP);
    ck_assert(component_set(&component, psl, 0, PSL_N | PSL_Z));
    cpu_state_changed(cpu);
    ck_assert(is_negative(cpu) && is_zero(cpu));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, events_fire_by_cycle_and_then_by_rank);
    tcase_add_test(tests, an_event_can_be_moved_cancelled_and_restored);
    tcase_add_test(tests, fields_are_reached_by_name_and_keep_their_bounds);
}
