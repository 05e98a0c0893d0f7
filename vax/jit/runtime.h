/*
 * The conventions of translated code, and the routines that all of it shares.
 *
 * Generated code never faults. Where it cannot be sure, before it has changed anything, it hands
 * the instruction to the interpreter. Blocks chain through a table of jumps indexed by the target's
 * virtual address, and each block checks on entry that it is the one wanted, so no code is ever
 * patched and a translation survives context switches.
 */
#ifndef VAX_JIT_RUNTIME_H
#define VAX_JIT_RUNTIME_H

#include <stddef.h>

#include "vax/cpu.h"
#include "vax/jit/x86.h"

/* RAX, RCX, RDX, RSI and RDI are scratch. Between blocks, RAX holds the guest's PC. */
#define HOST_CPU RBX
#define HOST_PAGES RBP  /* Cpu.host_pages */
#define HOST_BUDGET R15 /* Cpu.deadline less Cpu.cycles, which is stale meanwhile */

#define CPU_FIELD(member) at(HOST_CPU, offsetof(Cpu, member))

enum { JUMP_SLOTS = 1 << 18 };

typedef void Enter(Cpu *cpu, const void *native);

typedef struct Runtime {
    const void **jumps; /* JUMP_SLOTS entries, near the code; an unused one holds `leave` */
    const void *enter;  /* an Enter */
    const void *leave;  /* jumped to: returns from `enter` */
    const void *chain;  /* jumped to: goes on at the PC in RAX */
    /*
     * Called with the block in RSI and an instruction's number in RDX: interprets it. If the block
     * can go on with the next, it returns "not equal"; otherwise the accounts are settled and the
     * PC is in RAX.
     */
    const void *interpret;
} Runtime;

/* Where a guest register other than the PC lives while translated code runs. */
Place guest_register(uint32_t number);

/* Emits what `chain` does. A copy of its own helps the host to predict where a jump goes. */
void emit_chain(const Runtime *runtime, Code *code);

/* Emits the shared routines and notes where they are. */
void runtime_emit(Runtime *runtime, Code *code);

#endif
