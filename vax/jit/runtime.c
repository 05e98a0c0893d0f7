#include "vax/jit/runtime.h"

#include "vax/access.h"
#include "vax/interpreter.h"
#include "vax/jit/accounts.h"
#include "vax/jit/codes.h"
#include "vax/jit/refill.h"
#include "vax/timing.h"

enum {
    /* A site is worth translating anew if it is slow this often, within this many ticks. */
    TROUBLE_LIMIT = 48,
    TROUBLE_TICKS = 12,
    TICK_CYCLES = 1 << 14,
};

static void load_stalls(Jit *jit)
{
    Cpu *cpu = jit->cpu;
    const uint64_t written = cpu->stalls.write_done - (WRITE_DRAIN_CYCLES - 1);
    const uint64_t age = jit->budget_end - written;
    jit->written_at_entry = (int64_t)(age < 2 * LONGEST_RUN ? age : 2 * LONGEST_RUN) * BUDGET_CYCLE;
    cpu->scratch.written = jit->written_at_entry;
    cpu->scratch.counts = 0;
}

static void store_stalls(Jit *jit, uint64_t counts)
{
    Cpu *cpu = jit->cpu;
    StallCounters *counters = &cpu->stalls.counters;
    const uint32_t reads = unpacked_count(counts, COUNT_READS);
    const uint32_t writes = unpacked_count(counts, COUNT_WRITES);
    counters->translations += reads + writes;
    counters->reads += reads;
    counters->writes += writes;
    counters->fetches += unpacked_count(counts, COUNT_FETCHES);
    counters->write_stall_cycles += unpacked_count(counts, COUNT_WRITE_STALLS);
    if (cpu->scratch.written != jit->written_at_entry) {
        const uint64_t age = (uint64_t)(cpu->scratch.written / BUDGET_CYCLE);
        cpu->stalls.write_done = jit->budget_end - age + WRITE_DRAIN_CYCLES - 1;
    }
}

/* Puts the Cpu into the form that translated code works on, less cycles that are paid ahead. */
static void load_state(Jit *jit, uint32_t prepaid)
{
    Cpu *cpu = jit->cpu;
    uint64_t *registers = cpu->scratch.registers;
    const uint64_t time = cpu->deadline - cpu->cycles;
    const uint64_t budget = time < LONGEST_RUN ? time : LONGEST_RUN;
    jit->budget_end = cpu->cycles + budget;
    registers[host_registers.budget] = (budget - prepaid) << COUNT_BITS;
    for (uint32_t rank = 0; rank < host_registers.pinned_count; rank++) {
        registers[host_registers.pinned[rank]] = cpu->r[pinned_guest(rank)];
    }
    codes_store(cpu);
    if (cpu->timing == TIMING_DETAILED) {
        load_stalls(jit);
    }
}

static void store_codes(Cpu *cpu, const ExitSite *site)
{
    StoredCodes *codes = &cpu->scratch.codes;
    for (uint32_t part = 0; part < CODES_PARTS; part++) {
        if (form_kind(site->forms[part]) == CODES_STORED) {
            continue;
        }
        codes->forms[part] = site->forms[part];
        for (uint32_t i = 0; i < 2; i++) {
            const uint32_t value = site->operands[part][i];
            codes->operands[part][i] = site->constants >> (2 * part + i) & 1
                                           ? value
                                           : load_little((const uint8_t *)cpu + value, SIZE_LONG);
        }
    }
    cpu_set_conditions(cpu, codes_evaluate(cpu));
}

/* The reverse, at a site. */
static void store_state(Jit *jit, const ExitSite *site)
{
    Cpu *cpu = jit->cpu;
    const uint64_t *registers = cpu->scratch.registers;
    const uint64_t budget = registers[host_registers.budget] - (uint64_t)(int64_t)site->owed;
    const uint64_t instructions = budget % BUDGET_CYCLE;
    /* A branch off the path may have overdrawn it. */
    cpu->cycles = jit->budget_end - (uint64_t)((int64_t)(budget - instructions) / BUDGET_CYCLE);
    cpu->instructions += instructions;
    for (uint32_t rank = 0; rank < host_registers.pinned_count; rank++) {
        cpu->r[pinned_guest(rank)] = (uint32_t)registers[host_registers.pinned[rank]];
    }
    if (site->kind != EXIT_DISPATCH) {
        cpu->r[PC] = site->pc;
    }
    store_codes(cpu, site);
    if (cpu->timing == TIMING_DETAILED) {
        store_stalls(jit, cpu->scratch.counts + site->counts);
    }
}

/* The region runs on until the next installation. Its head then grows hot, as any address does. */
static void retire(Jit *jit, CodeRegion *region)
{
    if (code_space_patch(jit->space, region->mapped, region->farewell)) {
        region->farewell = 0;
        regions_remove(&jit->regions, tables_of(jit->cpu), region);
    }
}

/* Has a site that keeps taking the slow way translated in a form that suits it better. */
static void note_trouble(Jit *jit, ExitSite *site)
{
    CodeRegion *region = &jit->regions.regions[site->region];
    jit->missed_runs += region->farewell == 0;
    if (region->farewell == 0 || ++site->troubles < TROUBLE_LIMIT) {
        return;
    }
    const uint16_t now = (uint16_t)(jit->budget_end / TICK_CYCLES);
    const bool is_frequent = (uint16_t)(now - site->trouble_time) < TROUBLE_TICKS;
    site->troubles = 0;
    site->trouble_time = now;
    if (is_frequent) {
        CodePage *page = &jit->pages.pages[site->key];
        const bool was_careful = byte_set_meets(&page->careful, site->pc, 1);
        byte_set_add(was_careful ? &page->interpreted : &page->careful, site->pc, 1);
        retire(jit, region);
    }
}

