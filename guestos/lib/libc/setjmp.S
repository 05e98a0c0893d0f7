/* Jumps out of nested calls. */
#include "lib/common/asm.h"

/* int setjmp(jmp_buf place): notes R6 to R11 and the state that RET is about to restore. */
PROCEDURE(setjmp, 0)
        movl    4(%ap), %r0
        movq    %r6, (%r0)+
        movq    %r8, (%r0)+
        movq    %r10, (%r0)+
        movq    8(%fp), (%r0)+          /* the caller's AP and FP */
        movab   8(%ap), (%r0)+          /* its SP, once the argument is gone */
        movl    16(%fp), (%r0)          /* its PC */
        clrl    %r0
        ret

/* void longjmp(jmp_buf place, int value) */
PROCEDURE(longjmp, 0)
        movl    4(%ap), %r1
        movl    8(%ap), %r0
        bneq    1f
        incl    %r0
1:      movq    (%r1)+, %r6
        movq    (%r1)+, %r8
        movq    (%r1)+, %r10
        movq    (%r1)+, %ap
        movl    (%r1)+, %sp
        jmp     *(%r1)+
