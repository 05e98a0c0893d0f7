#include "vax/jit/lower.h"

#include "vax/jit/accounts.h"
#include "vax/timing.h"

/* No instruction needs more. */
enum { OPS_IN_A_STEP = 512, EXITS_IN_A_STEP = 8 };

static Rule rule_for(uint32_t opcode)
{
    static const Rule *const families[] = {integer_rules,  branch_rules,   call_rules,  field_rules,
                                           quadword_rules, floating_rules, system_rules};
    for (size_t i = 0; i < sizeof families / sizeof families[0]; i++) {
        if (families[i][opcode].lower != NULL) {
            return families[i][opcode];
        }
    }
    return (Rule){0};
}

bool has_rule(uint32_t opcode)
{
    return rule_for(opcode).lower != NULL;
}

/* An exit with the processor as it is now. */
static uint16_t add_exit(Lowering *lowering, IrExit exit)
{
    store_write_time(lowering);
    describe_codes(lowering->known.codes, exit.codes);
    return ir_add_exit(lowering->ir, &exit);
}

static void add_op(Lowering *lowering, IrCode code, IrExit exit)
{
    const uint16_t number = add_exit(lowering, exit);
    ir_add(lowering->ir, (IrOp){.code = (uint8_t)code, .exit = number});
}

uint16_t bail_exit(Lowering *lowering)
{
    InstructionInHand *now = &lowering->now;
    if (now->bail == 0) {
        IrExit exit = {.kind = EXIT_BAIL,
                       .pc = now->instruction->address,
                       .page = now->step->first_page,
                       .step = now->is_resumable ? now->step : NULL};
        describe_codes(now->codes_before, exit.codes);
        now->bail = ir_add_exit(lowering->ir, &exit);
    }
    return now->bail;
}

void bail_if(Lowering *lowering, IrTest test)
{
    Ir *ir = lowering->ir;
    const uint32_t before = ir->count;
    ir_guard(ir, test, bail_exit(lowering));
    if (ir->count != before && ir_is_constant(ir, test.first) && ir_is_constant(ir, test.second)) {
        refuse(lowering);
    }
}

void spend(Lowering *lowering, uint32_t cycles)
{
    ir_add(lowering->ir, (IrOp){.code = IR_SPEND, .number = cycles * BUDGET_CYCLE});
    lowering->known.stalls.since_write += cycles;
}

void commit(Lowering *lowering)
{
    InstructionInHand *now = &lowering->now;
    now->is_committed = true;
    /* Until here the interpreter might have to start over, so no page may leave the TB. */
    for (uint32_t i = 0; i + 1 < now->pointer_count; i++) {
        ir_add(lowering->ir, (IrOp){.code = IR_KEEP, .in = {now->pointers[i]}});
    }
    /* The budget's low bits count instructions upward. */
    ir_add(lowering->ir, (IrOp){.code = IR_SPEND, .number = -1});
    spend(lowering, now->instruction->cycles);
    simulate_start(lowering);
    for (uint32_t number = 0; number < PC; number++) {
        const IrValue moved = now->moved[number];
        now->moved[number] = IR_NONE;
        if (moved != IR_NONE) {
            put_register(lowering, number, moved);
        }
    }
}

void add_checkpoint(Lowering *lowering, uint32_t pc)
{
    add_op(lowering, IR_CHECKPOINT, (IrExit){.kind = EXIT_LEAVE, .pc = pc});
    lowering->known = (Knowledge){0};
    memset(lowering->now.codes_before, 0, sizeof lowering->now.codes_before);
}

static void link_if(Lowering *lowering, IrTest test, uint32_t pc, uint32_t cycles)
{
    const IrExit exit = {
        .kind = EXIT_LINK, .pc = pc, .page = lowering->mapped, .owed = cycles * BUDGET_CYCLE};
    ir_guard(lowering->ir, test, add_exit(lowering, exit));
}

void leave_if(Lowering *lowering, IrTest test, uint32_t target)
{
    link_if(lowering, test, target, BRANCH_CYCLES);
}

void branch_if(Lowering *lowering, IrTest test, uint32_t target)
{
    const uint32_t next = lowering->now.instruction->next_address;
    if (lowering->now.step->next_pc == next) {
        leave_if(lowering, test, target);
    } else {
        link_if(lowering, ir_opposite(test), next, 0);
        spend(lowering, BRANCH_CYCLES);
    }
}

