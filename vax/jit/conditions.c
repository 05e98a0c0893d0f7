/* Lowering the condition codes: remembering what set them, and branching on that directly. */
#include "vax/jit/lower.h"

static bool sets_carry(CodesKind kind)
{
    return kind == CODES_BITS || (kind >= CODES_COMPARE && kind <= CODES_DIFFERENCE);
}

void set_nzv(Lowering *lowering, LazyCodes codes)
{
    lowering->known.codes[PART_NZV] = codes;
}

void set_codes(Lowering *lowering, LazyCodes codes)
{
    lowering->known.codes[PART_NZV] = codes;
    lowering->known.codes[PART_CARRY] =
        sets_carry(codes.kind) ? codes : (LazyCodes){.kind = CODES_CLEAR, .size = SIZE_LONG};
}

static bool is_one_operation(const LazyCodes codes[CODES_PARTS])
{
    const LazyCodes *nzv = &codes[PART_NZV];
    const LazyCodes *carry = &codes[PART_CARRY];
    return nzv->kind == carry->kind && nzv->size == carry->size && nzv->first == carry->first &&
           nzv->second == carry->second;
}

void describe_codes(const LazyCodes codes[CODES_PARTS], IrCodes described[CODES_PARTS])
{
    for (uint32_t part = 0; part < CODES_PARTS; part++) {
        const LazyCodes *lazy = &codes[part];
        described[part] = (IrCodes){0};
        if (lazy->kind != CODES_STORED) {
            described[part] =
                (IrCodes){codes_form(lazy->kind, lazy->size), {lazy->first, lazy->second}};
        }
    }
    if (codes[PART_NZV].kind != CODES_STORED && is_one_operation(codes)) {
        described[PART_NZV] = (IrCodes){.form = codes_form(CODES_AS_CARRY, SIZE_LONG)};
    }
}

IrValue codes_as_bits(Lowering *lowering)
{
    LazyCodes *nzv = &lowering->known.codes[PART_NZV];
    if (nzv->kind != CODES_STORED) {
        add_checkpoint(lowering, lowering->now.instruction->address);
    }
    if (nzv->result == IR_NONE) {
        nzv->result = ir_add(lowering->ir,
                             (IrOp){.code = IR_CALL, .size = SIZE_LONG, .number = ROUTINE_CODES});
    }
    return nzv->result;
}

IrTest branch_test(Lowering *lowering, OpcodeNumber branch)
{
    /* The branches come in pairs, and this is what makes the second of each go. */
    static const struct {
        uint8_t bits;
        IrCondition after_comparison;
    } pairs[] = {
        [OPCODE_BEQL / 2] = {PSL_Z, IR_EQUAL},  [OPCODE_BLEQ / 2] = {PSL_N | PSL_Z, IR_NOT_GREATER},
        [OPCODE_BLSS / 2] = {PSL_N, IR_LESS},   [OPCODE_BLEQU / 2] = {PSL_C | PSL_Z, IR_NOT_ABOVE},
        [OPCODE_BVS / 2] = {PSL_V, IR_ANY_SET}, [OPCODE_BCS / 2] = {PSL_C, IR_BELOW},
    };
    const LazyCodes *codes = lowering->known.codes;
    const LazyCodes nzv = codes[PART_NZV];
    const uint32_t bits = pairs[branch / 2].bits;
    const IrCondition condition = pairs[branch / 2].after_comparison;
    const bool is_signed = !(bits & (PSL_V | PSL_C));
    const bool is_unsigned = bits & PSL_C;
    IrTest test;
    if (nzv.kind == CODES_COMPARE && (is_signed || (is_unsigned && is_one_operation(codes)))) {
        test = (IrTest){condition, nzv.size, nzv.first, nzv.second};
    } else if (nzv.kind != CODES_STORED && nzv.result != IR_NONE &&
               (is_signed || (is_unsigned && codes[PART_CARRY].kind == CODES_CLEAR))) {
        test = ir_test(lowering->ir, condition, nzv.size, nzv.result, 0);
    } else {
        test = against(lowering, codes_as_bits(lowering), IR_ANY_SET, bits);
    }
    return branch % 2 != 0 ? test : ir_opposite(test);
}
