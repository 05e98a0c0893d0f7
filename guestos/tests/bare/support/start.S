/* What a test of the bare machine cannot say in C. */
#include "lib/common/asm.h"

#define KSP 0
#define KERNEL_MODE_AT_IPL_31 0x001f0000

/* The bootstrap starts it on the interrupt stack, which only REI leaves. */
PROCEDURE(start, 0)
        mtpr    $stack_top, $KSP
        movab   interrupt_stack_top, %sp
        pushl   $KERNEL_MODE_AT_IPL_31
        pushab  1f
        rei
1:      calls   $0, run_test

PROCEDURE(mfpr, 0)
        mfpr    4(%ap), %r0
        ret

PROCEDURE(mtpr, 0)
        mtpr    8(%ap), 4(%ap)
        ret

PROCEDURE(read_psl, 0)
        movpsl  %r0
        ret

/* It comes back only by an exception. */
PROCEDURE(call_with_psl, 0)
        pushl   4(%ap)
        pushab  1f
        rei
1:      calls   $0, *8(%ap)
        chmk    $0
        .globl  after_procedure
after_procedure:

        .text
        .globl  load_registers, store_registers, entry_points
load_registers:
        movq    registers, %r0
        movq    registers + 8, %r2
        movq    registers + 16, %r4
        bicpsw  $0xf
        rsb

store_registers:
        movpsl  registers + 24
        movq    %r0, registers
        movq    %r2, registers + 8
        movq    %r4, registers + 16
        rsb

/* One for each vector of the system control block's first page. */
        .balign 16
entry_points:
        .set    vector, 0
        .rept   128
        pushl   $vector
        jmp     enter
        .balign 16
        .set    vector, vector + 4
        .endr

/* take_exception returns how many bytes of parameters lie between the vector and the PC. */
enter:  pushr   $0x3f
        pushab  24(%sp)
        calls   $1, take_exception
        movl    %r0, 24(%sp)
        popr    $0x3f
        addl2   (%sp)+, %sp
        rei

        .bss
        .balign 4
        .space  8192
stack_top:
        .space  1024
interrupt_stack_top:
