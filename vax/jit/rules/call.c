/*
 * Rules for CALLG, CALLS and RET. Each is made for the entry mask that was seen when the path was
 * recorded, and for an aligned stack, and bails out where it finds anything else.
 */
#include "vax/frame.h"
#include "vax/jit/lower.h"

#define FRAME_MASK (ENTRY_REGISTERS << FRAME_MASK_SHIFT)

/* The longwords of a frame. One probe covers them, but the careful form lets them span two pages.
 */
typedef struct StackSpan {
    GuestAddress address;
    uint32_t length;
    GuestBytes first;
    IrValue second; /* where the first longword would be, if it lay in the last one's page */
    IrValue room;   /* bytes that are in the first page */
} StackSpan;

static StackSpan probe_start(Lowering *lowering, GuestAddress address, uint32_t longwords,
                             Access access)
{
    const uint32_t length = longwords * SIZE_LONG;
    const GuestBytes first =
        probe(lowering, address, lowering->now.is_careful ? SIZE_LONG : length, access);
    return (StackSpan){.address = address, .length = length, .first = first};
}

static void probe_end(Lowering *lowering, StackSpan *span, Access access)
{
    if (!lowering->now.is_careful) {
        return;
    }
    const uint32_t distance = span->length - SIZE_LONG;
    const GuestAddress end = {span->address.base, span->address.offset + distance};
    const IrValue last = probe(lowering, end, SIZE_LONG, access).pointer;
    span->second = ir_add(
        lowering->ir,
        (IrOp){.code = IR_OFFSET, .size = SIZE_QUAD, .in = {last}, .number = -(int64_t)distance});
    const IrValue offset =
        with(lowering, IR_AND, address_value(lowering, span->address), PAGE_OFFSET_MASK);
    span->room = combine(lowering, IR_SUBTRACT, constant(lowering, PAGE_SIZE), offset);
}

static GuestBytes slot_of(Lowering *lowering, const StackSpan *span, uint32_t slot)
{
    const uint32_t offset = slot * SIZE_LONG;
    IrValue pointer = span->first.pointer;
    if (span->second != IR_NONE && slot != 0) {
        pointer = ir_select(lowering->ir, against(lowering, span->room, IR_ABOVE, offset), pointer,
                            span->second);
    }
    return (GuestBytes){pointer, (int32_t)offset};
}

static void write_slot(Lowering *lowering, const StackSpan *span, uint32_t slot, IrValue value)
{
    store_bytes(lowering, slot_of(lowering, span, slot), 0, SIZE_LONG, value);
}

static IrValue read_slot(Lowering *lowering, const StackSpan *span, uint32_t slot)
{
    return load_bytes(lowering, slot_of(lowering, span, slot), 0, SIZE_LONG);
}

static const LazyCodes all_clear = {.kind = CODES_CLEAR, .size = SIZE_LONG};

static void call(Lowering *lowering, uint32_t is_calls)
{
    InstructionInHand *now = &lowering->now;
    now->is_resumable = true;
    const IrValue arguments =
        is_calls ? evaluate(lowering, &now->operands[0])
                 : address_value(lowering, evaluate_address(lowering, &now->operands[0]));
    const GuestAddress procedure = evaluate_address(lowering, &now->operands[1]);
    const uint32_t mask = (now->step->status & FRAME_MASK) >> FRAME_MASK_SHIFT;
    const IrValue entry = read_memory(lowering, procedure, SIZE_WORD);
    bail_if(lowering, against(lowering, entry, IR_NOT_EQUAL, mask));
    const IrValue sp = get_register(lowering, SP);
    bail_if(lowering, against(lowering, sp, IR_ANY_SET, SIZE_LONG - 1));
    const uint32_t slots = FRAME_REGISTERS + count_registers(mask) + is_calls;
    StackSpan span =
        probe_start(lowering, address_at(lowering, sp, 0 - slots * SIZE_LONG), slots, ACCESS_WRITE);
    probe_end(lowering, &span, ACCESS_WRITE);
    commit(lowering);

    if (is_calls) {
        write_slot(lowering, &span, slots - 1, arguments);
    }
    uint32_t slot = FRAME_REGISTERS;
    for (uint32_t left = mask; left != 0; left &= left - 1) {
        spend(lowering, lowering->cpu->reference_cycles);
        write_slot(lowering, &span, slot++, get_register(lowering, (uint32_t)__builtin_ctz(left)));
    }
    const uint32_t status = mask << FRAME_MASK_SHIFT | (is_calls ? FRAME_MADE_BY_CALLS : 0);
    write_slot(lowering, &span, FRAME_PC, constant(lowering, now->instruction->next_address));
    write_slot(lowering, &span, FRAME_FP, get_register(lowering, FP));
    write_slot(lowering, &span, FRAME_AP, get_register(lowering, AP));
    write_slot(lowering, &span, FRAME_STATUS, constant(lowering, status));
    write_slot(lowering, &span, FRAME_HANDLER, constant(lowering, 0));

    put_register(lowering, AP, is_calls ? with(lowering, IR_SUBTRACT, sp, SIZE_LONG) : arguments);
    const IrValue frame = address_value(lowering, span.address);
    put_register(lowering, SP, frame);
    put_register(lowering, FP, frame);
    set_codes(lowering, all_clear);
    jump_to_value(lowering, address_value(lowering, (GuestAddress){procedure.base,
                                                                   procedure.offset + SIZE_WORD}));
}

