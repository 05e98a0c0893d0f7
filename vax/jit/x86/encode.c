#include "vax/jit/x86/encode.h"

#include "mmu/bytes.h"

enum { REX = 0x40, REX_W = 8, REX_R = 4, REX_X = 2, REX_B = 1, OPERAND_SIZE_PREFIX = 0x66 };
enum { MOD_NO_OFFSET = 0x00, MOD_BYTE = 0x40, MOD_LONG = 0x80, MOD_REGISTER = 0xC0 };
enum { RM_SIB = 4, RM_RIP = 5 };

/* An instruction with a ModRM byte. */
typedef struct X86Form {
    uint32_t opcode; /* above 0xFF for those that begin with 0F */
    uint32_t size;
    uint32_t reg; /* a register, or more opcode */
    X86Operand rm;
    bool has_byte_operand;
    uint32_t immediate_size;
    uint32_t immediate;
} X86Form;

static uint32_t distance(const void *target, const uint8_t *from)
{
    return (uint32_t)((uintptr_t)target - (uintptr_t)from);
}

static bool fits_byte(uint32_t value)
{
    return sign_extend(value, SIZE_BYTE) == value;
}

static bool is_extended(X86Register number)
{
    return number >= R8 && number != NO_REGISTER;
}

static void put_prefixes(Emitter *code, const X86Form *form)
{
    const X86Operand *rm = &form->rm;
    uint32_t rex = (form->size == SIZE_QUAD ? REX_W : 0U) | (form->reg >= R8 ? REX_R : 0U);
    if (is_extended(rm->base)) {
        rex |= REX_B;
    }
    if (rm->kind == X86_MEMORY && is_extended(rm->index)) {
        rex |= REX_X;
    }
    if (form->size == SIZE_WORD) {
        emitter_put(code, 1, OPERAND_SIZE_PREFIX);
    }
    /* Without the prefix, the low bytes of RSP to RDI would mean AH to BH. */
    const bool names_high_byte = form->reg >= RSP || (rm->kind == X86_REGISTER && rm->base >= RSP);
    if (rex != 0 || (form->has_byte_operand && names_high_byte)) {
        emitter_put(code, 1, REX | rex);
    }
}

static void put_memory(Emitter *code, uint32_t reg_field, const X86Operand *rm)
{
    const uint32_t base = rm->base & 7;
    uint32_t mod = fits_byte(rm->value) ? MOD_BYTE : MOD_LONG;
    if (rm->value == 0 && base != RM_RIP) {
        mod = MOD_NO_OFFSET;
    }
    if (rm->index == NO_REGISTER && base != RM_SIB) {
        emitter_put(code, 1, mod | reg_field | base);
    } else {
        const uint32_t index = rm->index == NO_REGISTER ? RM_SIB : rm->index & 7;
        emitter_put(code, 1, mod | reg_field | RM_SIB);
        emitter_put(code, 1, (uint32_t)__builtin_ctz(rm->scale) << 6 | index << 3 | base);
    }
    if (mod != MOD_NO_OFFSET) {
        emitter_put(code, mod == MOD_BYTE ? 1 : 4, rm->value);
    }
}

static void encode(Emitter *code, X86Form form)
{
    form.has_byte_operand |= form.size == SIZE_BYTE;
    put_prefixes(code, &form);
    if (form.opcode > 0xFF) {
        emitter_put(code, 1, form.opcode >> 8);
    }
    emitter_put(code, 1, form.opcode);
    const uint32_t reg_field = (form.reg & 7) << 3;
    if (form.rm.kind == X86_REGISTER) {
        emitter_put(code, 1, MOD_REGISTER | reg_field | (form.rm.base & 7));
    } else {
        put_memory(code, reg_field, &form.rm);
    }
    if (form.immediate_size != 0) {
        emitter_put(code, form.immediate_size, form.immediate);
    }
}

/* Most opcodes come in pairs: the even one for bytes, the odd one for the other sizes. */
static X86Form sized(uint32_t byte_opcode, uint32_t size, uint32_t reg, X86Operand rm)
{
    return (X86Form){
        .opcode = byte_opcode + (size != SIZE_BYTE), .size = size, .reg = reg, .rm = rm};
}

static X86Form with_immediate(X86Form form, uint32_t size, uint32_t value)
{
    form.immediate_size = size < SIZE_LONG ? size : SIZE_LONG;
    form.immediate = value;
    return form;
}

/* Adding 2 to the opcode makes the register the target. */
static X86Form either_way(uint32_t byte_opcode, uint32_t size, X86Operand target, X86Operand source)
{
    return source.kind == X86_REGISTER ? sized(byte_opcode, size, source.base, target)
                                       : sized(byte_opcode + 2, size, target.base, source);
}

/* An opcode with the register in its low three bits. */
static void put_with_register(Emitter *code, uint32_t rex, uint32_t opcode, X86Register number)
{
    if (rex != 0 || is_extended(number)) {
        emitter_put(code, 1, REX | rex | (is_extended(number) ? REX_B : 0U));
    }
    emitter_put(code, 1, opcode + (number & 7));
}

void x86_move(Emitter *code, uint32_t size, X86Operand target, X86Operand source)
{
    if (source.kind != X86_IMMEDIATE) {
        encode(code, either_way(0x88, size, target, source));
    } else if (size == SIZE_LONG && target.kind == X86_REGISTER) {
        x86_load_constant(code, target.base, source.value);
    } else {
        encode(code, with_immediate(sized(0xC6, size, 0, target), size, source.value));
    }
}

