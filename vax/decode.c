#include "vax/decode.h"

#include "vax/specifier.h"
#include "vax/timing.h"

typedef struct Stream {
    const uint8_t *bytes;
    uint32_t available;
    uint32_t start; /* virtual address */
    uint32_t used;  /* passes `available` if the instruction does */
} Stream;

static uint32_t stream_address(const Stream *stream)
{
    return stream->start + stream->used;
}

static uint32_t take(Stream *stream, uint32_t size)
{
    stream->used += size;
    if (stream->used > stream->available) {
        return 0;
    }
    return load_little(stream->bytes + stream->used - size, size);
}

/* A floating literal is three bits of exponent and three of fraction, from 0.5 to 120. */
static uint32_t expand_literal(uint32_t literal, DataType type)
{
    const uint32_t exponent_bias = 0x4000;
    switch (type) {
    case TYPE_F:
    case TYPE_D:
        return exponent_bias | literal << 4;
    case TYPE_G:
        return exponent_bias | literal << 1;
    case TYPE_H:
        return exponent_bias | literal >> 3 | literal << 29;
    default:
        return literal;
    }
}

static void set_operand(Operand *operand, Addressing addressing, uint32_t base, uint32_t value)
{
    operand->addressing = (uint8_t)addressing;
    operand->base = (uint8_t)base;
    operand->value = value;
}

static void decode_immediate(Stream *stream, OperandAccess access, Operand *operand)
{
    if (access == OPERAND_READ && operand->size <= SIZE_LONG && operand->index == REGISTER_ZERO) {
        set_operand(operand, ADDRESSING_CONSTANT, REGISTER_ZERO, take(stream, operand->size));
        return;
    }
    /* Any other use treats it as what it is: memory within the instruction. */
    set_operand(operand, ADDRESSING_DISPLACEMENT, REGISTER_ZERO, stream_address(stream));
    stream->used += operand->size;
}

static void decode_displacement(Stream *stream, uint32_t mode, uint32_t base, Operand *operand)
{
    const uint32_t size = displacement_size(mode);
    const Addressing addressing =
        mode % 2 != 0 ? ADDRESSING_DISPLACEMENT_DEFERRED : ADDRESSING_DISPLACEMENT;
    const uint32_t displacement = sign_extend(take(stream, size), size);
    if (base == PC) {
        set_operand(operand, addressing, REGISTER_ZERO, stream_address(stream) + displacement);
    } else {
        set_operand(operand, addressing, base, displacement);
    }
}

/* The modes that yield an address, and so may follow an index. False for a reserved one. */
static bool decode_memory(Stream *stream, uint32_t specifier, OperandAccess access,
                          Operand *operand)
{
    const uint32_t mode = specifier >> 4;
    const uint32_t base = specifier & 0xF;
    switch (mode) {
    case SPECIFIER_REGISTER_DEFERRED:
        set_operand(operand, ADDRESSING_DISPLACEMENT, base, 0);
        return base != PC;
    case SPECIFIER_AUTODECREMENT:
        set_operand(operand, ADDRESSING_AUTODECREMENT, base, 0);
        return base != PC;
    case SPECIFIER_AUTOINCREMENT:
        if (base == PC) {
            decode_immediate(stream, access, operand);
        } else {
            set_operand(operand, ADDRESSING_AUTOINCREMENT, base, 0);
        }
        return true;
    case SPECIFIER_AUTOINCREMENT_DEFERRED:
        if (base == PC) {
            set_operand(operand, ADDRESSING_DISPLACEMENT, REGISTER_ZERO, take(stream, SIZE_LONG));
        } else {
            set_operand(operand, ADDRESSING_AUTOINCREMENT_DEFERRED, base, 0);
        }
        return true;
    default:
        if (mode < SPECIFIER_BYTE_DISPLACEMENT) {
            return false;
        }
        decode_displacement(stream, mode, base, operand);
        return true;
    }
}

/* False for a reserved addressing mode. */
static bool decode_operand(Stream *stream, OperandKind kind, Operand *operand)
{
    const uint32_t size = type_size(kind.type);
    *operand = (Operand){.index = REGISTER_ZERO, .size = (uint8_t)size};
    if (kind.access == OPERAND_BRANCH) {
        const uint32_t displacement = sign_extend(take(stream, size), size);
        set_operand(operand, ADDRESSING_CONSTANT, REGISTER_ZERO,
                    stream_address(stream) + displacement);
        return true;
    }
    const uint32_t specifier = take(stream, 1);
    const uint32_t mode = specifier >> 4;
    const uint32_t number = specifier & 0xF;
    if (mode < SPECIFIER_INDEX) {
        set_operand(operand, ADDRESSING_CONSTANT, REGISTER_ZERO,
                    expand_literal(specifier, kind.type));
        return kind.access == OPERAND_READ;
    }
    if (mode == SPECIFIER_REGISTER) {
        set_operand(operand, ADDRESSING_REGISTER, number, 0);
        return kind.access != OPERAND_ADDRESS && number + (size - 1) / SIZE_LONG < PC;
    }
    if (mode == SPECIFIER_INDEX) {
        operand->index = (uint8_t)number;
        return number != PC && decode_memory(stream, take(stream, 1), kind.access, operand);
    }
    return decode_memory(stream, specifier, kind.access, operand);
}

static Handler *decode_operands(Stream *stream, const Opcode *opcode, Operand operands[])
{
    if (opcode->name == NULL) {
        return execute_reserved_instruction;
    }
    for (uint32_t i = 0; opcode->operands[i].access != OPERAND_NONE; i++) {
        if (!decode_operand(stream, opcode->operands[i], &operands[i])) {
            return execute_reserved_addressing_mode;
        }
    }
    return opcode->execute;
}

bool decode_instruction(const uint8_t *bytes, uint32_t available, uint32_t address,
                        TimingModel timing, Instruction *instruction)
{
    Stream stream = {.bytes = bytes, .available = available, .start = address};
    uint32_t number = take(&stream, 1);
    if (number == OPCODE_PREFIX) {
        number = 0x100 | take(&stream, 1);
    }
    *instruction = (Instruction){.address = address, .opcode = (uint16_t)number};
    instruction->execute = decode_operands(&stream, &opcodes[number], instruction->operands);
    instruction->next_address = stream_address(&stream);
    instruction->cycles = (uint16_t)instruction_cycles(instruction, timing);
    return stream.used <= available;
}

bool instruction_falls_through(const Instruction *instruction)
{
    const Opcode *opcode = &opcodes[instruction->opcode];
    return instruction->execute == opcode->execute && opcode->flow != FLOW_LEAVES;
}
