/*
 * The shape of a translated block:
 *
 *   entries       checks of the PC and of the mapping of the block's pages
 *   body          each instruction's usual path, in line; the budget of cycles is checked before
 *                 the first and at the head of each loop
 *   taken paths   branches forward that are taken
 *   bail paths    elsewhere, with the other cold code: the interpreter does the instruction
 *
 * The budget and the count of instructions are not kept up to date. What they lack at each
 * instruction is a constant, and each way out settles that.
 *
 * The host predicts only so many jumps that it has seen taken, and a large program runs past that
 * number. So a loop, a call and a return each take as few as they can.
 */
#include "vax/jit/translator.h"

#include "vax/decode.h"

static Rule rule_for(const Instruction *instruction)
{
    static const Rule *const families[] = {integer_rules, branch_rules,   call_rules,
                                           field_rules,   quadword_rules, privileged_rules};
    if (instruction->execute == opcodes[instruction->opcode].execute &&
        operands_are_regular(instruction)) {
        for (size_t i = 0; i < sizeof families / sizeof families[0]; i++) {
            const Rule rule = families[i][instruction->opcode];
            if (rule.emit != NULL) {
                return rule;
            }
        }
    }
    return (Rule){0};
}

static bool refers_to_memory(const Instruction *instruction)
{
    const OperandKind *kinds = opcodes[instruction->opcode].operands;
    for (uint32_t i = 0; kinds[i].access != OPERAND_NONE; i++) {
        const Operand *operand = &instruction->operands[i];
        const bool only_adds =
            kinds[i].access == OPERAND_ADDRESS && operand->addressing == ADDRESSING_DISPLACEMENT;
        if (is_in_memory(operand) && !only_adds) {
            return true;
        }
    }
    return false;
}

static void survey(Translator *translator)
{
    const Block *block = translator->block;
    Step *steps = translator->steps;
    for (uint32_t i = 0; i < block->count; i++) {
        const Operand *branch = branch_operand(&block->instructions[i]);
        if (branch != NULL) {
            const uint32_t target = block_target(translator->cpu, block, branch->value);
            steps[target].is_branch_target = true;
            if (target <= i && instruction_falls_through(&block->instructions[i])) {
                steps[target].is_loop_head = true;
            }
        }
    }
    /* A fault or an interrupt pushes the codes, so all are needed wherever either could happen. */
    uint32_t needed = CODES_ALL;
    for (uint32_t i = block->count; i-- > 0;) {
        const Instruction *instruction = &block->instructions[i];
        needed = branch_operand(instruction) != NULL ? CODES_ALL : needed;
        steps[i].needed_codes = needed;
        steps[i].rule = rule_for(instruction);
        const uint32_t replaced = refers_to_memory(instruction) ? 0 : steps[i].rule.replaces;
        needed = replaced != 0 ? needed & ~replaced : CODES_ALL;
    }
}

static bool is_last(const Translator *translator)
{
    return translator->number + 1 == translator->block->count;
}

void bail_if(Translator *translator, HostCondition condition)
{
    Step *step = &translator->steps[translator->number];
    step->bails[step->bail_count++] = x86_jump(translator->code, condition);
}

void load_bail_address(Translator *translator)
{
    Step *step = &translator->steps[translator->number];
    step->bails[step->bail_count++] = x86_load_target(translator->code, RDI);
}

/* What follows this runs only if the block can go on with its next instruction. */
static void call_interpreter(Translator *translator)
{
    const Tally unsettled = unsettled_for_interpreter(translator);
    const Standing standing = {
        .unsettled_cycles = (int32_t)unsettled.cycles,
        .unsettled_instructions = (int8_t)unsettled.instructions,
        .rest = is_last(translator)
                    ? 0
                    : (uint16_t)budget_needed_at(translator, translator->number + 1),
        .is_last = is_last(translator),
    };
    uint64_t packed;
    _Static_assert(sizeof standing == sizeof packed, "it is passed in one register");
    memcpy(&packed, &standing, sizeof packed);
    x86_load_constant(translator->code, RSI, (uintptr_t)translator->instruction);
    x86_load_constant(translator->code, RDX, packed);
    x86_call(translator->code, translator->runtime->interpret);
    if (is_last(translator)) {
        go_to_rax(translator);
    } else {
        x86_jump_to(translator->code, IF_EQUAL, translator->runtime->chain);
    }
}

static void take_up(Translator *translator, uint32_t number)
{
    translator->number = number;
    translator->instruction = &translator->block->instructions[number];
    memset(translator->increments, 0, sizeof translator->increments);
}

static void emit_step(Translator *translator, Step *step)
{
    Code *code = translator->code;
    arrive(translator);
    const uint32_t start = code->length;
    step->native = x86_here(code);
    if (step->is_branch_target) {
        translator->clear_codes = 0;
        translator->compared_at = 0;
    }
    if (step->rule.emit == NULL || !step->rule.emit(translator, step->rule.variant)) {
        code->length = start;
        step->bail_count = 0;
        call_interpreter(translator);
        translator->clear_codes = 0;
        translator->compared_at = 0;
    }
    step->keeps_host_flags = translator->compared_at == code->length;
    step->native_end = x86_here(code);
}

static void emit_taken_path(Translator *translator, const Step *step)
{
    if (step->taken != 0) {
        x86_aim(translator->code, step->taken, x86_here(translator->code));
        jump_to_constant(translator, branch_operand(translator->instruction)->value, 0);
    }
}

static void emit_bail_path(Translator *translator, const Step *step)
{
    if (step->bail_count == 0) {
        return;
    }
    for (uint32_t i = 0; i < step->bail_count; i++) {
        x86_aim(&translator->draft->hot, step->bails[i], x86_here(translator->code));
    }
    call_interpreter(translator);
    if (!is_last(translator)) {
        resume_after(translator);
    }
}

void translate_block(Draft *draft, const Cpu *cpu, Runtime *runtime, Block *block)
{
    Translator translator = {
        .draft = draft,
        .code = &draft->hot,
        .cpu = cpu,
        .runtime = runtime,
        .block = block,
    };
    survey(&translator);
    block->native = emit_entries(&translator);
    for (uint32_t i = 0; i < block->count; i++) {
        take_up(&translator, i);
        emit_step(&translator, &translator.steps[i]);
    }
    if (instruction_falls_through(translator.instruction)) {
        fall_through(&translator);
    }
    for (uint32_t i = 0; i < block->count; i++) {
        take_up(&translator, i);
        emit_taken_path(&translator, &translator.steps[i]);
    }
    translator.code = &draft->cold;
    for (uint32_t i = 0; i < block->count; i++) {
        take_up(&translator, i);
        emit_bail_path(&translator, &translator.steps[i]);
    }
    resolve_links_to(&translator, block);
}
