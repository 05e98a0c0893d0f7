/* What the engines promise, on each of them: cuts, tools and skipped turns change nothing. */
#include <stdio.h>

#include "tests/engine/rig.h"
#include "tests/support/suite.h"

static void assert_same(const Rig *first, const Rig *second)
{
    ck_assert_uint_eq(first->cpu->cycles, second->cpu->cycles);
    ck_assert_uint_eq(first->cpu->instructions, second->cpu->instructions);
    ck_assert_mem_eq(first->cpu->r, second->cpu->r, sizeof first->cpu->r);
    ck_assert_mem_eq(&first->cpu->stalls.counters, &second->cpu->stalls.counters,
                     sizeof(StallCounters));
    ck_assert_uint_eq(first->cpu->stalls.write_done, second->cpu->stalls.write_done);
    ck_assert_mem_eq(first->memory.bytes, second->memory.bytes, MEMORY_SIZE);
}

/* Each longword of low memory holds its own address, so R0 shows where the last operand was. */
START_TEST(an_operand_sees_how_an_earlier_one_moved_its_register)
{
    static const struct {
        const char *instruction;
        uint32_t expected;
    } cases[] = {
        {"addl3 (r1)+,r1,r0", 0x100 + 0x104},       {"addl3 -(r1),r1,r0", 0x0FC + 0x0FC},
        {"addl3 (r1)+,(r1),r0", 0x100 + 0x104},     {"addl3 -(r1),8(r1),r0", 0x0FC + 0x104},
        {"addl3 (r1)+,(r1)+,r0", 0x100 + 0x104},    {"addl3 -(r1),-(r1),r0", 0x0FC + 0x0F8},
        {"addl3 (r1)+,@(r1),r0", 0x100 + 0x104},    {"addl3 (r1)+,(r2)[r1],r0", 0x100 + 0x410},
        {"addl3 -(r1),(r2)[r1],r0", 0x0FC + 0x3F0}, {"addl3 (r1),(r1)+,r0", 0x100 + 0x100},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        char source[128];
        snprintf(source, sizeof source,
                 "movl #5000,r3; loop: movl #0x100,r1; %s; sobgtr r3,loop; halt;",
                 cases[i].instruction);
        Rig rig;
        start(&rig, _i, source);
        for (uint32_t address = 0; address < CODE; address += SIZE_LONG) {
            store_little(rig.memory.bytes + address, SIZE_LONG, address);
        }
        run_to_halt(&rig);
        ck_assert_msg(rig.cpu->r[0] == cases[i].expected, "%s gave %x", cases[i].instruction,
                      rig.cpu->r[0]);
        finish(&rig);
    }
}
END_TEST

START_TEST(an_overflow_traps_as_soon_as_it_is_enabled)
{
    Rig rig;
    start(&rig, _i,
          "movl #0x4000,@#0x34; movl #5000,r1; loop: addl3 #0x7FFFFFFF,r1,r2; sobgtr r1,loop;"
          "bispsw #0x20; incl r1; brb loop;");
    /* The handler is the HALT that empty memory holds. */
    cpu_set_psl(rig.cpu, 0);
    run_to_halt(&rig);
    ck_assert_uint_eq(rig.cpu->r[1], 1);
    ck_assert_uint_eq(load_little(rig.memory.bytes + rig.cpu->r[SP], SIZE_LONG),
                      TRAP_INTEGER_OVERFLOW);
    finish(&rig);
}
END_TEST

/* Translated code counts these two ahead, and must take that back when it cannot do them. */
START_TEST(a_refused_return_or_loop_branch_is_counted_once)
{
    static const char *const sources[] = {
        /* One RET leaves frames of two masks. */
        "movl #3000,r1; loop: calls #0,one; calls #0,other; sobgtr r1,loop; halt;"
        "one: .word ^m<r2>; jmp @#leave; other: .word ^m<r3,r4>; jmp @#leave;"
        "leave: incl r0; ret;",
        /* The inner loop's counter lies in two pages. */
        "movl #3000,r1; loop: movl #3,@#0x41FE; inner: incl r0; sobgtr @#0x41FE,inner;"
        "incl r2; sobgtr r1,loop; halt;",
    };
    for (size_t i = 0; i < sizeof sources / sizeof sources[0]; i++) {
        Rig stepped;
        Rig whole;
        start(&stepped, _i, sources[i]);
        start(&whole, _i, sources[i]);
        while (stepped.cpu->halt == HALT_NONE) {
            cpu_run(stepped.cpu, stepped.cpu->cycles + 1);
        }
        run_to_halt(&whole);
        ck_assert_uint_eq(whole.cpu->r[0], i == 0 ? 6000 : 9000);
        assert_same(&stepped, &whole);
        finish(&stepped);
        finish(&whole);
    }
}
END_TEST

static const char summing[] =
    "movl #500,r1; movl #0x4000,r2; loop: addl2 r1,r0; store: movl r0,(r2)+;"
    "calls #0,procedure; sobgtr r1,loop; halt;"
    "procedure: .word ^m<r2>; clrl r2; ret;";

START_TEST(cutting_a_run_into_pieces_changes_nothing)
{
    Rig whole;
    Rig cut;
    start(&whole, _i, summing);
    start(&cut, _i, summing);
    run_to_halt(&whole);
    for (uint32_t piece = 0; cut.cpu->halt == HALT_NONE; piece++) {
        cpu_run(cut.cpu, cut.cpu->cycles + 1 + piece % 97);
    }
    assert_same(&whole, &cut);
    finish(&whole);
    finish(&cut);
}
END_TEST

static void count_and_stop(void *context, const Exception *exception)
{
    Rig *rig = context;
    ck_assert_ptr_null(exception);
    ck_assert_uint_eq(rig->cpu->r[1], 500 - rig->calls);
    rig->calls++;
    cpu_stop(rig->cpu);
}

