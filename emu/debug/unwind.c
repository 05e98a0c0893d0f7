#include "emu/debug/unwind.h"

#include "emu/debug/debugger.h"
#include "vax/exception.h"
#include "vax/opcodes.h"
#include "vax/specifier.h"

enum { SCAN_LIMIT = 256, FORK_LIMIT = 32, PUSHED_LIMIT = 32, HANDLER_REACH = 64 };

#define SCRATCH_REGISTERS 0x3FU
#define FRAME_MADE_BY_CALLS 0x20000000U
#define FRAME_MUST_BE_ZERO 0x1000FF00U
#define FRAME_ALIGNMENT_SHIFT 30

/* One way forward through the code. */
typedef struct CodePath {
    uint32_t r[REGISTER_COUNT]; /* only SP and PC, and those that it pushes and pops, are kept up */
    uint32_t lost_registers;
    /* The registers that it has pushed, which memory does not hold yet, counted down from `top`. */
    uint32_t top;
    uint32_t pushed[PUSHED_LIMIT];
    uint32_t pushed_mask;
    uint32_t pushed_lost;
    bool follows_call;
    bool lost;
} CodePath;

typedef struct CodeScan {
    Debugger *debugger;
    const MapRegisters *map;
    CodePath path;
    CodePath forks[FORK_LIMIT];
    size_t fork_count;
    uint32_t visited[SCAN_LIMIT];
    size_t visited_count;
    bool switches_context; /* it came to a LDPCTX */
} CodeScan;

/* What can be told of an operand without running the code. */
typedef struct StaticOperand {
    bool is_known; /* a constant, or an address */
    bool is_popped;
    bool is_register;
    uint32_t value; /* the constant, the address, where it was on the stack, or the register */
} StaticOperand;

static uint32_t take(CodeScan *scan, uint32_t size)
{
    uint8_t bytes[SIZE_OCTA] = {0};
    CodePath *path = &scan->path;
    path->lost |= peek_virtual(scan->debugger, scan->map, path->r[PC], bytes, size) != size;
    path->r[PC] += size;
    return load_little(bytes, size < SIZE_LONG ? size : SIZE_LONG);
}

static StaticOperand take_relative(CodeScan *scan, uint32_t size)
{
    const uint32_t displacement = sign_extend(take(scan, size), size);
    return (StaticOperand){.is_known = true, .value = scan->path.r[PC] + displacement};
}

static StaticOperand take_operand(CodeScan *scan, OperandKind kind)
{
    const uint32_t size = type_size(kind.type);
    if (kind.access == OPERAND_BRANCH) {
        return take_relative(scan, size);
    }
    uint32_t specifier = take(scan, 1);
    if (specifier >> 4 == SPECIFIER_INDEX) {
        specifier = take(scan, 1);
    }
    const uint32_t mode = specifier >> 4;
    const uint32_t number = specifier & 0xF;
    uint32_t *sp = &scan->path.r[SP];
    const bool is_address = kind.access == OPERAND_ADDRESS;
    if (mode < SPECIFIER_INDEX) {
        return (StaticOperand){.is_known = true, .value = specifier};
    }
    if (mode >= SPECIFIER_BYTE_DISPLACEMENT) {
        StaticOperand operand = take_relative(scan, displacement_size(mode));
        operand.is_known = number == PC && mode % 2 == 0 && is_address;
        return operand;
    }
    if (number == PC && mode >= SPECIFIER_AUTOINCREMENT) {
        const bool is_absolute = mode == SPECIFIER_AUTOINCREMENT_DEFERRED;
        return (StaticOperand){.is_known = is_absolute == is_address,
                               .value = take(scan, is_absolute ? SIZE_LONG : size)};
    }
    if (number == SP && mode >= SPECIFIER_AUTOINCREMENT) {
        const StaticOperand operand = {.is_popped = mode == SPECIFIER_AUTOINCREMENT, .value = *sp};
        *sp += operand.is_popped ? size : SIZE_LONG;
        return operand;
    }
    if (number == SP && mode == SPECIFIER_AUTODECREMENT) {
        *sp -= size;
    }
    return (StaticOperand){.is_register = mode == SPECIFIER_REGISTER, .value = number};
}

static uint32_t with_bit(uint32_t mask, uint32_t number, bool is_set)
{
    return (mask & ~(1U << number)) | (uint32_t)is_set << number;
}

static uint32_t pushed_slot(const CodePath *path, uint32_t address)
{
    return (path->top - SIZE_LONG - address) / SIZE_LONG;
}

