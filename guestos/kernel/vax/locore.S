/* The system control block, and the code that must be in assembler: entries, exits, switching. */
#include "vax/cpu.h"
#include "vax/trap.h"

#include <sys/syscall.h>

#define ON_INTERRUPT_STACK 1
#define SCRATCH 0x003F /* r0 to r5, which C functions do not preserve */
#define ALL 0x3FFF     /* r0 to r11, ap and fp: a TrapFrame */

.macro vector offset, handler
	.org	\offset
	.long	\handler
.endm

.macro strays count
	.rept	\count
	.long	stray_entry + ON_INTERRUPT_STACK
	.endr
.endm

/* A vector keeps flags in its two low bits, so a handler starts on a longword. */
.macro handler name
	.balign	4
\name:
.endm

.macro function name, mask
	.globl	\name
	.type	\name, @function
	.balign	2
\name:	.word	\mask
.endm

.macro trap_entry name, type, has_code=0
	handler	\name
	.if	\has_code == 0
	pushl	$0
	.endif
	pushr	$ALL
	movl	$\type,%r0
	brw	trap_common
.endm

.macro interrupt_entry name, target
	handler	\name
	pushr	$SCRATCH
	calls	$0,\target
	popr	$SCRATCH
	rei
.endm

#define DEVICE_ENTRY_BYTES 12

	.section .scb, "a"
scb:	strays	1
	vector	0x04, machine_check_entry + ON_INTERRUPT_STACK
	vector	0x08, kernel_stack_entry + ON_INTERRUPT_STACK
	strays	1
	vector	0x10, reserved_instruction_entry
	vector	0x14, customer_instruction_entry
	vector	0x18, reserved_operand_entry
	vector	0x1C, reserved_addressing_entry
	vector	0x20, access_violation_entry
	vector	0x24, page_fault_entry
	vector	0x28, trace_entry
	vector	0x2C, breakpoint_entry
	vector	0x30, compatibility_entry
	vector	0x34, arithmetic_entry
	strays	2
	vector	0x40, system_call_entry
	/* CHME and CHMS fault on their stacks, and CHMU on this address: all are protection faults. */
	vector	0x44, access_violation_entry
	vector	0x48, access_violation_entry
	vector	0x4C, access_violation_entry
	strays	14
	vector	0x88, ast_entry
	strays	5
	vector	0xA0, softclock_entry + ON_INTERRUPT_STACK
	strays	7
	vector	0xC0, hardclock_entry + ON_INTERRUPT_STACK
	strays	13
	.org	FIRST_DEVICE_VECTOR
	index = 0
	.rept	DEVICE_VECTORS
	.long	device_entries + index * DEVICE_ENTRY_BYTES + ON_INTERRUPT_STACK
	index = index + 1
	.endr

	.bss
	.balign	4
interrupt_stack:
	.space	INTERRUPT_STACK_BYTES
interrupt_stack_top:
bus_error_resume:
	.space	4

	.text

/*
 * The bootstrap calls this with mapping off. The processor then ignores an address's two top bits,
 * so the kernel can run at its own addresses from the start.
 */
	function start, 0
	mtpr	$IPL_HIGH,$PR_IPL
	mtpr	$0,$PR_ICCS
	movl	$1f,%r0
	jmp	(%r0)
1:	subl3	$edata,$end,%r0
	movc5	$0,(%r0),$0,%r0,edata
	movl	$interrupt_stack_top,%sp
	mtpr	$0,$PR_SCBB
	pushr	$0x0F00			/* r8 to r11 */
	calls	$4,machine_start

/* bool bus_read(const volatile void *address, uint32_t *value) */
	function bus_read, 0
	mfpr	$PR_IPL,%r1
	mtpr	$IPL_HIGH,$PR_IPL
	clrl	%r0
	moval	1f,bus_error_resume
	movl	*4(%ap),*8(%ap)
	incl	%r0
1:	clrl	bus_error_resume
	mtpr	%r1,$PR_IPL
	ret

	handler	machine_check_entry
	tstl	bus_error_resume
	bneq	1f
	pushl	%sp
	calls	$1,machine_check
1:	mfpr	$PR_SID,-(%sp)		/* each model has its own way to acknowledge the error */
	ashl	$-SID_TYPE_SHIFT,(%sp),(%sp)
	cmpl	(%sp)+,$SID_TYPE_750
	beql	2f
	mtpr	$0,$PR_SBIFS
	brb	3f
