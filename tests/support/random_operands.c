/* Random operand specifiers, with registers and memory arranged so that they find their values. */
#include "tests/support/random_parts.h"
#include "vax/specifier.h"

enum { NO_REGISTER = REGISTER_COUNT, FIELD_REACH = 8 };

/* In a sequence, results go to R0 to R5, so the others go on being good pointers and indexes. */
enum { SEQUENCE_VALUES = 0x003F, SEQUENCE_INDEXES = 0x0040, SEQUENCE_POINTERS = 0x3F80 };

typedef struct OperandPlan {
    const Opcode *opcode;
    OperandKind kind;
    char role;
    bool exact;  /* it must have the value chosen for it, so it shares no register */
    bool across; /* see CaseRecipe */
} OperandPlan;

static void emit(Generator *generator, uint32_t size, uint32_t value)
{
    store_little(&generator->code[generator->code_length], size, value);
    generator->code_length += size;
}

static void emit_specifier(Generator *generator, uint32_t mode, uint32_t number)
{
    emit(generator, 1, mode << 4 | number);
}

static bool is_sequence(const Generator *generator)
{
    return generator->recipe->sequence != 0;
}

/* The first of `count` registers in a row, from among `in_sequence` if this is a sequence. */
static uint32_t pick_register(Generator *generator, const OperandPlan *plan, uint32_t count,
                              uint32_t in_sequence)
{
    const bool shares = !plan->exact && (is_sequence(generator) || one_in(generator, 3));
    const uint32_t allowed =
        (is_sequence(generator) ? in_sequence : 0x7FFF) & ~(shares ? 0 : generator->fixed);
    for (int attempt = 0; attempt < 16; attempt++) {
        const uint32_t number = below(generator, PC);
        if ((((1U << count) - 1) << number & ~allowed) == 0) {
            return number;
        }
    }
    return NO_REGISTER;
}

/* Gives a register the value, unless it has one already. Returns what it holds. */
static uint32_t suggest(Generator *generator, uint32_t number, uint32_t value)
{
    if (!(generator->fixed >> number & 1)) {
        generator->fixed |= 1U << number;
        generator->initial[number] = value;
        generator->current[number] = value;
    }
    return generator->current[number];
}

static uint32_t make_pointer(Generator *generator, uint32_t target)
{
    const uint32_t pointer = allocate(generator, SIZE_LONG, 1, false);
    poke_long(generator, pointer, target);
    return pointer;
}

static void emit_displacement(Generator *generator, uint32_t base, bool deferred, uint32_t target)
{
    uint32_t distance = target - (generator->initial[PC] + generator->code_length + 1);
    if (base != PC) {
        const uint32_t bits = random_long(generator);
        const uint32_t reach = is_sequence(generator) ? SIZE_BYTE : 1U << below(generator, 3);
        distance = target - suggest(generator, base, target - sign_extend(bits, reach));
    }
    uint32_t size = shortest_displacement(distance, base == PC);
    size *= size < SIZE_LONG && one_in(generator, 4) ? 2 : 1;
    emit_specifier(generator, displacement_mode(size, deferred), base);
    emit(generator, size, distance - (base == PC ? size : 0));
}

/* Returns the address that the specifier yields: `target`, unless it shares a register. */
static uint32_t emit_base(Generator *generator, const OperandPlan *plan, uint32_t index,
                          uint32_t target)
{
    const uint32_t size = type_size(plan->kind.type);
    uint32_t base = pick_register(generator, plan, 1, SEQUENCE_POINTERS);
    base = base == NO_REGISTER || base == index || one_in(generator, 5) ? PC : base;
    const bool is_free = base == PC || !(generator->fixed >> base & 1);
    uint32_t mode = SPECIFIER_REGISTER_DEFERRED + below(generator, 7);
    if (mode == SPECIFIER_AUTOINCREMENT_DEFERRED && base == PC) {
        emit_specifier(generator, mode, PC);
        emit(generator, SIZE_LONG, target);
        return target;
    }
    if (mode >= SPECIFIER_BYTE_DISPLACEMENT || base == PC ||
        (mode == SPECIFIER_AUTOINCREMENT_DEFERRED && !is_free)) {
        const bool deferred = one_in(generator, 3);
        emit_displacement(generator, base, deferred,
                          deferred ? make_pointer(generator, target) : target);
        return target;
    }
    emit_specifier(generator, mode, base);
    if (mode == SPECIFIER_AUTOINCREMENT_DEFERRED) {
        generator->current[base] =
            suggest(generator, base, make_pointer(generator, target)) + SIZE_LONG;
        return target;
    }
    const uint32_t before = mode == SPECIFIER_AUTODECREMENT ? size : 0;
    const uint32_t address = suggest(generator, base, target + before) - before;
    generator->current[base] = address + (mode == SPECIFIER_AUTOINCREMENT ? size : 0);
    return address;
}

static uint32_t emit_memory(Generator *generator, const OperandPlan *plan, uint32_t target)
{
    const uint32_t index =
        one_in(generator, 5) ? pick_register(generator, plan, 1, SEQUENCE_INDEXES) : NO_REGISTER;
    uint32_t offset = 0;
    if (index != NO_REGISTER) {
        const uint32_t wild = !is_sequence(generator) && one_in(generator, 4);
        offset =
            suggest(generator, index, wild ? random_long(generator) : below(generator, 9) - 4) *
            type_size(plan->kind.type);
        emit_specifier(generator, SPECIFIER_INDEX, index);
    }
    return emit_base(generator, plan, index, target - offset) + offset;
}

