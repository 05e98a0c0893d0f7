#include "vax/timing.h"

enum {
    INDEX_CYCLES = 2,
    /* The instruction buffer holds eight bytes, and a longer instruction waits for it to refill. */
    BYTES_PER_BUFFER_STALL = 6,
};

uint32_t reference_cycles(TimingModel timing)
{
    return timing == TIMING_DETAILED ? 1 : 2;
}

/* The cycles that form an address, without any reference to memory. */
static uint32_t address_cycles(const Operand *operand)
{
    static const uint8_t cycles[] = {
        [ADDRESSING_DISPLACEMENT] = 1,  [ADDRESSING_DISPLACEMENT_DEFERRED] = 2,
        [ADDRESSING_AUTOINCREMENT] = 1, [ADDRESSING_AUTOINCREMENT_DEFERRED] = 2,
        [ADDRESSING_AUTODECREMENT] = 1,
    };
    return cycles[operand->addressing] + (operand->index != REGISTER_ZERO ? INDEX_CYCLES : 0U);
}

static uint32_t operand_references(const Operand *operand, OperandAccess access)
{
    static const uint8_t passes[] = {
        [OPERAND_READ] = 1,    [OPERAND_WRITE] = 1, [OPERAND_MODIFY] = 2,
        [OPERAND_ADDRESS] = 0, [OPERAND_FIELD] = 1,
    };
    const bool deferred = operand->addressing == ADDRESSING_DISPLACEMENT_DEFERRED ||
                          operand->addressing == ADDRESSING_AUTOINCREMENT_DEFERRED;
    return deferred + passes[access] * ((operand->size + 3U) / SIZE_LONG);
}

uint32_t instruction_cycles(const Instruction *instruction, TimingModel timing)
{
    const Opcode *opcode = &opcodes[instruction->opcode];
    if (instruction->execute != opcode->execute) {
        return 1;
    }
    const uint32_t length = instruction->next_address - instruction->address;
    uint32_t cycles = opcode->cycles + length / BYTES_PER_BUFFER_STALL;
    uint32_t references = opcode->references;
    for (uint32_t i = 0; opcode->operands[i].access != OPERAND_NONE; i++) {
        const Operand *operand = &instruction->operands[i];
        if (operand->addressing > ADDRESSING_CONSTANT) {
            cycles += address_cycles(operand);
            references += operand_references(operand, opcode->operands[i].access);
        }
    }
    return cycles + references * reference_cycles(timing);
}
