/*
 * The intermediate form: one straight line of operations, each of which defines at most one value.
 * Control leaves the line only through exits, and an exit describes the whole processor as it is
 * at that point. So nothing has to be kept up to date for the sake of a rare case.
 *
 * A value has 32 bits, zero-extended, unless an operation of size 8 defined it. A byte or a word is
 * the low part of a value, and the bits above it may be anything.
 */
#ifndef VAX_JIT_IR_H
#define VAX_JIT_IR_H

#include <stdbool.h>
#include <stdint.h>

#include "vax/jit/scratch.h"

enum { IR_OP_LIMIT = 4096, IR_EXIT_LIMIT = 256, IR_INPUTS = 4 };

/* The number of the operation that defines it. */
typedef uint16_t IrValue;
enum { IR_NONE };

/* In the comments, a to d are the inputs and n is `number`. "State" is the Cpu and its tables. */
typedef enum IrCode {
    IR_NOTHING,

    /* These only compute, so they go if nothing uses their value. */
    IR_CONSTANT,   /* n */
    IR_GET,        /* guest register n */
    IR_LOAD_STATE, /* at offset n */
    IR_LOAD,       /* at host address a + n, zero-extended */
    IR_ADDRESS,    /* a + b * size + n, in 32 bits; b may be absent */
    IR_OFFSET,     /* a + n, in 64 bits */
    IR_ADD,
    IR_SUBTRACT,
    IR_MULTIPLY,
    IR_AND,
    IR_OR,
    IR_XOR,
    IR_SHIFT_LEFT, /* the shifts take b modulo the width */
    IR_SHIFT_RIGHT,
    IR_SHIFT_SIGNED,
    IR_ROTATE_LEFT,
    IR_DIVIDE,          /* signed; the quotient must exist */
    IR_MULTIPLY_HIGH,   /* the top half of an unsigned product of 128 bits */
    IR_DIVIDE_FRACTION, /* a * 2^64 / b, unsigned, where a < b */
    IR_LEADING_ZEROS,   /* of 64 bits that are not all zero */
    IR_ZERO_EXTEND,     /* from n bytes */
    IR_SIGN_EXTEND,     /* from n bytes to `size` */
    IR_MERGE,           /* a, with its low `size` bytes from b */
    IR_SELECT,          /* c if the condition holds of a and b, else d */
    IR_BUDGET,          /* the budget, as it would be if it were settled now */
    IR_CALL,            /* the result of routine n */

    /* These change something. */
    IR_PUT,          /* a into guest register n */
    IR_STORE_STATE,  /* a at offset n */
    IR_ADD_STATE,    /* a to the 64 bits at offset n */
    IR_STORE,        /* b at host address a + n */
    IR_KEEP,         /* no code, but the pointer a counts as in use until here */
    IR_CHARGE,       /* takes a from the budget */
    IR_CHECK_MARKED, /* if the byte at offset `table` + a + n is zero, charges routine(a + n) */

    /* The accounts. They make no code of their own, since a pass sums them into the exits. */
    IR_SPEND, /* n from the budget */
    IR_RISK,  /* n cycles that may be charged here */
    IR_COUNT, /* n to Scratch.counts */

    /* These have an exit. */
    IR_PROBE,      /* the host address of virtual address a + n; a may be absent */
    IR_CHECK_PAGE, /* that the virtual page of the exit's `page` holds that code */
    IR_GUARD,      /* takes the exit if the condition holds of a and b */
    IR_CHECKPOINT, /* brings the Cpu up to date, and leaves unless there is time for the next one */
    IR_INTERPRET,  /* the interpreter does one instruction; counts as a checkpoint */
    IR_JUMP,       /* takes the exit */
    IR_LOOP,       /* goes back to the first checkpoint */
    IR_DISPATCH,   /* goes on at the guest address a */
} IrCode;

/* Each is the opposite of its neighbour. */
typedef enum IrCondition {
    IR_EQUAL,
    IR_NOT_EQUAL,
    IR_LESS,
    IR_NOT_LESS,
    IR_GREATER,
    IR_NOT_GREATER,
    IR_BELOW,
    IR_NOT_BELOW,
    IR_ABOVE,
    IR_NOT_ABOVE,
    IR_ANY_SET, /* a & b is not zero */
    IR_NONE_SET,
} IrCondition;

/* Functions of the runtime that translated code calls without leaving. */
typedef enum IrRoutine {
    ROUTINE_CODES,
    ROUTINE_READ_MISS,
    ROUTINE_FETCH_MISS,
    ROUTINE_FIRST_FETCH_MISS,
    ROUTINE_COUNT,
} IrRoutine;

