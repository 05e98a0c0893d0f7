/*
 * Lowering a path to the intermediate form, and what the rules for each instruction build on.
 *
 * A rule evaluates its operands and probes its pages in the order of the instruction's handler. Any
 * of that may bail out. Then it calls commit(), and only after that changes registers or memory.
 */
#ifndef VAX_JIT_LOWER_H
#define VAX_JIT_LOWER_H

#include "vax/jit/codes.h"
#include "vax/jit/path.h"

/* Fills in `ir`. The path has at least one step. */
void lower_path(Ir *ir, const HotPath *path, const Cpu *cpu);

/* Whether any rule exists for an opcode. The others are always interpreted. */
bool has_rule(uint32_t opcode);

/* An operation that set condition codes: see CodesKind. */
typedef struct LazyCodes {
    CodesKind kind;
    uint32_t size;
    IrValue first;
    IrValue second;
    /* What N and Z tell of, if that is one value. For CODES_STORED, the PSL's bits if known. */
    IrValue result;
} LazyCodes;

/* A virtual address: a value, or IR_NONE, plus a constant. */
typedef struct GuestAddress {
    IrValue base;
    uint32_t offset;
} GuestAddress;

/* Bytes of the guest's memory that have been probed. */
typedef struct GuestBytes {
    IrValue pointer;
    int32_t offset;
} GuestBytes;

/* A register, or memory that may or may not have been probed yet. */
typedef struct Destination {
    bool in_register;
    uint32_t number;
    GuestAddress address;
    GuestBytes bytes;
} Destination;

enum { REFERENCE_LIMIT = 16, FLOAT_MEMORY = 4 };

/* What is known of the instruction in hand. */
typedef struct InstructionInHand {
    const PathStep *step;
    const Instruction *instruction;
    const Operand *operands;
    LazyCodes codes_before[CODES_PARTS];
    uint16_t bail;     /* its exit, once it has one */
    bool is_careful;   /* see CodePage.careful */
    bool is_resumable; /* a checkpoint will follow, so a bail-out can come back */
    bool is_committed;
    bool is_refused;
    IrValue moved[PC]; /* registers as its specifiers have left them */
    uint32_t pointer_count;
    IrValue pointers[REFERENCE_LIMIT];
    uint32_t read_count; /* that the cache has yet to see */
    GuestBytes reads[REFERENCE_LIMIT];
    uint32_t unaligned_count;
} InstructionInHand;

/* What is known of the detailed model's state. */
typedef struct KnownStalls {
    const CodePage *page;  /* of the last block fetched, or NULL if that is not known */
    IrValue first_block;   /* of that page */
    uint32_t block;        /* within the page */
    uint32_t since_write;  /* at least so many cycles have passed since the last write */
    bool is_exact;         /* and no more */
    IrValue written;       /* Scratch.written, if it has changed */
    bool is_written_stale; /* in the Cpu */
} KnownStalls;

/* Two longwords, and the same floating datum with its words in order of significance. */
typedef struct KnownFloat {
    IrValue longwords[2];
    IrValue bits;
} KnownFloat;

/* What is forgotten at a checkpoint. */
typedef struct Knowledge {
    IrValue registers[PC];
    LazyCodes codes[CODES_PARTS];
    KnownStalls stalls;
    uint32_t float_count;
    KnownFloat floats[FLOAT_MEMORY];
} Knowledge;

typedef struct Lowering {
    Ir *ir;
    const Cpu *cpu;
    Mode mode;
    bool is_detailed;
    bool has_left;    /* the path's end is written */
    CodePage *mapped; /* a page that is known to hold its code, or NULL */
    Knowledge known;
    InstructionInHand now;
} Lowering;

typedef struct Rule {
    void (*lower)(Lowering *lowering, uint32_t variant);
    uint32_t variant;
} Rule;

/* Each family's rules, by opcode. A NULL `lower` means that there is none. */
extern const Rule integer_rules[OPCODE_COUNT];
extern const Rule quadword_rules[OPCODE_COUNT];
extern const Rule field_rules[OPCODE_COUNT];
extern const Rule branch_rules[OPCODE_COUNT];
extern const Rule call_rules[OPCODE_COUNT];
extern const Rule floating_rules[OPCODE_COUNT];
extern const Rule system_rules[OPCODE_COUNT];

/* The course of an instruction: lower.c. */

/* Has the interpreter do the instruction after all. The rule may go on; all its work is dropped. */
static inline void refuse(Lowering *lowering)
{
    lowering->now.is_refused = true;
}

