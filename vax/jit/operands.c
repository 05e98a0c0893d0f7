/* Lowering references to registers and memory, and operand specifiers. */
#include "vax/jit/lower.h"

IrValue get_register(Lowering *lowering, uint32_t number)
{
    if (lowering->now.moved[number] != IR_NONE) {
        return lowering->now.moved[number];
    }
    IrValue *known = &lowering->known.registers[number];
    if (*known == IR_NONE) {
        *known = ir_add(lowering->ir, (IrOp){.code = IR_GET, .number = number});
    }
    return *known;
}

void put_register(Lowering *lowering, uint32_t number, IrValue value)
{
    value = ir_zero_extend(lowering->ir, SIZE_LONG, value);
    ir_add(lowering->ir, (IrOp){.code = IR_PUT, .in = {value}, .number = number});
    lowering->known.registers[number] = value;
}

GuestAddress address_at(const Lowering *lowering, IrValue value, uint32_t offset)
{
    if (value != IR_NONE && ir_is_constant(lowering->ir, value)) {
        return (GuestAddress){IR_NONE, (uint32_t)ir_number(lowering->ir, value) + offset};
    }
    return (GuestAddress){value, offset};
}

IrValue address_value(Lowering *lowering, GuestAddress address)
{
    return address.base == IR_NONE ? constant(lowering, address.offset)
                                   : with(lowering, IR_ADD, address.base, address.offset);
}

/* How many of the pieces of a reference to a constant address lie across two longwords. */
static uint32_t unaligned_pieces(uint32_t address, uint32_t length)
{
    const uint32_t piece = length < SIZE_LONG ? length : SIZE_LONG;
    return address % SIZE_LONG + piece > SIZE_LONG ? length / piece : 0;
}

GuestBytes probe(Lowering *lowering, GuestAddress address, uint32_t length, Access access)
{
    InstructionInHand *now = &lowering->now;
    ProbeSpan span = {.length = (uint8_t)length,
                      .alignment = (uint8_t)(length < SIZE_LONG ? length : SIZE_LONG),
                      .access = (uint8_t)access,
                      .is_private = now->is_careful};
    if (address.base == IR_NONE) {
        span.alignment = 1;
        if (address.offset % PAGE_SIZE + length > PAGE_SIZE ||
            (lowering->is_detailed && unaligned_pieces(address.offset, length) != 0)) {
            refuse(lowering);
        }
    } else if (!lowering->is_detailed && (now->is_careful || length > SIZE_LONG)) {
        span.alignment = 1;
    }
    const IrValue pointer = ir_add(lowering->ir, (IrOp){.code = IR_PROBE,
                                                        .size = SIZE_QUAD,
                                                        .exit = bail_exit(lowering),
                                                        .in = {address.base},
                                                        .span = span,
                                                        .number = address.offset});
    now->pointers[now->pointer_count++] = pointer;
    lowering->known.stalls.is_exact = false;
    return (GuestBytes){pointer, 0};
}

static IrValue load_unseen(Lowering *lowering, GuestBytes bytes, uint32_t size)
{
    return ir_add(lowering->ir, (IrOp){.code = IR_LOAD,
                                       .size = (uint8_t)size,
                                       .in = {bytes.pointer},
                                       .number = bytes.offset});
}

IrValue load_bytes(Lowering *lowering, GuestBytes bytes, uint32_t offset, uint32_t size)
{
    bytes.offset += (int32_t)offset;
    simulate_read(lowering, bytes);
    return load_unseen(lowering, bytes, size);
}

void store_bytes(Lowering *lowering, GuestBytes bytes, uint32_t offset, uint32_t size,
                 IrValue value)
{
    simulate_write(lowering);
    ir_add(lowering->ir, (IrOp){.code = IR_STORE,
                                .size = (uint8_t)size,
                                .in = {bytes.pointer, value},
                                .number = bytes.offset + (int32_t)offset});
}

/* Reads 1 to 8 bytes. Constants among the instructions are often unaligned, so that is covered. */
static void read_pieces(Lowering *lowering, GuestAddress address, uint32_t length, IrValue pieces[])
{
    const uint32_t size = length < SIZE_LONG ? length : SIZE_LONG;
    const bool is_unaligned = address.base == IR_NONE && unaligned_pieces(address.offset, length);
    const uint32_t lead = is_unaligned ? address.offset % SIZE_LONG : 0;
    const GuestBytes bytes = probe(lowering, (GuestAddress){address.base, address.offset - lead},
                                   lead + length, ACCESS_READ);
    for (uint32_t offset = 0; offset < length; offset += size) {
        if (is_unaligned) {
            lowering->now.unaligned_count++;
            simulate_read(lowering, (GuestBytes){bytes.pointer, (int32_t)offset});
            simulate_read(lowering, (GuestBytes){bytes.pointer, (int32_t)offset + SIZE_LONG});
        }
        *pieces++ =
            is_unaligned
                ? load_unseen(lowering, (GuestBytes){bytes.pointer, (int32_t)(lead + offset)}, size)
                : load_bytes(lowering, bytes, offset, size);
    }
}

IrValue read_memory(Lowering *lowering, GuestAddress address, uint32_t size)
{
    IrValue value = IR_NONE;
    read_pieces(lowering, address, size, &value);
    return value;
}

