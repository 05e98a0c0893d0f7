/* The ways into the kernel. locore.S saves registers and calls these. */
#ifndef VAX_TRAP_H
#define VAX_TRAP_H

#define TRAP_RESERVED_INSTRUCTION 0
#define TRAP_CUSTOMER_INSTRUCTION 1
#define TRAP_RESERVED_OPERAND 2
#define TRAP_RESERVED_ADDRESSING 3
#define TRAP_LENGTH 4
#define TRAP_PROTECTION 5
#define TRAP_TRACE 6
#define TRAP_BREAKPOINT 7
#define TRAP_COMPATIBILITY 8
#define TRAP_ARITHMETIC 9
#define TRAP_AST 10

/* The console's and the nexuses' vectors, which drivers attach to. */
#define FIRST_DEVICE_VECTOR 0xF8
#define DEVICE_VECTORS 66

#ifndef __ASSEMBLER__

#include "vax/frame.h"

typedef struct InterruptHandler {
    void (*function)(int);
    int argument;
} InterruptHandler;

void trap(int type, TrapFrame *frame);
void system_call(TrapFrame *frame);

void device_interrupt(int index);
__attribute__((noreturn)) void machine_check(const uint32_t *frame);
__attribute__((noreturn)) void kernel_stack_not_valid(uint32_t pc);
void stray_interrupt(void);

/* Delivers signals and gives way to more urgent processes: the last step before user mode. */
void return_to_user(void);

#endif
#endif
