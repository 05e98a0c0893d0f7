/*
 * The back end for x86-64, with the System V calling convention. It uses no extension.
 *
 * RAX and RCX are its own, and RBX points at the state. R15 is the budget, R9 to R14 are pinned,
 * and the other five are temporaries.
 */
#include "vax/jit/backend.h"

#include "mmu/pte.h"
#include "vax/jit/x86/encode.h"

/* RBX points this far into the state, so that twice as much of it is a byte's distance away. */
enum { STATE_BIAS = 128, JUMP_BYTES = 5 };

#define TOP_BIT (UINT64_C(1) << 63)

const HostRegisters host_registers = {
    .pinned_count = 6,
    .pinned = {R9, R10, R11, R12, R13, R14},
    .temporary_count = 5,
    .temporaries = {RDX, RSI, RDI, RBP, R8},
    .budget = R15,
    .passing = RAX,
};

static X86Operand state_at(uint32_t offset)
{
    return at(RBX, offset - STATE_BIAS);
}

static bool is_register(HostOperand operand, HostRegister number)
{
    return operand.kind == IN_REGISTER && operand.number == number;
}

/* The operand as an instruction of `size` bytes can take it; if need be, loaded into `spare`. */
static X86Operand direct(Emitter *code, uint32_t size, HostOperand operand, X86Register spare)
{
    const uint32_t low = (uint32_t)operand.number;
    if (operand.kind == IN_REGISTER) {
        return x86_register((X86Register)low);
    }
    if (operand.kind == IN_STATE && operand.size >= size) {
        return state_at(low);
    }
    if (operand.kind == IS_CONSTANT && size < SIZE_QUAD) {
        return immediate(sign_extend(low, size));
    }
    if (operand.kind == IS_CONSTANT && (uint64_t)signed_value(low, SIZE_LONG) == operand.number) {
        return immediate(low);
    }
    emit_move(code, spare, operand);
    return x86_register(spare);
}

static X86Register loaded(Emitter *code, HostOperand operand, X86Register spare)
{
    if (operand.kind == IN_REGISTER) {
        return (X86Register)operand.number;
    }
    emit_move(code, spare, operand);
    return spare;
}

static X86Operand not_constant(Emitter *code, uint32_t size, HostOperand operand, X86Register spare)
{
    return operand.kind == IS_CONSTANT ? x86_register(loaded(code, operand, spare))
                                       : direct(code, size, operand, spare);
}

static X86Operand not_memory(Emitter *code, uint32_t size, HostOperand operand, X86Register spare)
{
    return operand.kind == IN_STATE ? x86_register(loaded(code, operand, spare))
                                    : direct(code, size, operand, spare);
}

/* It keeps the host's flags. */
void emit_move(Emitter *code, HostRegister target, HostOperand source)
{
    if (source.kind == IS_CONSTANT) {
        x86_load_constant(code, target, source.number);
    } else if (source.kind == IN_STATE && source.size < SIZE_QUAD) {
        x86_zero_extend(code, target, source.size, state_at((uint32_t)source.number));
    } else if (!is_register(source, target)) {
        x86_move(code, SIZE_QUAD, x86_register(target), direct(code, SIZE_QUAD, source, RAX));
    }
}

/* The instructions that work in RDX and RAX. */
static void emit_double_width(Emitter *code, IrCode operation, uint32_t size, HostRegister target,
                              HostOperand first, HostOperand second)
{
    emit_move(code, RCX, second);
    emit_move(code, RAX, first);
    if (target != RDX) {
        x86_push(code, RDX);
    }
    if (operation == IR_DIVIDE) {
        x86_spread_sign(code, size);
        x86_unary(code, UNARY_IDIV, size, x86_register(RCX));
    } else if (operation == IR_MULTIPLY_HIGH) {
        x86_unary(code, UNARY_MUL, size, x86_register(RCX));
    } else {
        emit_move(code, RDX, in_register(RAX));
        x86_load_constant(code, RAX, 0);
        x86_unary(code, UNARY_DIV, size, x86_register(RCX));
    }
    emit_move(code, target, in_register(operation == IR_MULTIPLY_HIGH ? RDX : RAX));
    if (target != RDX) {
        x86_pop(code, RDX);
    }
}

