/* A process's registers: starting it, switching to it, and diverting it to a signal's handler. */
#ifndef VAX_CONTEXT_H
#define VAX_CONTEXT_H

#include "kern/user.h"

/* What a new process runs first, in the kernel. If it returns, the process enters user mode. */
typedef void ProcessFunction(void);

/* Both take the physical address of a process control block, and need IPL_HIGH. */
void context_switch(uint32_t pcb);
__attribute__((noreturn)) void context_start(uint32_t pcb);

/* Readies a new u area's control block to call `function`, which may be NULL. */
void context_prepare(User *user, ProcessFunction *function);

/*
 * Describes the process's page table and sizes in its control block and, if it is running, in the
 * base and length registers. That also empties the translation buffer.
 */
void context_load_regions(const Proc *process);

/* Has the current process start a new program when it returns to user mode. */
void context_enter_program(uint32_t entry, uint32_t stack);

/* Has it call a signal's handler, then restore `mask`. False if its stack is unusable. */
bool sendsig(uint32_t handler, int number, uint32_t mask);

SystemCall sys_sigreturn;
SystemCall sys_sigcleanup;

#endif
