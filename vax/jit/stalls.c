/*
 * Lowering the detailed model, with exactly the counts of vax/stalls.h.
 *
 * A hit in the cache changes nothing, so translated code only tests a byte that says the block is
 * there, and calls the runtime otherwise. The counters are constants along a path. So is most
 * waiting for the write buffer, since the cycles between two writes are known or are enough.
 */
#include "vax/jit/accounts.h"
#include "vax/jit/lower.h"
#include "vax/timing.h"

enum { LONGEST_WAIT = WRITE_DRAIN_CYCLES - 1 };

static void count(Lowering *lowering, PackedCount which, uint32_t amount)
{
    ir_add(lowering->ir, (IrOp){.code = IR_COUNT, .number = (int64_t)packed_count(which, amount)});
}

/* A charge of up to `cycles` is made as the code runs. */
static void risk(Lowering *lowering, uint32_t cycles)
{
    ir_add(lowering->ir, (IrOp){.code = IR_RISK, .number = cycles});
    lowering->known.stalls.is_exact = false;
}

static void add_to_state(Lowering *lowering, uint32_t offset, IrValue amount)
{
    ir_add(lowering->ir, (IrOp){.code = IR_ADD_STATE, .in = {amount}, .number = offset});
}

static void look_up(Lowering *lowering, IrRoutine routine, IrValue block, uint32_t addend)
{
    ir_add(lowering->ir, (IrOp){.code = IR_CHECK_MARKED,
                                .in = {block},
                                .mark = {TABLE_OFFSET(resident), routine},
                                .number = addend});
    risk(lowering, routine == ROUTINE_READ_MISS ? READ_MISS_CYCLES : FETCH_MISS_CYCLES);
}

/* Fetches a block that the instruction buffer may have taken last, and then does not take again. */
static void fetch_if_new(Lowering *lowering, IrValue first_block, uint32_t block)
{
    Ir *ir = lowering->ir;
    const IrTest is_new = {IR_NOT_EQUAL, SIZE_LONG, with(lowering, IR_ADD, first_block, block),
                           ir_load_state(ir, SIZE_LONG, CPU_OFFSET(stalls.fetched))};
    add_to_state(lowering, CPU_OFFSET(stalls.counters.fetches),
                 ir_select(ir, is_new, constant(lowering, 1), constant(lowering, 0)));
    look_up(lowering, ROUTINE_FIRST_FETCH_MISS, first_block, block);
}

static void fetch(Lowering *lowering, const CodePage *page, uint32_t from, uint32_t to)
{
    KnownStalls *known = &lowering->known.stalls;
    const uint32_t last = (to - 1) % PAGE_SIZE >> CACHE_BLOCK_SHIFT;
    uint32_t block = from % PAGE_SIZE >> CACHE_BLOCK_SHIFT;
    if (known->page == page && known->block == block) {
        if (block++ == last) {
            return;
        }
    } else if (known->page != page) {
        known->first_block = ir_load_state(lowering->ir, SIZE_LONG,
                                           TABLE_OFFSET(first_blocks) + page->key * SIZE_LONG);
        /* Two pages may be one frame. */
        if (known->page == NULL || known->block == block) {
            fetch_if_new(lowering, known->first_block, block++);
        }
    }
    for (; block <= last; block++) {
        look_up(lowering, ROUTINE_FETCH_MISS, known->first_block, block);
        count(lowering, COUNT_FETCHES, 1);
    }
    known->page = page;
    known->block = last;
    ir_store_state(lowering->ir, SIZE_LONG, CPU_OFFSET(stalls.fetched),
                   with(lowering, IR_ADD, known->first_block, last));
}

