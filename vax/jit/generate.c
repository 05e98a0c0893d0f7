#include "vax/jit/generate.h"

#include "vax/jit/accounts.h"
#include "vax/jit/codes.h"
#include "vax/jit/path.h"

#define REGISTERS_OFFSET CPU_OFFSET(scratch.registers)

static uint32_t place_of(const Generator *generator, const Emitter *code)
{
    return (uint32_t)(emitter_here(code) - generator->shared->base);
}

static uint16_t resumption_for(Generator *generator, const PathStep *step)
{
    Regions *regions = generator->regions;
    if (generator->resumable != step) {
        generator->resumable = step;
        regions->resumptions[regions->resumption_count++] =
            (Resumption){.instruction = step->instruction, .pc = step->next_pc};
    }
    return (uint16_t)(regions->resumption_count - 1);
}

/* The runtime finds a host register where the gateway stores it. */
static void describe_operand(ExitSite *site, uint32_t part, uint32_t number, HostOperand operand)
{
    const uint32_t low = (uint32_t)operand.number;
    site->constants |= (uint8_t)((operand.kind == IS_CONSTANT) << (2 * part + number));
    site->operands[part][number] =
        operand.kind == IN_REGISTER ? REGISTERS_OFFSET + low * SIZE_QUAD : low;
}

static HostOperand described_operand(const ExitSite *site, uint32_t part, uint32_t number)
{
    const uint32_t value = site->operands[part][number];
    if (site->constants >> (2 * part + number) & 1) {
        return as_constant(value);
    }
    const uint32_t host = (value - REGISTERS_OFFSET) / SIZE_QUAD;
    return host < HOST_REGISTER_LIMIT ? in_register((HostRegister)host)
                                      : in_state(SIZE_LONG, value);
}

static ExitSite *add_site(Generator *generator, const IrExit *exit)
{
    Regions *regions = generator->regions;
    ExitSite *site = &regions->sites[regions->site_count++];
    *site = (ExitSite){
        .counts = exit->counts,
        .owed = (int32_t)exit->owed,
        .pc = exit->pc,
        .kind = (uint8_t)exit->kind,
        .region = (uint16_t)(generator->region - regions->regions),
        .resumption = exit->step != NULL ? resumption_for(generator, exit->step) : 0,
        .key = exit->page != NULL ? (uint16_t)exit->page->key : 0,
    };
    for (uint32_t part = 0; part < CODES_PARTS; part++) {
        site->forms[part] = exit->codes[part].form;
        for (uint32_t i = 0; i < 2; i++) {
            describe_operand(site, part, i,
                             allocator_find(&generator->allocator, exit->codes[part].operands[i]));
        }
    }
    return site;
}

static uint32_t number_of(const Generator *generator, const ExitSite *site)
{
    return (uint32_t)(site - generator->regions->sites);
}

static void jump_to_site(Generator *generator, Jump jump, const ExitSite *site)
{
    generator->jumps[generator->jump_count++] = (SiteJump){jump, number_of(generator, site)};
}

/* Stores the site's condition codes and counts, so that it lacks only what it owes the budget. */
static void store_site(Emitter *code, ExitSite *site)
{
    for (uint32_t part = 0; part < CODES_PARTS; part++) {
        for (uint32_t i = 0; i < codes_operand_count(form_kind(site->forms[part])); i++) {
            emit_store_state(code, SIZE_LONG,
                             CPU_OFFSET(scratch.codes.operands) + (2 * part + i) * SIZE_LONG,
                             described_operand(site, part, i));
        }
    }
    if (form_kind(site->forms[PART_NZV]) != CODES_STORED) {
        const bool keeps_carry = form_kind(site->forms[PART_CARRY]) == CODES_STORED;
        emit_store_state(code, keeps_carry ? SIZE_BYTE : SIZE_LONG, CPU_OFFSET(scratch.codes.forms),
                         as_constant(load_little(site->forms, CODES_PARTS)));
    }
    if (site->counts != 0) {
        emit_add_state(code, CPU_OFFSET(scratch.counts), as_constant(site->counts));
    }
    memset(site->forms, 0, sizeof site->forms);
    site->counts = 0;
}

