/* Translating operands and condition codes. */
#include "vax/jit/translator.h"

enum { HOST_PAGE_SHIFT = 4 };
_Static_assert(sizeof(HostPage) == 1 << HOST_PAGE_SHIFT, "the inline probe scales by shifting");

static bool moves_its_register(const Operand *operand)
{
    return operand->addressing >= ADDRESSING_AUTOINCREMENT;
}

static bool uses_value_of(const Operand *operand, uint32_t number)
{
    return operand->index == number || (operand->addressing == ADDRESSING_REGISTER &&
                                        number - operand->base <= (operand->size - 1U) / SIZE_LONG);
}

/* Autoincrements are put off until commit(), and only base registers make up for that. */
bool operands_are_regular(const Instruction *instruction)
{
    const OperandKind *kinds = opcodes[instruction->opcode].operands;
    for (uint32_t i = 0; kinds[i].access != OPERAND_NONE; i++) {
        const Operand *mover = &instruction->operands[i];
        for (uint32_t j = 0; moves_its_register(mover) && kinds[j].access != OPERAND_NONE; j++) {
            if (uses_value_of(&instruction->operands[j], mover->base)) {
                return false;
            }
        }
    }
    return true;
}

static void load_base(Translator *translator, uint32_t number, uint32_t offset)
{
    Code *code = translator->code;
    offset += translator->increments[number];
    if (number == REGISTER_ZERO) {
        x86_load_constant(code, RAX, offset);
        return;
    }
    const Place base = out_of_memory(translator, RAX, SIZE_LONG, guest_register(number));
    if (base.base != RAX || offset != 0) {
        x86_load_address(code, SIZE_LONG, RAX, at(base.base, offset));
    }
}

static void add_index(Translator *translator, const Operand *operand)
{
    const Place index = out_of_memory(translator, RCX, SIZE_LONG, guest_register(operand->index));
    const uint32_t scale = operand->size < SIZE_OCTA ? operand->size : SIZE_QUAD;
    for (uint32_t done = 0; done < operand->size; done += scale) {
        x86_load_address(translator->code, SIZE_LONG, RAX, indexed(RAX, index.base, scale, 0));
    }
}

void emit_address(Translator *translator, const Operand *operand)
{
    uint32_t *increment = &translator->increments[operand->base];
    if (operand->addressing == ADDRESSING_AUTODECREMENT) {
        *increment -= operand->size;
    }
    load_base(translator, operand->base, operand->value);
    if (operand->addressing == ADDRESSING_AUTOINCREMENT) {
        *increment += operand->size;
    } else if (operand->addressing == ADDRESSING_AUTOINCREMENT_DEFERRED) {
        *increment += SIZE_LONG;
    }
    if (operand->addressing == ADDRESSING_AUTOINCREMENT_DEFERRED ||
        operand->addressing == ADDRESSING_DISPLACEMENT_DEFERRED) {
        copy_to(translator, RAX, SIZE_LONG, emit_probe(translator, SIZE_LONG, ACCESS_READ));
    }
    if (operand->index != REGISTER_ZERO) {
        add_index(translator, operand);
    }
}

static uint32_t tag_offset(Access access)
{
    return (uint32_t)(offsetof(HostPage, tag) + access * sizeof(uint32_t));
}

/* Puts in RCX the offset of the entry for the address in RAX. */
static void find_entry(Translator *translator)
{
    Code *code = translator->code;
    const Place entry = copy_to(translator, RCX, SIZE_LONG, host_register(RAX));
    x86_shift(code, SHIFT_SHR, SIZE_LONG, entry, immediate(PAGE_SHIFT - HOST_PAGE_SHIFT));
    x86_alu(code, ALU_AND, SIZE_LONG, entry, immediate((HOST_PAGE_COUNT - 1) << HOST_PAGE_SHIFT));
}

static Place add_bias(Translator *translator)
{
    x86_alu(translator->code, ALU_ADD, SIZE_QUAD, host_register(RAX),
            indexed(HOST_PAGES, RCX, 1, offsetof(HostPage, bias)));
    return at(RAX, 0);
}

Place emit_lookup(Translator *translator)
{
    find_entry(translator);
    return add_bias(translator);
}

Place emit_probe(Translator *translator, uint32_t length, Access access)
{
    Code *code = translator->code;
    find_entry(translator);
    x86_load_address(code, SIZE_LONG, RDX, at(RAX, length - 1));
    x86_alu(code, ALU_OR, SIZE_LONG, host_register(RDX), immediate(PAGE_OFFSET_MASK));
    x86_alu(code, ALU_CMP, SIZE_LONG, host_register(RDX),
            indexed(HOST_PAGES, RCX, 1, tag_offset(access)));
    bail_if(translator, IF_NOT_EQUAL);
    return add_bias(translator);
}

/* For an absolute address the entry and its tag are constants. */
static Place probe_constant(Translator *translator, uint32_t address, uint32_t length,
                            Access access)
{
    Code *code = translator->code;
    const uint32_t entry = host_page_index(address) << HOST_PAGE_SHIFT;
    x86_alu(code, ALU_CMP, SIZE_LONG, at(HOST_PAGES, entry + tag_offset(access)),
            immediate((address + length - 1) | PAGE_OFFSET_MASK));
    bail_if(translator, IF_NOT_EQUAL);
    x86_load_constant(code, RAX, address);
    x86_alu(code, ALU_ADD, SIZE_QUAD, host_register(RAX),
            at(HOST_PAGES, entry + (uint32_t)offsetof(HostPage, bias)));
    return at(RAX, 0);
}