uint16_t bail_exit(Lowering *lowering);
/* Hands the instruction to the interpreter if the test holds. Only before commit(). */
void bail_if(Lowering *lowering, IrTest test);
/* Charges for the instruction, and applies its autoincrements. */
void commit(Lowering *lowering);
/* Cycles beyond Instruction.cycles. */
void spend(Lowering *lowering, uint32_t cycles);
/* Stores all that is owed to the Cpu. Only before a rule has evaluated anything, or after it. */
void add_checkpoint(Lowering *lowering, uint32_t pc);
/* These end a rule. The path goes the way that it was recorded, and the other way is an exit. */
void branch_if(Lowering *lowering, IrTest test, uint32_t target);
void jump_to_value(Lowering *lowering, IrValue target);
/* Leaves for `target` if the test holds, as a taken branch. */
void leave_if(Lowering *lowering, IrTest test, uint32_t target);

/* Registers and memory: operands.c. */

IrValue get_register(Lowering *lowering, uint32_t number);
/* Only after commit(). */
void put_register(Lowering *lowering, uint32_t number, IrValue value);

GuestAddress address_at(const Lowering *lowering, IrValue value, uint32_t offset);
IrValue address_value(Lowering *lowering, GuestAddress address);
/* Probes a reference of `length` bytes, made in longwords or as one smaller piece. */
GuestBytes probe(Lowering *lowering, GuestAddress address, uint32_t length, Access access);
/* `size` is 1, 2 or 4. Storing comes only after commit(). */
IrValue load_bytes(Lowering *lowering, GuestBytes bytes, uint32_t offset, uint32_t size);
void store_bytes(Lowering *lowering, GuestBytes bytes, uint32_t offset, uint32_t size,
                 IrValue value);
IrValue read_memory(Lowering *lowering, GuestAddress address, uint32_t size);

/* Operands, as vax/operand.h has them for the handlers. */
GuestAddress evaluate_address(Lowering *lowering, const Operand *operand);
IrValue evaluate(Lowering *lowering, const Operand *operand);
/* The same for one of four or eight bytes. A second longword that it lacks is IR_NONE. */
void evaluate_longwords(Lowering *lowering, const Operand *operand, IrValue longwords[2]);
Destination find_destination(Lowering *lowering, const Operand *operand);
/* The -(SP) of a push. */
Destination find_push(Lowering *lowering);
/* Probes memory, once. */
void reserve(Lowering *lowering, Destination *place, uint32_t size, Access access);
/* Longword `part` of a place that is reserved, or all of a shorter one. */
IrValue load_from(Lowering *lowering, const Destination *place, uint32_t size, uint32_t part);
void store_to(Lowering *lowering, const Destination *place, uint32_t size, uint32_t part,
              IrValue value);
/* Reserves the place, commits, and stores a value of 1, 2 or 4 bytes; or one or two longwords. */
void deliver_value(Lowering *lowering, Destination place, uint32_t size, IrValue value);
void deliver_longwords(Lowering *lowering, Destination place, const IrValue longwords[2]);

/* Condition codes: conditions.c. */

/* Sets N, Z and V, and keeps C; or sets all four. */
void set_nzv(Lowering *lowering, LazyCodes codes);
void set_codes(Lowering *lowering, LazyCodes codes);
void describe_codes(const LazyCodes codes[CODES_PARTS], IrCodes described[CODES_PARTS]);
/* These two come first in a rule, since they may need a checkpoint. */
IrValue codes_as_bits(Lowering *lowering);
IrTest branch_test(Lowering *lowering, OpcodeNumber branch);

static inline LazyCodes codes_of_value(uint32_t size, IrValue value)
{
    return (LazyCodes){CODES_VALUE, size, value, IR_NONE, value};
}

static inline LazyCodes codes_of_comparison(uint32_t size, IrValue first, IrValue second)
{
    return (LazyCodes){CODES_COMPARE, size, first, second, IR_NONE};
}

/* The detailed model: stalls.c. Under `fast` timing these do nothing. */

/* The instruction's fetch, and the reads that it has made so far. */
void simulate_start(Lowering *lowering);
void simulate_read(Lowering *lowering, GuestBytes bytes);
void simulate_write(Lowering *lowering);
/* Comes before any exit that follows a write. */
void store_write_time(Lowering *lowering);

/* Short forms for the commonest operations, on longwords. */

static inline IrValue constant(Lowering *lowering, uint32_t number)
{
    return ir_constant(lowering->ir, number);
}

static inline IrValue combine(Lowering *lowering, IrCode code, IrValue first, IrValue second)
{
    return ir_binary(lowering->ir, code, SIZE_LONG, first, second);
}

static inline IrValue with(Lowering *lowering, IrCode code, IrValue first, uint32_t second)
{
    return ir_with(lowering->ir, code, SIZE_LONG, first, second);
}

static inline IrTest against(Lowering *lowering, IrValue first, IrCondition condition,
                             uint32_t second)
{
    return ir_test(lowering->ir, condition, SIZE_LONG, first, second);
}

#endif