static void charge(Emitter *code, HostOperand amount)
{
    const HostRegister budget = host_registers.budget;
    emit_binary(code, IR_SUBTRACT, SIZE_QUAD, budget, in_register(budget), amount);
}

static void settle_site(Emitter *code, ExitSite *site)
{
    store_site(code, site);
    if (site->owed != 0) {
        charge(code, as_constant((uint64_t)(int64_t)site->owed));
    }
    site->owed = 0;
}

/* Returns where the site's trap is, in the cold code. */
static const uint8_t *add_trap(Generator *generator, const ExitSite *site)
{
    Emitter *cold = &generator->draft->cold;
    const uint8_t *start = emitter_here(cold);
    emit_trap(cold, number_of(generator, site), generator->shared->gateway.trap);
    return start;
}

/* Until the dispatcher has found the next region and aimed the jump at it, the jump traps. */
static void emit_link(Generator *generator, ExitSite *site)
{
    Emitter *code = &generator->draft->hot;
    settle_site(code, site);
    site->place = place_of(generator, code);
    emit_aim(code, emit_jump(code), add_trap(generator, site));
}

static void finish_jumps(Generator *generator)
{
    Emitter *code = &generator->draft->hot;
    const uint8_t *target = NULL;
    for (uint32_t i = 0; i < generator->jump_count; i++) {
        ExitSite *site = &generator->regions->sites[generator->jumps[i].site];
        if (site->kind == EXIT_LINK) {
            target = emitter_here(code);
            emit_link(generator, site);
        } else if (i == 0 || generator->jumps[i].site != generator->jumps[i - 1].site) {
            target = add_trap(generator, site);
        }
        emit_aim(code, generator->jumps[i].jump, target);
    }
}

static void generate_probe(Generator *generator, const IrOp *op)
{
    Emitter *code = &generator->draft->hot;
    HostOperand inputs[IR_INPUTS];
    const HostRegister pointer = allocator_define(&generator->allocator, inputs);
    const ProbeSpan span = op->span;
    ExitSite *site = add_site(generator, &generator->ir->exits[op->exit]);
    site->kind = EXIT_PROBE;
    site->span = span;
    site->pointer = pointer;
    site->pointers = allocator_pointers(&generator->allocator);
    const uint32_t page = (uint32_t)op->number >> PAGE_SHIFT;
    const bool is_constant = op->in[0] == IR_NONE;
    if (is_constant || op->number == 0) {
        emit_move(code, pointer, is_constant ? as_constant((uint32_t)op->number) : inputs[0]);
    } else {
        emit_address(code, SIZE_LONG, pointer, inputs[0], inputs[1], 0, (int32_t)op->number);
    }
    if (!is_constant && span.alignment > 1) {
        const HostTest test = {IR_ANY_SET, SIZE_LONG, in_register(pointer),
                               as_constant(span.alignment - 1U)};
        jump_to_site(generator, emit_jump_if(code, &test), site);
    }
    if (!is_constant && span.length > span.alignment) {
        jump_to_site(generator, emit_jump_if_crossing(code, pointer, span.lead, span.length), site);
    }
    const uint32_t table = direct_offset(generator->region->mode, span.access);
    jump_to_site(generator, emit_lookup(code, pointer, table, is_constant ? &page : NULL), site);
    site->place = place_of(generator, code);
}

static void generate_page_check(Generator *generator, const IrExit *exit)
{
    Emitter *code = &generator->draft->hot;
    ExitSite *site = add_site(generator, exit);
    const uint32_t offset = key_offset(generator->region->mode, exit->page->address);
    const HostTest test = {IR_NOT_EQUAL, SIZE_LONG, in_state(SIZE_LONG, offset),
                           as_constant(exit->page->key)};
    jump_to_site(generator, emit_jump_if(code, &test), site);
    site->place = place_of(generator, code);
}

static void pass_checkpoint(Generator *generator, const IrExit *exit)
{
    Regions *regions = generator->regions;
    if (generator->resumable != NULL) {
        Resumption *resumption = &regions->resumptions[regions->resumption_count - 1];
        resumption->place = place_of(generator, &generator->draft->hot);
        resumption->cycles = (uint32_t)(exit->prepaid / BUDGET_CYCLE);
        generator->resumable = NULL;
    }
    allocator_forget(&generator->allocator);
}