static void push_register(CodePath *path, uint32_t number)
{
    path->r[SP] -= SIZE_LONG;
    const uint32_t slot = pushed_slot(path, path->r[SP]);
    if (slot < PUSHED_LIMIT) {
        path->pushed[slot] = path->r[number];
        path->pushed_mask |= 1U << slot;
        path->pushed_lost = with_bit(path->pushed_lost, slot, path->lost_registers >> number & 1);
    }
}

static void load_register(CodeScan *scan, uint32_t number, uint32_t address)
{
    CodePath *path = &scan->path;
    const uint32_t slot = pushed_slot(path, address);
    bool is_lost = false;
    if (number >= SP) {
        return;
    }
    if (slot < PUSHED_LIMIT && (path->pushed_mask >> slot & 1) != 0) {
        path->r[number] = path->pushed[slot];
        is_lost = (path->pushed_lost >> slot & 1) != 0;
    } else if (slot >= PUSHED_LIMIT) {
        is_lost = !peek_long(scan->debugger, scan->map, address, &path->r[number]);
        path->lost |= is_lost;
    } else {
        is_lost = number < AP;
    }
    path->lost_registers = with_bit(path->lost_registers, number, is_lost);
}

static void push_registers(CodePath *path, uint32_t mask)
{
    for (uint32_t number = PC; number-- > 0;) {
        if (mask >> number & 1) {
            push_register(path, number);
        }
    }
}

static void pop_registers(CodeScan *scan, uint32_t mask)
{
    for (uint32_t number = 0; number < PC; number++) {
        if (mask >> number & 1) {
            load_register(scan, number, scan->path.r[SP]);
            scan->path.r[SP] += SIZE_LONG;
        }
    }
}

/* A machine check's handler pops the size of its parameters, and adds that to SP. */
static bool add_to_sp(CodeScan *scan, const StaticOperand *operand, bool subtracts)
{
    uint32_t amount = operand->value;
    const bool is_known = operand->is_popped
                              ? peek_long(scan->debugger, scan->map, operand->value, &amount)
                              : operand->is_known;
    scan->path.r[SP] += subtracts ? 0 - amount : amount;
    return is_known;
}

static bool is_sp(const StaticOperand *operand)
{
    return operand->is_register && operand->value == SP;
}

/* Does to the path what an instruction does to the stack. False if it needs a constant to. */
static bool apply_to_stack(CodeScan *scan, uint32_t opcode, const StaticOperand *operands)
{
    uint32_t *sp = &scan->path.r[SP];
    const uint32_t first = operands[0].value;
    switch (opcode) {
    case OPCODE_PUSHL:
        if (operands[0].is_register && first < SP) {
            push_register(&scan->path, first);
        } else {
            *sp -= SIZE_LONG;
        }
        return true;
    case OPCODE_PUSHAB:
    case OPCODE_PUSHAW:
    case OPCODE_PUSHAL:
    case OPCODE_PUSHAQ:
        *sp -= SIZE_LONG;
        return true;
    case OPCODE_MOVL:
    case OPCODE_MOVQ:
        if (operands[0].is_popped && operands[1].is_register) {
            load_register(scan, operands[1].value, first);
            if (opcode == OPCODE_MOVQ) {
                load_register(scan, operands[1].value + 1, first + SIZE_LONG);
            }
        }
        return !is_sp(&operands[1]);
    case OPCODE_ADDL2:
    case OPCODE_SUBL2:
        return !is_sp(&operands[1]) || add_to_sp(scan, &operands[0], opcode == OPCODE_SUBL2);
    case OPCODE_CALLS:
        *sp += SIZE_LONG * (first & 0xFF);
        break;
    case OPCODE_PUSHR:
        push_registers(&scan->path, first);
        break;
    case OPCODE_POPR:
        pop_registers(scan, first);
        break;
    case OPCODE_MOVAB:
    case OPCODE_MOVAL:
        return !is_sp(&operands[1]);
    case OPCODE_LDPCTX:
        scan->switches_context = true;
        return false;
    default:
        return opcode != OPCODE_SVPCTX && opcode != OPCODE_HALT;
    }
    return operands[0].is_known;
}

static void follow_branch(CodeScan *scan, uint32_t opcode, OperandKind kind,
                          const StaticOperand *last)
{
    CodePath *path = &scan->path;
    path->follows_call = opcode == OPCODE_BSBB || opcode == OPCODE_BSBW || opcode == OPCODE_JSB ||
                         opcode == OPCODE_CALLS || opcode == OPCODE_CALLG;
    if (path->follows_call) {
        return;
    }
    if (opcode == OPCODE_BRB || opcode == OPCODE_BRW || opcode == OPCODE_JMP) {
        path->lost |= !last->is_known;
        path->r[PC] = last->value;
    } else if (opcode == OPCODE_CASEB || opcode == OPCODE_CASEW || opcode == OPCODE_CASEL) {
        path->lost = true;
    } else if (kind.access == OPERAND_BRANCH && scan->fork_count < FORK_LIMIT) {
        CodePath *fork = &scan->forks[scan->fork_count++];
        *fork = *path;
        fork->r[PC] = last->value;
    }
}

