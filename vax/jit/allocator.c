#include "vax/jit/allocator.h"

#include "vax/jit/regions.h"

enum { NO_TEMPORARY = HOST_REGISTER_LIMIT - 1 };

static void note_uses(Allocator *allocator, uint32_t number)
{
    const Ir *ir = allocator->ir;
    const IrOp *op = &ir->ops[number];
    for (uint32_t i = 0; i < IR_INPUTS; i++) {
        ValueState *input = &allocator->values[op->in[i]];
        input->last_use = (uint16_t)number;
        input->last_read = op->code == IR_KEEP ? input->last_read : (uint16_t)number;
    }
    /* An operation may define its value before it takes its exit. */
    for (uint32_t i = 0; ir_has_exit(op) && i < 2 * CODES_PARTS; i++) {
        const IrValue value = ir->exits[op->exit].codes[i / 2].operands[i % 2];
        allocator->values[value].last_use = (uint16_t)(number + (op->code == IR_PROBE));
    }
}

/* A value may go to its guest register as soon as it exists, if nothing looks there meanwhile. */
static void survey(Allocator *allocator)
{
    const Ir *ir = allocator->ir;
    uint32_t last_exit = 0;
    uint32_t last_seen[PC] = {0};
    memset(allocator->values, 0, ir->count * sizeof allocator->values[0]);
    for (uint32_t number = 1; number < ir->count; number++) {
        const IrOp *op = &ir->ops[number];
        note_uses(allocator, number);
        if (ir_has_exit(op)) {
            last_exit = number;
        } else if (op->code == IR_GET || op->code == IR_PUT) {
            ValueState *input = &allocator->values[op->in[0]];
            if (op->code == IR_PUT && (allocator->pinned >> op->number & 1) &&
                op->in[0] > last_exit && op->in[0] > last_seen[op->number] &&
                input->destined == 0) {
                input->destined = (uint8_t)(op->number + 1);
            }
            last_seen[op->number] = number;
        }
    }
}

void allocator_forget(Allocator *allocator)
{
    memset(allocator->guests, 0, sizeof allocator->guests);
    memset(allocator->temporaries, 0, sizeof allocator->temporaries);
    memset(allocator->slots, 0, sizeof allocator->slots);
}

void allocator_start(Allocator *allocator, const Ir *ir, Emitter *code)
{
    allocator->ir = ir;
    allocator->code = code;
    allocator->is_overfull = false;
    allocator->pinned = 0;
    for (uint32_t rank = 0; rank < host_registers.pinned_count; rank++) {
        allocator->pinned |= 1U << pinned_guest(rank);
        allocator->homes[pinned_guest(rank)] = host_registers.pinned[rank];
    }
    allocator_forget(allocator);
    survey(allocator);
}

static bool is_in_temporary(const Allocator *allocator, IrValue value)
{
    return allocator->temporaries[allocator->values[value].temporary] == value;
}

static bool is_in_slot(const Allocator *allocator, IrValue value)
{
    return allocator->slots[allocator->values[value].slot] == value;
}

static uint32_t slot_offset(uint32_t slot)
{
    return CPU_OFFSET(scratch.spills) + slot * SIZE_QUAD;
}

HostOperand allocator_find(Allocator *allocator, IrValue value)
{
    const ValueState *state = &allocator->values[value];
    if (value == IR_NONE || ir_is_constant(allocator->ir, value)) {
        return as_constant(ir_number(allocator->ir, value));
    }
    if (state->guests & allocator->pinned) {
        return in_register(allocator->homes[__builtin_ctz(state->guests & allocator->pinned)]);
    }
    if (is_in_temporary(allocator, value)) {
        return in_register(host_registers.temporaries[state->temporary]);
    }
    if (state->guests != 0) {
        return in_state(SIZE_LONG, register_offset((uint32_t)__builtin_ctz(state->guests)));
    }
    return in_state(SIZE_QUAD, slot_offset(state->slot));
}

static bool is_needed(const Allocator *allocator, IrValue value, uint32_t from)
{
    return value != IR_NONE && allocator->values[value].last_use >= from;
}

static void spill(Allocator *allocator, IrValue value)
{
    uint32_t slot = 0;
    while (slot < SPILL_SLOTS && is_needed(allocator, allocator->slots[slot], allocator->now)) {
        slot++;
    }
    if (slot == SPILL_SLOTS) {
        allocator->is_overfull = true;
        return;
    }
    emit_store_state(allocator->code, SIZE_QUAD, slot_offset(slot),
                     allocator_find(allocator, value));
    allocator->slots[slot] = value;
    allocator->values[value].slot = (uint8_t)slot;
}

/* One that holds nothing which is needed from operation `from` on, or NO_TEMPORARY. */
static uint32_t free_temporary(const Allocator *allocator, uint32_t from)
{
    for (uint32_t i = 0; i < host_registers.temporary_count; i++) {
        if (!is_needed(allocator, allocator->temporaries[i], from)) {
            return i;
        }
    }
    return NO_TEMPORARY;
}

static bool has_copy(const Allocator *allocator, IrValue value)
{
    return allocator->values[value].guests != 0 || is_in_slot(allocator, value);
}

