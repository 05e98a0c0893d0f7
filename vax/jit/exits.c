/* The ways into and out of a translated block. */
#include "vax/jit/translator.h"
#include "vax/timing.h"

typedef enum Transfer { TRANSFER_JUMP, TRANSFER_CALL, TRANSFER_RETURN } Transfer;

static Transfer transfer_of(const Instruction *instruction)
{
    switch (instruction->opcode) {
    case OPCODE_BSBB:
    case OPCODE_BSBW:
    case OPCODE_JSB:
    case OPCODE_CALLG:
    case OPCODE_CALLS:
        return TRANSFER_CALL;
    case OPCODE_RSB:
    case OPCODE_RET:
        return TRANSFER_RETURN;
    default:
        return TRANSFER_JUMP;
    }
}

/* The interpreter would begin the last instruction only then. */
uint32_t budget_needed_at(const Translator *translator, uint32_t number)
{
    const Block *block = translator->block;
    return (uint32_t)(block->instructions[block->count - 1].cycles_before -
                      block->instructions[number].cycles_before);
}

static uint32_t key_of(const Translator *translator, const Block *block)
{
    return page_key(translator->runtime, block->address, block->extents[0].physical);
}

static void check_key(Translator *translator, uint32_t address, uint32_t physical,
                      const void *otherwise)
{
    const size_t offset = offsetof(HostTable, keys) + host_page_index(address) * sizeof(uint32_t);
    x86_alu(translator->code, ALU_CMP, SIZE_LONG, at(HOST_PAGES, (uint32_t)offset),
            immediate(page_key(translator->runtime, address, physical)));
    x86_jump_to(translator->code, IF_NOT_EQUAL, otherwise);
}

/* Begins cold code that puts a PC in RAX, and returns where it is. */
static const void *load_pc_when_cold(Translator *translator, uint32_t pc)
{
    const void *start = x86_here(&translator->draft->cold);
    x86_load_constant(&translator->draft->cold, RAX, pc);
    return start;
}

Native emit_entries(Translator *translator)
{
    Code *hot = translator->code;
    Code *cold = &translator->draft->cold;
    const Block *block = translator->block;
    Native native = {.checked = x86_here(hot), .cycles = budget_needed_at(translator, 0)};

    const void *other_mapping = load_pc_when_cold(translator, block->address);
    x86_call(cold, translator->runtime->refetch);
    x86_jump_to(cold, IF_NOT_EQUAL, native.checked);
    const void *other_address = x86_here(cold);
    x86_load_address(cold, SIZE_QUAD, RSI, nearby(native.checked));
    x86_jump_to(cold, IF_ALWAYS, translator->runtime->detour);

    x86_alu(hot, ALU_CMP, SIZE_LONG, host_register(RAX), immediate(block->address));
    x86_jump_to(hot, IF_NOT_EQUAL, other_address);
    native.addressed = x86_here(hot);
    check_key(translator, block->address, block->extents[0].physical, other_mapping);
    if (block->extents[1].length != 0) {
        check_key(translator, block->address + block->extents[0].length, block->extents[1].physical,
                  other_mapping);
    }
    native.mapped = x86_here(hot);
    return native;
}

void resolve_links_to(const Translator *translator, const Block *block)
{
    /* A hooked block is entered only from C, which calls the hook. */
    if (block != NULL && block->native.checked != NULL &&
        !hooks_cover(&translator->cpu->hooks, block->address)) {
        code_space_resolve(translator->runtime->space, block, key_of(translator, block));
    }
}

/* Has the jump or call just emitted aimed at the block that `address` now leads to. */
static void link(Translator *translator, uint32_t address, bool is_guess)
{
    const Block *block = translator->block;
    const Mmu *mmu = &translator->cpu->mmu;
    Link link = {.site = x86_here(translator->code), .address = address, .is_guess = is_guess};
    if ((address ^ block->address) < PAGE_SIZE) {
        link.physical = block->extents[0].physical + (address - block->address);
        link.page_key = key_of(translator, block);
    } else {
        const Walk walk = walk_tables(mmu->memory, &mmu->map, address, MODE_KERNEL, ACCESS_READ);
        link.physical = walk.result == TRANSLATION_OK ? walk.physical_address : LINK_ANY_FRAME;
    }
    code_space_add_link(translator->runtime->space, &link);
    resolve_links_to(translator, code_cache_peek(translator->cpu->code, address, link.physical));
}

