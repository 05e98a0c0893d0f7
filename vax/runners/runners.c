#include "vax/runners/runners.h"

#include "vax/decode.h"
#include "vax/interpreter.h"
#include "vax/runners/families.h"
#include "vax/timing.h"

/* Accounts for the instructions from `first` up to, but without, `instruction`. */
ALWAYS_INLINE void settle(Cpu *cpu, const Instruction *instruction, const Instruction *first)
{
    cpu->cycles += (uint32_t)(instruction->cycles_before - first->cycles_before);
    cpu->instructions += (uint64_t)(instruction - first);
}

__attribute__((noinline)) const Instruction *
run_by_handler(Cpu *cpu, const Instruction *instruction, const Instruction *first)
{
    settle(cpu, instruction, first);
    interpret(cpu, instruction);
    return instruction;
}

/* The commonest handlers are called by name, which spares the host a jump to guess. */
#define RUN_BY(handler)                                                                            \
    static const Instruction *run_##handler(Cpu *cpu, const Instruction *instruction,              \
                                            const Instruction *first)                              \
    {                                                                                              \
        settle(cpu, instruction, first);                                                           \
        begin_instruction(cpu, instruction);                                                       \
        execute_##handler(cpu, instruction);                                                       \
        return instruction;                                                                        \
    }

RUN_BY(call_with_stack)
RUN_BY(return )

/* Ends a runner whose instruction is done. Any branch displacement follows `count` operands. */
ALWAYS_INLINE const Instruction *go_on(const Attempt *attempt, const Instruction *instruction,
                                       const Instruction *first, uint32_t count)
{
    Cpu *cpu = attempt->cpu;
    if (!attempt->is_taken) {
        return instruction[1].run(cpu, instruction + 1, first);
    }
    settle(cpu, instruction, first);
    cpu->cycles += instruction->cycles;
    cpu->instructions++;
    jump_to(cpu, instruction->operands[count].value);
    return instruction;
}

/* Applies a macro to each variant of an instruction with that many operands. */
// clang-format off
#define VARIANTS_0(each, ...) each(0, __VA_ARGS__)
#define VARIANTS_1(each, ...) VARIANTS_0(each, __VA_ARGS__) \
    each(1, __VA_ARGS__) each(VARIANT_ANY, __VA_ARGS__)
#define VARIANTS_2(each, ...) VARIANTS_1(each, __VA_ARGS__) \
    each(2, __VA_ARGS__) each(3, __VA_ARGS__)
#define VARIANTS_3(each, ...) VARIANTS_2(each, __VA_ARGS__) \
    each(4, __VA_ARGS__) each(5, __VA_ARGS__) each(6, __VA_ARGS__) each(7, __VA_ARGS__)
// clang-format on

#define DEFINE_RUNNER(number, name, count, family, ...)                                            \
    static const Instruction *run_##name##_##number(Cpu *cpu, const Instruction *instruction,      \
                                                    const Instruction *first)                      \
    {                                                                                              \
        Attempt attempt = {.cpu = cpu, .operands = instruction->operands, .variant = (number)};    \
        return family(&attempt, __VA_ARGS__) ? go_on(&attempt, instruction, first, count)          \
                                             : run_by_handler(cpu, instruction, first);            \
    }
#define RUNNERS(name, count, ...) VARIANTS_##count(DEFINE_RUNNER, name, count, __VA_ARGS__)
#include "vax/runners/runners.def"
#undef RUNNERS

typedef struct Choice {
    uint32_t operand_count;
    Runner *variants[VARIANT_ANY + 1];
} Choice;

#define NAME_RUNNER(number, name) [number] = run_##name##_##number,
#define RUNNERS(name, count, ...)                                                                  \
    [OPCODE_##name] = &(const Choice){count, {VARIANTS_##count(NAME_RUNNER, name)}},
static const Choice *const choices[OPCODE_COUNT] = {
#include "vax/runners/runners.def"
};
#undef RUNNERS

/* A runner puts off an operand's increment, so nothing after it may depend on that. */
static bool is_increment_seen(const Instruction *instruction, uint32_t number, uint32_t count)
{
    const uint32_t moved = instruction->operands[number].base;
    for (uint32_t later = number + 1; later < count; later++) {
        const Operand *operand = &instruction->operands[later];
        if (operand->base == moved || operand->index == moved) {
            return true;
        }
    }
    const bool pushes = opcodes[instruction->opcode].references != 0;
    return pushes && moved == SP;
}

static Runner *runner_for(const Instruction *instruction)
{
    if (instruction->execute == execute_call_with_stack) {
        return run_call_with_stack;
    }
    if (instruction->execute == execute_return) {
        return run_return;
    }
    const Choice *choice = choices[instruction->opcode];
    if (choice == NULL || instruction->execute != opcodes[instruction->opcode].execute) {
        return run_by_handler;
    }
    uint32_t variant = 0;
    for (uint32_t i = 0; i < choice->operand_count; i++) {
        const Addressing addressing = instruction->operands[i].addressing;
        if (addressing == ADDRESSING_AUTOINCREMENT_DEFERRED ||
            (addressing >= ADDRESSING_AUTOINCREMENT &&
             is_increment_seen(instruction, i, choice->operand_count))) {
            return run_by_handler;
        }
        if (addressing > ADDRESSING_CONSTANT) {
            variant |= addressing == ADDRESSING_DISPLACEMENT ? 1U << i : VARIANT_ANY;
        }
    }
    return choice->variants[variant < VARIANT_ANY ? variant : VARIANT_ANY];
}

void choose_runners(Instruction instructions[], uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        const bool runs_off_end = i + 1 == count && instruction_falls_through(&instructions[i]);
        instructions[i].run = runs_off_end ? run_by_handler : runner_for(&instructions[i]);
    }
}