2:	mtpr	$0xF,$PR_MCESR
3:	addl2	(%sp)+,%sp		/* the frame starts with the size of the rest */
	movl	bus_error_resume,(%sp)
	rei

	handler	kernel_stack_entry
	calls	$1,kernel_stack_not_valid

	trap_entry reserved_instruction_entry, TRAP_RESERVED_INSTRUCTION
	trap_entry customer_instruction_entry, TRAP_CUSTOMER_INSTRUCTION
	trap_entry reserved_operand_entry, TRAP_RESERVED_OPERAND
	trap_entry reserved_addressing_entry, TRAP_RESERVED_ADDRESSING
	trap_entry length_entry, TRAP_LENGTH, 1
	trap_entry protection_entry, TRAP_PROTECTION, 1
	trap_entry trace_entry, TRAP_TRACE
	trap_entry breakpoint_entry, TRAP_BREAKPOINT
	trap_entry compatibility_entry, TRAP_COMPATIBILITY, 1
	trap_entry arithmetic_entry, TRAP_ARITHMETIC, 1
	trap_entry ast_entry, TRAP_AST

/* On the stack: the reason, whose low bit means a length violation, the address, PC and PSL. */
	handler	access_violation_entry
	blbs	(%sp)+,1f
	brw	protection_entry
1:	brw	length_entry

trap_common:
	pushl	%sp
	pushl	%r0
	calls	$2,trap
	brb	trap_return

	handler	system_call_entry
	pushr	$ALL
	pushl	%sp
	calls	$1,system_call
trap_return:
	popr	$ALL
	tstl	(%sp)+
	rei

/*
 * Most page faults are reclaims, so this entry saves little. One that slept or needs a signal has
 * asked for an AST, which the REI takes.
 */
	handler	page_fault_entry
	pushr	$SCRATCH
	movq	28(%sp),-(%sp)		/* the address and the PC */
	calls	$2,pagein
	tstl	%r0
	bneq	2f
1:	popr	$SCRATCH
	addl2	$8,%sp
	rei
2:	bitl	$PSL_CURRENT_USER,36(%sp)
	bneq	1b
	/* The page is unreadable. Make copyin or its kin, which touched it, return the error. */
	movl	%r0,(%sp)
	moval	abandon_copy,32(%sp)
	bicl2	$PSL_FPD,36(%sp)
	brb	1b

	.globl	abandon_copy
abandon_copy:
	ret

	handler	hardclock_entry
	pushr	$SCRATCH
	pushl	28(%sp)			/* the PSL */
	calls	$1,hardclock
	popr	$SCRATCH
	rei

	interrupt_entry softclock_entry, softclock
	interrupt_entry stray_entry, stray_interrupt

	handler	device_entries
	index = 0
	.rept	DEVICE_VECTORS
	.org	device_entries + index * DEVICE_ENTRY_BYTES
	pushr	$SCRATCH
	movzbl	$index,-(%sp)
	brw	device_common
	index = index + 1
	.endr
device_common:
	calls	$1,device_interrupt
	popr	$SCRATCH
	rei

/* void context_switch(uint32_t pcb): returns when somebody switches back. */
	function context_switch, 0
	movl	4(%ap),%r0
	movpsl	-(%sp)
	pushab	1f
	svpctx
load_context:
	mtpr	%r0,$PR_PCBB
	ldpctx
	rei
1:	ret

/* void context_start(uint32_t pcb): leaves the boot for the first process. */
	function context_start, 0
	movl	4(%ap),%r0
	movl	$interrupt_stack_top,%sp
	brb	load_context

/* A new process starts here, with its function in r6 and only a TrapFrame on its stack. */
	.globl	process_entry
process_entry:
	pushl	%r6
	calls	$1,process_begin
	brw	trap_return

/*
 * Copied into each u area, where the user can read it. It runs in user mode with a SignalFrame on
 * top of the stack, calls the handler, and passes the context to sigreturn.
 */
	.globl	sigcode
sigcode:
	pushr	$SCRATCH
	callg	24(%sp),*40(%sp)
	popr	$SCRATCH
	pushl	12(%sp)
	pushl	$1
	movl	%sp,%ap
	chmk	$SYS_sigreturn
	.org	sigcode + 24
