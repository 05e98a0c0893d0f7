/*
 * A runner's operands. A function that returns false has met something that only the handler can
 * do. Nothing changes until commit(), which comes after the last of them.
 */
#ifndef VAX_RUNNERS_ATTEMPT_H
#define VAX_RUNNERS_ATTEMPT_H

#include "vax/access.h"
#include "vax/instruction.h"

enum {
    RUNNER_OPERAND_LIMIT = 3, /* without a branch displacement */
    /*
     * A variant below this has a bit for each operand that is a plain or indexed displacement; the
     * others are registers or constants. This one looks at each operand's addressing as it runs.
     */
    VARIANT_ANY = 1 << RUNNER_OPERAND_LIMIT,
};

/* Each runner has one, which the compiler takes apart. */
typedef struct Attempt {
    Cpu *cpu;
    const Operand *operands;
    uint32_t variant;
    uint32_t increments[RUNNER_OPERAND_LIMIT]; /* that each operand owes to its base register */
    bool is_taken;                             /* the instruction's branch */
} Attempt;

/* Where an operand that is to be written lies. */
typedef struct OperandCell {
    bool in_register;
    uint32_t number;
    uint8_t *bytes;
} OperandCell;

ALWAYS_INLINE bool is_direct(const Attempt *attempt, uint32_t number)
{
    return attempt->variant == VARIANT_ANY
               ? attempt->operands[number].addressing <= ADDRESSING_CONSTANT
               : !(attempt->variant >> number & 1);
}

ALWAYS_INLINE bool reach(const Cpu *cpu, uint32_t address, uint32_t size, Access access,
                         OperandCell *cell)
{
    const HostPage *page = host_page_of(cpu, address);
    *cell = (OperandCell){.bytes = host_page_bytes(page, address)};
    return LIKELY(host_page_hit(page, address, size, access));
}

ALWAYS_INLINE uint32_t cell_value(const Cpu *cpu, OperandCell cell, uint32_t size)
{
    return cell.in_register ? cpu->r[cell.number] & size_mask(size) : load_little(cell.bytes, size);
}

/* For an operand in memory, in any mode but autoincrement deferred. */
ALWAYS_INLINE bool find_address(Attempt *attempt, uint32_t number, uint32_t size, uint32_t *address)
{
    const Cpu *cpu = attempt->cpu;
    const Operand *operand = &attempt->operands[number];
    const uint32_t addressing =
        attempt->variant == VARIANT_ANY ? operand->addressing : ADDRESSING_DISPLACEMENT;
    *address = cpu->r[operand->base] + operand->value;
    if (addressing == ADDRESSING_AUTOINCREMENT) {
        attempt->increments[number] = size;
    } else if (addressing == ADDRESSING_AUTODECREMENT) {
        attempt->increments[number] = 0 - size;
        *address -= size;
    } else if (addressing == ADDRESSING_DISPLACEMENT_DEFERRED) {
        OperandCell pointer;
        if (!reach(cpu, *address, SIZE_LONG, ACCESS_READ, &pointer)) {
            return false;
        }
        *address = cell_value(cpu, pointer, SIZE_LONG);
    }
    *address += cpu->r[operand->index] * size;
    return true;
}

ALWAYS_INLINE bool find_cell(Attempt *attempt, uint32_t number, uint32_t size, Access access,
                             OperandCell *cell)
{
    if (is_direct(attempt, number)) {
        *cell = (OperandCell){.in_register = true, .number = attempt->operands[number].base};
        return true;
    }
    uint32_t address;
    return find_address(attempt, number, size, &address) &&
           reach(attempt->cpu, address, size, access, cell);
}

/* Reads an operand of 1, 2 or 4 bytes, zero-extended. */
ALWAYS_INLINE bool find_value(Attempt *attempt, uint32_t number, uint32_t size, uint32_t *value)
{
    const Operand *operand = &attempt->operands[number];
    if (is_direct(attempt, number)) {
        *value = (attempt->cpu->r[operand->base] + operand->value) & size_mask(size);
        return true;
    }
    OperandCell cell;
    if (!find_cell(attempt, number, size, ACCESS_READ, &cell)) {
        return false;
    }
    *value = cell_value(attempt->cpu, cell, size);
    return true;
}

ALWAYS_INLINE void pay_increment(const Attempt *attempt, uint32_t number)
{
    if (attempt->increments[number] != 0) {
        attempt->cpu->r[attempt->operands[number].base] += attempt->increments[number];
    }
}

/* No loop, since an index that varies would keep the Attempt in memory. */
ALWAYS_INLINE void commit(const Attempt *attempt)
{
    pay_increment(attempt, 0);
    pay_increment(attempt, 1);
    pay_increment(attempt, 2);
}

/* Writes 1, 2 or 4 bytes. The rest of a register keeps its value. */
ALWAYS_INLINE void put_value(Cpu *cpu, OperandCell cell, uint32_t size, uint32_t value)
{
    if (cell.in_register) {
        uint32_t *r = &cpu->r[cell.number];
        *r = (*r & ~size_mask(size)) | (value & size_mask(size));
    } else {
        store_little(cell.bytes, size, value);
    }
}

ALWAYS_INLINE void commit_value(const Attempt *attempt, OperandCell cell, uint32_t size,
                                uint32_t value)
{
    commit(attempt);
    put_value(attempt->cpu, cell, size, value);
}

#endif
