/* DWARF's stack machine, which computes where a variable is. Its words have 32 bits here. */
#include "emu/debug/debugger.h"
#include "emu/debug/dwarf/import.h"

enum { STACK_DEPTH = 64, OPERATION_LIMIT = 10000 };

typedef enum PieceKind { PIECE_EMPTY, PIECE_IN_MEMORY, PIECE_HELD, PIECE_LOST } PieceKind;

typedef struct Evaluation {
    Debugger *debugger;
    const CallFrame *frame;
    uint32_t stack[STACK_DEPTH];
    size_t depth;
    PieceKind piece; /* what the operations since the last DW_OP_piece describe */
    uint8_t held[2 * SIZE_LONG];
    uint32_t held_size;
} Evaluation;

static void push(Evaluation *evaluation, uint32_t word)
{
    if (evaluation->depth == STACK_DEPTH) {
        evaluation->piece = PIECE_LOST;
    } else {
        evaluation->stack[evaluation->depth++] = word;
    }
}

static uint32_t pick(Evaluation *evaluation, uint64_t index)
{
    if (index >= evaluation->depth) {
        evaluation->piece = PIECE_LOST;
        return 0;
    }
    return evaluation->stack[evaluation->depth - 1 - index];
}

static uint32_t pop(Evaluation *evaluation)
{
    const uint32_t word = pick(evaluation, 0);
    evaluation->depth -= evaluation->depth != 0;
    return word;
}

static bool is_known(const Context *context, uint64_t number)
{
    return number < REGISTER_COUNT && (context->lost >> number & 1) == 0;
}

static uint32_t read_register(Evaluation *evaluation, uint64_t number)
{
    const Context *context = &evaluation->frame->context;
    if (!is_known(context, number)) {
        evaluation->piece = PIECE_LOST;
        return 0;
    }
    return context->r[number];
}

static void hold(Evaluation *evaluation, uint32_t low, uint32_t high, uint64_t size)
{
    store_little(evaluation->held, SIZE_LONG, low);
    store_little(evaluation->held + SIZE_LONG, SIZE_LONG, high);
    evaluation->held_size = (uint32_t)size;
    evaluation->piece = evaluation->piece == PIECE_LOST ? PIECE_LOST : PIECE_HELD;
}

/* A quadword goes on in the next register. */
static void hold_register(Evaluation *evaluation, uint64_t number)
{
    const Context *context = &evaluation->frame->context;
    const bool has_next = is_known(context, number + 1);
    hold(evaluation, read_register(evaluation, number), has_next ? context->r[number + 1] : 0,
         has_next ? SIZE_QUAD : SIZE_LONG);
}

static uint32_t fetch(Evaluation *evaluation, uint32_t address, uint64_t size)
{
    uint8_t bytes[SIZE_LONG] = {0};
    if (size > SIZE_LONG || peek_virtual(evaluation->debugger, &evaluation->frame->context.map,
                                         address, bytes, (uint32_t)size) != size) {
        evaluation->piece = PIECE_LOST;
    }
    return load_little(bytes, SIZE_LONG);
}

/* GCC takes a frame to have four longwords, and the saved registers, below its base. */
static uint32_t frame_base(Evaluation *evaluation)
{
    const uint32_t fp = read_register(evaluation, FP);
    const uint32_t mask = frame_register_mask(fetch(evaluation, fp + SIZE_LONG, SIZE_LONG));
    return fp + SIZE_LONG * (4 + (uint32_t)__builtin_popcount(mask));
}