/* The vector of the last handler that starts at or shortly before an address; 0 if none does. */
static uint32_t find_handler(const Debugger *debugger, uint32_t address, uint32_t *entry)
{
    uint8_t table[VECTOR_NEXUS];
    uint32_t found = 0;
    uint32_t distance = HANDLER_REACH;
    if (!memory_read(&debugger->machine->memory, debugger->cpu->scbb & PHYSICAL_ADDRESS_MASK, table,
                     sizeof table)) {
        return 0;
    }
    for (uint32_t vector = SIZE_LONG; vector < sizeof table; vector += SIZE_LONG) {
        const uint32_t start = load_little(table + vector, SIZE_LONG) & ~3U;
        if (start != 0 && address - start < distance) {
            found = vector;
            distance = address - start;
        }
    }
    *entry = address - distance;
    return found;
}

/* What follows a call that never returns, as one of panic, may be another handler. */
static bool falls_into_handler(const CodeScan *scan)
{
    uint32_t entry = 0;
    return scan->path.follows_call && find_handler(scan->debugger, scan->path.r[PC], &entry) != 0 &&
           entry == scan->path.r[PC];
}

/* Returns the opcode. */
static uint32_t read_one(CodeScan *scan)
{
    for (size_t i = 0; i < scan->visited_count; i++) {
        scan->path.lost |= scan->visited[i] == scan->path.r[PC];
    }
    scan->path.lost |= falls_into_handler(scan);
    scan->visited[scan->visited_count++] = scan->path.r[PC];
    uint32_t opcode = take(scan, 1);
    if (opcode == OPCODE_PREFIX) {
        opcode = 0x100 + take(scan, 1);
    }
    const OperandKind *kinds = opcodes[opcode].operands;
    StaticOperand operands[OPERAND_LIMIT] = {0};
    size_t count = 0;
    for (; kinds[count].access != OPERAND_NONE; count++) {
        operands[count] = take_operand(scan, kinds[count]);
    }
    const bool is_followed = opcodes[opcode].name != NULL && apply_to_stack(scan, opcode, operands);
    scan->path.lost |= !is_followed;
    if (count > 0 && !scan->path.lost) {
        follow_branch(scan, opcode, kinds[count - 1], &operands[count - 1]);
    }
    return opcode;
}

/* Reads on to the instruction by which the code returns; OPCODE_HALT if none is found. */
static uint32_t find_return(CodeScan *scan)
{
    const uint32_t first_sp = scan->path.r[SP];
    while (scan->visited_count < SCAN_LIMIT) {
        const uint32_t opcode = read_one(scan);
        if (!scan->path.lost && opcode == OPCODE_RET) {
            return opcode;
        }
        if (!scan->path.lost && (opcode == OPCODE_REI || opcode == OPCODE_RSB)) {
            if (scan->path.r[SP] >= first_sp) {
                return opcode;
            }
            scan->path.lost = true;
        }
        if (scan->path.lost && scan->fork_count == 0) {
            break;
        }
        if (scan->path.lost) {
            scan->path = scan->forks[--scan->fork_count];
        }
    }
    return OPCODE_HALT;
}

static bool pop(Debugger *debugger, Context *context, uint32_t *value)
{
    context->r[SP] += SIZE_LONG;
    return peek_long(debugger, &context->map, context->r[SP] - SIZE_LONG, value);
}

static bool leave_handler(Debugger *debugger, Context *context)
{
    uint32_t psl = 0;
    if (!pop(debugger, context, &context->r[PC]) || !pop(debugger, context, &psl) ||
        (context->r[PC] == 0 && psl == 0) || (psl & PSL_MUST_BE_ZERO) != 0 ||
        psl_mode(psl) < psl_mode(context->psl)) {
        return false;
    }
    context->stack[psl_stack(context->psl)] = context->r[SP];
    context->r[SP] = context->stack[psl_stack(psl)];
    context->psl = psl;
    /* The first byte of a CHMK is two before its end, or with a number above 63 four. */
    uint8_t code[SIZE_LONG] = {0};
    peek_virtual(debugger, &context->map, context->r[PC] - SIZE_LONG, code, sizeof code);
    context->follows_call =
        (code[2] == OPCODE_CHMK && code[3] < 64) || (code[0] == OPCODE_CHMK && code[1] == 0x8F);
    return true;
}

