#include "emu/monitor/unwind.h"

#include "emu/monitor/code.h"
#include "emu/monitor/state.h"
#include "vax/opcodes.h"
#include "vax/specifier.h"

enum { READING_LIMIT = 256, FORK_LIMIT = 32 };

#define FRAME_MADE_BY_CALLS 0x20000000U
#define FRAME_MUST_BE_ZERO 0x1000FF00U
#define FRAME_ALIGNMENT_SHIFT 30

/* One way forward through the code. */
typedef struct Path {
    uint32_t r[REGISTER_COUNT]; /* only AP, FP, SP and PC are kept up */
    bool lost;
} Path;

typedef struct Reader {
    Monitor *monitor;
    const MapRegisters *map;
    Path path;
    Path forks[FORK_LIMIT];
    size_t fork_count;
    uint32_t visited[READING_LIMIT];
    size_t visited_count;
} Reader;

/* What can be told of an operand without running the code. */
typedef struct Sketch {
    bool is_known; /* a constant, or an address */
    bool is_popped;
    bool is_register;
    uint32_t value; /* the constant, the address, where it was on the stack, or the register */
} Sketch;

static uint32_t take(Reader *reader, uint32_t size)
{
    uint8_t bytes[SIZE_OCTA] = {0};
    Path *path = &reader->path;
    path->lost |= peek_virtual(reader->monitor, reader->map, path->r[PC], bytes, size) != size;
    path->r[PC] += size;
    return load_little(bytes, size < SIZE_LONG ? size : SIZE_LONG);
}

static Sketch take_relative(Reader *reader, uint32_t size)
{
    const uint32_t displacement = sign_extend(take(reader, size), size);
    return (Sketch){.is_known = true, .value = reader->path.r[PC] + displacement};
}

static Sketch take_operand(Reader *reader, OperandKind kind)
{
    const uint32_t size = type_size(kind.type);
    if (kind.access == OPERAND_BRANCH) {
        return take_relative(reader, size);
    }
    uint32_t specifier = take(reader, 1);
    if (specifier >> 4 == SPECIFIER_INDEX) {
        specifier = take(reader, 1);
    }
    const uint32_t mode = specifier >> 4;
    const uint32_t number = specifier & 0xF;
    uint32_t *sp = &reader->path.r[SP];
    const bool is_address = kind.access == OPERAND_ADDRESS;
    if (mode < SPECIFIER_INDEX) {
        return (Sketch){.is_known = true, .value = specifier};
    }
    if (mode >= SPECIFIER_BYTE_DISPLACEMENT) {
        Sketch sketch = take_relative(reader, displacement_size(mode));
        sketch.is_known = number == PC && mode % 2 == 0 && is_address;
        return sketch;
    }
    if (number == PC && mode >= SPECIFIER_AUTOINCREMENT) {
        const bool is_absolute = mode == SPECIFIER_AUTOINCREMENT_DEFERRED;
        return (Sketch){.is_known = is_absolute == is_address,
                        .value = take(reader, is_absolute ? SIZE_LONG : size)};
    }
    if (number == SP && mode >= SPECIFIER_AUTOINCREMENT) {
        const Sketch sketch = {.is_popped = mode == SPECIFIER_AUTOINCREMENT, .value = *sp};
        *sp += sketch.is_popped ? size : SIZE_LONG;
        return sketch;
    }
    if (number == SP && mode == SPECIFIER_AUTODECREMENT) {
        *sp -= size;
    }
    return (Sketch){.is_register = mode == SPECIFIER_REGISTER, .value = number};
}

static void load_register(Reader *reader, uint32_t number, uint32_t address)
{
    if (number == AP || number == FP) {
        reader->path.lost |=
            !peek_long(reader->monitor, reader->map, address, &reader->path.r[number]);
    }
}

static void pop_registers(Reader *reader, uint32_t mask)
{
    for (uint32_t number = 0; number < PC; number++) {
        if (mask >> number & 1) {
            load_register(reader, number, reader->path.r[SP]);
            reader->path.r[SP] += SIZE_LONG;
        }
    }
}

static bool is_sp(const Sketch *sketch)
{
    return sketch->is_register && sketch->value == SP;
}

/* Does to the path what an instruction does to the stack. False if it needs a constant to. */
static bool apply_to_stack(Reader *reader, uint32_t opcode, const Sketch *operands)
{
    uint32_t *sp = &reader->path.r[SP];
    const uint32_t first = operands[0].value;
    switch (opcode) {
    case OPCODE_PUSHL:
    case OPCODE_PUSHAB:
    case OPCODE_PUSHAW:
    case OPCODE_PUSHAL:
    case OPCODE_PUSHAQ:
        *sp -= SIZE_LONG;
        return true;
    case OPCODE_MOVL:
    case OPCODE_MOVQ:
        if (operands[0].is_popped && operands[1].is_register) {
            load_register(reader, operands[1].value, first);
            if (opcode == OPCODE_MOVQ) {
                load_register(reader, operands[1].value + 1, first + SIZE_LONG);
            }
        }
        return !is_sp(&operands[1]);
    case OPCODE_ADDL2:
    case OPCODE_SUBL2:
        if (!is_sp(&operands[1])) {
            return true;
        }
        *sp += opcode == OPCODE_ADDL2 ? first : -first;
        break;
    case OPCODE_CALLS:
        *sp += SIZE_LONG * (first & 0xFF);
        break;
    case OPCODE_PUSHR:
        *sp -= SIZE_LONG * (uint32_t)__builtin_popcount(first & 0x7FFF);
        break;
    case OPCODE_POPR:
        pop_registers(reader, first);
        break;
    case OPCODE_MOVAB:
    case OPCODE_MOVAL:
        return !is_sp(&operands[1]);
    default:
        return opcode != OPCODE_LDPCTX && opcode != OPCODE_SVPCTX && opcode != OPCODE_HALT;
    }
    return operands[0].is_known;
}

