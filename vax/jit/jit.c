/* The dispatcher: it chooses between regions and the interpreter, and decides what to translate. */
#include "vax/jit/jit.h"

#include "vax/access.h"
#include "vax/frame.h"
#include "vax/interpreter.h"
#include "vax/jit/lower.h"
#include "vax/jit/passes.h"
#include "vax/jit/runtime.h"

enum {
    /* An address is hot at this heat. A branch to it adds more than a return from an interrupt. */
    HOT = 120,
    BRANCH_HEAT = 4,
    ENTRY_HEAT = 2,
    /* In cycles. With less time than this, the deadline might cut a path short for good. */
    RECORDING_TIME = 400,
    /* Installing costs far more than a slow run, so drafts gather until they have missed these. */
    PATIENCE_RUNS = 400,
    /*
     * In cycles. Where transient blocks come closer together than the first, leaving translated
     * code for each costs more than it saves, and the interpreter takes over for the second.
     */
    TRANSIENT_GAP = 128,
    INTERPRETED_SPELL = 4096,
};

CpuRoom jit_cpu_room(void)
{
    return (CpuRoom){.size = TABLES_START + sizeof(JitTables),
                     .hot_size = TABLE_OFFSET(first_blocks)};
}

Jit *jit_create(Cpu *cpu)
{
    const Memory *memory = cpu->mmu.memory;
    /* See DirectPages. */
    if ((uintptr_t)memory->bytes <= UINT32_MAX) {
        return NULL;
    }
    Jit *jit = cpu->regions->reserve(sizeof *jit, sizeof *jit);
    if (jit == NULL) {
        return NULL;
    }
    jit->cpu = cpu;
    jit->space = code_space_create(cpu->regions);
    if (!pages_init(&jit->pages, cpu) || jit->space == NULL || !runtime_start(jit)) {
        jit_destroy(jit);
        return NULL;
    }
    jit->generator.shared = &jit->shared;
    jit->generator.regions = &jit->regions;
    JitTables *tables = tables_of(cpu);
    regions_empty(&jit->regions, tables);
    cpu->mmu.host_pages.direct = &tables->direct;
    cpu->stalls.resident = tables->resident;
    cpu->stalls.resident_mask = RESIDENT_BLOCKS - 1;
    return jit;
}

void jit_destroy(Jit *jit)
{
    if (jit != NULL) {
        pages_release(&jit->pages);
        code_space_destroy(jit->space);
        jit->cpu->regions->release(jit, sizeof *jit);
    }
}

void jit_translate_eagerly(Jit *jit)
{
    jit->is_eager = true;
}

void jit_code_written(Jit *jit, uint32_t physical, uint32_t length)
{
    pages_written(&jit->pages, physical, length);
}

void jit_forget_all(Jit *jit)
{
    code_space_empty(jit->space);
    regions_empty(&jit->regions, tables_of(jit->cpu));
    pages_forget_all(&jit->pages);
    jit->path.count = 0;
    jit->left_by = NULL;
}

static void install(Jit *jit)
{
    jit->missed_runs = 0;
    if (!code_space_install(jit->space)) {
        jit->is_broken = true;
        cpu_attend(jit->cpu);
    }
}

/* Translates the path that was recorded. */
static void translate(Jit *jit)
{
    HotPath *path = &jit->path;
    Regions *regions = &jit->regions;
    Draft draft;
    if (!regions_have_room(regions) || !code_space_begin(jit->space, &draft)) {
        jit_forget_all(jit);
        /* If the host has refused, this finds out. */
        install(jit);
        return;
    }
    path_trim(path);
    lower_path(&jit->ir, path, jit->cpu);
    share_probes(&jit->ir);
    drop_dead_code(&jit->ir);
    sum_accounts(&jit->ir);
    const PathStep *head = &path->steps[0];
    CodeRegion *region = &regions->regions[regions->region_count++];
    *region = (CodeRegion){.pc = head->instruction.address,
                           .key = (uint16_t)head->first_page->key,
                           .mode = (uint8_t)path->mode};
    if (generate_region(&jit->generator, &jit->ir, &draft, region) &&
        code_space_end(jit->space, &draft)) {
        regions_add(regions, region);
    }
    path->count = 0;
    if (jit->is_eager) {
        install(jit);
    }
}

static void run_transient(Jit *jit, const Block *block)
{
    Cpu *cpu = jit->cpu;
    if (cpu->cycles - jit->transient_cycle < TRANSIENT_GAP) {
        if (cpu->deadline > cpu->cycles + INTERPRETED_SPELL) {
            cpu->deadline = cpu->cycles + INTERPRETED_SPELL;
        }
        interpreter_run(cpu);
    } else {
        interpreter_execute(cpu, block, &block->instructions[0]);
    }
    jit->transient_cycle = cpu->cycles;
}

/* Runs at least the instruction at the PC. */
static void interpret_some(Jit *jit)
{
    Block *block = interpreter_find_block(jit->cpu);
    if (block->is_transient) {
        run_transient(jit, block);
    } else {
        interpreter_run_block(jit->cpu, block);
    }
}

/* The deadline may be only that of a look for an idle loop, which can be made now instead. */
static bool can_make_time(Cpu *cpu, uint32_t cycles)
{
    return runtime_has_time(cpu, cycles) ||
           (idle_look_sooner(cpu) && runtime_has_time(cpu, cycles));
}