void jump_to_value(Lowering *lowering, IrValue target)
{
    Ir *ir = lowering->ir;
    spend(lowering, BRANCH_CYCLES);
    if (!ir_is_constant(ir, target) || ir_number(ir, target) != lowering->now.step->next_pc) {
        const uint16_t exit = add_exit(lowering, (IrExit){.kind = EXIT_DISPATCH});
        ir_add(ir, (IrOp){.code = IR_DISPATCH, .exit = exit, .in = {target}});
        lowering->has_left = true;
    }
}

static void check_page(Lowering *lowering, CodePage *page, uint32_t pc)
{
    if (lowering->mapped != page) {
        add_op(lowering, IR_CHECK_PAGE, (IrExit){.kind = EXIT_PAGE, .pc = pc, .page = page});
        lowering->mapped = page;
        lowering->known.stalls.is_exact = false;
    }
}

static void call_interpreter(Lowering *lowering, const PathStep *step)
{
    add_op(lowering, IR_INTERPRET,
           (IrExit){.kind = EXIT_INTERPRET, .pc = step->instruction.address, .step = step});
    lowering->known = (Knowledge){0};
    lowering->known.codes[PART_NZV].result =
        ir_load_state(lowering->ir, SIZE_LONG, CPU_OFFSET(scratch.codes.operands[PART_CARRY][0]));
}

/* False, with nothing changed, if no rule covers the instruction. */
static bool apply_rule(Lowering *lowering, const PathStep *step, bool is_last)
{
    const Instruction *instruction = &step->instruction;
    const Rule rule = rule_for(instruction->opcode);
    if (rule.lower == NULL || instruction->execute != opcodes[instruction->opcode].execute ||
        byte_set_meets(&step->first_page->interpreted, instruction->address, 1)) {
        return false;
    }
    Ir *ir = lowering->ir;
    const Knowledge known = lowering->known;
    const uint32_t count = ir->count;
    const uint32_t exit_count = ir->exit_count;
    lowering->now = (InstructionInHand){
        .step = step,
        .instruction = instruction,
        .operands = instruction->operands,
        .codes_before = {known.codes[PART_NZV], known.codes[PART_CARRY]},
        .is_careful = byte_set_meets(&step->first_page->careful, instruction->address, 1),
    };
    rule.lower(lowering, rule.variant);
    if (lowering->now.is_refused) {
        lowering->known = known;
        lowering->has_left = false;
        ir->count = count;
        ir->exit_count = exit_count;
        return false;
    }
    store_write_time(lowering);
    if (lowering->now.is_resumable && !is_last && !lowering->has_left) {
        add_checkpoint(lowering, step->next_pc);
    }
    return true;
}

static void lower_step(Lowering *lowering, const PathStep *step, bool is_last)
{
    check_page(lowering, step->first_page, step->instruction.address);
    check_page(lowering, step->last_page, step->instruction.address);
    const bool is_in_line = apply_rule(lowering, step, is_last);
    if (!is_in_line) {
        call_interpreter(lowering, step);
    }
    /* Once it has jumped, a handler minds only its first page. */
    if ((!is_in_line || lowering->now.is_resumable) && step->last_page != step->first_page) {
        lowering->mapped = NULL;
    }
}

void lower_path(Ir *ir, const HotPath *path, const Cpu *cpu)
{
    const PathStep *head = &path->steps[0];
    const uint32_t start = head->instruction.address;
    Lowering lowering = {
        .ir = ir, .cpu = cpu, .mode = path->mode, .is_detailed = cpu->timing == TIMING_DETAILED};
    ir_start(ir, lowering.is_detailed);
    check_page(&lowering, head->first_page, start);
    add_checkpoint(&lowering, start);
    uint32_t pc = start;
    bool is_last = false;
    for (uint32_t i = 0; !is_last && !lowering.has_left; i++) {
        is_last = i + 1 == path->count || ir->count + 2 * OPS_IN_A_STEP > IR_OP_LIMIT ||
                  ir->exit_count + 2 * EXITS_IN_A_STEP > IR_EXIT_LIMIT;
        lower_step(&lowering, &path->steps[i], is_last);
        pc = path->steps[i].next_pc;
    }
    if (lowering.has_left) {
        return;
    }
    if (pc == start && lowering.mapped == head->first_page && !hooks_cover(&cpu->hooks, pc)) {
        add_op(&lowering, IR_LOOP, (IrExit){.kind = EXIT_LEAVE, .pc = pc});
    } else {
        add_op(&lowering, IR_JUMP, (IrExit){.kind = EXIT_LINK, .pc = pc, .page = lowering.mapped});
    }
}
