#include "vax/opcodes.h"

#include "vax/instruction.h"

/* Operands in the table's notation: R(LONG) is the manual's ".rl". */
// clang-format off
#define R(type) {OPERAND_READ, TYPE_##type}
#define W(type) {OPERAND_WRITE, TYPE_##type}
#define M(type) {OPERAND_MODIFY, TYPE_##type}
#define A(type) {OPERAND_ADDRESS, TYPE_##type}
#define V(type) {OPERAND_FIELD, TYPE_##type}
#define B(type) {OPERAND_BRANCH, TYPE_##type}
#define NO_OPERANDS {OPERAND_NONE, TYPE_BYTE}
// clang-format on

const Opcode opcodes[OPCODE_COUNT] = {
#define INSTRUCTION(number, name, handler, flow, cycles, references, ...)                          \
    [number] = {#name, execute_##handler, FLOW_##flow, cycles, references, {__VA_ARGS__}},
#include "vax/opcodes.def"
#undef INSTRUCTION
};
