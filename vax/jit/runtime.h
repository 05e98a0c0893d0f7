/*
 * The conventions of translated code, and the routines that all of it shares.
 *
 * Generated code never faults. Where it cannot be sure, before it has changed anything, it hands
 * the instruction to the interpreter.
 *
 * A block is found through a table of jumps indexed by its virtual address, and jumps to a constant
 * address are soon aimed straight at it. Either way may be out of date, so the block checks on
 * entry that its page has the key that it had. Thus translations survive context switches, and
 * forgetting one takes a new key but no change to any code.
 *
 * The guest's calls and returns are the host's too, so that the host predicts them. The host's
 * stack is only a guess: the PC is compared after each return, and leaving drops whatever is there.
 */
#ifndef VAX_JIT_RUNTIME_H
#define VAX_JIT_RUNTIME_H

#include <stddef.h>

#include "vax/cpu.h"
#include "vax/frame.h"
#include "vax/jit/code_space.h"

/* RAX, RCX, RDX, RSI and RDI are scratch. Between blocks, RAX holds the guest's PC. */
#define HOST_CPU RBX
#define HOST_PAGES RBP  /* Cpu.host_pages */
#define HOST_BUDGET R15 /* Cpu.deadline less Cpu.cycles, which is stale meanwhile */

#define CPU_FIELD(member) at(HOST_CPU, offsetof(Cpu, member))

enum { SERIAL_LIMIT = HOST_PAGE_COUNT * PAGE_SIZE };

typedef void Enter(Cpu *cpu, const void *native);

/* Where an instruction stands in its block, for `interpret`. It is passed in one register. */
typedef struct Standing {
    int32_t unsettled_cycles; /* spent before it, less what has been taken from the budget */
    uint16_t rest; /* the block goes on after it only with more cycles than this to spend */
    int8_t unsettled_instructions;
    bool is_last;
} Standing;

/* For one entry mask; NULL until they are needed. */
typedef struct FrameRoutines {
    const void *builder;
    const void *remover;
} FrameRoutines;

typedef struct Runtime {
    CodeSpace *space;
    /* For each frame, a number that its present translations have to themselves, or zero. */
    const uint32_t *serials;
    void *host_stack;   /* as `leave` must put it back */
    const void **jumps; /* JUMP_SLOTS entries, near the code; an unused one holds `leave` */
    const void *enter;  /* an Enter */
    const void *leave;  /* jumped to: returns from `enter` */
    const void *chain;  /* jumped to: goes on at the PC in RAX */
    const void *detour; /* the same, but leaves if the table leads to the entry in RSI */
    /*
     * Called with the PC in RAX and the accounts settled, when the budget has run short. It returns
     * with a new one if only a look for an idle loop was due, and otherwise leaves.
     */
    const void *renew;
    /*
     * Called in the same way, when a block's page lacks its key. It returns "not equal" if the page
     * had none and now has one.
     */
    const void *refetch;
    /*
     * Called with an Instruction's address in RSI and its Standing in RDX: interprets it. If the
     * block can go on with the next, it returns "not equal"; otherwise the accounts are settled and
     * the PC is in RAX.
     */
    const void *interpret;
    FrameRoutines frame_routines[ENTRY_REGISTERS + 1];
} Runtime;

/* Stands for both the frame's translations and the bits of the address that its index leaves out.
 */
static inline uint32_t page_key(const Runtime *runtime, uint32_t address, uint32_t physical)
{
    return address / SERIAL_LIMIT * SERIAL_LIMIT | runtime->serials[physical >> PAGE_SHIFT];
}

/* Lets translated code go on to a page that has just been fetched from, while it stays mapped. */
void admit_page(const Runtime *runtime, Cpu *cpu, uint32_t address, uint32_t physical);

/* Where a guest register other than the PC lives while translated code runs. */
Place guest_register(uint32_t number);

/* Finds the table's entry for the PC in RAX. Destroys RCX and RDX. */
Place emit_slot(const Runtime *runtime, Code *code);

/* Emits the shared routines and notes where they are. */
void runtime_emit(Runtime *runtime, Code *code);

#endif
