/* For assembler sources. */
#ifndef GUEST_LIB_ASM_H
#define GUEST_LIB_ASM_H

/* clang-format off */

/* Starts a procedure, in a section of its own so that the linker can drop it if it is unused.
 * `mask` has a bit for each of R6 to R11 that it changes; R0 to R5 are scratch. */
#define PROCEDURE(name, mask) \
    .section .text.name, "ax"; .globl name; .type name, @function; .balign 2; name: .word mask

/* clang-format on */

#endif
