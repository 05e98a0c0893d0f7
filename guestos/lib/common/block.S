/* Moving and filling memory. The string instructions take at most 65535 bytes at once, and leave
 * R1 and R3 just past the source and the destination. */
#include "lib/common/asm.h"

#define PIECE 0xfffc

/* void *memmove(void *to, const void *from, size_t length), and memcpy. */
PROCEDURE(memmove, 0x40)
        movl    4(%ap), %r3
        movl    8(%ap), %r1
        movl    12(%ap), %r6
        cmpl    %r6, $PIECE
        blequ   2f
        cmpl    %r3, %r1
        bgtru   3f
1:      movc3   $PIECE, (%r1), (%r3)
        subl2   $PIECE, %r6
        cmpl    %r6, $PIECE
        bgtru   1b
2:      movc3   %r6, (%r1), (%r3)
        movl    4(%ap), %r0
        ret

        /* MOVC3 copes with overlap inside a piece, but the pieces must go last first. */
3:      subl2   $PIECE, %r6
        addl2   %r6, %r1
        addl2   %r6, %r3
        movc3   $PIECE, (%r1), (%r3)
        movl    4(%ap), %r3
        movl    8(%ap), %r1
        cmpl    %r6, $PIECE
        bgtru   3b
        brb     2b

        .globl  memcpy
        .type   memcpy, @function
        .set    memcpy, memmove

/* void *memset(void *to, int byte, size_t length) */
PROCEDURE(memset, 0x40)
        movl    4(%ap), %r3
        movl    12(%ap), %r6
        brb     2f
1:      movc5   $0, (%r3), 8(%ap), $PIECE, (%r3)
        subl2   $PIECE, %r6
2:      cmpl    %r6, $PIECE
        bgtru   1b
        movc5   $0, (%r3), 8(%ap), %r6, (%r3)
        movl    4(%ap), %r0
        ret
