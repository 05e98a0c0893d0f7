/* Exceptions, changes of mode and interrupts. */
#include "tests/bare/support/bare.h"

#define NO_AST 4
#define TIMER_RUN 0x01
#define TIMER_TRANSFER 0x10
#define TIMER_ENABLE 0x40
#define TIMER_ACKNOWLEDGE 0x80000080

/* These note in R5 where the instruction under test starts, and in R4 where it ends. */
#define MARKED(name, text)                                                                         \
    PROCEDURE_OF(name, "movab 1f,%r5; movab 2f,%r4; jsb store_registers; 1: " text "; 2:")

MARKED(halts, "halt")
MARKED(reads_ipl, "mfpr $18,%r0")
MARKED(has_no_opcode, ".word 0xffff")
MARKED(calls_customer, "xfc")
MARKED(breaks, "bpt")
MARKED(writes_literal, ".byte 0xd4, 0x01")
MARKED(has_wide_field, "extzv $0,$33,%r1,%r0")
MARKED(moves_reserved_float, "movf %r1,%r0")
MARKED(divides, "divl2 %r2,%r0")
MARKED(exceeds_bounds, "index $11,$1,$10,$1,$0,%r0")
MARKED(changes_to_kernel, "chmk $-5")
MARKED(changes_to_executive, "chme $6")
MARKED(reads_nothing, "tstl 0x1ff00000")
PROCEDURE_OF(overflows, "bispsw $0x20; addl2 %r0,%r0")
PROCEDURE_OF(raises_own_mode, "clrl -(%sp); pushab 1f; rei; 1:")
PROCEDURE_OF(traces, "bispsw $0x10; nop; nop; nop; bicpsw $0x10; nop")
PROCEDURE_OF(faults_after_stepping, "extzv (%r1)+,$33,%r0,%r0")
PROCEDURE_OF(requests_three, "mtpr $31,$18; mtpr $3,$20; mtpr $9,$20; mtpr $5,$20; mtpr $4,$18")
PROCEDURE_OF(does_nothing, "nop")

static uint32_t history;

static void check_fault(enum mode mode, void (*procedure)(void), enum vector vector,
                        const char *name)
{
    SET_REGISTERS(1, 0x8000);
    check(attempt(mode, procedure, NULL) == vector && exception.pc == registers.r[5],
          "%s is a fault, through vector %02x", name, vector);
}

static void check_trap(enum mode mode, void (*procedure)(void), enum vector vector, uint32_t code,
                       const char *name)
{
    SET_REGISTERS(1);
    check(attempt(mode, procedure, NULL) == vector && exception.pc == registers.r[4] &&
              exception.parameters[0] == code,
          "%s is a trap, through vector %02x with code %d", name, vector, (int)code);
}

/* Skips the instruction that failed, so that the registers it left can be seen. */
static bool skip_five_bytes(void)
{
    exception.pc += 5;
    return true;
}

static void test_exceptions(void)
{
    check_fault(USER_MODE, halts, PRIVILEGED_INSTRUCTION, "HALT in user mode");
    check_fault(EXECUTIVE_MODE, reads_ipl, PRIVILEGED_INSTRUCTION, "MFPR in executive mode");
    check_fault(KERNEL_MODE, has_no_opcode, PRIVILEGED_INSTRUCTION, "an unassigned opcode");
    check_fault(USER_MODE, calls_customer, CUSTOMER_INSTRUCTION, "XFC");
    check_fault(USER_MODE, breaks, BREAKPOINT, "BPT");
    check_fault(USER_MODE, writes_literal, RESERVED_ADDRESSING, "writing a literal");
    check_fault(USER_MODE, has_wide_field, RESERVED_OPERAND, "a field of 33 bits");
    check_fault(USER_MODE, moves_reserved_float, RESERVED_OPERAND, "a floating minus zero");
    check_trap(USER_MODE, divides, ARITHMETIC, 2, "division by zero");
    check_trap(USER_MODE, exceeds_bounds, ARITHMETIC, 7, "a subscript out of range");

    SET_REGISTERS(0x40000000);
    check(attempt(USER_MODE, overflows, NULL) == ARITHMETIC && exception.parameters[0] == 1,
          "overflow traps when IV is set");
    SET_REGISTERS(0, ADDRESS(&history));
    attempt(USER_MODE, faults_after_stepping, skip_five_bytes);
    check_equal(registers.r[1], ADDRESS(&history), "a fault undoes autoincrement");
}

static bool count_and_go_on(void)
{
    history++;
    return true;
}

static void test_modes(void)
{
    check_trap(USER_MODE, changes_to_kernel, CHMK, -5U, "CHMK");
    check(PSL_MODE(exception.handler_psl) == KERNEL_MODE &&
              PSL_PREVIOUS_MODE(exception.handler_psl) == USER_MODE,
          "the handler knows the previous mode");
    check_trap(KERNEL_MODE, changes_to_executive, CHME, 6, "CHME");
    check_equal(PSL_MODE(exception.handler_psl), KERNEL_MODE, "CHME never lowers privilege");
    check_equal(attempt(USER_MODE, raises_own_mode, NULL), RESERVED_OPERAND, "REI never raises it");

    history = 0;
    attempt(USER_MODE, traces, count_and_go_on);
    check_equal(history, 4, "each instruction that starts with T set is traced");
}

static bool note_level(void)
{
    history = history << 8 | PSL_IPL(exception.handler_psl);
    return true;
}

static bool take_tick(void)
{
    const bool is_last = exception.vector != INTERVAL_TIMER || ++history == 3;
    mtpr(ICCS, TIMER_ACKNOWLEDGE | (is_last ? 0 : TIMER_RUN | TIMER_ENABLE));
    return !is_last;
}

static void wait_for_ticks(void)
{
    mtpr(NICR, -10000U);
    mtpr(ICCS, TIMER_ACKNOWLEDGE | TIMER_TRANSFER | TIMER_RUN | TIMER_ENABLE);
    for (;;) {
        read_psl();
    }
}

static void test_interrupts(void)
{
    history = 0;
    attempt(KERNEL_MODE, requests_three, note_level);
    check_equal(history, 0x0905, "software interrupts above the IPL come, the highest first");
    check_equal(mfpr(SISR), 1 << 3, "and the others wait");
    mtpr(SISR, 0);

    mtpr(ASTLVL, USER_MODE);
    check_equal(attempt(SUPERVISOR_MODE, does_nothing, NULL), NO_EXCEPTION,
                "an AST for user mode leaves supervisor mode alone");
    check_equal(attempt(USER_MODE, does_nothing, NULL), SOFTWARE_INTERRUPT + 2 * 4,
                "and interrupts at IPL 2 on the REI to user mode");
    mtpr(ASTLVL, NO_AST);

    history = 0;
    check(attempt(KERNEL_MODE, wait_for_ticks, take_tick) == INTERVAL_TIMER && history == 3 &&
              PSL_IPL(exception.handler_psl) == 24,
          "the interval timer interrupts again and again, at IPL 24");
}

int main(void)
{
    check_equal(mfpr(SID) >> 24, 1, "the processor is an 11/780");
    test_exceptions();
    test_modes();
    test_interrupts();
    /* Last, since it leaves the test on the interrupt stack. */
    check_equal(attempt(KERNEL_MODE, reads_nothing, NULL), MACHINE_CHECK,
                "absent memory gives a machine check");
    return finish();
}