static bool emit_register(Generator *generator, const OperandPlan *plan, const Datum *datum)
{
    const uint32_t size =
        plan->kind.access == OPERAND_FIELD ? SIZE_QUAD : type_size(plan->kind.type);
    const uint32_t count = (size + SIZE_LONG - 1) / SIZE_LONG;
    OperandPlan relaxed = *plan;
    relaxed.exact &= !is_sequence(generator);
    const uint32_t number = pick_register(generator, &relaxed, count, SEQUENCE_VALUES);
    if (number == NO_REGISTER || (is_sequence(generator) && plan->role != '.')) {
        return false;
    }
    const uint32_t rest = size < SIZE_LONG ? random_long(generator) & ~size_mask(size) : 0;
    for (uint32_t i = 0; i < count; i++) {
        suggest(generator, number + i, datum->longwords[i] | rest);
    }
    emit_specifier(generator, SPECIFIER_REGISTER, number);
    return true;
}

static void emit_constant(Generator *generator, const OperandPlan *plan, const Datum *datum)
{
    const uint32_t size = type_size(plan->kind.type);
    if (plan->role == '.' ? one_in(generator, 2) : datum->longwords[0] < LITERAL_COUNT) {
        emit(generator, 1,
             plan->role == '.' ? below(generator, LITERAL_COUNT) : datum->longwords[0]);
        return;
    }
    emit_specifier(generator, SPECIFIER_AUTOINCREMENT, PC);
    for (uint32_t i = 0; i * SIZE_LONG < size; i++) {
        emit(generator, size < SIZE_LONG ? size : SIZE_LONG, datum->longwords[i]);
    }
}

static void emit_value(Generator *generator, const OperandPlan *plan)
{
    const bool is_field = plan->kind.access == OPERAND_FIELD;
    const Datum datum = random_datum(generator, is_field ? TYPE_QUAD : plan->kind.type, plan->role);
    if (!plan->across && plan->kind.access == OPERAND_READ && one_in(generator, 4)) {
        emit_constant(generator, plan, &datum);
        return;
    }
    if (!plan->across && one_in(generator, is_sequence(generator) ? 2 : 3) &&
        emit_register(generator, plan, &datum)) {
        return;
    }
    const uint32_t size = is_field ? SIZE_QUAD : type_size(plan->kind.type);
    const uint32_t margin = is_field && !plan->across ? FIELD_REACH : 0;
    const uint32_t alignment = !plan->across && one_in(generator, 2) ? size : 1;
    const uint32_t room = allocate(generator, size + 2 * margin, alignment, plan->across);
    const uint32_t address = emit_memory(generator, plan, room + margin);
    uint8_t bytes[SIZE_OCTA];
    for (uint32_t i = 0; i < DATUM_LONGWORDS; i++) {
        store_little(&bytes[i * SIZE_LONG], SIZE_LONG, datum.longwords[i]);
    }
    poke(generator, address, bytes, size);
}

/* Every form that the architecture defines as a reserved addressing mode for this operand. */
static void emit_reserved_mode(Generator *generator, const OperandPlan *plan)
{
    const uint32_t choice = below(generator, 4);
    const uint32_t number = below(generator, AP);
    if (choice == 0 && plan->kind.access != OPERAND_READ) {
        emit(generator, 1, below(generator, LITERAL_COUNT));
    } else if (choice == 1 && plan->kind.access == OPERAND_ADDRESS) {
        emit_specifier(generator, SPECIFIER_REGISTER, number);
    } else if (choice == 2) {
        emit_specifier(generator, SPECIFIER_INDEX, PC);
        emit_specifier(generator, SPECIFIER_REGISTER_DEFERRED, number);
    } else {
        emit_specifier(generator, SPECIFIER_INDEX, number);
        emit(generator, 1, below(generator, SPECIFIER_REGISTER_DEFERRED << 4));
    }
}

static void emit_operand(Generator *generator, const OperandPlan *plan)
{
    const uint32_t size = type_size(plan->kind.type);
    const bool may_fail = !generator->recipe->directed && !is_sequence(generator);
    if (plan->kind.access == OPERAND_BRANCH && is_sequence(generator)) {
        /* The branch skips an instruction that shows whether it was taken. */
        emit(generator, size, 2);
        emit(generator, 1, OPCODE_INCL);
        emit_specifier(generator, SPECIFIER_REGISTER, below(generator, 6));
    } else if (plan->kind.access == OPERAND_BRANCH) {
        emit(generator, size, random_long(generator));
    } else if (may_fail && one_in(generator, 300)) {
        emit_reserved_mode(generator, plan);
    } else if (may_fail && one_in(generator, 150)) {
        emit_memory(generator, plan, random_long(generator));
    } else if (plan->kind.access != OPERAND_ADDRESS) {
        emit_value(generator, plan);
    } else if (plan->role == '.') {
        emit_memory(generator, plan, allocate(generator, size, 1, plan->across));
    } else {
        emit_memory(generator, plan,
                    random_target(generator, plan->opcode, plan->role, plan->across));
    }
}

void random_instruction(Generator *generator, uint32_t number)
{
    const CaseRecipe *recipe = generator->recipe;
    const Opcode *opcode = &opcodes[number];
    const char *roles = operand_roles(number);
    if (number > UINT8_MAX) {
        emit(generator, 1, OPCODE_PREFIX);
    }
    emit(generator, 1, number);
    for (uint32_t i = 0; opcode->operands[i].access != OPERAND_NONE; i++) {
        OperandPlan plan = {.opcode = opcode,
                            .kind = opcode->operands[i],
                            .role = '.',
                            .exact = roles != NULL || recipe->directed,
                            .across = recipe->directed && recipe->across == i};
        if (roles != NULL) {
            plan.role = roles[i];
        }
        emit_operand(generator, &plan);
    }
}
