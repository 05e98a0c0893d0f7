/*
 * The back end for AArch64, with the standard calling convention. It needs only ARMv8.0.
 *
 * X16 and X17 are its own, X15 holds offsets and X28 points at the state. X27 is the budget. There
 * are enough others to pin all fifteen of the guest's. X18 is the platform's, and is left alone.
 */
#include "vax/jit/backend.h"

#include "mmu/pte.h"

enum { OFFSET = 15, FIRST = 16, SECOND = 17, BUDGET = 27, STATE = 28, FRAME = 29, LINK = 30 };
enum { ZERO = 31, STACK = 31, LAST_VOLATILE = 14, FIRST_SAVED = 19 };

const HostRegisters host_registers = {
    .pinned_count = 15,
    .pinned = {19, 20, 21, 22, 23, 24, 25, 26, 8, 9, 10, 11, 12, 13, 14},
    .temporary_count = 8,
    .temporaries = {0, 1, 2, 3, 4, 5, 6, 7},
    .budget = BUDGET,
    .passing = FIRST,
};

/* Instructions in their 32-bit forms, with every operand field zero. */
#define WIDE 0x80000000U
#define ADD 0x0B000000U
#define SUB 0x4B000000U
#define SUBS 0x6B000000U
#define AND 0x0A000000U
#define ANDS 0x6A000000U
#define ORR 0x2A000000U
#define EOR 0x4A000000U
#define ADD_IMMEDIATE 0x11000000U
#define SUB_IMMEDIATE 0x51000000U
#define SETS_FLAGS 0x20000000U
#define MUL 0x1B007C00U
#define UMULH 0x9BC07C00U
#define SDIV 0x1AC00C00U
#define LSLV 0x1AC02000U
#define LSRV 0x1AC02400U
#define ASRV 0x1AC02800U
#define RORV 0x1AC02C00U
#define CLZ 0x5AC01000U
#define CSEL 0x1A800000U
#define ADC 0x1A000000U
#define SBFM 0x13000000U
#define BFM 0x33000000U
#define UBFM 0x53000000U
#define WIDE_FIELD 0x80400000U
#define MOVZ 0x52800000U
#define MOVK 0x72800000U
#define STORE_SCALED 0x39000000U
#define STORE_UNSCALED 0x38000000U
#define STORE_INDEXED 0x38206800U
#define LOADS 0x00400000U
#define STP_PUSH 0xA9BF0000U
#define LDP_POP 0xA8C10000U
#define B 0x14000000U
#define BL 0x94000000U
#define B_IF 0x54000000U
#define BR 0xD61F0000U
#define BLR 0xD63F0000U
#define RET 0xD65F03C0U
#define BRANCH_OFFSET 0x03FFFFFFU

enum { INSTRUCTION_BYTES = 4, IMMEDIATE_LIMIT = 1 << 12 };

/* The values are their encodings; each odd one is the opposite of the one before. */
typedef enum ArmCondition { EQ, NE, HS, LO, HI = 8, LS, GE, LT, GT, LE } ArmCondition;

static void put(Emitter *code, uint32_t instruction)
{
    emitter_put(code, INSTRUCTION_BYTES, instruction);
}

static uint32_t width(uint32_t size)
{
    return size == SIZE_QUAD ? WIDE : 0;
}

static void put_three(Emitter *code, uint32_t opcode, uint32_t target, uint32_t first,
                      uint32_t second)
{
    put(code, opcode | second << 16 | first << 5 | target);
}

/* The bit field moves, which are also the shifts by a constant and the extensions. */
static void put_field(Emitter *code, uint32_t opcode, uint32_t size, uint32_t target,
                      uint32_t source, uint32_t rotation, uint32_t top)
{
    put_three(code, opcode | (size == SIZE_QUAD ? WIDE_FIELD : 0) | top << 10, target, source,
              rotation);
}

static void load_constant(Emitter *code, uint32_t target, uint64_t number)
{
    put(code, WIDE | MOVZ | (uint32_t)(number & UINT16_MAX) << 5 | target);
    for (uint32_t part = 1; part < 4; part++) {
        const uint32_t bits = (uint32_t)(number >> 16 * part) & UINT16_MAX;
        if (bits != 0) {
            put(code, WIDE | MOVK | part << 21 | bits << 5 | target);
        }
    }
}