static GuestAddress base_address(Lowering *lowering, const Operand *operand)
{
    const IrValue base =
        operand->base != REGISTER_ZERO ? get_register(lowering, operand->base) : IR_NONE;
    const GuestAddress address = address_at(lowering, base, operand->value);
    IrValue *moved = &lowering->now.moved[operand->base % PC];
    switch (operand->addressing) {
    case ADDRESSING_DISPLACEMENT:
        return address;
    case ADDRESSING_AUTOINCREMENT:
        *moved = with(lowering, IR_ADD, base, operand->size);
        return address;
    case ADDRESSING_AUTODECREMENT:
        *moved = with(lowering, IR_SUBTRACT, base, operand->size);
        return address_at(lowering, base, 0U - operand->size);
    case ADDRESSING_AUTOINCREMENT_DEFERRED:
        *moved = with(lowering, IR_ADD, base, SIZE_LONG);
        break;
    default:
        break;
    }
    return address_at(lowering, read_memory(lowering, address, SIZE_LONG), 0);
}

GuestAddress evaluate_address(Lowering *lowering, const Operand *operand)
{
    if (operand->index == REGISTER_ZERO) {
        return base_address(lowering, operand);
    }
    /* The index register counts as it was before the base register changed. */
    const IrValue index = get_register(lowering, operand->index);
    const GuestAddress base = base_address(lowering, operand);
    if (base.base == IR_NONE || ir_is_constant(lowering->ir, index) || operand->size > SIZE_QUAD) {
        const IrValue scaled =
            with(lowering, IR_SHIFT_LEFT, index, (uint32_t)__builtin_ctz(operand->size));
        return address_at(
            lowering, base.base == IR_NONE ? scaled : combine(lowering, IR_ADD, base.base, scaled),
            base.offset);
    }
    const IrOp sum = {
        .code = IR_ADDRESS, .size = operand->size, .in = {base.base, index}, .number = base.offset};
    return (GuestAddress){ir_add(lowering->ir, sum), 0};
}

IrValue evaluate(Lowering *lowering, const Operand *operand)
{
    if (operand->addressing == ADDRESSING_CONSTANT) {
        return constant(lowering, operand->value);
    }
    if (operand->addressing == ADDRESSING_REGISTER) {
        return get_register(lowering, operand->base);
    }
    return read_memory(lowering, evaluate_address(lowering, operand), operand->size);
}

void evaluate_longwords(Lowering *lowering, const Operand *operand, IrValue longwords[2])
{
    longwords[1] = IR_NONE;
    if (operand->addressing > ADDRESSING_CONSTANT) {
        read_pieces(lowering, evaluate_address(lowering, operand), operand->size, longwords);
        return;
    }
    longwords[0] = evaluate(lowering, operand);
    if (operand->size == SIZE_QUAD) {
        longwords[1] = operand->addressing == ADDRESSING_REGISTER
                           ? get_register(lowering, operand->base + 1U)
                           : constant(lowering, 0);
    }
}

Destination find_destination(Lowering *lowering, const Operand *operand)
{
    if (operand->addressing == ADDRESSING_REGISTER) {
        return (Destination){.in_register = true, .number = operand->base};
    }
    return (Destination){.address = evaluate_address(lowering, operand)};
}

Destination find_push(Lowering *lowering)
{
    return find_destination(lowering, &(Operand){.addressing = ADDRESSING_AUTODECREMENT,
                                                 .base = SP,
                                                 .index = REGISTER_ZERO,
                                                 .size = SIZE_LONG});
}

void reserve(Lowering *lowering, Destination *place, uint32_t size, Access access)
{
    if (!place->in_register && place->bytes.pointer == IR_NONE) {
        place->bytes = probe(lowering, place->address, size, access);
    }
}

IrValue load_from(Lowering *lowering, const Destination *place, uint32_t size, uint32_t part)
{
    return place->in_register ? get_register(lowering, place->number + part)
                              : load_bytes(lowering, place->bytes, part * SIZE_LONG, size);
}

void store_to(Lowering *lowering, const Destination *place, uint32_t size, uint32_t part,
              IrValue value)
{
    if (!place->in_register) {
        store_bytes(lowering, place->bytes, part * SIZE_LONG, size, value);
        return;
    }
    if (size < SIZE_LONG) {
        const IrValue old = get_register(lowering, place->number);
        value = ir_add(lowering->ir,
                       (IrOp){.code = IR_MERGE, .size = (uint8_t)size, .in = {old, value}});
    }
    put_register(lowering, place->number + part, value);
}

void deliver_value(Lowering *lowering, Destination place, uint32_t size, IrValue value)
{
    reserve(lowering, &place, size, ACCESS_WRITE);
    commit(lowering);
    store_to(lowering, &place, size, 0, value);
}

void deliver_longwords(Lowering *lowering, Destination place, const IrValue longwords[2])
{
    reserve(lowering, &place, longwords[1] != IR_NONE ? SIZE_QUAD : SIZE_LONG, ACCESS_WRITE);
    deliver_value(lowering, place, SIZE_LONG, longwords[0]);
    if (longwords[1] != IR_NONE) {
        store_to(lowering, &place, SIZE_LONG, 1, longwords[1]);
    }
}
