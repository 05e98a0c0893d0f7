/* The bootstrap's way in and way out. boot.h describes the registers at both. */

#define SCBB 17
#define IPL 18
#define MCESR 38
#define SBIFS 48
#define IORESET 55
#define SID 62
#define TYPE_750 2
#define MCESR_ERRORS 0xf
#define BOOT_BLOCK_ENTRY 12
#define BOOT_BLOCK_STACK 0x200
#define MACHINE_CHECK_VECTOR 4
#define MEMORY_STEP 0x10000
#define IO_SPACE 0x20000000
/* The top 4K of memory are left alone: Berkeley's kernel keeps its messages there across a reboot. */
#define DISTANCE_FROM_TOP 0x8000

/* A hidden symbol is reached relative to the PC. */
    .hidden boot, probe, start_kernel, stop, move_bytes, image_start, image_end, stack_top
    .hidden is_750, reset_unibus_750, start_boot_block, load_sector

    .section .text.start, "ax"

/* Finds the top of memory and moves there, since the kernel belongs at 0. */
    .globl start
start:
    nop                             /* starting at 2, as for Berkeley's boot, works too */
    nop
    mtpr    $31, $IPL
    movab   stack_top, %sp
    clrl    %r6
1:  addl2   $MEMORY_STEP, %r6
    pushl   %r6
    calls   $1, probe
    blbc    %r0, 2f
    cmpl    %r6, $IO_SPACE - MEMORY_STEP
    blssu   1b
2:  subl2   $DISTANCE_FROM_TOP, %r6
    movab   image_start, %r0
    movab   image_end, %r1
    movab   stack_top, %r2
    subl2   %r0, %r1
    subl2   %r0, %r2
    movc5   %r1, (%r0), $0, %r2, (%r6)  /* the fill clears the bss */
    movab   moved, %r0
    movab   image_start, %r1
    subl2   %r1, %r0
    jmp     (%r6)[%r0]
moved:
    movab   stack_top, %sp
    pushr   $0x0f00                 /* R8 to R11 */
    calls   $4, boot

    .globl probe
probe:
    .word   0
    movab   control_block, %r0
    movab   machine_check + 1, MACHINE_CHECK_VECTOR(%r0)    /* + 1: on the interrupt stack */
    mtpr    %r0, $SCBB
    tstl    *4(%ap)
    movl    $1, %r0
    ret
absent:
    clrl    %r0
    ret

    .balign 4
machine_check:
    calls   $0, is_750
    blbs    %r0, 1f
    mtpr    $0, $SBIFS
    brb     2f
1:  mtpr    $MCESR_ERRORS, $MCESR
2:  addl2   (%sp)+, %sp             /* the frame starts with its length */
    movab   absent, (%sp)
    rei

    .globl is_750
is_750:
    .word   0
    mfpr    $SID, %r1
    clrl    %r0
    cmpzv   $24, $8, %r1, $TYPE_750
    bneq    1f
    incl    %r0
1:  ret

    .globl reset_unibus_750
reset_unibus_750:
    .word   0
    mtpr    $0, $IORESET
    ret

    .globl move_bytes
move_bytes:
    .word   0
    movc5   16(%ap), *12(%ap), $0, 8(%ap), *4(%ap)
    ret

    .globl start_kernel
start_kernel:
    .word   0
    movq    8(%ap), %r8
    movq    16(%ap), %r10
    calls   $0, *4(%ap)
    halt

    .globl start_boot_block
start_boot_block:
    .word   0
    movq    4(%ap), %r1
    movl    12(%ap), %r3
    movl    16(%ap), %r5
    movab   driver, %r6
    movl    $BOOT_BLOCK_STACK, %sp
    movl    $BOOT_BLOCK_ENTRY, %r0
    jmp     (%r0)

/* Reads sector R8 to the address that the caller has pushed. It runs on the bootstrap's stack. */
driver:
    movl    %sp, %r0
    movab   stack_top, %sp
    pushr   $0x3f                   /* R0 to R5 */
    pushl   4(%r0)
    pushl   %r8
    calls   $2, load_sector
    popr    $0x3f
    movl    %r0, %sp
    movl    $1, %r0
    rsb

    .globl stop
stop:
    .word   0
1:  halt
    brb     1b

    .bss
    .balign 512
control_block:
    .space  8
