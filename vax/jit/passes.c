#include "vax/jit/passes.h"

#include "mmu/memory.h"
#include "vax/jit/accounts.h"

enum {
    LEADER_LIMIT = 4,  /* each takes a host register */
    SHARED_BYTES = 64, /* the wider a span, the more often it crosses a page */
};

/* A virtual address as an unknown value, or none, plus a constant. */
typedef struct RootedAddress {
    IrValue root;
    uint32_t offset;
} RootedAddress;

static RootedAddress address_of(const Ir *ir, const IrOp *probe)
{
    RootedAddress address = {probe->in[0], (uint32_t)probe->number};
    while (ir->ops[address.root].code == IR_ADDRESS && ir->ops[address.root].in[1] == IR_NONE) {
        address.offset += (uint32_t)ir->ops[address.root].number;
        address.root = ir->ops[address.root].in[0];
    }
    return address;
}

/* Widens the leader's span to take in the follower's, if it can serve that reference too. */
static bool try_to_share(Ir *ir, IrValue leader_value, IrOp *follower)
{
    IrOp *leader = &ir->ops[leader_value];
    const RootedAddress own = address_of(ir, leader);
    const RootedAddress other = address_of(ir, follower);
    const int64_t distance = signed_value(other.offset - own.offset, SIZE_LONG);
    const ProbeSpan span = leader->span;
    if (own.root != other.root || span.access < follower->span.access) {
        return false;
    }
    if (own.root == IR_NONE) {
        if ((own.offset ^ other.offset) >= PAGE_SIZE) {
            return false;
        }
    } else {
        const int64_t from = distance + follower->span.lead;
        const int64_t to = from + follower->span.length;
        const int64_t start = from < span.lead ? from : span.lead;
        const int64_t end = to > span.lead + span.length ? to : span.lead + span.length;
        const bool is_aligned =
            follower->span.alignment <= span.alignment && distance % follower->span.alignment == 0;
        if (end - start > SHARED_BYTES || (ir->needs_alignment && !is_aligned)) {
            return false;
        }
        leader->span.lead = (int16_t)start;
        leader->span.length = (uint8_t)(end - start);
        if (!ir->needs_alignment && leader->span.length != span.length) {
            leader->span.alignment = 1;
        }
    }
    *follower = (IrOp){.code = IR_OFFSET, .in = {leader_value}, .number = distance};
    return true;
}

/* Keeps the leaders in the order of their last use, the latest first. */
static void find_leader(Ir *ir, IrValue leaders[], IrValue probe)
{
    uint32_t place = 0;
    while (place < LEADER_LIMIT && leaders[place] != IR_NONE &&
           !try_to_share(ir, leaders[place], &ir->ops[probe])) {
        place++;
    }
    const IrValue latest = ir->ops[probe].code == IR_PROBE ? probe : leaders[place];
    memmove(&leaders[1], &leaders[0],
            (place < LEADER_LIMIT ? place : LEADER_LIMIT - 1) * sizeof leaders[0]);
    leaders[0] = latest;
}

static bool takes_offset(const IrOp *op)
{
    return (op->code >= IR_LOAD && op->code <= IR_OFFSET) || op->code == IR_STORE ||
           op->code == IR_KEEP;
}

void share_probes(Ir *ir)
{
    IrValue leaders[LEADER_LIMIT] = {IR_NONE};
    for (uint32_t i = 1; i < ir->count; i++) {
        IrOp *op = &ir->ops[i];
        const IrOp *pointer = &ir->ops[op->in[0]];
        if (op->code == IR_PROBE && !op->span.is_private) {
            find_leader(ir, leaders, (IrValue)i);
        } else if (op->code == IR_CHECK_PAGE || op->code == IR_CHECKPOINT ||
                   op->code == IR_INTERPRET) {
            /* The runtime may change the mapping here, or find code in a page that was written. */
            memset(leaders, 0, sizeof leaders);
        } else if (pointer->code == IR_OFFSET && takes_offset(op)) {
            op->number += pointer->number;
            op->in[0] = pointer->in[0];
        }
    }
}

void drop_dead_code(Ir *ir)
{
    bool is_used[IR_OP_LIMIT];
    memset(is_used, 0, ir->count);
    for (uint32_t i = ir->count; i-- > 1;) {
        IrOp *op = &ir->ops[i];
        if (op->code < IR_PUT && !is_used[i]) {
            *op = (IrOp){.code = IR_NOTHING};
            continue;
        }
        for (uint32_t k = 0; k < IR_INPUTS; k++) {
            is_used[op->in[k]] = true;
        }
        for (uint32_t part = 0; ir_has_exit(op) && part < CODES_PARTS; part++) {
            is_used[ir->exits[op->exit].codes[part].operands[0]] = true;
            is_used[ir->exits[op->exit].codes[part].operands[1]] = true;
        }
    }
}

static bool is_checkpoint(const IrOp *op)
{
    return op->code == IR_CHECKPOINT || op->code == IR_INTERPRET;
}

/* With this much in the budget, the interpreter would begin all up to the next checkpoint. */
static int64_t worst_case_after(const Ir *ir, uint32_t checkpoint)
{
    int64_t cycles = 1;
    for (uint32_t i = checkpoint + 1; i < ir->count && !is_checkpoint(&ir->ops[i]); i++) {
        if (ir->ops[i].code == IR_SPEND) {
            cycles += (ir->ops[i].number + BUDGET_CYCLE - 1) / BUDGET_CYCLE;
        } else if (ir->ops[i].code == IR_RISK) {
            cycles += ir->ops[i].number;
        }
    }
    return cycles * BUDGET_CYCLE;
}

void sum_accounts(Ir *ir)
{
    int64_t owed = 0;
    uint64_t counts = 0;
    bool is_summed[IR_EXIT_LIMIT] = {false};
    for (uint32_t i = 1; i < ir->count; i++) {
        IrOp *op = &ir->ops[i];
        IrExit *exit = &ir->exits[op->exit];
        if (op->code == IR_SPEND) {
            owed += op->number;
        } else if (op->code == IR_COUNT) {
            counts += (uint64_t)op->number;
        } else if (op->code == IR_BUDGET) {
            op->number = -owed;
        } else if (ir_has_exit(op) && !is_summed[op->exit]) {
            is_summed[op->exit] = true;
            exit->owed += owed;
            exit->counts = counts;
        }
        if (is_checkpoint(op)) {
            exit->prepaid = worst_case_after(ir, i);
            owed = -exit->prepaid;
            counts = 0;
        }
    }
}
