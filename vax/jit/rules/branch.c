/* Rules for branches, loops, CASE and subroutines. */
#include "vax/jit/lower.h"

static uint32_t target_of(const Lowering *lowering)
{
    return branch_operand(lowering->now.instruction)->value;
}

static void on_codes(Lowering *lowering, uint32_t unused)
{
    (void)unused;
    const IrTest test = branch_test(lowering, lowering->now.instruction->opcode);
    commit(lowering);
    branch_if(lowering, test, target_of(lowering));
}

static void on_low_bit(Lowering *lowering, uint32_t condition)
{
    const IrValue value = evaluate(lowering, &lowering->now.operands[0]);
    commit(lowering);
    branch_if(lowering, against(lowering, value, condition, 1), target_of(lowering));
}

/* BRB, BRW and JMP; or with `is_call`, BSBB, BSBW and JSB. */
static void jump(Lowering *lowering, uint32_t is_call)
{
    const Operand *operand = &lowering->now.operands[0];
    const IrValue target = operand->addressing == ADDRESSING_CONSTANT
                               ? constant(lowering, operand->value)
                               : address_value(lowering, evaluate_address(lowering, operand));
    if (is_call) {
        deliver_value(lowering, find_push(lowering), SIZE_LONG,
                      constant(lowering, lowering->now.instruction->next_address));
    } else {
        commit(lowering);
    }
    jump_to_value(lowering, target);
}

static void return_from_subroutine(Lowering *lowering, uint32_t unused)
{
    (void)unused;
    const PathStep *step = lowering->now.step;
    const IrValue sp = get_register(lowering, SP);
    IrValue target = read_memory(lowering, address_at(lowering, sp, 0), SIZE_LONG);
    if (step->is_followed && !lowering->now.is_careful) {
        bail_if(lowering, against(lowering, target, IR_NOT_EQUAL, step->next_pc));
        target = constant(lowering, step->next_pc);
    }
    commit(lowering);
    put_register(lowering, SP, with(lowering, IR_ADD, sp, SIZE_LONG));
    jump_to_value(lowering, target);
}

/* Adds to a loop's index, keeping C, and branches on how it then compares with the limit. */
static void advance(Lowering *lowering, const Operand *index, IrValue step, IrCondition condition,
                    IrValue limit)
{
    Destination place = find_destination(lowering, index);
    reserve(lowering, &place, index->size, ACCESS_WRITE);
    const IrValue sum =
        combine(lowering, IR_ADD, load_from(lowering, &place, index->size, 0), step);
    set_nzv(lowering, (LazyCodes){CODES_SUM, index->size, sum, step, sum});
    deliver_value(lowering, place, index->size, sum);
    branch_if(lowering, (IrTest){condition, index->size, sum, limit}, target_of(lowering));
}

static void count_up(Lowering *lowering, uint32_t condition)
{
    const IrValue limit = evaluate(lowering, &lowering->now.operands[0]);
    advance(lowering, &lowering->now.operands[1], constant(lowering, 1), condition, limit);
}

static void count_down(Lowering *lowering, uint32_t condition)
{
    const IrValue step = constant(lowering, UINT32_MAX);
    advance(lowering, &lowering->now.operands[0], step, condition, constant(lowering, 0));
}

/* A step that is no constant is taken to count up, until that proves wrong. */
static void count_by_step(Lowering *lowering, uint32_t size)
{
    Ir *ir = lowering->ir;
    const IrValue limit = evaluate(lowering, &lowering->now.operands[0]);
    const IrValue step = evaluate(lowering, &lowering->now.operands[1]);
    const bool is_down = ir_is_constant(ir, step) ? (ir_number(ir, step) & sign_bit(size)) != 0
                                                  : lowering->now.is_careful;
    bail_if(lowering, ir_test(ir, is_down ? IR_NOT_LESS : IR_LESS, size, step, 0));
    advance(lowering, &lowering->now.operands[2], step, is_down ? IR_NOT_LESS : IR_NOT_GREATER,
            limit);
}