static void generate_checkpoint(Generator *generator, const IrExit *exit)
{
    Emitter *code = &generator->draft->hot;
    const uint32_t start = place_of(generator, code);
    ExitSite *site = add_site(generator, exit);
    store_site(code, site);
    jump_to_site(generator, emit_spend(code, site->owed + (int32_t)exit->prepaid, true), site);
    site->owed = (int32_t)-exit->prepaid;
    if (generator->loop_top == NULL) {
        generator->loop_top = emitter_here(code);
        generator->region->mapped = start;
        generator->region->cycles = (uint32_t)(exit->prepaid / BUDGET_CYCLE);
    }
    pass_checkpoint(generator, exit);
}

static void generate_loop(Generator *generator, const IrExit *exit)
{
    Emitter *code = &generator->draft->hot;
    const int32_t prepaid = (int32_t)(generator->region->cycles * BUDGET_CYCLE);
    ExitSite *site = add_site(generator, exit);
    store_site(code, site);
    emit_aim(code, emit_spend(code, site->owed + prepaid, false), generator->loop_top);
    site->owed = -prepaid;
    jump_to_site(generator, emit_jump(code), site);
    generator->region->is_loop = true;
}

static void generate_dispatch(Generator *generator, const IrOp *op)
{
    Emitter *code = &generator->draft->hot;
    settle_site(code, add_site(generator, &generator->ir->exits[op->exit]));
    generator->regions->site_count--;
    emit_dispatch(code, allocator_find(&generator->allocator, op->in[0]),
                  jumps_offset(generator->region->mode), JUMP_SLOTS - 1,
                  CPU_OFFSET(scratch.code_base));
}

static void generate_exit(Generator *generator, const IrOp *op)
{
    Emitter *code = &generator->draft->hot;
    Allocator *allocator = &generator->allocator;
    const IrExit *exit = &generator->ir->exits[op->exit];
    switch (op->code) {
    case IR_PROBE:
        generate_probe(generator, op);
        break;
    case IR_CHECK_PAGE:
        generate_page_check(generator, exit);
        break;
    case IR_GUARD: {
        const HostTest test = {op->condition, op->size, allocator_find(allocator, op->in[0]),
                               allocator_find(allocator, op->in[1])};
        jump_to_site(generator, emit_jump_if(code, &test), add_site(generator, exit));
        break;
    }
    case IR_CHECKPOINT:
        generate_checkpoint(generator, exit);
        break;
    case IR_INTERPRET:
        emit_trap(code, number_of(generator, add_site(generator, exit)),
                  generator->shared->gateway.trap);
        pass_checkpoint(generator, exit);
        break;
    case IR_JUMP:
        emit_link(generator, add_site(generator, exit));
        break;
    case IR_LOOP:
        generate_loop(generator, exit);
        break;
    default:
        generate_dispatch(generator, op);
    }
}

static void generate_mark_check(Generator *generator, const IrOp *op, HostOperand index)
{
    Emitter *hot = &generator->draft->hot;
    Emitter *cold = &generator->draft->cold;
    emit_aim(hot, emit_jump_if_unmarked(hot, op->mark.table + (uint32_t)op->number, index),
             emitter_here(cold));
    emit_call(cold, generator->shared->routines[op->mark.routine], index, (int32_t)op->number);
    charge(cold, in_register(host_registers.passing));
    emit_aim(cold, emit_jump(cold), emitter_here(hot));
}

static void generate_effect(Generator *generator, const IrOp *op)
{
    Emitter *code = &generator->draft->hot;
    const HostOperand first = allocator_find(&generator->allocator, op->in[0]);
    switch (op->code) {
    case IR_PUT:
        allocator_put(&generator->allocator, (uint32_t)op->number, op->in[0]);
        break;
    case IR_STORE_STATE:
        emit_store_state(code, op->size, (uint32_t)op->number, first);
        break;
    case IR_ADD_STATE:
        emit_add_state(code, (uint32_t)op->number, first);
        break;
    case IR_STORE:
        emit_store(code, op->size, first, (int32_t)op->number,
                   allocator_find(&generator->allocator, op->in[1]));
        break;
    case IR_CHARGE:
        charge(code, first);
        break;
    case IR_CHECK_MARKED:
        generate_mark_check(generator, op, first);
        break;
    default:
        break;
    }
}

