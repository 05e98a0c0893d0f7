/* Decoded and translated code stays true to memory, to the mapping and to the stack. */
#include <stdio.h>

#include "tests/engine/rig.h"
#include "tests/support/suite.h"
#include "vax/code_cache.h"

START_TEST(a_store_into_the_next_instruction_takes_effect_at_once)
{
    Rig rig;
    start(&rig, _i,
          "movl #10000,r1; loop: movl r1,patched+2; patched: addl2 i^#0x12345678,r0;"
          "sobgtr r1,loop; halt;");
    run_to_halt(&rig);
    ck_assert_uint_eq(rig.cpu->r[0], 10000 * 10001 / 2);
    finish(&rig);
}
END_TEST

/* The loop's first instruction is the last of its page, and no other code lies there. */
static const char patched_alone[] = "loop: addl2 #1,r0; sobgtr r1,loop; halt;";
enum { ALONE = CODE + PAGE_SIZE - 3 };

static void patch_and_sum(Rig *rig, uint8_t step)
{
    ck_assert(memory_dma_write(&rig->memory, ALONE + 1, &step, 1));
    rig->cpu->r[0] = 0;
    rig->cpu->r[1] = 10;
    rig->cpu->r[PC] = ALONE;
    run_to_halt(rig);
    ck_assert_uint_eq(rig->cpu->r[0], 10U * step);
}

START_TEST(an_instruction_that_keeps_changing_runs_as_it_now_is)
{
    Rig rig;
    start(&rig, _i, "halt;");
    load(&rig, ALONE, ALONE, patched_alone);
    for (uint8_t step = 1; step < 8; step++) {
        patch_and_sum(&rig, step);
    }
    /* A write that begins before the instruction, and one from the processor. */
    ck_assert(rig.cpu->code->transient->is_transient);
    ck_assert(memory_dma_write(&rig.memory, ALONE - 1, "\0\xC0\x09", 3));
    rig.cpu->r[0] = 0;
    rig.cpu->r[1] = 10;
    rig.cpu->r[PC] = ALONE;
    run_to_halt(&rig);
    ck_assert_uint_eq(rig.cpu->r[0], 90);
    load(&rig, DATA, DATA, "movb r2,@#0x11FE; clrl r0; movl #10,r1; jmp @#0x11FD;");
    for (uint32_t step = 1; step < 8; step++) {
        rig.cpu->r[2] = step;
        rig.cpu->r[PC] = DATA;
        run_to_halt(&rig);
        ck_assert_uint_eq(rig.cpu->r[0], 10 * step);
    }
    finish(&rig);
}
END_TEST

static void count_passes(void *context, const Exception *exception)
{
    (void)exception;
    ((Rig *)context)->calls++;
}

START_TEST(a_hook_on_an_instruction_that_keeps_changing_misses_no_pass)
{
    Rig rig;
    start(&rig, _i, "halt;");
    load(&rig, ALONE, ALONE, patched_alone);
    Hook hook = {.kind = HOOK_ADDRESS, .address = ALONE, .context = &rig, .call = count_passes};
    cpu_add_hook(rig.cpu, &hook);
    for (uint8_t step = 1; step < 8; step++) {
        patch_and_sum(&rig, step);
        ck_assert_uint_eq(rig.calls, 10U * step);
    }
    finish(&rig);
}
END_TEST

START_TEST(a_variable_among_instructions_does_not_retire_them)
{
    Rig rig;
    start(&rig, _i,
          "movl #1000,r1; loop: incl count; brb on; count: .long 0; on: sobgtr r1,loop;"
          "movl count,r0; halt;");
    run_to_halt(&rig);
    ck_assert_uint_eq(rig.cpu->r[0], 1000);
    ck_assert_uint_lt(rig.cpu->code->arena_used - rig.cpu->code->arena_start, 4096);
    finish(&rig);
}
END_TEST

START_TEST(dma_replaces_hot_code)
{
    Rig rig;
    start(&rig, _i, "movl #1000,r1; loop: addl2 #1,r0; sobgtr r1,loop; halt;");
    run_to_halt(&rig);
    ck_assert(memory_dma_write(&rig.memory, program_symbol(&rig.program, "loop") + 1, "\x05", 1));
    rig.cpu->r[PC] = CODE;
    run_to_halt(&rig);
    ck_assert_uint_eq(rig.cpu->r[0], 6000);
    finish(&rig);
}
END_TEST