/* A load or a store. `direction` is LOADS or zero. */
static void access_memory(Emitter *code, uint32_t direction, uint32_t size, uint32_t value,
                          uint32_t base, int64_t offset)
{
    const uint32_t form = direction | (uint32_t)__builtin_ctz(size) << 30 | base << 5 | value;
    if (offset >= 0 && offset % size == 0 && offset / size < IMMEDIATE_LIMIT) {
        put(code, STORE_SCALED | form | (uint32_t)(offset / size) << 10);
    } else if (offset >= -256 && offset < 256) {
        put(code, STORE_UNSCALED | form | ((uint32_t)offset & 0x1FF) << 12);
    } else {
        load_constant(code, OFFSET, (uint64_t)offset);
        put(code, STORE_INDEXED | form | OFFSET << 16);
    }
}

void emit_move(Emitter *code, HostRegister target, HostOperand source)
{
    if (source.kind == IS_CONSTANT) {
        load_constant(code, target, source.number);
    } else if (source.kind == IN_STATE) {
        access_memory(code, LOADS, source.size, target, STATE, (int64_t)source.number);
    } else if (source.number != target) {
        put_three(code, WIDE | ORR, target, ZERO, (uint32_t)source.number);
    }
}

static HostRegister loaded(Emitter *code, HostOperand operand, HostRegister spare)
{
    if (operand.kind == IN_REGISTER) {
        return (HostRegister)operand.number;
    }
    emit_move(code, spare, operand);
    return spare;
}

/* `flags` is SETS_FLAGS or zero. */
static void add_constant(Emitter *code, uint32_t flags, uint32_t size, uint32_t target,
                         uint32_t source, int64_t addend)
{
    const uint64_t magnitude = (uint64_t)(addend < 0 ? -addend : addend);
    if (magnitude < IMMEDIATE_LIMIT) {
        put(code, width(size) | flags | (addend < 0 ? SUB_IMMEDIATE : ADD_IMMEDIATE) |
                      (uint32_t)magnitude << 10 | source << 5 | target);
    } else {
        load_constant(code, OFFSET, magnitude);
        put_three(code, width(size) | flags | (addend < 0 ? SUB : ADD), target, source, OFFSET);
    }
}

static void branch_by(Emitter *code, ArmCondition condition, int32_t instructions)
{
    put(code, B_IF | ((uint32_t)instructions & 0x7FFFF) << 5 | condition);
}

/* The host has no division of 128 bits, so this takes one bit at a time. */
static void divide_fraction(Emitter *code, HostRegister target, HostOperand dividend,
                            HostOperand divisor)
{
    emit_move(code, FIRST, dividend);
    emit_move(code, SECOND, divisor);
    /* The quotient starts as a 1 that ends the loop when it is shifted out. */
    load_constant(code, target, 1);
    const uint32_t top = code->length;
    put_three(code, WIDE | SUB, OFFSET, SECOND, FIRST);
    put_three(code, WIDE | SUBS, OFFSET, FIRST, OFFSET);
    put_three(code, WIDE | ADD, FIRST, FIRST, FIRST);
    put_three(code, WIDE | CSEL | HS << 12, FIRST, OFFSET, FIRST);
    put_three(code, WIDE | ADC | SETS_FLAGS, target, target, target);
    branch_by(code, LO, -(int32_t)((code->length - top) / INSTRUCTION_BYTES));
}

static void shift_by_constant(Emitter *code, IrCode operation, uint32_t size, uint32_t target,
                              uint32_t source, uint32_t count)
{
    const uint32_t bits = 8 * size;
    if (operation == IR_SHIFT_LEFT) {
        put_field(code, UBFM, size, target, source, (bits - count) % bits, bits - 1 - count);
    } else {
        put_field(code, operation == IR_SHIFT_RIGHT ? UBFM : SBFM, size, target, source, count,
                  bits - 1);
    }
}