/*
 * The table is probed before it is known to be wanted. Where it is not, the probe is of the
 * instruction's own last word instead, whose page is in the TB anyway.
 */
static void select_case(Lowering *lowering, uint32_t size)
{
    Ir *ir = lowering->ir;
    const Operand *operands = lowering->now.operands;
    const uint32_t table = lowering->now.instruction->next_address;
    const IrValue selector = evaluate(lowering, &operands[0]);
    const IrValue entry = ir_zero_extend(
        ir, size, combine(lowering, IR_SUBTRACT, selector, evaluate(lowering, &operands[1])));
    const IrValue limit = evaluate(lowering, &operands[2]);
    if (operands[2].addressing != ADDRESSING_CONSTANT ||
        (table % 2 != 0 && lowering->is_detailed)) {
        refuse(lowering);
    }
    const IrTest is_beyond = {IR_ABOVE, SIZE_LONG, entry, limit};
    const IrValue index = ir_select(ir, is_beyond, constant(lowering, UINT32_MAX), entry);
    lowering->now.is_careful |= table % 2 != 0;
    const GuestBytes bytes =
        probe(lowering, address_at(lowering, with(lowering, IR_SHIFT_LEFT, index, 1), table),
              SIZE_WORD, ACCESS_READ);
    set_codes(lowering, codes_of_comparison(size, entry, limit));
    commit(lowering);
    leave_if(lowering, is_beyond, table + (operands[2].value + 1) * SIZE_WORD);
    const IrValue offset = load_bytes(lowering, bytes, 0, SIZE_WORD);
    jump_to_value(lowering,
                  with(lowering, IR_ADD, ir_sign_extend(ir, SIZE_WORD, SIZE_LONG, offset), table));
}

const Rule branch_rules[OPCODE_COUNT] = {
    [OPCODE_BNEQ] = {on_codes, 0},
    [OPCODE_BEQL] = {on_codes, 0},
    [OPCODE_BGTR] = {on_codes, 0},
    [OPCODE_BLEQ] = {on_codes, 0},
    [OPCODE_BGEQ] = {on_codes, 0},
    [OPCODE_BLSS] = {on_codes, 0},
    [OPCODE_BGTRU] = {on_codes, 0},
    [OPCODE_BLEQU] = {on_codes, 0},
    [OPCODE_BVC] = {on_codes, 0},
    [OPCODE_BVS] = {on_codes, 0},
    [OPCODE_BCC] = {on_codes, 0},
    [OPCODE_BCS] = {on_codes, 0},
    [OPCODE_BLBS] = {on_low_bit, IR_ANY_SET},
    [OPCODE_BLBC] = {on_low_bit, IR_NONE_SET},
    [OPCODE_BRB] = {jump, false},
    [OPCODE_BRW] = {jump, false},
    [OPCODE_JMP] = {jump, false},
    [OPCODE_BSBB] = {jump, true},
    [OPCODE_BSBW] = {jump, true},
    [OPCODE_JSB] = {jump, true},
    [OPCODE_RSB] = {return_from_subroutine, 0},
    [OPCODE_AOBLSS] = {count_up, IR_LESS},
    [OPCODE_AOBLEQ] = {count_up, IR_NOT_GREATER},
    [OPCODE_SOBGEQ] = {count_down, IR_NOT_LESS},
    [OPCODE_SOBGTR] = {count_down, IR_GREATER},
    [OPCODE_ACBB] = {count_by_step, SIZE_BYTE},
    [OPCODE_ACBW] = {count_by_step, SIZE_WORD},
    [OPCODE_ACBL] = {count_by_step, SIZE_LONG},
    [OPCODE_CASEB] = {select_case, SIZE_BYTE},
    [OPCODE_CASEW] = {select_case, SIZE_WORD},
    [OPCODE_CASEL] = {select_case, SIZE_LONG},
};
