/* Exceptions and interrupts. */
#include "vax/trap.h"

#include "kern/probe.h"
#include "kern/sched.h"
#include "kern/signal.h"
#include "kern/user.h"
#include "mmap/mmap.h"
#include "vax/machine.h"
#include "vm/cow.h"
#include "vm/space.h"
#include "vm/vmmeter.h"

extern const char abandon_copy[]; /* a RET, in locore.S */

static InterruptHandler handlers[DEVICE_VECTORS];

void return_to_user(void)
{
    while (ast_pending) {
        astoff();
        if (curproc->p_sig != 0) {
            signals_deliver();
        }
        resume_user_priority();
    }
}

static void bad_access(const TrapFrame *frame, int signal)
{
    PROBE3(BAD_ACCESS, frame->code, frame->pc, signal);
    signal_trap(signal, 0);
}

/* An address beyond a length register: below the stack, that is how a program asks for more. */
static void length_violation(const TrapFrame *frame)
{
    if (!grow(frame->code)) {
        cnt.v_segv++;
        bad_access(frame, SIGSEGV);
    }
}

/*
 * What may be written can always be read, so there this is a write to a page that is read-only for
 * now. Where the length register has to cover mappings, the unmapped pages above them end up here.
 */
static void protection_violation(const TrapFrame *frame)
{
    if (mapped_bytes(frame->code, true) != 0) {
        mapping_make_writable(frame->code, frame->pc);
    } else if (is_in_map_area(curproc, frame->code) && !is_mapped(frame->code)) {
        length_violation(frame);
    } else if (!copy_on_write || cow_break(frame->code, 1) == EFAULT) {
        cnt.v_prot++;
        bad_access(frame, SIGBUS);
    }
}

/* The only one that is no bug is copyout's write to a mapped page. It fails as in a page fault. */
static void trap_in_kernel(int type, TrapFrame *frame)
{
    if (type != TRAP_PROTECTION || mapped_bytes(frame->code, true) == 0) {
        panic("trap %d in the kernel: pc %x, code %x", type, frame->pc, frame->code);
    }
    int error = mapping_make_writable(frame->code, frame->pc);
    if (error != 0) {
        frame->r[0] = error;
        frame->pc = (uint32_t)abandon_copy;
        frame->psl &= ~PSL_FPD;
    }
}

static void trap_in_user(int type, TrapFrame *frame)
{
    switch (type) {
    case TRAP_AST:
        splx(0);
        break;
    case TRAP_LENGTH:
        length_violation(frame);
        break;
    case TRAP_PROTECTION:
        protection_violation(frame);
        break;
    case TRAP_RESERVED_INSTRUCTION:
        signal_trap(SIGILL, ILL_PRIVIN_FAULT);
        break;
    case TRAP_RESERVED_OPERAND:
        signal_trap(SIGILL, ILL_RESOP_FAULT);
        break;
    case TRAP_RESERVED_ADDRESSING:
        signal_trap(SIGILL, ILL_RESAD_FAULT);
        break;
    case TRAP_COMPATIBILITY:
        signal_trap(SIGILL, frame->code);
        break;
    case TRAP_ARITHMETIC:
        signal_trap(SIGFPE, frame->code);
        break;
    case TRAP_CUSTOMER_INSTRUCTION:
        signal_trap(SIGEMT, 0);
        break;
    default:
        frame->psl &= ~PSL_T;
        signal_trap(SIGTRAP, 0);
        break;
    }
}

void trap(int type, TrapFrame *frame)
{
    cnt.v_trap++;
    if (frame->psl & PSL_CURRENT_USER) {
        trap_in_user(type, frame);
        return_to_user();
    } else {
        trap_in_kernel(type, frame);
    }
}

void interrupt_attach(uint32_t vector, void (*handler)(int), int argument)
{
    uint32_t index = (vector - FIRST_DEVICE_VECTOR) / sizeof(uint32_t);
    if (index >= DEVICE_VECTORS) {
        panic("interrupt_attach: vector %x", vector);
    }
    handlers[index] = (InterruptHandler){handler, argument};
}

void device_interrupt(int index)
{
    const InterruptHandler *handler = &handlers[index];
    cnt.v_intr++;
    if (handler->function != NULL) {
        handler->function(handler->argument);
    } else {
        stray_interrupt();
    }
}

void stray_interrupt(void)
{
    printf("stray interrupt at level %x\n", mfpr(PR_IPL));
}

/* The frame is a byte count, that many bytes that begin with a summary, then PC and PSL. */
void machine_check(const uint32_t *frame)
{
    panic("machine check %x: pc %x", frame[1], frame[1 + frame[0] / sizeof *frame]);
}

void kernel_stack_not_valid(uint32_t pc)
{
    panic("the kernel stack ran into its red zone: pc %x", pc);
}
