/* Rules for what kernels do all the time: changing the IPL, and the absolute queues. */
#include "vax/jit/lower.h"

static IrValue load_psl(Lowering *lowering)
{
    return ir_load_state(lowering->ir, SIZE_LONG, CPU_OFFSET(psl));
}

static void require_ipl_register(Lowering *lowering, const Operand *number)
{
    if (lowering->mode != MODE_KERNEL || number->addressing != ADDRESSING_CONSTANT ||
        number->value != IPR_IPL) {
        refuse(lowering);
    }
}

/* Bails out if the new level lets an interrupt in. */
static void move_to_processor(Lowering *lowering, uint32_t size)
{
    Ir *ir = lowering->ir;
    require_ipl_register(lowering, &lowering->now.operands[1]);
    const IrValue value = evaluate(lowering, &lowering->now.operands[0]);
    const IrValue level = with(lowering, IR_AND, value, PSL_IPL >> PSL_IPL_SHIFT);
    const IrValue requests = ir_load_state(ir, size, CPU_OFFSET(requests));
    const IrValue wanted =
        combine(lowering, IR_OR, requests, ir_load_state(ir, size, CPU_OFFSET(sisr)));
    bail_if(lowering,
            against(lowering, combine(lowering, IR_SHIFT_RIGHT, wanted, level), IR_ABOVE, 1));
    commit(lowering);
    const IrValue rest = with(lowering, IR_AND, load_psl(lowering), ~PSL_IPL);
    ir_store_state(
        ir, size, CPU_OFFSET(psl),
        combine(lowering, IR_OR, rest, with(lowering, IR_SHIFT_LEFT, level, PSL_IPL_SHIFT)));
    set_nzv(lowering, codes_of_value(size, value));
}

static void move_from_processor(Lowering *lowering, uint32_t size)
{
    require_ipl_register(lowering, &lowering->now.operands[0]);
    const Destination place = find_destination(lowering, &lowering->now.operands[1]);
    const IrValue level = with(lowering, IR_SHIFT_RIGHT,
                               with(lowering, IR_AND, load_psl(lowering), PSL_IPL), PSL_IPL_SHIFT);
    set_nzv(lowering, codes_of_value(size, level));
    deliver_value(lowering, place, size, level);
}

static void move_status(Lowering *lowering, uint32_t size)
{
    const IrValue codes = codes_as_bits(lowering);
    const IrValue psl = combine(lowering, IR_OR, load_psl(lowering), codes);
    deliver_value(lowering, find_destination(lowering, &lowering->now.operands[0]), size, psl);
}

static void nothing(Lowering *lowering, uint32_t unused)
{
    (void)unused;
    commit(lowering);
}

/* Offsets of a queue entry's two links. */
enum { FORWARD = 0, BACKWARD = 4 };

static GuestBytes probe_link(Lowering *lowering, IrValue entry, uint32_t link, Access access)
{
    return probe(lowering, address_at(lowering, entry, link), SIZE_LONG, access);
}

static IrValue evaluate_entry(Lowering *lowering, uint32_t number)
{
    return address_value(lowering, evaluate_address(lowering, &lowering->now.operands[number]));
}

static void insert_queue(Lowering *lowering, uint32_t size)
{
    const IrValue entry = evaluate_entry(lowering, 0);
    const IrValue predecessor = evaluate_entry(lowering, 1);
    const GuestBytes forward = probe_link(lowering, predecessor, FORWARD, ACCESS_WRITE);
    const IrValue successor = load_bytes(lowering, forward, 0, size);
    const GuestBytes backward = probe_link(lowering, successor, BACKWARD, ACCESS_WRITE);
    const GuestBytes links =
        probe(lowering, address_at(lowering, entry, 0), SIZE_QUAD, ACCESS_WRITE);
    commit(lowering);
    store_bytes(lowering, links, FORWARD, size, successor);
    store_bytes(lowering, links, BACKWARD, size, predecessor);
    store_bytes(lowering, backward, 0, size, entry);
    store_bytes(lowering, forward, 0, size, entry);
    set_codes(lowering, codes_of_comparison(size, successor, predecessor));
}

/* Bails out if the queue is empty. */
static void remove_queue(Lowering *lowering, uint32_t size)
{
    const IrValue entry = evaluate_entry(lowering, 0);
    Destination result = find_destination(lowering, &lowering->now.operands[1]);
    const GuestBytes links =
        probe(lowering, address_at(lowering, entry, 0), SIZE_QUAD, ACCESS_READ);
    const IrValue successor = load_bytes(lowering, links, FORWARD, size);
    const IrValue predecessor = load_bytes(lowering, links, BACKWARD, size);
    bail_if(lowering, (IrTest){IR_EQUAL, size, predecessor, entry});
    const GuestBytes backward = probe_link(lowering, successor, BACKWARD, ACCESS_WRITE);
    reserve(lowering, &result, size, ACCESS_WRITE);
    const GuestBytes forward = probe_link(lowering, predecessor, FORWARD, ACCESS_WRITE);
    commit(lowering);
    store_bytes(lowering, forward, 0, size, successor);
    store_bytes(lowering, backward, 0, size, predecessor);
    store_to(lowering, &result, size, 0, entry);
    set_codes(lowering, codes_of_comparison(size, successor, predecessor));
}

const Rule system_rules[OPCODE_COUNT] = {
    [OPCODE_MTPR] = {move_to_processor, SIZE_LONG},
    [OPCODE_MFPR] = {move_from_processor, SIZE_LONG},
    [OPCODE_MOVPSL] = {move_status, SIZE_LONG},
    [OPCODE_NOP] = {nothing, 0},
    [OPCODE_INSQUE] = {insert_queue, SIZE_LONG},
    [OPCODE_REMQUE] = {remove_queue, SIZE_LONG},
};
