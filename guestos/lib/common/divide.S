/* Unsigned division, which GCC calls for because the VAX divides only signed numbers.
 *
 * EDIV takes a 64-bit dividend, so any 32 bits are positive to it. It cannot take a divisor with
 * the top bit set, where the quotient is 0 or 1, nor a divisor of 1, where it may overflow; but
 * on overflow it leaves the dividend as the quotient and no remainder, which is the answer. */
#include "lib/common/asm.h"

/* unsigned __udiv(unsigned dividend, unsigned divisor) */
PROCEDURE(__udiv, 0)
        movl    4(%ap), %r0
        clrl    %r1
        movl    8(%ap), %r2
        blss    1f
        ediv    %r2, %r0, %r0, %r1
        ret
1:      cmpl    %r0, %r2
        blssu   2f
        incl    %r1
2:      movl    %r1, %r0
        ret

/* unsigned __urem(unsigned dividend, unsigned divisor) */
PROCEDURE(__urem, 0)
        movl    4(%ap), %r0
        clrl    %r1
        movl    8(%ap), %r2
        blss    1f
        ediv    %r2, %r0, %r1, %r0
        ret
1:      cmpl    %r0, %r2
        blssu   2f
        subl2   %r2, %r0
2:      ret
