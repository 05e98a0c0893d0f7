/*
 * The few x86-64 instructions that the translator needs.
 * Zydis's encoder takes four times as long, so the tests use only its decoder, to check this.
 */
#ifndef VAX_JIT_X86_H
#define VAX_JIT_X86_H

#include <stdbool.h>
#include <stdint.h>

typedef enum HostRegister {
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
} HostRegister;

typedef enum PlaceKind {
    PLACE_REGISTER,
    PLACE_MEMORY,
    PLACE_IMMEDIATE,
    PLACE_NEARBY, /* memory within 2 GB of the code */
} PlaceKind;

/* An x86 operand. */
typedef struct Place {
    PlaceKind kind;
    HostRegister base;
    HostRegister index;
    uint32_t scale;
    uint32_t value; /* immediate or displacement; sign-extended where 64 bits are needed */
    const void *address;
} Place;

/* The values of these four are their encodings. */
typedef enum Alu { ALU_ADD, ALU_OR, ALU_ADC, ALU_SBB, ALU_AND, ALU_SUB, ALU_XOR, ALU_CMP } Alu;
typedef enum Shift { SHIFT_ROL = 0, SHIFT_SHL = 4, SHIFT_SHR = 5, SHIFT_SAR = 7 } Shift;
typedef enum Unary { UNARY_NOT = 2, UNARY_NEG = 3, UNARY_IDIV = 7 } Unary;
typedef enum HostCondition {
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
} HostCondition;

typedef struct Code {
    uint8_t *bytes;
    uint32_t length; /* passes `capacity` if the code does not fit */
    uint32_t capacity;
    const uint8_t *origin; /* where `bytes` will run */
} Code;

static inline Place host_register(HostRegister number)
{
    return (Place){.kind = PLACE_REGISTER, .base = number};
}

static inline Place immediate(uint32_t value)
{
    return (Place){.kind = PLACE_IMMEDIATE, .value = value};
}

/* `index` is not RSP, and `scale` is 1, 2, 4 or 8. */
static inline Place indexed(HostRegister base, HostRegister index, uint32_t scale, uint32_t offset)
{
    return (Place){
        .kind = PLACE_MEMORY, .base = base, .index = index, .scale = scale, .value = offset};
}

static inline Place at(HostRegister base, uint32_t offset)
{
    return indexed(base, NO_REGISTER, 1, offset);
}

static inline Place nearby(const void *address)
{
    return (Place){.kind = PLACE_NEARBY, .address = address};
}

static inline HostCondition opposite(HostCondition condition)
{
    return (HostCondition)(condition ^ 1);
}

static inline const uint8_t *x86_here(const Code *code)
{
    return code->origin + code->length;
}

/* Sizes are 1, 2, 4 or 8 bytes. At most one operand is in memory. */
void x86_move(Code *code, uint32_t size, Place target, Place source);
void x86_alu(Code *code, Alu operation, uint32_t size, Place target, Place source);
void x86_test(Code *code, uint32_t size, Place target, uint32_t mask);
void x86_unary(Code *code, Unary operation, uint32_t size, Place target);
/* `count` is an immediate or RCX. */
void x86_shift(Code *code, Shift operation, uint32_t size, Place target, Place count);
/* Signed; of 4 or 8 bytes. */
void x86_multiply(Code *code, uint32_t size, HostRegister target, Place source);
/* From a register or memory of 1, 2 or 4 bytes to all 8 of `target`. */
void x86_zero_extend(Code *code, HostRegister target, uint32_t size, Place source);
void x86_sign_extend(Code *code, HostRegister target, uint32_t size, Place source);
/* CDQ or CQO: fills RDX with the sign of RAX. */
void x86_spread_sign(Code *code, uint32_t size);
void x86_load_address(Code *code, uint32_t size, HostRegister target, Place source);
void x86_load_constant(Code *code, HostRegister target, uint64_t value);
void x86_set(Code *code, HostCondition condition, Place target);

void x86_push(Code *code, HostRegister source);
void x86_pop(Code *code, HostRegister target);
void x86_return(Code *code);
void x86_call_indirect(Code *code, Place target);
void x86_jump_indirect(Code *code, Place target);
void x86_jump_to(Code *code, HostCondition condition, const void *target);

/* These return the handle that x86_aim() takes, to give them their target or another. */
uint32_t x86_jump(Code *code, HostCondition condition);
uint32_t x86_load_target(Code *code, HostRegister target);
uint32_t x86_call(Code *code, const void *target);
void x86_aim(Code *code, uint32_t jump, const void *target);
/* Turns an unconditional jump that fitted into an instruction that does nothing. */
void x86_erase_jump(Code *code, uint32_t jump);

#endif