void emit_binary(Emitter *code, IrCode operation, uint32_t size, HostRegister target,
                 HostOperand first, HostOperand second)
{
    static const uint32_t opcodes[] = {
        [IR_ADD] = ADD,          [IR_SUBTRACT] = SUB,     [IR_MULTIPLY] = MUL,
        [IR_AND] = AND,          [IR_OR] = ORR,           [IR_XOR] = EOR,
        [IR_SHIFT_LEFT] = LSLV,  [IR_SHIFT_RIGHT] = LSRV, [IR_SHIFT_SIGNED] = ASRV,
        [IR_ROTATE_LEFT] = RORV, [IR_DIVIDE] = SDIV,      [IR_MULTIPLY_HIGH] = UMULH,
    };
    if (operation == IR_DIVIDE_FRACTION) {
        divide_fraction(code, target, first, second);
        return;
    }
    const uint32_t left = loaded(code, first, FIRST);
    if (second.kind == IS_CONSTANT && operation >= IR_SHIFT_LEFT && operation <= IR_SHIFT_SIGNED) {
        shift_by_constant(code, operation, size, target, left,
                          (uint32_t)second.number % (8 * size));
        return;
    }
    uint32_t right = loaded(code, second, SECOND);
    if (operation == IR_ROTATE_LEFT) {
        put_three(code, SUB, SECOND, ZERO, right);
        right = SECOND;
    }
    put_three(code, width(size) | opcodes[operation], target, left, right);
}

void emit_address(Emitter *code, uint32_t size, HostRegister target, HostOperand base,
                  HostOperand index, uint32_t scale, int32_t offset)
{
    uint32_t sum = loaded(code, base, FIRST);
    if (scale != 0) {
        put_three(code, width(size) | ADD | (uint32_t)__builtin_ctz(scale) << 10, target, sum,
                  loaded(code, index, SECOND));
        sum = target;
    }
    if (scale == 0 || offset != 0) {
        add_constant(code, 0, size, target, sum, offset);
    }
}

void emit_zero_extend(Emitter *code, uint32_t from, HostRegister target, HostOperand source)
{
    put_field(code, UBFM, SIZE_LONG, target, loaded(code, source, FIRST), 0, 8 * from - 1);
}

void emit_sign_extend(Emitter *code, uint32_t from, uint32_t to, HostRegister target,
                      HostOperand source)
{
    put_field(code, SBFM, to, target, loaded(code, source, FIRST), 0, 8 * from - 1);
}

void emit_merge(Emitter *code, uint32_t size, HostRegister target, HostOperand high,
                HostOperand low)
{
    emit_move(code, SECOND, low);
    emit_move(code, target, high);
    put_field(code, BFM, SIZE_LONG, target, SECOND, 0, 8 * size - 1);
}

void emit_leading_zeros(Emitter *code, HostRegister target, HostOperand source)
{
    put_three(code, WIDE | CLZ, target, loaded(code, source, FIRST), 0);
}

/* Sets the host's flags, and returns how to ask them. Bytes and words are compared on top. */
static ArmCondition compare(Emitter *code, const HostTest *test)
{
    static const ArmCondition conditions[] = {
        [IR_EQUAL] = EQ, [IR_LESS] = LT,  [IR_GREATER] = GT,
        [IR_BELOW] = LO, [IR_ABOVE] = HI, [IR_ANY_SET] = NE,
    };
    const uint32_t lift = test->size < SIZE_LONG ? 32 - 8 * test->size : 0;
    uint32_t first = loaded(code, test->first, FIRST);
    if (lift != 0) {
        shift_by_constant(code, IR_SHIFT_LEFT, SIZE_LONG, FIRST, first, lift);
        first = FIRST;
    }
    const uint32_t opcode = test->condition >= IR_ANY_SET ? ANDS : SUBS;
    const uint32_t second = loaded(code, test->second, SECOND);
    put_three(code, width(test->size) | opcode | lift << 10, ZERO, first, second);
    return (ArmCondition)(conditions[test->condition & ~1U] ^ (test->condition & 1));
}