START_TEST(a_hook_is_called_once_for_each_pass_and_changes_nothing)
{
    Rig plain;
    Rig hooked;
    start(&plain, _i, summing);
    start(&hooked, _i, summing);
    run_to_halt(&plain);
    Hook hook = {.kind = HOOK_ADDRESS,
                 .address = program_symbol(&hooked.program, "store"),
                 .context = &hooked,
                 .call = count_and_stop};
    cpu_add_hook(hooked.cpu, &hook);
    for (cpu_run(hooked.cpu, ENOUGH); hooked.cpu->halt == HALT_NONE; cpu_run(hooked.cpu, ENOUGH)) {
        ck_assert_uint_eq(hooked.cpu->r[PC], hook.address);
    }
    ck_assert_uint_eq(hooked.calls, 500);
    assert_same(&plain, &hooked);
    finish(&plain);
    finish(&hooked);
}
END_TEST

static bool cares_for_second_data_page(void *context, uint32_t virtual_page, uint32_t physical_page)
{
    (void)context;
    (void)virtual_page;
    return physical_page == DATA + PAGE_SIZE;
}

static void count_writes(void *context, const Reference *reference)
{
    ((Rig *)context)->calls += reference->access == ACCESS_WRITE &&
                               reference->physical_address / PAGE_SIZE == DATA / PAGE_SIZE + 1;
}

START_TEST(a_watcher_hears_every_write_to_its_page_and_changes_nothing)
{
    Rig plain;
    Rig watched;
    start(&plain, _i, summing);
    start(&watched, _i, summing);
    Watcher watcher = {
        .context = &watched, .cares = cares_for_second_data_page, .referenced = count_writes};
    mmu_add_watcher(&watched.cpu->mmu, &watcher);
    run_to_halt(&plain);
    run_to_halt(&watched);
    ck_assert_uint_eq(watched.calls, PAGE_SIZE / SIZE_LONG);
    assert_same(&plain, &watched);
    ck_assert_uint_eq(plain.memory.touched[DATA / PAGE_SIZE], TOUCHED_WRITE);
    ck_assert(plain.memory.touched[CODE / PAGE_SIZE] & TOUCHED_EXECUTE);
    finish(&plain);
    finish(&watched);
}
END_TEST

static const struct {
    const char *source;
    bool is_idle;
} loops[] = {
    {"loop: brb loop;", true},
    {"loop: mtpr #0,#18; tstl @#0x4000; beql loop; halt;", true},
    {"loop: bsbb poll; blbc r0,loop; halt; poll: movl @#0x4000,r0; rsb;", true},
    {"loop: incl @#0x4000; brb loop;", false},
    {"loop: incl r0; brb loop;", false},
    {"loop: xorl2 #1,@#0x4000; clrl r0; brb loop;", false},
};

START_TEST(idle_loops_are_skipped_with_every_count_kept)
{
    for (size_t i = 0; i < sizeof loops / sizeof loops[0]; i++) {
        Rig skipping;
        Rig spinning;
        start(&skipping, _i, loops[i].source);
        start(&spinning, _i, loops[i].source);
        spinning.cpu->idle.disabled = true;
        for (uint64_t limit = 50001; limit < 1000000; limit += 50001) {
            cpu_run(skipping.cpu, limit);
            cpu_run(spinning.cpu, limit);
            assert_same(&skipping, &spinning);
        }
        ck_assert_msg(skipping.cpu->idle.waiting == loops[i].is_idle, "%s", loops[i].source);
        ck_assert_int_eq(skipping.cpu->idle.skipped_cycles > 900000, loops[i].is_idle);
        ck_assert_uint_eq(spinning.cpu->idle.skipped_cycles, 0);
        finish(&skipping);
        finish(&spinning);
    }
}
END_TEST

START_TEST(an_idle_loop_is_noticed_after_long_work)
{
    Rig rig;
    start(&rig, _i, "movl #200000,r2; work: addl2 r2,r3; sobgtr r2,work; idle: brb idle;");
    cpu_run(rig.cpu, ENOUGH);
    ck_assert(rig.cpu->idle.waiting);
    ck_assert_uint_gt(rig.cpu->idle.skipped_cycles, ENOUGH / 10 * 8);
    finish(&rig);
}
END_TEST

START_TEST(no_page_of_the_host_is_writable_and_executable)
{
    Rig rig;
    start(&rig, _i, summing);
    run_to_halt(&rig);
    FILE *maps = fopen("/proc/self/maps", "r");
    char line[1024];
    while (maps != NULL && fgets(line, sizeof line, maps) != NULL) {
        ck_assert_msg(strstr(line, " rwx") == NULL, "%s", line);
    }
    ck_assert(maps == NULL || fclose(maps) == 0);
    finish(&rig);
}
END_TEST

void add_tests(TCase *tests)
{
    const TTest *each[] = {
        an_operand_sees_how_an_earlier_one_moved_its_register,
        an_overflow_traps_as_soon_as_it_is_enabled,
        a_refused_return_or_loop_branch_is_counted_once,
        cutting_a_run_into_pieces_changes_nothing,
        a_hook_is_called_once_for_each_pass_and_changes_nothing,
        a_watcher_hears_every_write_to_its_page_and_changes_nothing,
        idle_loops_are_skipped_with_every_count_kept,
        an_idle_loop_is_noticed_after_long_work,
        no_page_of_the_host_is_writable_and_executable,
    };
    for (size_t i = 0; i < sizeof each / sizeof(const TTest *); i++) {
        tcase_add_loop_test(tests, each[i], 0, SETUP_COUNT);
    }
}