static void emit_shift(Emitter *code, IrCode operation, uint32_t size, HostRegister target,
                       HostOperand first, HostOperand second)
{
    static const X86Shift shifts[] = {
        [IR_SHIFT_LEFT] = SHIFT_SHL,
        [IR_SHIFT_RIGHT] = SHIFT_SHR,
        [IR_SHIFT_SIGNED] = SHIFT_SAR,
        [IR_ROTATE_LEFT] = SHIFT_ROL,
    };
    X86Operand count = immediate((uint32_t)second.number % (8 * size));
    if (second.kind != IS_CONSTANT) {
        emit_move(code, RCX, second);
        count = x86_register(RCX);
    }
    emit_move(code, target, first);
    x86_shift(code, shifts[operation], size, x86_register(target), count);
}

void emit_binary(Emitter *code, IrCode operation, uint32_t size, HostRegister target,
                 HostOperand first, HostOperand second)
{
    static const X86Alu alus[] = {[IR_ADD] = ALU_ADD,
                                  [IR_SUBTRACT] = ALU_SUB,
                                  [IR_AND] = ALU_AND,
                                  [IR_OR] = ALU_OR,
                                  [IR_XOR] = ALU_XOR};
    if (operation >= IR_DIVIDE) {
        emit_double_width(code, operation, size, target, first, second);
    } else if (operation >= IR_SHIFT_LEFT) {
        emit_shift(code, operation, size, target, first, second);
    } else if (is_register(second, target) && !is_register(first, target)) {
        if (operation == IR_SUBTRACT) {
            x86_unary(code, UNARY_NEG, size, x86_register(target));
        }
        emit_binary(code, operation == IR_SUBTRACT ? IR_ADD : operation, size, target, second,
                    first);
    } else if (size == SIZE_QUAD && second.kind == IS_CONSTANT && second.number == TOP_BIT &&
               (operation == IR_OR || operation == IR_XOR)) {
        emit_move(code, target, first);
        x86_change_bit(code, operation == IR_OR ? BIT_SET : BIT_FLIP, target, 63);
    } else if (operation == IR_ADD && first.kind == IN_REGISTER && second.kind == IN_REGISTER) {
        emit_address(code, size, target, first, second, 1, 0);
    } else {
        const X86Operand source = direct(code, size, second, RCX);
        emit_move(code, target, first);
        if (operation == IR_MULTIPLY) {
            x86_multiply(code, size, target, source);
        } else {
            x86_alu(code, alus[operation], size, x86_register(target), source);
        }
    }
}

void emit_address(Emitter *code, uint32_t size, HostRegister target, HostOperand base,
                  HostOperand index, uint32_t scale, int32_t offset)
{
    if (scale == 0 && offset == 0) {
        x86_move(code, size, x86_register(target), direct(code, size, base, RAX));
        return;
    }
    const X86Register scaled = scale != 0 ? loaded(code, index, RCX) : NO_REGISTER;
    const X86Register from = loaded(code, base, RAX);
    x86_load_address(code, size, target,
                     indexed(from, scaled, scale != 0 ? scale : 1, (uint32_t)offset));
}

void emit_zero_extend(Emitter *code, uint32_t from, HostRegister target, HostOperand source)
{
    x86_zero_extend(code, target, from, not_constant(code, from, source, RAX));
}

void emit_sign_extend(Emitter *code, uint32_t from, uint32_t to, HostRegister target,
                      HostOperand source)
{
    x86_sign_extend(code, to, target, from, not_constant(code, from, source, RAX));
}

void emit_merge(Emitter *code, uint32_t size, HostRegister target, HostOperand high,
                HostOperand low)
{
    if (is_register(low, target)) {
        emit_move(code, RAX, low);
        low = in_register(RAX);
    }
    emit_move(code, target, high);
    x86_move(code, size, x86_register(target), direct(code, size, low, RAX));
}

void emit_leading_zeros(Emitter *code, HostRegister target, HostOperand source)
{
    x86_highest_bit(code, target, not_constant(code, SIZE_QUAD, source, RAX));
    x86_alu(code, ALU_XOR, SIZE_LONG, x86_register(target), immediate(63));
}

/* Sets the host's flags, and returns how to ask them. */
static X86Condition compare(Emitter *code, const HostTest *test)
{
    static const X86Condition conditions[] = {
        [IR_EQUAL] = IF_EQUAL, [IR_LESS] = IF_LESS,   [IR_GREATER] = IF_GREATER,
        [IR_BELOW] = IF_BELOW, [IR_ABOVE] = IF_ABOVE, [IR_ANY_SET] = IF_NOT_EQUAL,
    };
    const bool is_mask = test->condition >= IR_ANY_SET;
    const X86Operand first = not_constant(code, test->size, test->first, RAX);
    const X86Operand second = first.kind == X86_MEMORY || is_mask
                                  ? not_memory(code, test->size, test->second, RCX)
                                  : direct(code, test->size, test->second, RCX);
    if (is_mask) {
        const bool is_short = second.kind == X86_IMMEDIATE && second.value <= UINT8_MAX;
        x86_test(code, is_short ? SIZE_BYTE : test->size, first, second);
    } else if (first.kind == X86_REGISTER && second.kind == X86_IMMEDIATE && second.value == 0) {
        x86_test(code, test->size, first, first);
    } else {
        x86_alu(code, ALU_CMP, test->size, first, second);
    }
    const X86Condition condition = conditions[test->condition & ~1U];
    return test->condition & 1 ? opposite(condition) : condition;
}

void emit_select(Emitter *code, const HostTest *test, HostRegister target, HostOperand if_so,
                 HostOperand if_not)
{
    const X86Condition condition = compare(code, test);
    if (is_register(if_so, target)) {
        x86_move_if(code, opposite(condition), target, not_constant(code, SIZE_QUAD, if_not, RAX));
    } else {
        emit_move(code, target, if_not);
        x86_move_if(code, condition, target, not_constant(code, SIZE_QUAD, if_so, RAX));
    }
}

void emit_load(Emitter *code, uint32_t size, HostRegister target, HostOperand pointer,
               int32_t offset)
{
    x86_zero_extend(code, target, size, at(loaded(code, pointer, RCX), (uint32_t)offset));
}

void emit_store(Emitter *code, uint32_t size, HostOperand pointer, int32_t offset,
                HostOperand value)
{
    const X86Operand place = at(loaded(code, pointer, RCX), (uint32_t)offset);
    x86_move(code, size, place, not_memory(code, size, value, RAX));
}

void emit_store_state(Emitter *code, uint32_t size, uint32_t offset, HostOperand value)
{
    x86_move(code, size, state_at(offset), not_memory(code, size, value, RAX));
}

void emit_add_state(Emitter *code, uint32_t offset, HostOperand value)
{
    x86_alu(code, ALU_ADD, SIZE_QUAD, state_at(offset), not_memory(code, SIZE_QUAD, value, RAX));
}

/* An entry is a virtual address less a larger host address, so subtracting it always borrows. */
Jump emit_lookup(Emitter *code, HostRegister pointer, uint32_t table, const uint32_t *page)
{
    X86Operand entry = indexed(RBX, RCX, sizeof(uintptr_t), table - STATE_BIAS);
    if (page != NULL) {
        entry = state_at(table + *page * (uint32_t)sizeof(uintptr_t));
    } else {
        x86_move(code, SIZE_LONG, x86_register(RCX), x86_register(pointer));
        x86_shift(code, SHIFT_SHR, SIZE_LONG, x86_register(RCX), immediate(PAGE_SHIFT));
    }
    x86_alu(code, ALU_SUB, SIZE_QUAD, x86_register(pointer), entry);
    return x86_jump(code, IF_NOT_BELOW);
}

Jump emit_jump_if_crossing(Emitter *code, HostRegister address, int32_t lead, uint32_t length)
{
    emit_address(code, SIZE_LONG, RAX, in_register(address), as_constant(0), 0, lead);
    x86_alu(code, ALU_AND, SIZE_LONG, x86_register(RAX), immediate(PAGE_OFFSET_MASK));
    x86_alu(code, ALU_CMP, SIZE_LONG, x86_register(RAX), immediate(PAGE_SIZE - length));
    return x86_jump(code, IF_ABOVE);
}

Jump emit_jump_if_unmarked(Emitter *code, uint32_t table, HostOperand index)
{
    x86_zero_extend(code, RAX, SIZE_BYTE,
                    indexed(RBX, loaded(code, index, RCX), 1, table - STATE_BIAS));
    x86_test(code, SIZE_LONG, x86_register(RAX), x86_register(RAX));
    return x86_jump(code, IF_EQUAL);
}

Jump emit_jump(Emitter *code)
{
    return x86_jump(code, IF_ALWAYS);
}

Jump emit_jump_if(Emitter *code, const HostTest *test)
{
    return x86_jump(code, compare(code, test));
}

Jump emit_spend(Emitter *code, int32_t amount, bool if_negative)
{
    x86_alu(code, ALU_SUB, SIZE_QUAD, x86_register(R15), immediate((uint32_t)amount));
    return x86_jump(code, if_negative ? IF_LESS : IF_NOT_LESS);
}