void emit_select(Emitter *code, const HostTest *test, HostRegister target, HostOperand if_so,
                 HostOperand if_not)
{
    const ArmCondition condition = compare(code, test);
    const uint32_t first = loaded(code, if_so, FIRST);
    put_three(code, WIDE | CSEL | condition << 12, target, first, loaded(code, if_not, SECOND));
}

void emit_load(Emitter *code, uint32_t size, HostRegister target, HostOperand pointer,
               int32_t offset)
{
    access_memory(code, LOADS, size, target, loaded(code, pointer, SECOND), offset);
}

void emit_store(Emitter *code, uint32_t size, HostOperand pointer, int32_t offset,
                HostOperand value)
{
    const uint32_t base = loaded(code, pointer, SECOND);
    access_memory(code, 0, size, loaded(code, value, FIRST), base, offset);
}

void emit_store_state(Emitter *code, uint32_t size, uint32_t offset, HostOperand value)
{
    access_memory(code, 0, size, loaded(code, value, FIRST), STATE, offset);
}

void emit_add_state(Emitter *code, uint32_t offset, HostOperand value)
{
    emit_binary(code, IR_ADD, SIZE_QUAD, FIRST, in_state(SIZE_QUAD, offset), value);
    emit_store_state(code, SIZE_QUAD, offset, in_register(FIRST));
}

Jump emit_jump(Emitter *code)
{
    put(code, B);
    return code->length;
}

/* A conditional branch reaches only 1 MB, so it skips a plain one. */
static Jump jump_if(Emitter *code, ArmCondition condition)
{
    branch_by(code, (ArmCondition)(condition ^ 1), 2);
    return emit_jump(code);
}

/* Loads entry `index` of a table of the state into SECOND. */
static void load_entry(Emitter *code, uint32_t size, uint32_t table, uint32_t index)
{
    put_three(code, WIDE | ADD | (uint32_t)__builtin_ctz(size) << 10, SECOND, STATE, index);
    access_memory(code, LOADS, size, SECOND, SECOND, table);
}

static Jump jump_if_zero(Emitter *code, uint32_t value)
{
    put_three(code, WIDE | ANDS, ZERO, value, value);
    return jump_if(code, EQ);
}

Jump emit_lookup(Emitter *code, HostRegister pointer, uint32_t table, const uint32_t *page)
{
    if (page != NULL) {
        emit_move(code, SECOND, in_state(SIZE_QUAD, table + *page * SIZE_QUAD));
    } else {
        shift_by_constant(code, IR_SHIFT_RIGHT, SIZE_LONG, SECOND, pointer, PAGE_SHIFT);
        load_entry(code, SIZE_QUAD, table, SECOND);
    }
    const Jump missing = jump_if_zero(code, SECOND);
    put_three(code, WIDE | SUB, pointer, pointer, SECOND);
    return missing;
}

Jump emit_jump_if_crossing(Emitter *code, HostRegister address, int32_t lead, uint32_t length)
{
    add_constant(code, 0, SIZE_LONG, FIRST, address, lead);
    put_field(code, UBFM, SIZE_LONG, FIRST, FIRST, 0, PAGE_SHIFT - 1);
    add_constant(code, SETS_FLAGS, SIZE_LONG, ZERO, FIRST, (int64_t)length - PAGE_SIZE);
    return jump_if(code, HI);
}

Jump emit_jump_if_unmarked(Emitter *code, uint32_t table, HostOperand index)
{
    load_entry(code, SIZE_BYTE, table, loaded(code, index, SECOND));
    return jump_if_zero(code, SECOND);
}

Jump emit_jump_if(Emitter *code, const HostTest *test)
{
    return jump_if(code, compare(code, test));
}

Jump emit_spend(Emitter *code, int32_t amount, bool if_negative)
{
    add_constant(code, SETS_FLAGS, SIZE_QUAD, BUDGET, BUDGET, -(int64_t)amount);
    return jump_if(code, if_negative ? LT : GE);
}

static uint32_t distance(const uint8_t *from, const void *target)
{
    return (uint32_t)(((uintptr_t)target - (uintptr_t)from) / INSTRUCTION_BYTES) & BRANCH_OFFSET;
}