/* Prefers a value that only exits need, then one that memory has too, then the longest unused. */
static uint32_t evict(Allocator *allocator)
{
    uint32_t victim = 0;
    uint32_t highest = 0;
    for (uint32_t i = 0; i < host_registers.temporary_count; i++) {
        const IrValue value = allocator->temporaries[i];
        const bool is_read_again = allocator->values[value].last_read > allocator->now;
        const uint32_t rank = !is_read_again * 2U + has_copy(allocator, value);
        const uint32_t score = (rank + 1) * IR_OP_LIMIT - allocator->last_touched[i];
        if (score > highest) {
            highest = score;
            victim = i;
        }
    }
    if (!has_copy(allocator, allocator->temporaries[victim])) {
        spill(allocator, allocator->temporaries[victim]);
    }
    return victim;
}

static HostRegister occupy(Allocator *allocator, uint32_t temporary, IrValue value)
{
    allocator->temporaries[temporary] = value;
    allocator->last_touched[temporary] = (uint16_t)allocator->now;
    allocator->values[value].temporary = (uint8_t)temporary;
    return host_registers.temporaries[temporary];
}

/* False if no temporary is free. */
static bool copy_to_temporary(Allocator *allocator, IrValue value)
{
    const uint32_t temporary = free_temporary(allocator, allocator->now);
    if (temporary != NO_TEMPORARY) {
        const HostOperand source = allocator_find(allocator, value);
        emit_move(allocator->code, occupy(allocator, temporary, value), source);
    }
    return temporary != NO_TEMPORARY;
}

void allocator_begin(Allocator *allocator, uint32_t number)
{
    const IrOp *op = &allocator->ir->ops[number];
    allocator->now = number;
    for (uint32_t i = 0; i < IR_INPUTS && op->code != IR_KEEP; i++) {
        const IrValue value = op->in[i];
        if (value == IR_NONE) {
            continue;
        }
        if (is_in_temporary(allocator, value)) {
            allocator->last_touched[allocator->values[value].temporary] = (uint16_t)number;
        } else if (allocator->values[value].last_read > number &&
                   allocator_find(allocator, value).kind == IN_STATE) {
            copy_to_temporary(allocator, value);
        }
    }
}

/* Makes sure that the value which a guest register is about to lose is somewhere else, if needed.
 */
static void preserve(Allocator *allocator, uint32_t guest)
{
    const IrValue old = allocator->guests[guest];
    if (is_needed(allocator, old, allocator->now + 1) && !ir_is_constant(allocator->ir, old) &&
        allocator->values[old].guests == 1U << guest && !is_in_temporary(allocator, old) &&
        !is_in_slot(allocator, old) && !copy_to_temporary(allocator, old)) {
        spill(allocator, old);
    }
}

static void assign(Allocator *allocator, uint32_t guest, IrValue value)
{
    allocator->values[allocator->guests[guest]].guests &= (uint16_t) ~(1U << guest);
    allocator->guests[guest] = value;
    allocator->values[value].guests |= (uint16_t)(1U << guest);
}

HostRegister allocator_define(Allocator *allocator, HostOperand inputs[IR_INPUTS])
{
    const IrValue value = (IrValue)allocator->now;
    const IrOp *op = &allocator->ir->ops[value];
    const uint32_t destined = allocator->values[value].destined;
    if (destined != 0) {
        preserve(allocator, destined - 1);
    }
    for (uint32_t i = 0; i < IR_INPUTS; i++) {
        inputs[i] = allocator_find(allocator, op->in[i]);
    }
    if (destined != 0) {
        assign(allocator, destined - 1, value);
        return allocator->homes[destined - 1];
    }
    /* The register of an input that dies here spares a move. */
    const IrValue heir = op->in[op->code == IR_SELECT ? 3 : 0];
    uint32_t temporary = free_temporary(allocator, allocator->now + 1);
    if (heir != IR_NONE && is_in_temporary(allocator, heir) &&
        !is_needed(allocator, heir, allocator->now + 1)) {
        temporary = allocator->values[heir].temporary;
    }
    return occupy(allocator, temporary != NO_TEMPORARY ? temporary : evict(allocator), value);
}

void allocator_get(Allocator *allocator, uint32_t guest)
{
    assign(allocator, guest, (IrValue)allocator->now);
}

void allocator_put(Allocator *allocator, uint32_t guest, IrValue value)
{
    if (allocator->guests[guest] == value) {
        return;
    }
    preserve(allocator, guest);
    const HostOperand source = allocator_find(allocator, value);
    if (!(allocator->pinned >> guest & 1)) {
        emit_store_state(allocator->code, SIZE_LONG, register_offset(guest), source);
    } else {
        emit_move(allocator->code, allocator->homes[guest], source);
        if (is_in_temporary(allocator, value)) {
            allocator->temporaries[allocator->values[value].temporary] = IR_NONE;
        }
    }
    assign(allocator, guest, value);
}

static bool is_live_pointer(const Allocator *allocator, IrValue value)
{
    const uint32_t code = allocator->ir->ops[value].code;
    return (code == IR_PROBE || code == IR_OFFSET) && value != allocator->now &&
           is_needed(allocator, value, allocator->now);
}

uint32_t allocator_pointers(const Allocator *allocator)
{
    uint32_t pointers = 0;
    for (uint32_t i = 0; i < host_registers.temporary_count; i++) {
        if (is_live_pointer(allocator, allocator->temporaries[i])) {
            pointers |= 1U << host_registers.temporaries[i];
        }
    }
    for (uint32_t slot = 0; slot < SPILL_SLOTS && allocator->slots[slot] != IR_NONE; slot++) {
        const IrValue value = allocator->slots[slot];
        if (is_live_pointer(allocator, value) && !is_in_temporary(allocator, value)) {
            return POINTERS_UNKNOWN;
        }
    }
    return pointers;
}