/* What follows a call: the return that comes here is most likely the guest's own. */
static void expect_return(Translator *translator)
{
    x86_jump_to(translator->code, IF_ALWAYS, translator->runtime->chain);
    link(translator, translator->instruction->next_address, true);
}

static void go_to_constant(Translator *translator, uint32_t target, Transfer transfer)
{
    Code *code = translator->code;
    Code *cold = &translator->draft->cold;
    const uint32_t jump =
        transfer == TRANSFER_CALL ? x86_call(code, NULL) : x86_jump(code, IF_ALWAYS);
    link(translator, target, false);
    if (transfer == TRANSFER_CALL) {
        expect_return(translator);
    }
    x86_aim(code, jump, load_pc_when_cold(translator, target));
    x86_jump_indirect(cold, nearby(&translator->runtime->jumps[target % JUMP_SLOTS]));
}

void go_to_rax(Translator *translator)
{
    Code *code = translator->code;
    switch (transfer_of(translator->instruction)) {
    case TRANSFER_CALL:
        x86_call_indirect(code, emit_slot(translator->runtime, code));
        expect_return(translator);
        break;
    case TRANSFER_RETURN:
        x86_return(code);
        break;
    case TRANSFER_JUMP:
        x86_jump_indirect(code, emit_slot(translator->runtime, code));
        break;
    }
}

/* The amounts wrap: a negative one gives back. */
static Tally difference(Tally from, Tally less)
{
    return (Tally){.cycles = from.cycles - less.cycles,
                   .instructions = from.instructions - less.instructions};
}

static void settle(Code *code, Tally tally)
{
    if (tally.instructions != 0) {
        x86_alu(code, ALU_ADD, SIZE_QUAD, CPU_FIELD(instructions), immediate(tally.instructions));
    }
    if (tally.cycles != 0) {
        x86_alu(code, ALU_SUB, SIZE_QUAD, host_register(HOST_BUDGET), immediate(tally.cycles));
    }
}

/* Destroys RCX. */
static void settle_keeping_flags(Code *code, Tally tally)
{
    x86_move(code, SIZE_QUAD, host_register(RCX), CPU_FIELD(instructions));
    x86_load_address(code, SIZE_QUAD, RCX, at(RCX, tally.instructions));
    x86_move(code, SIZE_QUAD, CPU_FIELD(instructions), host_register(RCX));
    x86_load_address(code, SIZE_QUAD, HOST_BUDGET, at(HOST_BUDGET, 0 - tally.cycles));
}

/* What is unsettled once an instruction is done, if it cost `extra` cycles more than usual. */
static Tally tally_after(const Translator *translator, uint32_t number, uint32_t extra)
{
    const Step *step = &translator->steps[number];
    const Tally before = difference(step->unsettled, step->settled);
    return (Tally){.cycles = before.cycles + translator->block->instructions[number].cycles + extra,
                   .instructions = before.instructions + 1};
}

/*
 * Compares the budget with what the rest of the block needs from an instruction on: "greater" is
 * enough. Returns the cold code that renews it and compares again.
 */
static const void *compare_budget(Translator *translator, uint32_t number)
{
    Code *cold = &translator->draft->cold;
    const Tally unsettled = translator->steps[number].unsettled;
    const void *again = x86_here(translator->code);
    x86_alu(translator->code, ALU_CMP, SIZE_QUAD, host_register(HOST_BUDGET),
            immediate(unsettled.cycles + budget_needed_at(translator, number)));
    const void *renewal =
        load_pc_when_cold(translator, translator->block->instructions[number].address);
    settle(cold, unsettled);
    x86_call(cold, translator->runtime->renew);
    settle(cold, difference((Tally){0}, unsettled));
    x86_jump_to(cold, IF_ALWAYS, again);
    return renewal;
}

void arrive(Translator *translator)
{
    Step *step = &translator->steps[translator->number];
    if (step->shortcut != 0) {
        const Tally in_turn = tally_after(translator, translator->number - 1, 0);
        settle(translator->code, difference(in_turn, step->unsettled));
        x86_aim(translator->code, step->shortcut, x86_here(translator->code));
    } else if (translator->number != 0) {
        step->unsettled = tally_after(translator, translator->number - 1, 0);
    }
    if (translator->number == 0 || step->is_loop_head) {
        step->budget_check = x86_here(translator->code);
        x86_jump_to(translator->code, IF_NOT_GREATER,
                    compare_budget(translator, translator->number));
    }
}