bool unwind_procedure(Debugger *debugger, Context *context)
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
    if (!pop(debugger, context, &saved) || (saved & FRAME_MUST_BE_ZERO) != 0 ||
        !pop(debugger, context, &r[AP]) || !pop(debugger, context, &r[FP]) ||
        !pop(debugger, context, &r[PC]) || r[PC] == 0) {
        return false;
    }
    context->follows_call = true;
    context->lost |= SCRATCH_REGISTERS;
    for (uint32_t number = 0; number < AP; number++) {
        if (frame_register_mask(saved) >> number & 1) {
            context->lost = with_bit(context->lost, number, !pop(debugger, context, &r[number]));
        }
    }
    r[SP] += saved >> FRAME_ALIGNMENT_SHIFT;
    if ((saved & FRAME_MADE_BY_CALLS) != 0 && pop(debugger, context, &count)) {
        r[SP] += SIZE_LONG * (count & 0xFF);
    }
    return true;
}

static uint32_t parameter_bytes(Debugger *debugger, const MapRegisters *map, uint32_t vector,
                                uint32_t sp)
{
    uint32_t count = 0;
    if (vector == VECTOR_MACHINE_CHECK) {
        peek_long(debugger, map, sp, &count);
        return SIZE_LONG + count;
    }
    if (vector == VECTOR_ACCESS_VIOLATION || vector == VECTOR_TRANSLATION_NOT_VALID) {
        return 2 * SIZE_LONG;
    }
    const bool has_code = vector == VECTOR_COMPATIBILITY || vector == VECTOR_ARITHMETIC ||
                          (vector >= VECTOR_CHMK && vector < VECTOR_CHMK + MODE_COUNT * SIZE_LONG);
    return has_code ? SIZE_LONG : 0;
}

/* Reads from a handler's entry straight on to the PC, and moves SP back to the saved PC. */
static bool rewind_handler(Debugger *debugger, Context *context)
{
    CodeScan scan = {.debugger = debugger, .map = &context->map};
    CodePath *path = &scan.path;
    const uint32_t vector =
        find_handler(debugger, context->r[PC] - context->follows_call, &path->r[PC]);
    if (vector == 0 || psl_mode(context->psl) != MODE_KERNEL) {
        return false;
    }
    while (path->r[PC] < context->r[PC] && !path->lost && scan.visited_count < SCAN_LIMIT) {
        const uint32_t opcode = read_one(&scan);
        path->lost |= opcode == OPCODE_REI || opcode == OPCODE_RET || opcode == OPCODE_RSB;
    }
    if (path->lost || path->r[PC] != context->r[PC]) {
        return false;
    }
    context->r[SP] -= path->r[SP];
    context->r[SP] += parameter_bytes(debugger, &context->map, vector, context->r[SP]);
    context->lost |= scan.visited_count != 0 ? SCRATCH_REGISTERS : 0;
    return true;
}

bool unwind(Debugger *debugger, Context *context, FrameExit *exit)
{
    CodeScan scan = {.debugger = debugger,
                     .map = &context->map,
                     .path = {.lost_registers = context->lost,
                              .top = context->r[SP],
                              .follows_call = context->follows_call}};
    memcpy(scan.path.r, context->r, sizeof context->r);
    const uint32_t opcode = find_return(&scan);
    if (opcode == OPCODE_HALT && rewind_handler(debugger, context)) {
        *exit = (FrameExit){.kind = FRAME_HANDLER};
        return leave_handler(debugger, context);
    }
    if (opcode == OPCODE_HALT || opcode == OPCODE_RET) {
        /* After SVPCTX the processor is on the interrupt stack, and FP is still the process's. */
        if (scan.switches_context && region_of(context->r[FP]) != region_of(context->r[SP])) {
            context->psl &= ~PSL_IS;
            context->r[SP] = context->stack[MODE_KERNEL];
        }
        *exit = (FrameExit){.kind = FRAME_PROCEDURE};
        return unwind_procedure(debugger, context);
    }
    memcpy(context->r, scan.path.r, sizeof context->r);
    context->lost = scan.path.lost_registers;
    context->follows_call = true;
    *exit = (FrameExit){.kind = opcode == OPCODE_REI ? FRAME_HANDLER : FRAME_SUBROUTINE,
                        .pc = context->r[PC] - 1,
                        .sp = context->r[SP]};
    return opcode == OPCODE_REI ? leave_handler(debugger, context)
                                : pop(debugger, context, &context->r[PC]);
}
