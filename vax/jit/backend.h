/*
 * What a host must supply: its registers, and machine code for a few simple operations. A back end
 * knows nothing of the VAX. One is built, for the host that the program is built for.
 *
 * Any operand may be a register, a constant or state, and a target may be one of the operands. A
 * back end keeps two registers of its own for what its instructions cannot do directly, and one
 * more points at the Cpu, from which "state" is counted. Sizes are in bytes, as in vax/jit/ir.h.
 */
#ifndef VAX_JIT_BACKEND_H
#define VAX_JIT_BACKEND_H

#include <stddef.h>

#include "vax/jit/emitter.h"
#include "vax/jit/ir.h"

typedef uint8_t HostRegister;

typedef enum HostOperandKind { IN_REGISTER, IN_STATE, IS_CONSTANT } HostOperandKind;

typedef struct HostOperand {
    HostOperandKind kind;
    uint32_t size;   /* of state: beyond it the value is zero-extended */
    uint64_t number; /* of the register, the offset of the state, or the constant */
} HostOperand;

typedef struct HostTest {
    IrCondition condition;
    uint32_t size;
    HostOperand first;
    HostOperand second;
} HostTest;

typedef struct HostRegisters {
    uint32_t pinned_count; /* registers that hold a guest register each, from region to region */
    HostRegister pinned[HOST_REGISTER_LIMIT];
    uint32_t temporary_count;
    HostRegister temporaries[HOST_REGISTER_LIMIT];
    HostRegister budget;
    /* One of the back end's own: holds the PC after a dispatch, and a routine's result. */
    HostRegister passing;
} HostRegisters;

extern const HostRegisters host_registers;

/* A jump whose target is still open: the length of the code just after it. Zero is no jump. */
typedef uint32_t Jump;

/* Where the shared code finds what it needs in the state. */
typedef struct GatewayLayout {
    uint32_t registers; /* eight bytes for each host register, by its number */
    uintptr_t handler;  /* const void *handler(Cpu *, uint32_t site): where to go on, or NULL */
} GatewayLayout;

typedef struct Gateway {
    /* void enter(Cpu *, const void *code): loads the host's registers from the state, and jumps. */
    const uint8_t *enter;
    /* Stores them and calls the handler. Then it does the same, or for NULL returns from `enter`.
     */
    const uint8_t *trap;
} Gateway;

static inline HostOperand in_register(HostRegister number)
{
    return (HostOperand){.kind = IN_REGISTER, .number = number};
}

static inline HostOperand in_state(uint32_t size, uint32_t offset)
{
    return (HostOperand){.kind = IN_STATE, .size = size, .number = offset};
}

static inline HostOperand as_constant(uint64_t number)
{
    return (HostOperand){.kind = IS_CONSTANT, .number = number};
}

/* Values. */

void emit_move(Emitter *code, HostRegister target, HostOperand source);
/* IR_ADD to IR_DIVIDE_FRACTION. */
void emit_binary(Emitter *code, IrCode operation, uint32_t size, HostRegister target,
                 HostOperand first, HostOperand second);
/* base + index * scale + offset, in `size` bytes. A scale of zero means no index. */
void emit_address(Emitter *code, uint32_t size, HostRegister target, HostOperand base,
                  HostOperand index, uint32_t scale, int32_t offset);
void emit_zero_extend(Emitter *code, uint32_t from, HostRegister target, HostOperand source);
void emit_sign_extend(Emitter *code, uint32_t from, uint32_t to, HostRegister target,
                      HostOperand source);
void emit_merge(Emitter *code, uint32_t size, HostRegister target, HostOperand high,
                HostOperand low);
void emit_leading_zeros(Emitter *code, HostRegister target, HostOperand source);
void emit_select(Emitter *code, const HostTest *test, HostRegister target, HostOperand if_so,
                 HostOperand if_not);

/* Memory. */

void emit_load(Emitter *code, uint32_t size, HostRegister target, HostOperand pointer,
               int32_t offset);
void emit_store(Emitter *code, uint32_t size, HostOperand pointer, int32_t offset,
                HostOperand value);
void emit_store_state(Emitter *code, uint32_t size, uint32_t offset, HostOperand value);
void emit_add_state(Emitter *code, uint32_t offset, HostOperand value);

/*
 * Turns the 32-bit address in `pointer` into a host address, through the table of DirectPages at
 * offset `table`. Where `page` is not NULL it is the address's page number. The jump is taken, with
 * the register unchanged, if the table has no entry.
 */
Jump emit_lookup(Emitter *code, HostRegister pointer, uint32_t table, const uint32_t *page);
/* Jumps if the `length` bytes from `address` + `lead` span two pages. */
Jump emit_jump_if_crossing(Emitter *code, HostRegister address, int32_t lead, uint32_t length);
/* Jumps if the byte of state at `table` + `index` is zero. */
Jump emit_jump_if_unmarked(Emitter *code, uint32_t table, HostOperand index);

/* Control. */

Jump emit_jump(Emitter *code);
Jump emit_jump_if(Emitter *code, const HostTest *test);
/* Subtracts from the budget, and jumps if it is then negative, or if it is not. */
Jump emit_spend(Emitter *code, int32_t amount, bool if_negative);
void emit_aim(Emitter *code, Jump jump, const void *target);
/* Overwrites the code at `place`, which is writable now, with a jump. */
void patch_jump(uint8_t *place, const void *target);

/* Jumps to the gateway's trap with a site's number. */
void emit_trap(Emitter *code, uint32_t site, const void *trap);
/*
 * Puts `pc` in the passing register, and jumps through the table of 32-bit offsets at `table`,
 * indexed by `pc` & `mask`. They count from the address that the state has at `base`.
 */
void emit_dispatch(Emitter *code, HostOperand pc, uint32_t table, uint32_t mask, uint32_t base);
/* Calls what emit_routine() made, with `argument` + `addend`. Only the back end's own change. */
void emit_call(Emitter *code, const void *routine, HostOperand argument, int32_t addend);

/* Shared code. */

Gateway emit_gateway(Emitter *code, const GatewayLayout *layout);
/* Wraps a `uint64_t function(Cpu *, uint32_t)`, whose result goes to the passing register. */
void emit_routine(Emitter *code, uintptr_t function);

/* Makes code that has just been written visible to the host's instruction fetch. */
void synchronise_code(uint8_t *start, size_t length);

#endif
