/*
 * The shape of a translated block:
 *
 *   entry checks   the PC, the mapping of the block's pages, the budget of cycles
 *   body           each instruction's usual path, in line
 *   side paths     branches that are taken, and the interpreter for instructions that bail out
 *
 * Within the body, the budget and the count of instructions stand as they did at the block's
 * start; each way out settles them.
 */
#include "vax/jit/translator.h"

#include "vax/decode.h"
#include "vax/timing.h"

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

/* The instruction's branch displacement, or NULL. */
static const Operand *branch_operand(const Instruction *instruction)
{
    const OperandKind *kinds = opcodes[instruction->opcode].operands;
    for (uint32_t i = 0; kinds[i].access != OPERAND_NONE; i++) {
        if (kinds[i].access == OPERAND_BRANCH) {
            return &instruction->operands[i];
        }
    }
    return NULL;
}

/* The number of the instruction that a branch can reach without leaving, or the block's count. */
static uint32_t step_at(const Translator *translator, uint32_t address)
{
    const Block *block = translator->block;
    uint32_t number = translator->is_hooked ? 1 : 0;
    while (number < block->count && block->instructions[number].address != address) {
        number++;
    }
    return number;
}

static void survey(Translator *translator)
{
    const Block *block = translator->block;
    Step *steps = translator->steps;
    for (uint32_t i = 0; i < block->count; i++) {
        const Operand *branch = branch_operand(&block->instructions[i]);
        if (branch != NULL) {
            steps[step_at(translator, branch->value)].is_branch_target = true;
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

/* The interpreter would begin the last instruction only with more than this to spend. */
static uint32_t least_budget(const Translator *translator)
{
    return translator->block->instructions[translator->block->count - 1].cycles_before;
}

/* Amounts wrap: a negative one gives back. */
static void account(Translator *translator, uint32_t cycles, uint32_t instructions)
{
    if (instructions != 0) {
        x86_alu(translator->code, ALU_ADD, SIZE_QUAD, CPU_FIELD(instructions),
                immediate(instructions));
    }
    if (cycles != 0) {
        x86_alu(translator->code, ALU_SUB, SIZE_QUAD, host_register(HOST_BUDGET),
                immediate(cycles));
    }
}

static void chain_to_constant(Translator *translator, uint32_t target)
{
    x86_load_constant(translator->code, RAX, target);
    x86_jump_indirect(translator->code, nearby(&translator->runtime->jumps[target % JUMP_SLOTS]));
}

/* Goes on at an instruction of this block, if the budget allows the rest of the block again. */
static void rejoin(Translator *translator, uint32_t number, uint32_t cycles)
{
    Code *code = translator->code;
    const Instruction *target = &translator->block->instructions[number];
    account(translator, cycles - target->cycles_before, translator->number + 1 - number);
    x86_alu(code, ALU_CMP, SIZE_QUAD, host_register(HOST_BUDGET),
            immediate(least_budget(translator)));
    x86_jump_to(code, IF_GREATER, translator->steps[number].native);
    account(translator, target->cycles_before, number);
    x86_load_constant(code, RAX, target->address);
    x86_jump_to(code, IF_ALWAYS, translator->runtime->leave);
}

static uint32_t cycles_after(const Translator *translator)
{
    return translator->instruction->cycles_before + translator->instruction->cycles;
}

static void fall_through(Translator *translator)
{
    account(translator, cycles_after(translator), translator->number + 1);
    chain_to_constant(translator, translator->instruction->next_address);
}

void jump_to_constant(Translator *translator, uint32_t target, uint32_t cycles)
{
    cycles += cycles_after(translator) + BRANCH_CYCLES;
    const uint32_t number = step_at(translator, target);
    const Step *step = &translator->steps[number];
    if (number < translator->block->count && step->is_branch_target && step->native != NULL) {
        rejoin(translator, number, cycles);
        return;
    }
    account(translator, cycles, translator->number + 1);
    chain_to_constant(translator, target);
}

void jump_to_rax(Translator *translator, uint32_t cycles)
{
    account(translator, cycles + cycles_after(translator) + BRANCH_CYCLES, translator->number + 1);
    emit_chain(translator->runtime, translator->code);
}

void bail_if(Translator *translator, HostCondition condition)
{
    Step *step = &translator->steps[translator->number];
    step->bails[step->bail_count++] = x86_jump(translator->code, condition);
}

void take_branch_if(Translator *translator, HostCondition condition)
{
    Code *code = translator->code;
    const uint32_t target = branch_operand(translator->instruction)->value;
    if (target > translator->instruction->address) {
        translator->steps[translator->number].taken = x86_jump(code, condition);
        return;
    }
    /* A branch backward closes a loop, so that is the path to keep straight. */
    const uint32_t not_taken = x86_jump(code, opposite(condition));
    jump_to_constant(translator, target, 0);
    x86_aim(code, not_taken, x86_here(code));
}

static void call_interpreter(Translator *translator)
{
    x86_load_constant(translator->code, RSI, (uintptr_t)translator->block);
    x86_load_constant(translator->code, RDX, translator->number);
    x86_call(translator->code, translator->runtime->interpret);
}

static bool is_last(const Translator *translator)
{
    return translator->number + 1 == translator->block->count;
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
        if (is_last(translator)) {
            emit_chain(translator->runtime, code);
        } else {
            x86_jump_to(code, IF_EQUAL, translator->runtime->chain);
        }
        translator->clear_codes = 0;
        translator->compared_at = 0;
    }
    step->keeps_host_flags = translator->compared_at == code->length;
}

static void emit_side_paths(Translator *translator, const Step *step)
{
    Code *code = translator->code;
    if (step->taken != 0) {
        x86_aim(code, step->taken, x86_here(code));
        jump_to_constant(translator, branch_operand(translator->instruction)->value, 0);
    }
    if (step->bail_count == 0) {
        return;
    }
    for (uint32_t i = 0; i < step->bail_count; i++) {
        x86_aim(code, step->bails[i], x86_here(code));
    }
    call_interpreter(translator);
    if (is_last(translator)) {
        x86_jump_to(code, IF_ALWAYS, translator->runtime->chain);
        return;
    }
    x86_jump_to(code, IF_EQUAL, translator->runtime->chain);
    if (step->keeps_host_flags) {
        /* What follows expects the comparison in the host's flags, so it is entered afresh. */
        fall_through(translator);
    } else {
        x86_jump_to(code, IF_ALWAYS, step[1].native);
    }
}

/* The page must be in the cache of host pages, and so in the TB, and lead to the same frame. */
static void check_mapping(Translator *translator, uint32_t address, uint32_t physical)
{
    Code *code = translator->code;
    const uint32_t entry = host_page_index(address) * (uint32_t)sizeof(HostPage);
    x86_alu(code, ALU_CMP, SIZE_LONG,
            at(HOST_PAGES, entry + (uint32_t)offsetof(HostPage, tag[ACCESS_READ])),
            immediate(address | PAGE_OFFSET_MASK));
    x86_jump_to(code, IF_NOT_EQUAL, translator->runtime->leave);
    x86_load_constant(code, RCX,
                      (uintptr_t)(translator->cpu->mmu.memory->bytes + physical) - address);
    x86_alu(code, ALU_CMP, SIZE_QUAD, host_register(RCX),
            at(HOST_PAGES, entry + (uint32_t)offsetof(HostPage, bias)));
    x86_jump_to(code, IF_NOT_EQUAL, translator->runtime->leave);
}

static void emit_entry_checks(Translator *translator)
{
    Code *code = translator->code;
    const Block *block = translator->block;
    x86_alu(code, ALU_CMP, SIZE_LONG, host_register(RAX), immediate(block->address));
    x86_jump_to(code, IF_NOT_EQUAL, translator->runtime->leave);
    check_mapping(translator, block->address, block->extents[0].physical);
    if (block->extents[1].length != 0) {
        check_mapping(translator, block->address + block->extents[0].length,
                      block->extents[1].physical);
    }
    x86_alu(code, ALU_CMP, SIZE_QUAD, host_register(HOST_BUDGET),
            immediate(least_budget(translator)));
    x86_jump_to(code, IF_NOT_GREATER, translator->runtime->leave);
}

Native translate_block(Code *code, const Cpu *cpu, const Runtime *runtime, const Block *block)
{
    Translator translator = {
        .code = code,
        .cpu = cpu,
        .runtime = runtime,
        .block = block,
        .is_hooked = hooks_cover(&cpu->hooks, block->address),
    };
    survey(&translator);
    Native native = {.checked = x86_here(code), .cycles = least_budget(&translator)};
    emit_entry_checks(&translator);
    native.verified = x86_here(code);
    for (uint32_t i = 0; i < block->count; i++) {
        take_up(&translator, i);
        emit_step(&translator, &translator.steps[i]);
    }
    if (instruction_falls_through(translator.instruction)) {
        fall_through(&translator);
    }
    for (uint32_t i = 0; i < block->count; i++) {
        take_up(&translator, i);
        emit_side_paths(&translator, &translator.steps[i]);
    }
    return native;
}
