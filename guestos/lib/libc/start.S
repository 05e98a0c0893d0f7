/* Where a program begins. exec leaves on the stack the number of arguments, the arguments, a null
 * pointer, the environment and another null pointer, and jumps past the entry mask. */
#include "lib/common/asm.h"

PROCEDURE(start, 0)
        pushal  4(%sp)
        pushl   4(%sp)
        calls   $2, run_program
