#include "vax/context.h"

#include "kern/signal.h"

#define NO_AST 4 /* an ASTLVL beyond every mode */

/* The bits of the PSL that a program may choose. */
#define PSL_USER_SETTABLE (PSL_CONDITIONS | PSL_T | PSL_TRAP_ENABLES | PSL_FPD | PSL_TP | PSL_CM)

extern const uint8_t sigcode[SIGCODE_BYTES];
extern const uint8_t process_entry[];

/* What sigcode finds on the stack: an argument list, the handler, and what was interrupted. */
typedef struct SignalFrame {
    int32_t argument_count;
    int32_t number;
    int32_t code;
    struct sigcontext *context_address;
    uint32_t handler;
    struct sigcontext context;
} SignalFrame;

void context_prepare(User *user, ProcessFunction *function)
{
    Pcb *pcb = &user->u_pcb;
    pcb->ksp = (uint32_t)USER_FRAME;
    pcb->esp = KERNBASE; /* no mode but the kernel can write below this */
    pcb->ssp = KERNBASE;
    pcb->usp = mfpr(PR_USP);
    pcb->r[6] = (uint32_t)function;
    pcb->pc = (uint32_t)process_entry;
    pcb->psl = PSL_IPL;
    pcb->astlvl = NO_AST;
    move_bytes(user->u_sigcode, sigcode, SIGCODE_BYTES);
}

/* P1's base register points to where the PTE of its lowest page would be, if the table had one. */
void context_load_regions(const Proc *process)
{
    Pcb *pcb = &user_of(process)->u_pcb;
    uint32_t p0_length = process->p_tsize + process->p_dsize;
    pcb->p0br = (uint32_t)process->p_p0br;
    pcb->p0lr = p0_length;
    pcb->p1br = (uint32_t)(process->p_p0br + process->p_szpt * NPTEPG - P1PAGES);
    pcb->p1lr = P1PAGES - UPAGES - p1_size(process);
    if (process == curproc) {
        mtpr(PR_P0BR, pcb->p0br);
        mtpr(PR_P0LR, p0_length);
        mtpr(PR_P1BR, pcb->p1br);
        mtpr(PR_P1LR, pcb->p1lr);
        mtpr(PR_TBIA, 0);
    }
}

void context_enter_program(uint32_t entry, uint32_t stack)
{
    *USER_FRAME = (TrapFrame){.pc = entry + sizeof(uint16_t), .psl = PSL_USER};
    mtpr(PR_USP, stack);
}

bool sendsig(uint32_t handler, int number, uint32_t mask)
{
    TrapFrame *registers = USER_FRAME;
    uint32_t stack = mfpr(PR_USP);
    bool to_signal_stack = !u.u_sigstack.ss_onstack && (u.u_sigonstack & sigmask(number));
    SignalFrame *place = (SignalFrame *)(to_signal_stack ? u.u_sigstack.ss_sp : (char *)stack) - 1;
    SignalFrame frame = {
        .argument_count = 3,
        .number = number,
        .code = number == SIGILL || number == SIGFPE ? u.u_code : 0,
        .context_address = &place->context,
        .handler = handler,
        .context = {u.u_sigstack.ss_onstack, mask, stack, registers->fp, registers->ap,
                    registers->pc, registers->psl},
    };
    if (copyout(&frame, place, sizeof frame) != 0) {
        return false;
    }
    if (frame.code != 0) {
        u.u_code = 0;
    }
    u.u_sigstack.ss_onstack |= to_signal_stack;
    mtpr(PR_USP, (uint32_t)place);
    registers->pc = (uint32_t)u.u_sigcode;
    registers->psl &= ~(PSL_CM | PSL_FPD);
    return true;
}

/* REI would fault, in the kernel, on any other. */
static bool is_user_psl(uint32_t psl)
{
    return (psl & ~PSL_USER_SETTABLE) == PSL_USER &&
           !((psl & PSL_CM) && (psl & (PSL_FPD | PSL_TRAP_ENABLES)));
}

static void restore_signal_state(const struct sigcontext *context)
{
    u.u_sigstack.ss_onstack = context->sc_onstack & 1;
    signal_set_mask(context->sc_mask);
    mtpr(PR_USP, context->sc_sp);
}

int sys_sigreturn(const void *arguments, UNUSED int32_t *result)
{
    const struct sigcontext *const *address = arguments;
    struct sigcontext context;
    if (copyin(*address, &context, sizeof context) != 0) {
        return EFAULT;
    }
    if (!is_user_psl(context.sc_ps)) {
        return EINVAL;
    }
    restore_signal_state(&context);
    USER_FRAME->fp = context.sc_fp;
    USER_FRAME->ap = context.sc_ap;
    USER_FRAME->pc = context.sc_pc;
    USER_FRAME->psl = context.sc_ps;
    return EJUSTRETURN;
}

/* For the longjmp of older programs. The address of a short context is on top of the stack. */
int sys_sigcleanup(UNUSED const void *arguments, UNUSED int32_t *result)
{
    const struct sigcontext *address;
    struct sigcontext context;
    if (copyin((void *)mfpr(PR_USP), &address, sizeof(uint32_t)) != 0 ||
        copyin(address, &context, offsetof(struct sigcontext, sc_fp)) != 0) {
        return EFAULT;
    }
    restore_signal_state(&context);
    return EJUSTRETURN;
}
