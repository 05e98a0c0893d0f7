/*
 * Chooses where each value lives, in one pass and as the code is written.
 *
 * The busiest guest registers are pinned to host registers in all translated code. The others are
 * written through to the Cpu, and read from a temporary while one still has the value. So the
 * guest's registers are always in a known place, and no exit has anything to write back.
 */
#ifndef VAX_JIT_ALLOCATOR_H
#define VAX_JIT_ALLOCATOR_H

#include "vax/jit/backend.h"
#include "vax/psl.h"

/* Where one value is. A temporary or a slot counts only while it names the value as its holder. */
typedef struct ValueState {
    uint16_t last_use;  /* the last operation that needs it, if only for its exit */
    uint16_t last_read; /* the last that computes with it */
    uint16_t guests;    /* a bit for each guest register that has it */
    uint8_t temporary;
    uint8_t slot;
    uint8_t destined; /* one more than the pinned guest register in which to compute it, or zero */
} ValueState;

typedef struct Allocator {
    const Ir *ir;
    Emitter *code;
    uint32_t now;     /* the operation in hand */
    bool is_overfull; /* there were too few slots, so the code is wrong */
    uint32_t pinned;  /* a bit for each guest register that is */
    HostRegister homes[PC];
    IrValue guests[PC];
    IrValue temporaries[HOST_REGISTER_LIMIT]; /* in the order of HostRegisters.temporaries */
    uint16_t last_touched[HOST_REGISTER_LIMIT];
    IrValue slots[SPILL_SLOTS];
    ValueState values[IR_OP_LIMIT];
} Allocator;

/* The guest register that HostRegisters.pinned[rank] holds. */
static inline uint32_t pinned_guest(uint32_t rank)
{
    static const uint8_t guests[PC] = {0, 1, SP, 2, 3, 6, 11, 7, 4, 5, FP, AP, 10, 9, 8};
    return guests[rank];
}

void allocator_start(Allocator *allocator, const Ir *ir, Emitter *code);

/* Takes up an operation, and loads those of its inputs that are worth a register. */
void allocator_begin(Allocator *allocator, uint32_t number);

/* Where a value is now. */
HostOperand allocator_find(Allocator *allocator, IrValue value);

/* Chooses the register for the operation's value, and tells where its inputs are until then. */
HostRegister allocator_define(Allocator *allocator, HostOperand inputs[IR_INPUTS]);

/* IR_GET and IR_PUT. */
void allocator_get(Allocator *allocator, uint32_t guest);
void allocator_put(Allocator *allocator, uint32_t guest, IrValue value);

/* After a checkpoint, only the guest's registers have a value. */
void allocator_forget(Allocator *allocator);

/* ExitSite.pointers for the probe in hand. */
uint32_t allocator_pointers(const Allocator *allocator);

#endif