static void follow_branch(Reader *reader, uint32_t opcode, OperandKind kind, const Sketch *last)
{
    Path *path = &reader->path;
    if (opcode == OPCODE_BSBB || opcode == OPCODE_BSBW || opcode == OPCODE_JSB ||
        opcode == OPCODE_CALLS || opcode == OPCODE_CALLG) {
        return;
    }
    if (opcode == OPCODE_BRB || opcode == OPCODE_BRW || opcode == OPCODE_JMP) {
        path->lost |= !last->is_known;
        path->r[PC] = last->value;
    } else if (opcode == OPCODE_CASEB || opcode == OPCODE_CASEW || opcode == OPCODE_CASEL) {
        path->lost = true;
    } else if (kind.access == OPERAND_BRANCH && reader->fork_count < FORK_LIMIT) {
        Path *fork = &reader->forks[reader->fork_count++];
        *fork = *path;
        fork->r[PC] = last->value;
    }
}

/* Returns the opcode. */
static uint32_t read_one(Reader *reader)
{
    for (size_t i = 0; i < reader->visited_count; i++) {
        reader->path.lost |= reader->visited[i] == reader->path.r[PC];
    }
    reader->visited[reader->visited_count++] = reader->path.r[PC];
    uint32_t opcode = take(reader, 1);
    if (opcode == OPCODE_PREFIX) {
        opcode = 0x100 + take(reader, 1);
    }
    const OperandKind *kinds = opcodes[opcode].operands;
    Sketch operands[OPERAND_LIMIT] = {0};
    size_t count = 0;
    for (; kinds[count].access != OPERAND_NONE; count++) {
        operands[count] = take_operand(reader, kinds[count]);
    }
    const bool is_followed =
        opcodes[opcode].name != NULL && apply_to_stack(reader, opcode, operands);
    reader->path.lost |= !is_followed;
    if (count > 0 && !reader->path.lost) {
        follow_branch(reader, opcode, kinds[count - 1], &operands[count - 1]);
    }
    return opcode;
}

/* Reads on to the instruction by which the code returns; OPCODE_RET if none is found. */
static uint32_t find_return(Reader *reader)
{
    const uint32_t first_sp = reader->path.r[SP];
    while (reader->visited_count < READING_LIMIT) {
        const uint32_t opcode = read_one(reader);
        if (!reader->path.lost && opcode == OPCODE_RET) {
            break;
        }
        if (!reader->path.lost && (opcode == OPCODE_REI || opcode == OPCODE_RSB)) {
            if (reader->path.r[SP] >= first_sp) {
                return opcode;
            }
            reader->path.lost = true;
        }
        if (reader->path.lost && reader->fork_count == 0) {
            break;
        }
        if (reader->path.lost) {
            reader->path = reader->forks[--reader->fork_count];
        }
    }
    return OPCODE_RET;
}

static bool pop(Monitor *monitor, Context *context, uint32_t *value)
{
    context->r[SP] += SIZE_LONG;
    return peek_long(monitor, &context->map, context->r[SP] - SIZE_LONG, value);
}

static bool leave_handler(Monitor *monitor, Context *context)
{
    uint32_t psl = 0;
    if (!pop(monitor, context, &context->r[PC]) || !pop(monitor, context, &psl) ||
        (context->r[PC] == 0 && psl == 0) || (psl & PSL_MUST_BE_ZERO) != 0 ||
        psl_mode(psl) < psl_mode(context->psl)) {
        return false;
    }
    context->stack[psl_stack(context->psl)] = context->r[SP];
    context->r[SP] = context->stack[psl_stack(psl)];
    context->psl = psl;
    return true;
}

static bool leave_procedure(Monitor *monitor, Context *context)
{
    uint32_t *r = context->r;
    const uint32_t frame = r[FP];
    uint32_t saved = 0;
    uint32_t count = 0;
    /* A frame below the stack pointer, or in another region, is some other code's. */
    if (frame == 0 || frame < r[SP] || region_of(frame) != region_of(r[SP])) {
        return false;
    }
    r[SP] = frame + SIZE_LONG;
    if (!pop(monitor, context, &saved) || (saved & FRAME_MUST_BE_ZERO) != 0 ||
        !pop(monitor, context, &r[AP]) || !pop(monitor, context, &r[FP]) ||
        !pop(monitor, context, &r[PC]) || r[PC] == 0) {
        return false;
    }
    r[SP] += SIZE_LONG * (uint32_t)__builtin_popcount(frame_register_mask(saved));
    r[SP] += saved >> FRAME_ALIGNMENT_SHIFT;
    if ((saved & FRAME_MADE_BY_CALLS) != 0 && pop(monitor, context, &count)) {
        r[SP] += SIZE_LONG * (count & 0xFF);
    }
    return true;
}

bool unwind(Monitor *monitor, Context *context, Exit *exit)
{
    Reader reader = {.monitor = monitor, .map = &context->map};
    memcpy(reader.path.r, context->r, sizeof context->r);
    const uint32_t opcode = find_return(&reader);
    if (opcode == OPCODE_RET) {
        *exit = (Exit){.kind = FRAME_PROCEDURE};
        return leave_procedure(monitor, context);
    }
    memcpy(context->r, reader.path.r, sizeof context->r);
    *exit = (Exit){.kind = opcode == OPCODE_REI ? FRAME_HANDLER : FRAME_SUBROUTINE,
                   .pc = context->r[PC] - 1,
                   .sp = context->r[SP]};
    return opcode == OPCODE_REI ? leave_handler(monitor, context)
                                : pop(monitor, context, &context->r[PC]);
}