void simulate_read(Lowering *lowering, GuestBytes bytes)
{
    InstructionInHand *now = &lowering->now;
    if (!lowering->is_detailed) {
        return;
    }
    if (!now->is_committed) {
        now->reads[now->read_count++] = bytes;
        return;
    }
    const uint32_t memory = (uint32_t)(uintptr_t)lowering->cpu->mmu.memory->bytes;
    const IrValue physical =
        ir_add(lowering->ir, (IrOp){.code = IR_ADDRESS,
                                    .in = {bytes.pointer},
                                    .number = (uint32_t)bytes.offset - memory});
    look_up(lowering, ROUTINE_READ_MISS,
            with(lowering, IR_SHIFT_RIGHT, physical, CACHE_BLOCK_SHIFT), 0);
    count(lowering, COUNT_READS, 1);
}

void simulate_start(Lowering *lowering)
{
    const InstructionInHand *now = &lowering->now;
    const PathStep *step = now->step;
    if (!lowering->is_detailed) {
        return;
    }
    uint32_t from = now->instruction->address;
    if (step->last_page != step->first_page) {
        fetch(lowering, step->first_page, from, step->last_page->address);
        from = step->last_page->address;
    }
    fetch(lowering, step->last_page, from, now->instruction->next_address);
    for (uint32_t i = 0; i < now->read_count; i++) {
        simulate_read(lowering, now->reads[i]);
    }
    if (now->unaligned_count != 0) {
        add_to_state(lowering, CPU_OFFSET(stalls.counters.unaligned),
                     constant(lowering, now->unaligned_count));
        spend(lowering, now->unaligned_count * UNALIGNED_CYCLES);
    }
}

static IrValue budget_now(Lowering *lowering)
{
    return ir_add(lowering->ir, (IrOp){.code = IR_BUDGET, .size = SIZE_QUAD});
}

static IrValue whole_cycles(Ir *ir, IrValue budget)
{
    return ir_with(ir, IR_SHIFT_RIGHT, SIZE_QUAD, budget, COUNT_BITS);
}

/* For a write that follows the last so closely that only the running code can tell how closely. */
static void wait_for_buffer(Lowering *lowering)
{
    Ir *ir = lowering->ir;
    IrValue written = lowering->known.stalls.written;
    if (written == IR_NONE) {
        written = ir_load_state(ir, SIZE_QUAD, CPU_OFFSET(scratch.written));
    }
    const IrValue ahead = combine(lowering, IR_SUBTRACT, whole_cycles(ir, budget_now(lowering)),
                                  whole_cycles(ir, written));
    const IrValue backlog = with(lowering, IR_ADD, ahead, LONGEST_WAIT);
    const IrValue wait =
        ir_select(ir, against(lowering, backlog, IR_LESS, 0), constant(lowering, 0), backlog);
    add_to_state(lowering, CPU_OFFSET(stalls.counters.write_stall_cycles), wait);
    ir_add(ir, (IrOp){.code = IR_CHARGE, .in = {with(lowering, IR_SHIFT_LEFT, wait, COUNT_BITS)}});
    risk(lowering, LONGEST_WAIT);
}

void simulate_write(Lowering *lowering)
{
    KnownStalls *known = &lowering->known.stalls;
    if (!lowering->is_detailed) {
        return;
    }
    if (known->since_write < LONGEST_WAIT && known->is_exact) {
        count(lowering, COUNT_WRITE_STALLS, LONGEST_WAIT - known->since_write);
        spend(lowering, LONGEST_WAIT - known->since_write);
    } else if (known->since_write < LONGEST_WAIT) {
        wait_for_buffer(lowering);
    }
    count(lowering, COUNT_WRITES, 1);
    known->since_write = 0;
    known->is_exact = true;
    known->written = budget_now(lowering);
    known->is_written_stale = true;
}

void store_write_time(Lowering *lowering)
{
    KnownStalls *known = &lowering->known.stalls;
    if (known->is_written_stale) {
        ir_store_state(lowering->ir, SIZE_QUAD, CPU_OFFSET(scratch.written), known->written);
        known->is_written_stale = false;
    }
}