/* The bytes that a probe vouches for, which must lie in one page. */
typedef struct ProbeSpan {
    int16_t lead; /* where they start, counted from the probe's own address */
    uint8_t length;
    uint8_t alignment; /* that its own address must have */
    uint8_t access;    /* Access */
    bool is_private;   /* it serves no other reference, and no other serves it */
} ProbeSpan;

typedef struct IrOp {
    uint8_t code; /* IrCode */
    uint8_t size; /* in bytes: of the operation, or of the comparison */
    uint16_t exit;
    IrValue in[IR_INPUTS];
    union {
        IrCondition condition;
        ProbeSpan span;
        struct {
            uint32_t table;
            IrRoutine routine;
        } mark;
    };
    int64_t number;
} IrOp;

typedef struct IrTest {
    IrCondition condition;
    uint32_t size;
    IrValue first;
    IrValue second;
} IrTest;

/* One part of the condition codes. */
typedef struct IrCodes {
    uint8_t form; /* see codes_form() */
    IrValue operands[2];
} IrCodes;

typedef enum ExitKind {
    EXIT_LINK,      /* on to the region at `pc` */
    EXIT_LEAVE,     /* back to the dispatcher, for want of time */
    EXIT_BAIL,      /* the interpreter must do the instruction at `pc`, which has changed nothing */
    EXIT_INTERPRET, /* the same, but by plan */
    EXIT_PROBE,     /* as EXIT_BAIL, unless the runtime can supply the page */
    EXIT_PAGE,      /* as EXIT_LEAVE, unless the runtime finds the code in place */
    EXIT_DISPATCH,  /* to a PC that the table of jumps does not know */
} ExitKind;

typedef struct IrExit {
    ExitKind kind;
    uint32_t pc;
    /* The instruction's. For EXIT_LINK, one that is known to be mapped, or NULL. */
    struct CodePage *page;
    IrCodes codes[CODES_PARTS];
    /* If the runtime may interpret this and come back: at the next checkpoint, if it is reached. */
    const struct PathStep *step;
    int64_t owed;    /* to the budget: the rule gives the exit's own share, a pass adds the rest */
    int64_t prepaid; /* by a checkpoint, for what follows it */
    uint64_t counts; /* owed to Scratch.counts */
} IrExit;

typedef struct Ir {
    uint32_t count;
    uint32_t exit_count;
    bool needs_alignment; /* a probe's alignment is required, and not just a quick test of its span
                           */
    IrOp ops[IR_OP_LIMIT];
    IrExit exits[IR_EXIT_LIMIT];
} Ir;

static inline bool ir_has_exit(const IrOp *op)
{
    return op->code >= IR_PROBE;
}

static inline bool ir_is_constant(const Ir *ir, IrValue value)
{
    return ir->ops[value].code == IR_CONSTANT;
}

static inline uint64_t ir_number(const Ir *ir, IrValue value)
{
    return (uint64_t)ir->ops[value].number;
}

static inline IrTest ir_opposite(IrTest test)
{
    test.condition = (IrCondition)(test.condition ^ 1);
    return test;
}

/* Building. The caller sees to it that there is room. What is constant is folded at once. */

void ir_start(Ir *ir, bool needs_alignment);
IrValue ir_add(Ir *ir, IrOp op);
uint16_t ir_add_exit(Ir *ir, const IrExit *exit);

IrValue ir_constant(Ir *ir, uint64_t number);
/* IR_ADD to IR_DIVIDE_FRACTION, in `size` bytes, which is 4 or 8. */
IrValue ir_binary(Ir *ir, IrCode code, uint32_t size, IrValue first, IrValue second);
/* The same with a constant as the second input. */
IrValue ir_with(Ir *ir, IrCode code, uint32_t size, IrValue first, uint64_t second);
IrValue ir_zero_extend(Ir *ir, uint32_t from, IrValue value);
IrValue ir_sign_extend(Ir *ir, uint32_t from, uint32_t to, IrValue value);
IrValue ir_select(Ir *ir, IrTest test, IrValue if_so, IrValue if_not);
IrValue ir_load_state(Ir *ir, uint32_t size, uint32_t offset);
void ir_store_state(Ir *ir, uint32_t size, uint32_t offset, IrValue value);
void ir_guard(Ir *ir, IrTest test, uint16_t exit);

/* A test of a value against a constant. */
static inline IrTest ir_test(Ir *ir, IrCondition condition, uint32_t size, IrValue first,
                             uint64_t second)
{
    return (IrTest){condition, size, first, ir_constant(ir, second)};
}

#endif