Place emit_place(Translator *translator, const Operand *operand, Access access)
{
    if (operand->addressing == ADDRESSING_CONSTANT) {
        return immediate(operand->value);
    }
    if (operand->addressing == ADDRESSING_REGISTER) {
        return guest_register(operand->base);
    }
    if (is_absolute(operand)) {
        return probe_constant(translator, operand->value, operand->size, access);
    }
    emit_address(translator, operand);
    return emit_probe(translator, operand->size, access);
}

Place emit_value(Translator *translator, const Operand *operand, HostRegister scratch)
{
    const Place place = emit_place(translator, operand, ACCESS_READ);
    return out_of_memory(translator, scratch, operand->size, place);
}

Place copy_to(Translator *translator, HostRegister scratch, uint32_t size, Place place)
{
    if (place.kind == PLACE_IMMEDIATE) {
        x86_load_constant(translator->code, scratch, place.value);
    } else if (place.kind != PLACE_REGISTER || place.base != scratch || size != SIZE_LONG) {
        x86_zero_extend(translator->code, scratch, size, place);
    }
    return host_register(scratch);
}

Place signed_copy_to(Translator *translator, HostRegister scratch, uint32_t size, Place place)
{
    if (place.kind == PLACE_IMMEDIATE) {
        x86_move(translator->code, SIZE_QUAD, host_register(scratch),
                 immediate(sign_extend(place.value, size)));
    } else {
        x86_sign_extend(translator->code, scratch, size, place);
    }
    return host_register(scratch);
}

Place out_of_memory(Translator *translator, HostRegister scratch, uint32_t size, Place place)
{
    return place.kind == PLACE_MEMORY ? copy_to(translator, scratch, size, place) : place;
}

void commit(Translator *translator)
{
    for (uint32_t number = 0; number < PC; number++) {
        if (translator->increments[number] != 0) {
            x86_alu(translator->code, ALU_ADD, SIZE_LONG, guest_register(number),
                    immediate(translator->increments[number]));
            translator->increments[number] = 0;
        }
    }
}

bool codes_needed(const Translator *translator, uint32_t codes)
{
    return translator->steps[translator->number].needed_codes & codes;
}

void store_result(Translator *translator, uint32_t size, Place value)
{
    if (!codes_needed(translator, CODES_NZ)) {
        return;
    }
    const Place wide = value.kind == PLACE_IMMEDIATE ? immediate(sign_extend(value.value, size))
                                                     : signed_copy_to(translator, RDX, size, value);
    x86_move(translator->code, SIZE_QUAD, CPU_FIELD(conditions.result), wide);
}

_Static_assert(offsetof(Conditions, carry) == offsetof(Conditions, overflow) + 1,
               "one word clears both");

void clear_codes(Translator *translator, uint32_t codes)
{
    codes &= translator->steps[translator->number].needed_codes & ~translator->clear_codes;
    if (codes & CODES_V) {
        x86_move(translator->code, codes & CODES_C ? SIZE_WORD : SIZE_BYTE,
                 CPU_FIELD(conditions.overflow), immediate(0));
    } else if (codes & CODES_C) {
        x86_move(translator->code, SIZE_BYTE, CPU_FIELD(conditions.carry), immediate(0));
    }
    translator->clear_codes |= codes;
}

void store_quotient_codes(Translator *translator, Place quotient)
{
    store_result(translator, SIZE_LONG, quotient);
    clear_codes(translator, CODES_V | CODES_C);
    /* The interpreter comes back to the next instruction with V set. */
    translator->clear_codes &= ~(uint32_t)CODES_V;
}

void store_overflow_if(Translator *translator, HostCondition condition)
{
    if (codes_needed(translator, CODES_V)) {
        x86_set(translator->code, condition, CPU_FIELD(conditions.overflow));
    }
    translator->clear_codes &= ~(uint32_t)CODES_V;
}

void store_host_carry(Translator *translator)
{
    if (codes_needed(translator, CODES_C)) {
        x86_set(translator->code, IF_BELOW, CPU_FIELD(conditions.carry));
    }
    translator->clear_codes &= ~(uint32_t)CODES_C;
}

void emit_store(Translator *translator, const Operand *target, Place value)
{
    const Place place = emit_place(translator, target, ACCESS_WRITE);
    commit(translator);
    x86_move(translator->code, target->size, place, value);
    store_result(translator, target->size, value);
}

void emit_move(Translator *translator, const Operand *target, Place value)
{
    emit_store(translator, target, value);
    clear_codes(translator, CODES_V);
}

void emit_compare(Translator *translator, uint32_t size, Place first, Place second)
{
    Code *code = translator->code;
    commit(translator);
    /* Sign extension keeps both orders, the signed and the unsigned, so one subtraction serves. */
    const Place difference = signed_copy_to(translator, RDX, size, first);
    const Place other = second.kind == PLACE_IMMEDIATE
                            ? immediate(sign_extend(second.value, size))
                            : signed_copy_to(translator, RCX, size, second);
    x86_alu(code, ALU_SUB, SIZE_QUAD, difference, other);
    if (codes_needed(translator, CODES_NZ)) {
        x86_move(code, SIZE_QUAD, CPU_FIELD(conditions.result), difference);
    }
    if (other.kind == PLACE_IMMEDIATE && other.value == 0) {
        clear_codes(translator, CODES_V | CODES_C);
    } else {
        store_host_carry(translator);
        clear_codes(translator, CODES_V);
    }
    translator->compared_at = code->length;
}