static void map(Rig *rig, uint32_t address, uint32_t physical)
{
    uint8_t pte[SIZE_LONG];
    store_little(pte, SIZE_LONG, PTE_VALID | PTE_PROTECTION(PROTECTION_KW) | physical / PAGE_SIZE);
    memory_write(&rig->memory, PAGE_TABLE + page_in_region(address) * SIZE_LONG, pte, SIZE_LONG);
    ck_assert(cpu_poke_register(rig->cpu, IPR_TBIS, address));
}

/* The page boundary falls at each byte in turn, up to the one that the two versions differ in. */
START_TEST(remapping_a_page_changes_the_code_that_runs)
{
    for (uint32_t before = 1; before <= 8; before++) {
        Rig rig;
        start(&rig, _i, "halt;");
        const uint32_t origin = S0 + CODE - before;
        for (uint32_t version = 0; version < 2; version++) {
            char source[80];
            snprintf(source, sizeof source,
                     "nop; nop; nop; loop: addl2 #0x%u000001,r0; sobgtr r1,loop; halt;",
                     version + 1);
            load(&rig, CODE - before, origin, source);
            memory_write(&rig.memory, DATA + version * PAGE_SIZE, rig.program.bytes + before, 32);
        }
        cpu_poke_register(rig.cpu, IPR_SBR, PAGE_TABLE);
        cpu_poke_register(rig.cpu, IPR_SLR, 64);
        map(&rig, origin, CODE - PAGE_SIZE);
        cpu_poke_register(rig.cpu, IPR_MAPEN, 1);
        for (uint32_t round = 0; round < 4; round++) {
            map(&rig, S0 + CODE, DATA + round % 2 * PAGE_SIZE);
            rig.cpu->r[0] = 0;
            rig.cpu->r[1] = 300;
            rig.cpu->r[PC] = origin;
            run_to_halt(&rig);
            ck_assert_uint_eq(rig.cpu->r[0], 300 * ((round % 2 + 1) << 24 | 1));
        }
        finish(&rig);
    }
}
END_TEST

static void map_one_to_one(Rig *rig)
{
    cpu_poke_register(rig->cpu, IPR_SBR, PAGE_TABLE);
    cpu_poke_register(rig->cpu, IPR_SLR, MEMORY_SIZE / PAGE_SIZE);
    for (uint32_t address = 0; address < MEMORY_SIZE; address += PAGE_SIZE) {
        map(rig, S0 + address, address);
    }
    cpu_poke_register(rig->cpu, IPR_MAPEN, 1);
    rig->cpu->r[SP] = S0 + STACK;
}

/* Long enough for the translator to install its code and aim its jumps. */
enum { HOT_TURNS = 5000 };

static uint32_t sum_of_turns(Rig *rig, uint32_t pc)
{
    rig->cpu->r[0] = 0;
    rig->cpu->r[1] = HOT_TURNS;
    rig->cpu->r[PC] = pc;
    run_to_halt(rig);
    return rig->cpu->r[0];
}

START_TEST(a_call_follows_its_target_to_another_frame)
{
    Rig rig;
    start(&rig, _i, "halt;");
    load(&rig, DATA, S0 + DATA, "addl2 #1,r0; rsb;");
    load(&rig, DATA + PAGE_SIZE, S0 + DATA, "addl2 #2,r0; rsb;");
    load(&rig, CODE, S0 + CODE, "loop: jsb @#0x80004000; sobgtr r1,loop; halt;");
    map_one_to_one(&rig);
    for (uint32_t round = 0; round < 4; round++) {
        map(&rig, S0 + DATA, DATA + round % 2 * PAGE_SIZE);
        ck_assert_uint_eq(sum_of_turns(&rig, S0 + CODE), HOT_TURNS * (round % 2 + 1));
    }
    finish(&rig);
}
END_TEST

START_TEST(a_return_sees_that_its_page_was_remapped_during_the_call)
{
    Rig rig;
    start(&rig, _i, "halt;");
    load(&rig, DATA, S0 + DATA, "xorl2 #1,@#0x80008020; mtpr #0x80001000,#0x3A; rsb;");
    load(&rig, CODE, S0 + CODE, "loop: jsb @#0x80004000; addl2 #1,r0; sobgtr r1,loop; halt;");
    rig.program = (Program){0};
    load(&rig, CODE + PAGE_SIZE, S0 + CODE,
         "loop: jsb @#0x80004000; addl2 #4,r0; sobgtr r1,loop; halt;");
    map_one_to_one(&rig);
    ck_assert_uint_eq(sum_of_turns(&rig, S0 + CODE), HOT_TURNS / 2 * 5);
    finish(&rig);
}
END_TEST