void x86_alu(Emitter *code, X86Alu operation, uint32_t size, X86Operand target, X86Operand source)
{
    if (source.kind != X86_IMMEDIATE) {
        encode(code, either_way(operation * 8, size, target, source));
    } else if (size != SIZE_BYTE && fits_byte(source.value)) {
        encode(code, with_immediate(sized(0x82, size, operation, target), 1, source.value));
    } else {
        encode(code, with_immediate(sized(0x80, size, operation, target), size, source.value));
    }
}

void x86_test(Emitter *code, uint32_t size, X86Operand target, X86Operand mask)
{
    if (mask.kind == X86_IMMEDIATE) {
        encode(code, with_immediate(sized(0xF6, size, 0, target), size, mask.value));
    } else {
        encode(code, sized(0x84, size, mask.base, target));
    }
}

void x86_unary(Emitter *code, X86Unary operation, uint32_t size, X86Operand target)
{
    encode(code, sized(0xF6, size, operation, target));
}

void x86_shift(Emitter *code, X86Shift operation, uint32_t size, X86Operand target,
               X86Operand count)
{
    if (count.kind == X86_IMMEDIATE) {
        encode(code, with_immediate(sized(0xC0, size, operation, target), 1, count.value));
    } else {
        encode(code, sized(0xD2, size, operation, target));
    }
}

void x86_multiply(Emitter *code, uint32_t size, X86Register target, X86Operand source)
{
    if (source.kind == X86_IMMEDIATE) {
        const X86Form form = {
            .opcode = 0x69, .size = size, .reg = target, .rm = x86_register(target)};
        encode(code, with_immediate(form, size, source.value));
    } else {
        encode(code, (X86Form){.opcode = 0x0FAF, .size = size, .reg = target, .rm = source});
    }
}

void x86_zero_extend(Emitter *code, X86Register target, uint32_t size, X86Operand source)
{
    static const uint32_t opcodes[] = {[1] = 0x0FB6, [2] = 0x0FB7, [4] = 0x8B};
    encode(code, (X86Form){.opcode = opcodes[size],
                           .size = SIZE_LONG,
                           .reg = target,
                           .rm = source,
                           .has_byte_operand = size == SIZE_BYTE});
}

void x86_sign_extend(Emitter *code, uint32_t to, X86Register target, uint32_t size,
                     X86Operand source)
{
    static const uint32_t opcodes[] = {[1] = 0x0FBE, [2] = 0x0FBF, [4] = 0x63};
    encode(code, (X86Form){.opcode = opcodes[size],
                           .size = to,
                           .reg = target,
                           .rm = source,
                           .has_byte_operand = size == SIZE_BYTE});
}

void x86_spread_sign(Emitter *code, uint32_t size)
{
    put_with_register(code, size == SIZE_QUAD ? REX_W : 0, 0x99, RAX);
}

void x86_load_address(Emitter *code, uint32_t size, X86Register target, X86Operand source)
{
    encode(code, (X86Form){.opcode = 0x8D, .size = size, .reg = target, .rm = source});
}

void x86_load_constant(Emitter *code, X86Register target, uint64_t value)
{
    const bool is_wide = value > UINT32_MAX;
    put_with_register(code, is_wide ? REX_W : 0, 0xB8, target);
    emitter_put(code, 4, (uint32_t)value);
    if (is_wide) {
        emitter_put(code, 4, (uint32_t)(value >> 32));
    }
}

void x86_change_bit(Emitter *code, X86BitChange change, X86Register target, uint32_t bit)
{
    const X86Form form = {
        .opcode = 0x0FBA, .size = SIZE_QUAD, .reg = change, .rm = x86_register(target)};
    encode(code, with_immediate(form, 1, bit));
}

void x86_move_if(Emitter *code, X86Condition condition, X86Register target, X86Operand source)
{
    encode(code,
           (X86Form){.opcode = 0x0F40 + condition, .size = SIZE_QUAD, .reg = target, .rm = source});
}

void x86_highest_bit(Emitter *code, X86Register target, X86Operand source)
{
    encode(code, (X86Form){.opcode = 0x0FBD, .size = SIZE_QUAD, .reg = target, .rm = source});
}

void x86_push(Emitter *code, X86Register source)
{
    put_with_register(code, 0, 0x50, source);
}

void x86_pop(Emitter *code, X86Register target)
{
    put_with_register(code, 0, 0x58, target);
}

void x86_return(Emitter *code)
{
    emitter_put(code, 1, 0xC3);
}

uint32_t x86_call(Emitter *code, const void *target)
{
    emitter_put(code, 1, 0xE8);
    emitter_put(code, 4, distance(target, emitter_here(code) + 4));
    return code->length;
}

void x86_call_indirect(Emitter *code, X86Operand target)
{
    encode(code, (X86Form){.opcode = 0xFF, .size = SIZE_LONG, .reg = 2, .rm = target});
}

void x86_jump_indirect(Emitter *code, X86Operand target)
{
    encode(code, (X86Form){.opcode = 0xFF, .size = SIZE_LONG, .reg = 4, .rm = target});
}

uint32_t x86_jump(Emitter *code, X86Condition condition)
{
    if (condition == IF_ALWAYS) {
        emitter_put(code, 1, 0xE9);
    } else {
        emitter_put(code, 1, 0x0F);
        emitter_put(code, 1, 0x80 + condition);
    }
    emitter_put(code, 4, 0);
    return code->length;
}

void x86_aim(Emitter *code, uint32_t jump, const void *target)
{
    if (jump <= code->capacity) {
        store_little(code->bytes + jump - 4, 4, distance(target, code->origin + jump));
    }
}