/* Interprets an instruction, and returns where its region goes on, or NULL. */
static const void *resume_after(Jit *jit, const Resumption *resumption)
{
    Cpu *cpu = jit->cpu;
    const Instruction *instruction = &resumption->instruction;
    if (cpu->timing == TIMING_DETAILED) {
        interpreter_fetch_again(cpu, instruction);
    }
    interpret(cpu, instruction);
    if (cpu->r[PC] != resumption->pc || resumption->place == 0 ||
        !runtime_has_time(cpu, resumption->cycles)) {
        return NULL;
    }
    load_state(jit, resumption->cycles);
    return jit->shared.base + resumption->place;
}

/* The gateway's handler. */
static const void *serve_site(Cpu *cpu, uint32_t number)
{
    Jit *jit = cpu->jit;
    ExitSite *site = &jit->regions.sites[number];
    bool is_bail = site->kind == EXIT_BAIL;
    bool is_trouble = is_bail;
    if (site->kind == EXIT_PROBE || site->kind == EXIT_PAGE) {
        const bool is_probe = site->kind == EXIT_PROBE;
        const Refill refill = is_probe ? refill_probe(jit, site) : refill_page(jit, site);
        if (refill.is_done) {
            if (refill.is_trouble) {
                note_trouble(jit, site);
            }
            return jit->shared.base + site->place;
        }
        is_trouble = refill.is_trouble;
        /* If it is an instruction's second page, the first has been fetched from. */
        is_bail = is_probe || (site->pc ^ jit->pages.pages[site->key].address) >= PAGE_SIZE;
    }
    store_state(jit, site);
    if (is_trouble) {
        note_trouble(jit, site);
    }
    jit->left_by = site;
    jit->must_interpret = is_bail && site->resumption == 0;
    return site->resumption != 0 ? resume_after(jit, &jit->regions.resumptions[site->resumption])
                                 : NULL;
}

void runtime_run(Jit *jit, uint32_t place)
{
    void (*enter)(Cpu * cpu, const void *code);
    memcpy(&enter, &jit->shared.gateway.enter, sizeof enter);
    load_state(jit, 0);
    enter(jit->cpu, jit->shared.base + place);
}

static uint64_t evaluate_codes(Cpu *cpu, uint32_t unused)
{
    (void)unused;
    return codes_evaluate(cpu);
}

/* The cache may have a block that is not marked. These three return what the budget is charged. */
ALWAYS_INLINE uint64_t look_up_block(Cpu *cpu, uint32_t block, uint64_t *misses, uint32_t cycles)
{
    const uint32_t missed = cache_misses(&cpu->stalls, block);
    cpu->stalls.resident[block] = 1;
    *misses += missed;
    return (uint64_t)(missed * cycles) << COUNT_BITS;
}

static uint64_t read_block(Cpu *cpu, uint32_t block)
{
    return look_up_block(cpu, block, &cpu->stalls.counters.read_misses, READ_MISS_CYCLES);
}

static uint64_t fetch_block(Cpu *cpu, uint32_t block)
{
    return look_up_block(cpu, block, &cpu->stalls.counters.fetch_misses, FETCH_MISS_CYCLES);
}

static uint64_t fetch_block_if_new(Cpu *cpu, uint32_t block)
{
    return block != cpu->stalls.fetched ? fetch_block(cpu, block) : 0;
}

bool runtime_start(Jit *jit)
{
    const uintptr_t functions[ROUTINE_COUNT] = {
        [ROUTINE_CODES] = (uintptr_t)evaluate_codes,
        [ROUTINE_READ_MISS] = (uintptr_t)read_block,
        [ROUTINE_FETCH_MISS] = (uintptr_t)fetch_block,
        [ROUTINE_FIRST_FETCH_MISS] = (uintptr_t)fetch_block_if_new,
    };
    SharedCode *shared = &jit->shared;
    Draft draft;
    if (!code_space_begin(jit->space, &draft)) {
        return false;
    }
    Emitter *code = &draft.hot;
    shared->base = code_space_base(jit->space);
    jit->cpu->scratch.code_base = shared->base;
    emit_store_state(code, SIZE_LONG, register_offset(PC), in_register(host_registers.passing));
    const Jump to_trap = emit_jump(code);
    shared->gateway =
        emit_gateway(code, &(GatewayLayout){.registers = CPU_OFFSET(scratch.registers),
                                            .handler = (uintptr_t)serve_site});
    emit_aim(code, to_trap, emitter_here(code));
    emit_trap(code, 0, shared->gateway.trap);
    for (uint32_t mode = 0; mode < MODE_COUNT; mode++) {
        shared->through_table[mode] = (uint32_t)(emitter_here(code) - shared->base);
        emit_dispatch(code, in_state(SIZE_LONG, register_offset(PC)), jumps_offset(mode),
                      JUMP_SLOTS - 1, CPU_OFFSET(scratch.code_base));
    }
    for (uint32_t i = 0; i < ROUTINE_COUNT; i++) {
        shared->routines[i] = emitter_here(code);
        emit_routine(code, functions[i]);
    }
    if (!code_space_end(jit->space, &draft) || !code_space_install(jit->space)) {
        return false;
    }
    code_space_keep(jit->space);
    return true;
}