/* Programs share addresses, so the code's first byte counts too. */
static bool warms_up(Jit *jit, uint32_t physical, uint32_t heat)
{
    Cpu *cpu = jit->cpu;
    const uint32_t pc = cpu->r[PC];
    uint8_t *slot =
        &jit->heat[(pc ^ pc >> 15 ^ cpu->mmu.memory->bytes[physical] * 515U) % HEAT_SLOTS];
    if (*slot < HOT) {
        *slot = (uint8_t)(*slot + heat);
        return jit->is_eager;
    }
    if (heat == 0 || !can_make_time(cpu, RECORDING_TIME)) {
        return false;
    }
    *slot = 0;
    return true;
}

static CodeRegion *region_at_pc(Jit *jit, uint32_t physical)
{
    const uint32_t pc = jit->cpu->r[PC];
    const Mode mode = cpu_mode(jit->cpu);
    CodeRegion *region = regions_find(&jit->regions, pc, mode, 0);
    const CodePage *page = region != NULL ? pages_find(&jit->pages, pc, physical) : NULL;
    if (page == NULL) {
        return NULL;
    }
    return region->key == page->key ? region : regions_find(&jit->regions, pc, mode, page->key);
}

/* Lets translated code reach a region by itself: from the link that led here, and by its PC. */
static void publish(Jit *jit, const CodeRegion *region, ExitSite *source)
{
    tables_of(jit->cpu)->jumps[region->mode][region->pc % JUMP_SLOTS] = region->checked;
    if (source == NULL || source->kind != EXIT_LINK) {
        return;
    }
    jit->missed_runs++;
    const uint32_t entry = source->key == region->key ? region->mapped : region->addressed;
    if (source->place != 0 && code_space_patch(jit->space, source->place, entry)) {
        source->place = 0;
    }
}

/* Returns the heat for the PC at which the code is left. */
static uint32_t run_translated(Jit *jit, uint32_t place)
{
    runtime_run(jit, place);
    if (jit->must_interpret) {
        interpret_some(jit);
    }
    return jit->left_by->kind == EXIT_LEAVE ? ENTRY_HEAT : BRANCH_HEAT;
}

/*
 * After an exception or a system call the table of jumps most likely knows the way, and a region
 * checks all else by itself. False if no instruction ran.
 */
static bool follow_table(Jit *jit, uint32_t *heat)
{
    Cpu *cpu = jit->cpu;
    const Mode mode = cpu_mode(cpu);
    const ExitSite *source = jit->left_by;
    const bool has_failed = source != NULL && !jit->must_interpret && source->resumption == 0;
    if (has_failed || *heat == 0 || tables_of(cpu)->jumps[mode][cpu->r[PC] % JUMP_SLOTS] == 0 ||
        !runtime_has_time(cpu, 1)) {
        return false;
    }
    const uint64_t before = cpu->instructions;
    const uint32_t next_heat = run_translated(jit, jit->shared.through_table[mode]);
    *heat = cpu->instructions != before ? next_heat : *heat;
    return cpu->instructions != before;
}

/*
 * Runs a region or a block from the PC. The fetch may take cycles, so at least one instruction must
 * follow it. `heat` is what the PC gains if it has no region; the result is that for the next.
 */
static uint32_t dispatch(Jit *jit, bool is_hooked, uint32_t heat)
{
    Cpu *cpu = jit->cpu;
    ExitSite *source = jit->left_by;
    jit->left_by = NULL;
    const uint32_t physical = begin_fetch(cpu);
    const CodeRegion *region = region_at_pc(jit, physical);
    if (region == NULL && warms_up(jit, physical, heat)) {
        path_record(&jit->path, &jit->pages, &jit->regions);
    } else if (region == NULL || !code_space_is_installed(jit->space, region->mapped)) {
        jit->missed_runs += region != NULL;
        interpret_some(jit);
    } else if (!can_make_time(cpu, region->cycles)) {
        /* What is interpreted just before a deadline is no sign of anything. */
        interpret_some(jit);
        return 0;
    } else {
        /* A hooked region is entered only from here, after the hook. */
        if (!is_hooked) {
            publish(jit, region, source);
        }
        return run_translated(jit, region->mapped);
    }
    return heat == 0 ? 0 : BRANCH_HEAT;
}

static void do_chores(Jit *jit)
{
    if (jit->path.count != 0) {
        translate(jit);
    } else if (jit->pages.count == CODE_PAGE_LIMIT) {
        jit_forget_all(jit);
    }
    if (jit->missed_runs >= (jit->is_eager ? 1 : PATIENCE_RUNS)) {
        install(jit);
    }
}

void jit_run(Jit *jit)
{
    Cpu *cpu = jit->cpu;
    jit->left_by = NULL;
    uint32_t heat = ENTRY_HEAT;
    do {
        do_chores(jit);
        if ((cpu->psl & PSL_TRAP_ENABLES) || jit->is_broken) {
            interpreter_run(cpu);
            return;
        }
        if (follow_table(jit, &heat)) {
            continue;
        }
        const bool is_hooked = hooks_cover(&cpu->hooks, cpu->r[PC]);
        if (is_hooked && !hooks_allow_instruction(cpu)) {
            return;
        }
        heat = dispatch(jit, is_hooked, heat);
    } while (cpu->cycles < cpu->deadline);
}