/* The block that changes lies in the page of the jump to it, and then in another. */
START_TEST(a_jump_sees_that_its_target_was_overwritten)
{
    for (uint32_t target = CODE + 0x40; target < CODE + 2 * PAGE_SIZE; target += PAGE_SIZE) {
        Rig rig;
        start(&rig, _i, "halt;");
        load(&rig, target, target, "target: addl2 #1,r0; jmp @#0x1003;");
        load(&rig, CODE, CODE, "loop: brw target; sobgtr r1,loop; halt;");
        for (uint8_t step = 1; step <= 4; step++) {
            ck_assert(memory_dma_write(&rig.memory, target + 1, &step, 1));
            ck_assert_uint_eq(sum_of_turns(&rig, CODE), HOT_TURNS * step);
        }
        finish(&rig);
    }
}
END_TEST

START_TEST(calls_and_returns_need_not_pair_up)
{
    static const char *const sources[] = {
        /* The return goes elsewhere; there is no return; there was no call. */
        "loop: bsbb routine; halt; incl r0; sobgtr r1,loop; halt; routine: incl (sp); rsb;",
        "loop: bsbb on; halt; on: tstl (sp)+; incl r0; sobgtr r1,loop; halt;",
        "loop: pushab on; rsb; on: incl r0; sobgtr r1,loop; halt;",
    };
    for (size_t i = 0; i < sizeof sources / sizeof sources[0]; i++) {
        Rig rig;
        start(&rig, _i, sources[i]);
        ck_assert_uint_eq(sum_of_turns(&rig, CODE), HOT_TURNS);
        ck_assert_uint_eq(rig.cpu->r[SP], STACK);
        finish(&rig);
    }
}
END_TEST

/* A word of the host's stack for each would be more than it has. */
START_TEST(millions_of_calls_that_never_return_do_no_harm)
{
    Rig rig;
    start(&rig, _i, "movl #2000000,r2; loop: bsbb on; halt; on: tstl (sp)+; sobgtr r2,loop; halt;");
    cpu_run(rig.cpu, 10 * ENOUGH);
    ck_assert_int_eq(rig.cpu->halt, HALT_INSTRUCTION);
    ck_assert_uint_eq(rig.cpu->r[2], 0);
    finish(&rig);
}
END_TEST

/* The stack's two pages lie in frames that are not neighbours, and the frame slides across them. */
START_TEST(a_procedure_s_frame_may_span_two_pages)
{
    Rig rig;
    start(&rig, _i, "halt;");
    load(&rig, CODE, S0 + CODE,
         "loop: bicl3 #0xFFFFFFC0,r1,r2; addl3 r2,#0x80005000,sp; movl sp,r4; movl r1,r9;"
         "pushl #3; calls #1,procedure; cmpl sp,r4; bneq out; cmpl r9,r1; bneq out;"
         "sobgtr r1,loop; out: halt;"
         "procedure: .word ^m<r1,r4,r9>; addl2 4(ap),r0; clrl r1; clrl r4; clrl r9; ret;");
    map_one_to_one(&rig);
    map(&rig, S0 + 0x5000, 0x7000);
    ck_assert_uint_eq(sum_of_turns(&rig, S0 + CODE), HOT_TURNS * 3);
    ck_assert_uint_eq(load_little(rig.memory.bytes + 0x5000, SIZE_LONG), 0);
    finish(&rig);
}
END_TEST

void add_tests(TCase *tests)
{
    const TTest *each[] = {
        a_store_into_the_next_instruction_takes_effect_at_once,
        an_instruction_that_keeps_changing_runs_as_it_now_is,
        a_hook_on_an_instruction_that_keeps_changing_misses_no_pass,
        a_variable_among_instructions_does_not_retire_them,
        dma_replaces_hot_code,
        remapping_a_page_changes_the_code_that_runs,
        a_call_follows_its_target_to_another_frame,
        a_return_sees_that_its_page_was_remapped_during_the_call,
        a_jump_sees_that_its_target_was_overwritten,
        calls_and_returns_need_not_pair_up,
        millions_of_calls_that_never_return_do_no_harm,
        a_procedure_s_frame_may_span_two_pages,
    };
    for (size_t i = 0; i < sizeof each / sizeof(const TTest *); i++) {
        tcase_add_loop_test(tests, each[i], 0, SETUP_COUNT);
    }
}
