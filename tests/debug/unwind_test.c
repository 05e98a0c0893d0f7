/*
 * Backtraces are right at every instruction. The test keeps its own stack of return addresses for
 * each process, from the calls, traps and returns that it sees, and compares before each
 * instruction.
 */
#include <stdlib.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/debug/debugger.h"
#include "emu/session/loop.h"
#include "tests/monitor/rig.h"
#include "tests/support/suite.h"
#include "vax/opcodes.h"

enum { DEPTH_LIMIT = 128, INSTRUCTIONS_CHECKED = 50000 };

typedef struct Backtrace {
    size_t count;
    uint32_t pcs[DEPTH_LIMIT]; /* of the callers, from the outermost in */
} Backtrace;

typedef struct Checker {
    Debugger *debugger;
    Backtrace expected;
    bool is_known; /* not at first, nor after the context has been switched */
    uint8_t opcode;
    uint32_t handlers;
    uint32_t switches;
    uint64_t checked;
} Checker;

static Backtrace take_backtrace(Debugger *debugger, Context *outermost)
{
    uint32_t pcs[DEPTH_LIMIT];
    Backtrace backtrace = {0};
    Context context;
    FrameExit exit;
    subject_context(debugger, &context);
    for (*outermost = context;
         backtrace.count < DEPTH_LIMIT && unwind(debugger, &context, &exit);) {
        pcs[backtrace.count++] = context.r[PC];
        *outermost = context;
    }
    for (size_t i = 0; i < backtrace.count; i++) {
        backtrace.pcs[i] = pcs[backtrace.count - 1 - i];
    }
    return backtrace;
}

/* Does to the test's own stack what the last instruction did. */
static void follow_instruction(Checker *checker)
{
    const Cpu *cpu = checker->debugger->cpu;
    Backtrace *expected = &checker->expected;
    const uint8_t opcode = checker->opcode;
    checker->opcode = OPCODE_NOP;
    if (opcode == OPCODE_CALLS || opcode == OPCODE_CALLG) {
        peek_long(checker->debugger, &cpu->mmu.map, cpu->r[FP] + 16,
                  &expected->pcs[expected->count++]);
    } else if (opcode == OPCODE_RET || opcode == OPCODE_REI) {
        expected->count -= expected->count != 0;
    } else if (opcode == OPCODE_LDPCTX) {
        checker->is_known = false;
        checker->switches++;
    }
}

static void note_exception(void *context, const Exception *exception)
{
    Checker *checker = context;
    if (exception->pc == checker->debugger->cpu->instruction_pc && exception->level == 0) {
        checker->opcode = OPCODE_NOP;
    }
    follow_instruction(checker);
    checker->expected.pcs[checker->expected.count++] = exception->pc;
    checker->handlers++;
}

static void check_instruction(void *context, const Exception *exception)
{
    (void)exception;
    Checker *checker = context;
    Debugger *debugger = checker->debugger;
    const Cpu *cpu = debugger->cpu;
    Context outermost;
    follow_instruction(checker);
    const Backtrace found = take_backtrace(debugger, &outermost);
    if (!checker->is_known) {
        checker->expected = found;
        checker->is_known = true;
    }
    /* The user's stack may be on swap, or freed by an exit; the frames inside it still count. */
    uint32_t unused = 0;
    const bool is_cut = psl_mode(outermost.psl) == MODE_USER && outermost.r[FP] != 0 &&
                        !peek_long(debugger, &outermost.map, outermost.r[FP], &unused);
    const Backtrace *expected = &checker->expected;
    const size_t skipped =
        is_cut && found.count < expected->count ? expected->count - found.count : 0;
    if (found.count + skipped != expected->count || (outermost.r[FP] != 0 && !is_cut) ||
        memcmp(found.pcs, expected->pcs + skipped, found.count * sizeof(uint32_t)) != 0) {
        char place[LABEL_SIZE];
        ck_abort_msg("at %s: %zu callers and FP %x, not %zu and 0",
                     describe_address(debugger, cpu->r[PC], place), found.count, outermost.r[FP],
                     checker->expected.count);
    }
    checker->is_known = !is_cut || skipped != 0;
    peek_virtual(debugger, &cpu->mmu.map, cpu->r[PC], &checker->opcode, 1);
    checker->checked++;
}

/* Each is checked from its `main` on, as it pages, calls the kernel and is interrupted. */
static const char *const scripts[] = {
    "send \"memhog 1500 2\\r\"; catch page-out once; continue",
    "send \"cat /etc/rc | cat | wc\\r\"; in wc until main",
};

START_TEST(callers_are_right_at_every_instruction)
{
    MonitorRig rig;
    monitor_rig_boot(&rig);
    ck_assert_msg(monitor_run_line(rig.monitor, scripts[_i]), "%s", monitor_error(rig.monitor));
    Checker checker = {.debugger = monitor_debugger(rig.monitor), .opcode = OPCODE_NOP};
    Hook hooks[] = {{.kind = HOOK_INSTRUCTION, .context = &checker, .call = check_instruction},
                    {.kind = HOOK_EXCEPTION, .context = &checker, .call = note_exception}};
    for (size_t i = 0; i < COUNT_OF(hooks); i++) {
        cpu_add_hook(checker.debugger->cpu, &hooks[i]);
    }
    session_step(rig.session, INSTRUCTIONS_CHECKED);
    for (size_t i = 0; i < COUNT_OF(hooks); i++) {
        cpu_remove_hook(checker.debugger->cpu, &hooks[i]);
    }
    ck_assert_uint_gt(checker.checked, INSTRUCTIONS_CHECKED / 2);
    ck_assert_uint_gt(checker.handlers, 10);
    ck_assert_uint_gt(checker.switches, 0);
    monitor_rig_close(&rig);
}
END_TEST

START_TEST(a_kernel_stack_that_has_overflowed_is_followed)
{
    MonitorRig rig;
    monitor_rig_boot(&rig);
    ck_assert(monitor_run_line(rig.monitor,
                               "assemble sys_brk+2 calls #0, sys_brk; send \"memhog 10 1\\r\""));
    ck_assert(monitor_run_line(rig.monitor, "catch exception kernel-stack; continue; backtrace 2; "
                                            "delete; expect \"red zone\"; backtrace 1000"));
    const char *rest = monitor_rig_printed(&rig);
    static const char *const in_order[] = {"frame",
                                           "kernel_stack_entry ",
                                           "sys_brk+",
                                           "frame",
                                           "kernel_stack_not_valid+",
                                           "trap or interrupt",
                                           "sys_brk+",
                                           "system_call+",
                                           " main+"};
    for (size_t i = 0; i < COUNT_OF(in_order); i++) {
        rest = strstr(rest, in_order[i]);
        ck_assert_msg(rest != NULL, "no %s in %.1500s", in_order[i], monitor_rig_printed(&rig));
    }
    monitor_rig_close(&rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, callers_are_right_at_every_instruction, 0, COUNT_OF(scripts));
    tcase_add_test(tests, a_kernel_stack_that_has_overflowed_is_followed);
}