void emit_aim(Emitter *code, Jump jump, const void *target)
{
    x86_aim(code, jump, target);
}

void patch_jump(uint8_t *place, const void *target)
{
    Emitter code = {.capacity = JUMP_BYTES, .origin = place};
    code.bytes = place;
    x86_aim(&code, emit_jump(&code), target);
}

void emit_trap(Emitter *code, uint32_t site, const void *trap)
{
    x86_load_constant(code, RAX, site);
    x86_aim(code, emit_jump(code), trap);
}

void emit_dispatch(Emitter *code, HostOperand pc, uint32_t table, uint32_t mask, uint32_t base)
{
    emit_move(code, RAX, pc);
    x86_move(code, SIZE_LONG, x86_register(RCX), x86_register(RAX));
    x86_alu(code, ALU_AND, SIZE_LONG, x86_register(RCX), immediate(mask));
    x86_zero_extend(code, RCX, SIZE_LONG, indexed(RBX, RCX, SIZE_LONG, table - STATE_BIAS));
    x86_alu(code, ALU_ADD, SIZE_QUAD, x86_register(RCX), state_at(base));
    x86_jump_indirect(code, x86_register(RCX));
}

void emit_call(Emitter *code, const void *routine, HostOperand argument, int32_t addend)
{
    emit_address(code, SIZE_LONG, RAX, argument, as_constant(0), 0, addend);
    x86_call(code, routine);
}

/* Calls a C function with the Cpu and EAX. */
static void call_function(Emitter *code, uintptr_t function)
{
    x86_load_address(code, SIZE_QUAD, RDI, state_at(0));
    x86_move(code, SIZE_LONG, x86_register(RSI), x86_register(RAX));
    x86_load_constant(code, RAX, function);
    x86_call_indirect(code, x86_register(RAX));
}

static void move_registers(Emitter *code, uint32_t offset, bool to_state)
{
    for (X86Register number = RDX; number <= R15; number++) {
        if (number != RBX && number != RSP) {
            const X86Operand slot = state_at(offset + (uint32_t)number * SIZE_QUAD);
            x86_move(code, SIZE_QUAD, to_state ? slot : x86_register(number),
                     to_state ? x86_register(number) : slot);
        }
    }
}

Gateway emit_gateway(Emitter *code, const GatewayLayout *layout)
{
    /* RAX is there only to align the stack. */
    static const X86Register saved[] = {RBX, RBP, R12, R13, R14, R15, RAX};
    enum { SAVED_COUNT = sizeof saved / sizeof saved[0] };
    Gateway gateway = {.enter = emitter_here(code)};
    for (uint32_t i = 0; i < SAVED_COUNT; i++) {
        x86_push(code, saved[i]);
    }
    x86_load_address(code, SIZE_QUAD, RBX, at(RDI, STATE_BIAS));
    emit_move(code, RAX, in_register(RSI));
    move_registers(code, layout->registers, false);
    x86_jump_indirect(code, x86_register(RAX));

    gateway.trap = emitter_here(code);
    move_registers(code, layout->registers, true);
    call_function(code, layout->handler);
    x86_test(code, SIZE_QUAD, x86_register(RAX), x86_register(RAX));
    const Jump leave = x86_jump(code, IF_EQUAL);
    move_registers(code, layout->registers, false);
    x86_jump_indirect(code, x86_register(RAX));

    x86_aim(code, leave, emitter_here(code));
    for (uint32_t i = SAVED_COUNT; i-- > 0;) {
        x86_pop(code, saved[i]);
    }
    x86_return(code);
    return gateway;
}

void emit_routine(Emitter *code, uintptr_t function)
{
    /* With the return address they are eight, so the stack stays aligned. */
    static const X86Register saved[] = {RDX, RSI, RDI, R8, R9, R10, R11};
    enum { SAVED_COUNT = sizeof saved / sizeof saved[0] };
    for (uint32_t i = 0; i < SAVED_COUNT; i++) {
        x86_push(code, saved[i]);
    }
    call_function(code, function);
    for (uint32_t i = SAVED_COUNT; i-- > 0;) {
        x86_pop(code, saved[i]);
    }
    x86_return(code);
}

/* An x86 fetches what was last stored, so the compiler makes nothing of this. */
void synchronise_code(uint8_t *start, size_t length)
{
    __builtin___clear_cache((char *)start, (char *)start + length);
}
