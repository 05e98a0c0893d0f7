/*
 * Translated code does not compute the condition codes. It remembers which operation set them and
 * with which operands, and they are worked out here in the rare case that something wants them.
 */
#ifndef VAX_JIT_CODES_H
#define VAX_JIT_CODES_H

#include "vax/cpu.h"

/* Each comment names the first and the second operand. */
typedef enum CodesKind {
    CODES_STORED,     /* as Scratch.codes has them; never itself stored */
    CODES_CLEAR,      /* no operand: all four are clear */
    CODES_AS_CARRY,   /* no operand: N, Z and V come from the operation that set C */
    CODES_BITS,       /* the codes as the PSL has them */
    CODES_VALUE,      /* a value that was moved or tested */
    CODES_NARROWED,   /* a longword that was converted to the size */
    CODES_COMPARE,    /* the two values */
    CODES_SUM,        /* the result, and what was added */
    CODES_DIFFERENCE, /* the result, and what was subtracted */
    CODES_PRODUCT,    /* the two factors */
    CODES_SHIFT,      /* the count, and the longword that was shifted */
    CODES_QUADWORD,   /* its low and its high longword */
} CodesKind;

/* A kind and an operand size in one byte. */
static inline uint8_t codes_form(CodesKind kind, uint32_t size)
{
    return (uint8_t)((uint32_t)kind << 2 | (size - 1));
}

static inline CodesKind form_kind(uint8_t form)
{
    return (CodesKind)(form >> 2);
}

static inline uint32_t codes_operand_count(CodesKind kind)
{
    return (uint32_t)(kind >= CODES_BITS) + (kind >= CODES_COMPARE);
}

/* Works out what Scratch.codes stands for, as PSL_N, PSL_Z, PSL_V and PSL_C. */
uint32_t codes_evaluate(const Cpu *cpu);

/* Makes Scratch.codes stand for the processor's condition codes. */
static inline void codes_store(Cpu *cpu)
{
    StoredCodes *codes = &cpu->scratch.codes;
    codes->operands[PART_CARRY][0] = cpu_conditions(cpu);
    codes->forms[PART_NZV] = codes_form(CODES_AS_CARRY, SIZE_LONG);
    codes->forms[PART_CARRY] = codes_form(CODES_BITS, SIZE_LONG);
}

#endif
