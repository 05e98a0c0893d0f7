/* Jumps out of nested calls. The signal mask is left as it is. */
#ifndef GUEST_SETJMP_H
#define GUEST_SETJMP_H

typedef unsigned jmp_buf[10];

__attribute__((returns_twice)) int setjmp(jmp_buf place);
_Noreturn void longjmp(jmp_buf place, int value);

#endif