static bool compute(uint8_t atom, uint32_t left, uint32_t right, uint32_t *result)
{
    const int64_t one = signed_value(left, SIZE_LONG);
    const int64_t other = signed_value(right, SIZE_LONG);
    const uint32_t count = right < 32 ? right : 32;
    const struct {
        uint8_t atom;
        uint32_t result;
    } results[] = {
        {DW_OP_and, left & right},
        {DW_OP_or, left | right},
        {DW_OP_xor, left ^ right},
        {DW_OP_plus, left + right},
        {DW_OP_minus, left - right},
        {DW_OP_mul, left * right},
        {DW_OP_div, right != 0 ? (uint32_t)(one / other) : 0},
        {DW_OP_mod, right != 0 ? left % right : 0},
        {DW_OP_shl, (uint32_t)((uint64_t)left << count)},
        {DW_OP_shr, (uint32_t)((uint64_t)left >> count)},
        {DW_OP_shra, (uint32_t)((uint64_t)one >> count)},
        {DW_OP_eq, one == other},
        {DW_OP_ne, one != other},
        {DW_OP_lt, one < other},
        {DW_OP_le, one <= other},
        {DW_OP_gt, one > other},
        {DW_OP_ge, one >= other},
    };
    for (size_t i = 0; i < sizeof results / sizeof results[0]; i++) {
        if (results[i].atom == atom) {
            *result = results[i].result;
            return right != 0 || (atom != DW_OP_div && atom != DW_OP_mod);
        }
    }
    return false;
}

/* Moves the top word down to be the `count`th. */
static void rotate(Evaluation *evaluation, size_t count)
{
    const uint32_t top = pick(evaluation, 0);
    if (evaluation->depth < count) {
        evaluation->piece = PIECE_LOST;
        return;
    }
    uint32_t *words = evaluation->stack + evaluation->depth - count;
    memmove(words + 1, words, (count - 1) * sizeof *words);
    words[0] = top;
}

static bool operate_on_stack(Evaluation *evaluation, const Dwarf_Op *operation)
{
    switch (operation->atom) {
    case DW_OP_dup:
    case DW_OP_over:
        push(evaluation, pick(evaluation, operation->atom == DW_OP_over));
        return true;
    case DW_OP_pick:
        push(evaluation, pick(evaluation, operation->number));
        return true;
    case DW_OP_drop:
        pop(evaluation);
        return true;
    case DW_OP_swap:
    case DW_OP_rot:
        rotate(evaluation, operation->atom == DW_OP_swap ? 2 : 3);
        return true;
    case DW_OP_stack_value:
        hold(evaluation, pop(evaluation), 0, SIZE_LONG);
        return true;
    default:
        return operation->atom == DW_OP_nop || operation->atom == DW_OP_GNU_uninit;
    }
}

/* What an operation that takes from the stack puts back. One that is not known loses the value. */
static uint32_t transform(Evaluation *evaluation, const Dwarf_Op *operation)
{
    const uint32_t top = pop(evaluation);
    uint32_t result = 0;
    switch (operation->atom) {
    case DW_OP_deref:
        return fetch(evaluation, top, SIZE_LONG);
    case DW_OP_deref_size:
        return fetch(evaluation, top, operation->number);
    case DW_OP_plus_uconst:
        return top + (uint32_t)operation->number;
    case DW_OP_neg:
        return 0 - top;
    case DW_OP_not:
        return ~top;
    case DW_OP_abs:
        return top > INT32_MAX ? 0 - top : top;
    default:
        if (!compute(operation->atom, pop(evaluation), top, &result)) {
            evaluation->piece = PIECE_LOST;
        }
        return result;
    }
}

static void operate(Evaluation *evaluation, const Dwarf_Op *operation)
{
    const uint32_t atom = operation->atom;
    const uint32_t number = (uint32_t)operation->number;
    evaluation->piece = evaluation->piece == PIECE_EMPTY ? PIECE_IN_MEMORY : evaluation->piece;
    if (atom >= DW_OP_lit0 && atom <= DW_OP_lit31) {
        push(evaluation, atom - DW_OP_lit0);
    } else if (atom >= DW_OP_reg0 && atom <= DW_OP_reg31) {
        hold_register(evaluation, atom - DW_OP_reg0);
    } else if (atom >= DW_OP_breg0 && atom <= DW_OP_breg31) {
        push(evaluation, read_register(evaluation, atom - DW_OP_breg0) + number);
    } else if (atom == DW_OP_addr || (atom >= DW_OP_const1u && atom <= DW_OP_consts)) {
        push(evaluation, number);
    } else if (atom == DW_OP_fbreg) {
        push(evaluation, frame_base(evaluation) + number);
    } else if (atom == DW_OP_implicit_value) {
        hold(evaluation, (uint32_t)operation->number2, (uint32_t)(operation->number2 >> 32),
             number);
    } else if (!operate_on_stack(evaluation, operation)) {
        push(evaluation, transform(evaluation, operation));
    }
}