/* Goes on at an instruction of this block, if the budget allows the rest of the block. */
static void rejoin(Translator *translator, uint32_t number, Tally tally)
{
    const Step *target = &translator->steps[number];
    settle(translator->code, difference(tally, target->unsettled));
    const void *renewal = compare_budget(translator, number);
    x86_jump_to(translator->code, IF_GREATER, target->native);
    x86_jump_to(translator->code, IF_ALWAYS, renewal);
}

void fall_through(Translator *translator)
{
    settle(translator->code, tally_after(translator, translator->number, 0));
    go_to_constant(translator, translator->instruction->next_address, TRANSFER_JUMP);
}

Tally unsettled_for_interpreter(const Translator *translator)
{
    const Step *step = &translator->steps[translator->number];
    return difference(step->unsettled, step->prepaid);
}

void resume_after(Translator *translator)
{
    const Step *step = &translator->steps[translator->number];
    settle(translator->code, step->settled);
    if (step->keeps_host_flags) {
        /* What follows expects the comparison in the host's flags, so it is entered afresh. */
        fall_through(translator);
    } else {
        x86_jump_to(translator->code, IF_ALWAYS, step->native_end);
    }
}

void jump_to_constant(Translator *translator, uint32_t target, uint32_t cycles)
{
    const Tally tally = tally_after(translator, translator->number, cycles + BRANCH_CYCLES);
    const Transfer transfer = transfer_of(translator->instruction);
    const uint32_t number = block_target(translator->cpu, translator->block, target);
    const Step *step = &translator->steps[number];
    if (transfer == TRANSFER_JUMP && number < translator->block->count && step->is_branch_target &&
        step->native != NULL) {
        rejoin(translator, number, tally);
        return;
    }
    settle(translator->code, tally);
    go_to_constant(translator, target, transfer);
}

void jump_to_rax(Translator *translator, uint32_t cycles)
{
    settle(translator->code, tally_after(translator, translator->number, cycles + BRANCH_CYCLES));
    go_to_rax(translator);
}

void return_through(Translator *translator, const void *routine, uint32_t cycles)
{
    Step *step = &translator->steps[translator->number];
    step->prepaid = tally_after(translator, translator->number, cycles + BRANCH_CYCLES);
    settle(translator->code, step->prepaid);
    load_bail_address(translator);
    x86_jump_to(translator->code, IF_ALWAYS, routine);
}

/*
 * One branch forward to an instruction can be a plain jump, leaving the other ways there to make up
 * the difference. It must skip as much as it costs, since the budget is not checked again.
 */
static bool can_cut_short(const Translator *translator, uint32_t number)
{
    return number < translator->block->count && translator->steps[number].shortcut == 0 &&
           budget_needed_at(translator, translator->number + 1) >=
               budget_needed_at(translator, number) + BRANCH_CYCLES;
}

static void branch_forward_if(Translator *translator, HostCondition condition, uint32_t target)
{
    const uint32_t jump = x86_jump(translator->code, condition);
    const uint32_t number = block_target(translator->cpu, translator->block, target);
    if (can_cut_short(translator, number)) {
        translator->steps[number].shortcut = jump;
        translator->steps[number].unsettled =
            tally_after(translator, translator->number, BRANCH_CYCLES);
    } else {
        translator->steps[translator->number].taken = jump;
    }
}

/* Settles as if the branch were taken, so that neither way needs a second jump. */
static void close_loop_if(Translator *translator, HostCondition condition, const Step *head)
{
    Step *step = &translator->steps[translator->number];
    step->settled =
        difference(tally_after(translator, translator->number, BRANCH_CYCLES), head->unsettled);
    settle_keeping_flags(translator->code, step->settled);
    x86_jump_to(translator->code, condition, head->budget_check);
}

void take_branch_if(Translator *translator, HostCondition condition)
{
    Code *code = translator->code;
    const uint32_t target = branch_operand(translator->instruction)->value;
    if (target > translator->instruction->address) {
        branch_forward_if(translator, condition, target);
        return;
    }
    const Step *head = &translator->steps[block_target(translator->cpu, translator->block, target)];
    if (head->budget_check != NULL) {
        close_loop_if(translator, condition, head);
        return;
    }
    /* This loop begins in another block. Its path is still the one to keep straight. */
    const uint32_t not_taken = x86_jump(code, opposite(condition));
    jump_to_constant(translator, target, 0);
    x86_aim(code, not_taken, x86_here(code));
}
