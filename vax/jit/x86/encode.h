/*
 * The few x86-64 instructions that the translator needs.
 * Zydis's encoder takes four times as long, so the tests use only its decoder, to check this.
 */
#ifndef VAX_JIT_X86_ENCODE_H
#define VAX_JIT_X86_ENCODE_H

#include <stdbool.h>
#include <stdint.h>

#include "vax/jit/emitter.h"

typedef enum X86Register {
    RAX,
    RCX,
    RDX,
    RBX,
    RSP,
    RBP,
    RSI,
    RDI,
    R8,
    R9,
    R10,
    R11,
    R12,
    R13,
    R14,
    R15,
    NO_REGISTER
} X86Register;

typedef enum X86OperandKind {
    X86_REGISTER,
    X86_MEMORY,
    X86_IMMEDIATE,
} X86OperandKind;

/* An x86 operand. */
typedef struct X86Operand {
    X86OperandKind kind;
    X86Register base;
    X86Register index;
    uint32_t scale;
    uint32_t value; /* immediate or displacement; sign-extended where 64 bits are needed */
} X86Operand;

/* The values of these five are their encodings. */
typedef enum X86Alu {
    ALU_ADD,
    ALU_OR,
    ALU_ADC,
    ALU_SBB,
    ALU_AND,
    ALU_SUB,
    ALU_XOR,
    ALU_CMP
} X86Alu;
typedef enum X86Shift { SHIFT_ROL = 0, SHIFT_SHL = 4, SHIFT_SHR = 5, SHIFT_SAR = 7 } X86Shift;
typedef enum X86Unary {
    UNARY_NOT = 2,
    UNARY_NEG = 3,
    UNARY_MUL = 4,
    UNARY_DIV = 6,
    UNARY_IDIV = 7
} X86Unary;
typedef enum X86BitChange { BIT_SET = 5, BIT_FLIP = 7 } X86BitChange;
typedef enum X86Condition {
    IF_OVERFLOW,
    IF_NO_OVERFLOW,
    IF_BELOW,
    IF_NOT_BELOW,
    IF_EQUAL,
    IF_NOT_EQUAL,
    IF_NOT_ABOVE,
    IF_ABOVE,
    IF_LESS = 12,
    IF_NOT_LESS,
    IF_NOT_GREATER,
    IF_GREATER,
    IF_ALWAYS
} X86Condition;

static inline X86Operand x86_register(X86Register number)
{
    return (X86Operand){.kind = X86_REGISTER, .base = number};
}

static inline X86Operand immediate(uint32_t value)
{
    return (X86Operand){.kind = X86_IMMEDIATE, .value = value};
}

/* `index` is not RSP, and `scale` is 1, 2, 4 or 8. */
static inline X86Operand indexed(X86Register base, X86Register index, uint32_t scale,
                                 uint32_t offset)
{
    return (X86Operand){
        .kind = X86_MEMORY, .base = base, .index = index, .scale = scale, .value = offset};
}

static inline X86Operand at(X86Register base, uint32_t offset)
{
    return indexed(base, NO_REGISTER, 1, offset);
}

static inline X86Condition opposite(X86Condition condition)
{
    return (X86Condition)(condition ^ 1);
}

/* Sizes are 1, 2, 4 or 8 bytes. At most one operand is in memory. */
void x86_move(Emitter *code, uint32_t size, X86Operand target, X86Operand source);
void x86_alu(Emitter *code, X86Alu operation, uint32_t size, X86Operand target, X86Operand source);
void x86_test(Emitter *code, uint32_t size, X86Operand target, X86Operand mask);
void x86_unary(Emitter *code, X86Unary operation, uint32_t size, X86Operand target);
/* `count` is an immediate or RCX. */
void x86_shift(Emitter *code, X86Shift operation, uint32_t size, X86Operand target,
               X86Operand count);
/* Signed; of 4 or 8 bytes. */
void x86_multiply(Emitter *code, uint32_t size, X86Register target, X86Operand source);
/* From a register or memory of 1, 2 or 4 bytes, to all 8 of `target` or to `to` of them. */
void x86_zero_extend(Emitter *code, X86Register target, uint32_t size, X86Operand source);
void x86_sign_extend(Emitter *code, uint32_t to, X86Register target, uint32_t size,
                     X86Operand source);
/* CDQ or CQO: fills RDX with the sign of RAX. */
void x86_spread_sign(Emitter *code, uint32_t size);
void x86_load_address(Emitter *code, uint32_t size, X86Register target, X86Operand source);
void x86_load_constant(Emitter *code, X86Register target, uint64_t value);
/* BTS or BTC, CMOVcc and BSR, of 8 bytes. */
void x86_change_bit(Emitter *code, X86BitChange change, X86Register target, uint32_t bit);
void x86_move_if(Emitter *code, X86Condition condition, X86Register target, X86Operand source);
void x86_highest_bit(Emitter *code, X86Register target, X86Operand source);

void x86_push(Emitter *code, X86Register source);
void x86_pop(Emitter *code, X86Register target);
void x86_return(Emitter *code);
void x86_call_indirect(Emitter *code, X86Operand target);
void x86_jump_indirect(Emitter *code, X86Operand target);

/* These return the handle that x86_aim() takes, to give them their target or another. */
uint32_t x86_jump(Emitter *code, X86Condition condition);
uint32_t x86_call(Emitter *code, const void *target);
void x86_aim(Emitter *code, uint32_t jump, const void *target);

#endif