/* Copies what the operations so far describe to `offset` in the value, and starts afresh. */
static void take_piece(Evaluation *evaluation, Value *value, uint64_t offset, uint64_t size)
{
    const uint32_t address = evaluation->piece == PIECE_IN_MEMORY ? pop(evaluation) : 0;
    for (uint32_t i = 0; i < size && offset + i < HELD_LIMIT; i++) {
        uint8_t *byte = &value->bytes[offset + i];
        bool is_there = evaluation->piece == PIECE_HELD && i < evaluation->held_size;
        if (is_there) {
            *byte = evaluation->held[i];
        } else if (evaluation->piece == PIECE_IN_MEMORY) {
            is_there = peek_virtual(evaluation->debugger, &evaluation->frame->context.map,
                                    address + i, byte, 1) == 1;
        }
        value->known |= (uint64_t)is_there << (offset + i);
    }
    evaluation->piece = PIECE_EMPTY;
    evaluation->depth = 0;
}

/* The index of the operation that a branch leads to; the count, if that is the end. */
static size_t branch_target(const Whereabouts *where, const Dwarf_Op *branch)
{
    enum { BRANCH_BYTES = 3 };
    size_t index = 0;
    while (index < where->count &&
           where->operations[index].offset != branch->offset + BRANCH_BYTES + branch->number) {
        index++;
    }
    return index;
}

static Value run_expression(Evaluation *evaluation, const Whereabouts *where, const Type *type)
{
    Value value = {.type = type};
    uint64_t offset = 0;
    size_t next = 0;
    for (int done = 0; next < where->count; done++) {
        const Dwarf_Op *operation = &where->operations[next++];
        if (done == OPERATION_LIMIT || operation->atom == DW_OP_bit_piece) {
            return value;
        }
        if (operation->atom == DW_OP_piece) {
            take_piece(evaluation, &value, offset, operation->number);
            offset += operation->number < HELD_LIMIT ? operation->number : HELD_LIMIT;
        } else if (operation->atom != DW_OP_skip && operation->atom != DW_OP_bra) {
            operate(evaluation, operation);
        } else if (operation->atom == DW_OP_skip || pop(evaluation) != 0) {
            next = branch_target(where, operation);
        }
    }
    if (offset == 0 && evaluation->piece == PIECE_IN_MEMORY && evaluation->depth != 0) {
        return value_in_memory(type, pop(evaluation));
    }
    take_piece(evaluation, &value, offset, type_size_of(type));
    return value;
}

/* GCC's lists start after a procedure's prologue, but its arguments are at AP from the call on. */
static bool is_in_prologue(const CallFrame *frame, const Whereabouts *where)
{
    enum { LONGEST_PROLOGUE = 8 };
    const Scope *function = scope_function(frame->scope);
    return function != NULL && function->kind == SCOPE_FUNCTION && where->count == 1 &&
           where->operations[0].atom == DW_OP_breg0 + AP && frame->code >= function->entry &&
           frame->code < where->range.start &&
           where->range.start - function->entry <= LONGEST_PROLOGUE;
}

Value dwarf_evaluate(Debugger *debugger, const CallFrame *frame, const SourceVariable *variable)
{
    for (const Whereabouts *where = variable->whereabouts; where != NULL; where = where->next) {
        if ((frame->code >= where->range.start && frame->code < where->range.end) ||
            (variable->is_parameter && is_in_prologue(frame, where))) {
            return run_expression(&(Evaluation){.debugger = debugger, .frame = frame}, where,
                                  variable->type);
        }
    }
    return (Value){.type = variable->type};
}