void emit_aim(Emitter *code, Jump jump, const void *target)
{
    const uint32_t place = jump - INSTRUCTION_BYTES;
    if (jump <= code->capacity) {
        store_little(code->bytes + place, INSTRUCTION_BYTES,
                     B | distance(code->origin + place, target));
    }
}

void patch_jump(uint8_t *place, const void *target)
{
    store_little(place, INSTRUCTION_BYTES, B | distance(place, target));
}

void emit_trap(Emitter *code, uint32_t site, const void *trap)
{
    load_constant(code, FIRST, site);
    emit_aim(code, emit_jump(code), trap);
}

void emit_dispatch(Emitter *code, HostOperand pc, uint32_t table, uint32_t mask, uint32_t base)
{
    emit_move(code, FIRST, pc);
    emit_binary(code, IR_AND, SIZE_LONG, SECOND, in_register(FIRST), as_constant(mask));
    load_entry(code, SIZE_LONG, table, SECOND);
    access_memory(code, LOADS, SIZE_QUAD, OFFSET, STATE, base);
    put_three(code, WIDE | ADD, SECOND, SECOND, OFFSET);
    put(code, BR | SECOND << 5);
}

void emit_call(Emitter *code, const void *routine, HostOperand argument, int32_t addend)
{
    emit_address(code, SIZE_LONG, FIRST, argument, as_constant(0), 0, addend);
    put(code, BL | distance(emitter_here(code), routine));
}

/* Calls a C function with the Cpu and FIRST, and puts its result there. */
static void call_function(Emitter *code, uintptr_t function)
{
    emit_move(code, 0, in_register(STATE));
    emit_move(code, 1, in_register(FIRST));
    load_constant(code, FIRST, function);
    put(code, BLR | FIRST << 5);
    emit_move(code, FIRST, in_register(0));
}

/* Pushes the registers from `first` to `last` in pairs, or pops them. They are an even number. */
static void move_pairs(Emitter *code, uint32_t opcode, uint32_t first, uint32_t last)
{
    for (uint32_t i = 0; first + i < last; i += 2) {
        const uint32_t number = opcode == STP_PUSH ? first + i : last - 1 - i;
        put(code, opcode | (number + 1) << 10 | STACK << 5 | number);
    }
}

static void move_registers(Emitter *code, uint32_t direction, uint32_t offset)
{
    for (uint32_t number = 0; number <= BUDGET; number++) {
        if (number <= LAST_VOLATILE || number >= FIRST_SAVED) {
            access_memory(code, direction, SIZE_QUAD, number, STATE, offset + number * SIZE_QUAD);
        }
    }
}

Gateway emit_gateway(Emitter *code, const GatewayLayout *layout)
{
    Gateway gateway = {.enter = emitter_here(code)};
    move_pairs(code, STP_PUSH, FIRST_SAVED, LINK);
    emit_move(code, STATE, in_register(0));
    emit_move(code, FIRST, in_register(1));
    const uint8_t *resume = emitter_here(code);
    move_registers(code, LOADS, layout->registers);
    put(code, BR | FIRST << 5);

    gateway.trap = emitter_here(code);
    move_registers(code, 0, layout->registers);
    call_function(code, layout->handler);
    put_three(code, WIDE | ANDS, ZERO, FIRST, FIRST);
    emit_aim(code, jump_if(code, NE), resume);
    move_pairs(code, LDP_POP, FIRST_SAVED, LINK);
    put(code, RET);
    return gateway;
}

void emit_routine(Emitter *code, uintptr_t function)
{
    move_pairs(code, STP_PUSH, FRAME, LINK);
    move_pairs(code, STP_PUSH, 0, OFFSET);
    call_function(code, function);
    move_pairs(code, LDP_POP, 0, OFFSET);
    move_pairs(code, LDP_POP, FRAME, LINK);
    put(code, RET);
}

/* The data cache must be cleaned and the instruction cache invalidated, for each line written. */
void synchronise_code(uint8_t *start, size_t length)
{
    __builtin___clear_cache((char *)start, (char *)start + length);
}
