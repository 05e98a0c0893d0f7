/*
 * Translating one block, and what the rules for each family of instructions build on.
 *
 * A rule first evaluates its operands, which may bail out to the interpreter; then calls commit();
 * and only then changes registers, memory or condition codes.
 */
#ifndef VAX_JIT_TRANSLATOR_H
#define VAX_JIT_TRANSLATOR_H

#include "vax/code_cache.h"
#include "vax/jit/runtime.h"

/* Sets of condition codes. N and Z are kept together. */
enum { CODES_NZ = 1, CODES_V = 2, CODES_C = 4, CODES_NZV = 3, CODES_ALL = 7 };

enum { BAIL_LIMIT = 16 }; /* in one instruction */

typedef struct Translator Translator;

typedef struct Rule {
    /* False if the interpreter must do it after all; anything emitted is discarded. */
    bool (*emit)(Translator *translator, uint32_t variant);
    uint32_t variant;
    /*
     * With no operand in memory, it always completes in line, reads no condition code and replaces
     * these; so they need not be computed before it. Zero for any other rule.
     */
    uint32_t replaces;
} Rule;

/* Work that has been done, but is not yet in the budget and the count of instructions. */
typedef struct Tally {
    uint32_t cycles;
    uint32_t instructions;
} Tally;

/* What is known of one instruction of the block. */
typedef struct Step {
    Rule rule;
    uint32_t needed_codes; /* those that something may read after it */
    bool is_branch_target;
    bool is_loop_head;           /* a conditional branch comes back to it */
    bool keeps_host_flags;       /* for the next instruction to branch on */
    Tally unsettled;             /* as it begins, by whichever way */
    uint32_t shortcut;           /* the jump of an earlier branch that comes straight here, or 0 */
    Tally prepaid;               /* settled by its own code before it can bail out */
    Tally settled;               /* by its own code, on the way to the next instruction */
    const uint8_t *budget_check; /* before `native`, in the first step and in the head of a loop */
    const uint8_t *native;
    const uint8_t *native_end;
    uint32_t bails[BAIL_LIMIT]; /* jumps to its slow path */
    uint32_t bail_count;
    uint32_t taken; /* the jump to its branch's exit, or 0 */
} Step;

struct Translator {
    Draft *draft;
    Code *code;     /* the part of it that is being written */
    const Cpu *cpu; /* about to run the block: rules specialise on what they see, behind guards */
    Runtime *runtime;
    const Block *block;
    Step steps[BLOCK_INSTRUCTION_LIMIT + 1];

    uint32_t number; /* of the instruction in hand */
    const Instruction *instruction;
    uint32_t increments[REGISTER_COUNT + 1]; /* that its specifiers owe to registers */
    uint32_t clear_codes;                    /* of V and C, those known to be stored as zero */
    uint32_t compared_at; /* the code's length just after a comparison that the host's flags hold */
};

/* Each family's rules, by opcode. A NULL `emit` means that there is none. */
extern const Rule integer_rules[OPCODE_COUNT];
extern const Rule quadword_rules[OPCODE_COUNT];
extern const Rule field_rules[OPCODE_COUNT];
extern const Rule branch_rules[OPCODE_COUNT];
extern const Rule call_rules[OPCODE_COUNT];
extern const Rule privileged_rules[OPCODE_COUNT];

/* Sets Block.native. The block's frames have their serial numbers. */
void translate_block(Draft *draft, const Cpu *cpu, Runtime *runtime, Block *block);

/* Hands the instruction to the interpreter on the host's condition. */
void bail_if(Translator *translator, HostCondition condition);
/* Puts in RDI the address of the code that does so. */
void load_bail_address(Translator *translator);

/* Entering and leaving a block: exits.c. */

/* The block can go on at that instruction only with more cycles than this to spend. */
uint32_t budget_needed_at(const Translator *translator, uint32_t number);
Native emit_entries(Translator *translator);
/* Joins the ways into the instruction in hand. */
void arrive(Translator *translator);
/* Has the jumps that wait for `block` aimed at it, if it is translated. Accepts NULL. */
void resolve_links_to(const Translator *translator, const Block *block);
/* Completes the instruction, and leaves the block for the one after it. */
void fall_through(Translator *translator);
/* What the accounts lack where the instruction is handed to the interpreter. */
Tally unsettled_for_interpreter(const Translator *translator);
/* Goes back to the block's usual path, once the interpreter has done the instruction. */
void resume_after(Translator *translator);
/* Goes on at the PC in RAX, with the accounts settled. */
void go_to_rax(Translator *translator);
/* Takes the instruction's branch displacement, its last operand, on the host's condition. */
void take_branch_if(Translator *translator, HostCondition condition);
/* Completes the instruction as a jump that cost `cycles` more: to a constant, or to RAX. */
void jump_to_constant(Translator *translator, uint32_t target, uint32_t cycles);
void jump_to_rax(Translator *translator, uint32_t cycles);
/* The same for a return that `routine` makes. It bails out by jumping to the address in RDI. */
void return_through(Translator *translator, const void *routine, uint32_t cycles);

