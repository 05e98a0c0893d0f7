/* The instruction table: what the decoder, the timing, the translator and the tools all read. */
#ifndef VAX_OPCODES_H
#define VAX_OPCODES_H

#include <stdbool.h>
#include <stdint.h>

struct Cpu;
struct Instruction;

/* An opcode is its byte, or 0x100 plus the second byte if the first is OPCODE_PREFIX. */
enum { OPCODE_PREFIX = 0xFD, OPCODE_COUNT = 0x200, OPERAND_LIMIT = 6 };

/* The most bits in a bit field, and one more than its last position in a register. */
enum { FIELD_LIMIT = 32 };

typedef enum OperandAccess {
    OPERAND_NONE,
    OPERAND_READ,
    OPERAND_WRITE,
    OPERAND_MODIFY,
    OPERAND_ADDRESS,
    OPERAND_FIELD,  /* the base of a bit field: a register or an address */
    OPERAND_BRANCH, /* a displacement with no specifier byte */
} OperandAccess;

typedef enum DataType {
    TYPE_BYTE,
    TYPE_WORD,
    TYPE_LONG,
    TYPE_QUAD,
    TYPE_OCTA,
    TYPE_F,
    TYPE_D,
    TYPE_G,
    TYPE_H,
} DataType;

typedef struct OperandKind {
    uint8_t access; /* OperandAccess */
    uint8_t type;   /* DataType */
} OperandKind;

typedef enum Flow {
    FLOW_NEXT,      /* may go on to the next instruction */
    FLOW_LEAVES,    /* never does directly, so what follows may be data */
    FLOW_RESUMABLE, /* as FLOW_NEXT, and may be begun with PSL<FPD> set */
} Flow;

typedef void Handler(struct Cpu *cpu, const struct Instruction *instruction);

typedef struct Opcode {
    const char *name; /* in capitals; NULL if the opcode is reserved */
    Handler *execute;
    Flow flow;
    uint16_t cycles;    /* without operand specifiers and memory references */
    uint8_t references; /* that it always makes besides its operands', such as pushes */
    OperandKind operands[OPERAND_LIMIT + 1]; /* OPERAND_NONE ends them */
} Opcode;

extern const Opcode opcodes[OPCODE_COUNT];

/* OPCODE_MOVL and so on. */
typedef enum OpcodeNumber {
#define INSTRUCTION(number, name, ...) OPCODE_##name = (number),
#include "vax/opcodes.def"
#undef INSTRUCTION
} OpcodeNumber;

static inline uint32_t type_size(DataType type)
{
    static const uint8_t sizes[] = {
        [TYPE_BYTE] = 1, [TYPE_WORD] = 2, [TYPE_LONG] = 4, [TYPE_QUAD] = 8, [TYPE_OCTA] = 16,
        [TYPE_F] = 4,    [TYPE_D] = 8,    [TYPE_G] = 8,    [TYPE_H] = 16,
    };
    return sizes[type];
}

#endif