/* RET does not refer to the condition handler, so its span starts at the status. */
static uint32_t past_status(uint32_t slot)
{
    return slot - FRAME_STATUS;
}

static void return_from_procedure(Lowering *lowering, uint32_t unused)
{
    (void)unused;
    InstructionInHand *now = &lowering->now;
    now->is_resumable = true;
    const uint32_t status = now->step->status;
    const uint32_t mask = (status & FRAME_MASK) >> FRAME_MASK_SHIFT;
    const bool is_calls = status & FRAME_MADE_BY_CALLS;
    if (status & ~(FRAME_MASK | FRAME_MADE_BY_CALLS)) {
        refuse(lowering);
    }
    const uint32_t slots = FRAME_REGISTERS + count_registers(mask) + is_calls;
    const IrValue fp = get_register(lowering, FP);
    if (now->is_careful) {
        bail_if(lowering, against(lowering, fp, IR_ANY_SET, SIZE_LONG - 1));
    }
    StackSpan span = probe_start(lowering, address_at(lowering, fp, FRAME_STATUS * SIZE_LONG),
                                 past_status(slots), ACCESS_READ);
    bail_if(lowering, against(lowering, read_slot(lowering, &span, 0), IR_NOT_EQUAL, status));
    probe_end(lowering, &span, ACCESS_READ);
    IrValue top = with(lowering, IR_ADD, fp, slots * SIZE_LONG);
    if (is_calls) {
        const GuestBytes count = slot_of(lowering, &span, past_status(slots - 1));
        const IrValue arguments = load_bytes(lowering, count, 0, SIZE_BYTE);
        top = combine(lowering, IR_ADD, top, with(lowering, IR_SHIFT_LEFT, arguments, 2));
    }
    const IrValue old_ap = read_slot(lowering, &span, past_status(FRAME_AP));
    const IrValue old_fp = read_slot(lowering, &span, past_status(FRAME_FP));
    IrValue pc = read_slot(lowering, &span, past_status(FRAME_PC));
    if (now->step->is_followed) {
        bail_if(lowering, against(lowering, pc, IR_NOT_EQUAL, now->step->next_pc));
        pc = constant(lowering, now->step->next_pc);
    }
    commit(lowering);

    put_register(lowering, AP, old_ap);
    put_register(lowering, FP, old_fp);
    put_register(lowering, SP, top);
    uint32_t slot = past_status(FRAME_REGISTERS);
    for (uint32_t left = mask; left != 0; left &= left - 1) {
        spend(lowering, lowering->cpu->reference_cycles);
        put_register(lowering, (uint32_t)__builtin_ctz(left), read_slot(lowering, &span, slot++));
    }
    set_codes(lowering, all_clear);
    jump_to_value(lowering, pc);
}

const Rule call_rules[OPCODE_COUNT] = {
    [OPCODE_CALLG] = {call, false},
    [OPCODE_CALLS] = {call, true},
    [OPCODE_RET] = {return_from_procedure, 0},
};