/*
 * Procedures' frames: frames.c. A routine that refuses, so that the interpreter must do the work,
 * has changed nothing.
 *
 * The builder is called, and returns "not equal" to refuse. It takes the count of arguments in RSI,
 * the procedure in RDI, which it keeps, and the return address in Cpu.r[PC].
 *
 * The remover is jumped to, and returns to the procedure's caller with the new PC in RAX. To refuse
 * it jumps to the address in RDI.
 */
const void *frame_builder(const Translator *translator, uint32_t mask);
const void *frame_remover(const Translator *translator, uint32_t mask);

/* Operands: operands.c. Evaluating one in memory destroys RAX, RCX and RDX. */

static inline const Operand *operand_of(const Translator *translator, uint32_t number)
{
    return &translator->instruction->operands[number];
}

static inline bool is_in_memory(const Operand *operand)
{
    return operand->addressing > ADDRESSING_CONSTANT;
}

static inline bool is_absolute(const Operand *operand)
{
    return operand->addressing == ADDRESSING_DISPLACEMENT && operand->base == REGISTER_ZERO &&
           operand->index == REGISTER_ZERO;
}

/* An operand that an instruction implies, such as the -(SP) of a push. */
static inline Operand implied(Addressing addressing, uint32_t base, uint32_t size, uint32_t value)
{
    return (Operand){.addressing = (uint8_t)addressing,
                     .base = (uint8_t)base,
                     .index = REGISTER_ZERO,
                     .size = (uint8_t)size,
                     .value = value};
}

/* Whether the functions below can evaluate the instruction's operands. */
bool operands_are_regular(const Instruction *instruction);

/* Puts an operand's virtual address in RAX. */
void emit_address(Translator *translator, const Operand *operand);
/* Turns the virtual address in RAX into a host address, or bails out. */
Place emit_probe(Translator *translator, uint32_t length, Access access);
/* The same with no check, for a page that has been probed. Keeps RDX. */
Place emit_lookup(Translator *translator);
/* Where an operand is: an immediate, a guest register, or probed memory at RAX. */
Place emit_place(Translator *translator, const Operand *operand, Access access);
/* The same for one that is read, but memory is loaded into `scratch`, RSI or RDI. */
Place emit_value(Translator *translator, const Operand *operand, HostRegister scratch);
/* The place, or a zero-extended copy of it in `scratch`: always, or if it is in memory. */
Place copy_to(Translator *translator, HostRegister scratch, uint32_t size, Place place);
Place out_of_memory(Translator *translator, HostRegister scratch, uint32_t size, Place place);
/* A copy in `scratch`, sign-extended to 64 bits. */
Place signed_copy_to(Translator *translator, HostRegister scratch, uint32_t size, Place place);
/* Applies the autoincrements. After it there is no bailing out. It destroys the host's flags. */
void commit(Translator *translator);

/* Condition codes: operands.c. These keep the host's flags, and may destroy RDX. */

bool codes_needed(const Translator *translator, uint32_t codes);
void store_result(Translator *translator, uint32_t size, Place value);
void clear_codes(Translator *translator, uint32_t codes);
/* For a division that succeeded, where one that fails has bailed out. */
void store_quotient_codes(Translator *translator, Place quotient);
void store_host_carry(Translator *translator);
void store_overflow_if(Translator *translator, HostCondition condition);

/* Evaluates the last operand, commits, stores a value that is not in memory, and sets N and Z. */
void emit_store(Translator *translator, const Operand *target, Place value);
/* The same, and clears V as a move does. */
void emit_move(Translator *translator, const Operand *target, Place value);
/* Commits, then sets the codes as CMP does. Neither place is RCX or RDX, or uses them. */
void emit_compare(Translator *translator, uint32_t size, Place first, Place second);

#endif