static void generate_value(Generator *generator, const IrOp *op)
{
    Emitter *code = &generator->draft->hot;
    HostOperand in[IR_INPUTS];
    const HostRegister target = allocator_define(&generator->allocator, in);
    const uint32_t number = (uint32_t)op->number;
    switch (op->code) {
    case IR_LOAD_STATE:
        emit_move(code, target, in_state(op->size, number));
        break;
    case IR_LOAD:
        emit_load(code, op->size, target, in[0], (int32_t)number);
        break;
    case IR_ADDRESS:
        emit_address(code, SIZE_LONG, target, in[0], in[1], op->size, (int32_t)number);
        break;
    case IR_BUDGET:
    case IR_OFFSET:
        emit_address(code, SIZE_QUAD, target,
                     op->code == IR_BUDGET ? in_register(host_registers.budget) : in[0], in[1], 0,
                     (int32_t)number);
        break;
    case IR_LEADING_ZEROS:
        emit_leading_zeros(code, target, in[0]);
        break;
    case IR_ZERO_EXTEND:
        emit_zero_extend(code, number, target, in[0]);
        break;
    case IR_SIGN_EXTEND:
        emit_sign_extend(code, number, op->size, target, in[0]);
        break;
    case IR_MERGE:
        emit_merge(code, op->size, target, in[0], in[1]);
        break;
    case IR_SELECT:
        emit_select(code, &(HostTest){op->condition, op->size, in[0], in[1]}, target, in[2], in[3]);
        break;
    case IR_CALL:
        emit_call(code, generator->shared->routines[number], as_constant(0), 0);
        emit_move(code, target, in_register(host_registers.passing));
        break;
    default:
        emit_binary(code, op->code, op->size, target, in[0], in[1]);
    }
}

static void generate_body(Generator *generator)
{
    const Ir *ir = generator->ir;
    for (uint32_t number = 1; number < ir->count; number++) {
        const IrOp *op = &ir->ops[number];
        if (op->code <= IR_CONSTANT || (op->code >= IR_SPEND && op->code <= IR_COUNT)) {
            continue;
        }
        allocator_begin(&generator->allocator, number);
        if (op->code == IR_GET) {
            allocator_get(&generator->allocator, (uint32_t)op->number);
        } else if (ir_has_exit(op)) {
            generate_exit(generator, op);
        } else if (op->code >= IR_PUT) {
            generate_effect(generator, op);
        } else {
            generate_value(generator, op);
        }
    }
}

/* A retired region's entry becomes a link, which the dispatcher aims at the replacement. */
static void add_farewell(Generator *generator)
{
    CodeRegion *region = generator->region;
    ExitSite *site = add_site(generator, &(IrExit){.kind = EXIT_LINK, .pc = region->pc});
    site->place = region->mapped;
    site->key = region->key;
    region->farewell = (uint32_t)(add_trap(generator, site) - generator->shared->base);
}

bool generate_region(Generator *generator, Ir *ir, Draft *draft, CodeRegion *region)
{
    Emitter *code = &draft->hot;
    generator->ir = ir;
    generator->draft = draft;
    generator->region = region;
    generator->loop_top = NULL;
    generator->resumable = NULL;
    generator->jump_count = 0;
    allocator_start(&generator->allocator, ir, code);

    region->checked = place_of(generator, code);
    const HostTest test = {IR_NOT_EQUAL, SIZE_LONG, in_register(host_registers.passing),
                           as_constant(region->pc)};
    emit_aim(code, emit_jump_if(code, &test), generator->shared->base);
    region->addressed = place_of(generator, code);
    generate_body(generator);
    finish_jumps(generator);
    add_farewell(generator);
    return !generator->allocator.is_overfull;
}
