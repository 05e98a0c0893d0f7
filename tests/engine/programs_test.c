/*
 * Random programs, cut into random pieces, by the interpreter's runners and by something else: the
 * translator, or the handlers alone. Single instructions do not reach what is special about a
 * block: codes left uncomputed, branches within it, chains between blocks, the budget of cycles,
 * pages that vanish, and code that is overwritten.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "emu/host/memory.h"
#include "tests/support/suite.h"
#include "vax/decode.h"
#include "vax/jit/jit.h"
#include "vax/jit/lower.h"
#include "vax/jit/translator.h"

enum {
    MEMORY_SIZE = 0x8000,
    SCB = 0x0000,
    PAGE_TABLE = 0x0200,
    HANDLER = 0x0400,
    INTERRUPT_STACK = 0x0800,
    PROGRAM = 0x1100,
    DATA = 0x2000,
    DATA_SIZE = 0x3000,
    STACK = 0x7000,
    MAPPED_PAGES = 128, /* two for each frame, and so twice what the TB holds */
    STATEMENTS = 60,
    ROUNDS = 60,
};

#define S0 0x80000000U

typedef struct Program {
    uint64_t random;
    uint8_t bytes[0xE00];
    uint32_t length;
    uint32_t starts[STATEMENTS + 1];
    uint32_t statement;
} Program;

static uint32_t below(Program *program, uint32_t limit)
{
    program->random = program->random * UINT64_C(6364136223846793005) + 1442695040888963407;
    return (uint32_t)((program->random >> 32) * limit >> 32);
}

static uint32_t any_value(Program *program)
{
    static const uint32_t edges[] = {0, 0x80, 0x8000, 0x80000000, 32};
    switch (below(program, 3)) {
    case 0:
        return edges[below(program, 5)] + below(program, 3) - 1;
    case 1:
        return below(program, 34);
    default:
        return below(program, UINT32_MAX);
    }
}

static uint32_t any_pointer(Program *program)
{
    const uint32_t base = below(program, 60) == 0 ? PROGRAM : DATA + below(program, DATA_SIZE);
    const uint32_t alias = below(program, 2) * MEMORY_SIZE;
    const uint32_t address = S0 + alias + base + below(program, 0x100);
    return below(program, 4) != 0 ? address & ~3U : address;
}

static void put(Program *program, uint32_t size, uint32_t value)
{
    store_little(program->bytes + program->length, size, value);
    program->length += size;
}

/* R0 to R5 hold numbers, and the higher registers mostly pointers. */
static void put_memory_operand(Program *program)
{
    if (below(program, 8) == 0) {
        put(program, 1, 0x40 | below(program, 8));
    }
    const uint32_t base = 6 + below(program, 9);
    static const uint8_t modes[] = {0x60, 0x60, 0x70, 0x80, 0x80, 0x90, 0xA0, 0xA0, 0xB0, 0xC0};
    const uint32_t choice = below(program, sizeof modes + 1);
    if (choice == sizeof modes) {
        put(program, 1, 0x9F);
        put(program, 4, any_pointer(program));
        return;
    }
    put(program, 1, modes[choice] | base);
    if (modes[choice] >= 0xA0) {
        put(program, modes[choice] == 0xC0 ? 2 : 1, below(program, 32) * 4 - 64);
    }
}

/* The address of a nearby statement, as the last pass laid them out. */
static uint32_t near_statement(Program *program)
{
    const uint32_t number = program->statement + below(program, 11) - 5;
    return program->starts[number < STATEMENTS ? number : program->statement];
}

static void put_operand(Program *program, OperandKind kind)
{
    const uint32_t size = type_size(kind.type);
    const uint32_t choice = below(program, 10);
    if (kind.access == OPERAND_BRANCH) {
        put(program, size, near_statement(program) - (program->length + size));
    } else if (kind.access == OPERAND_ADDRESS || choice < 3) {
        put_memory_operand(program);
    } else if (kind.access != OPERAND_READ || choice < 7) {
        put(program, 1, 0x50 | below(program, below(program, 12) == 0 ? 15 : 6));
    } else if (choice < 9 || size > SIZE_LONG) {
        put(program, 1, below(program, 34));
    } else {
        put(program, 1, 0x8F);
        put(program, size, any_value(program));
    }
}

/* A call to a procedure whose body is the statements that follow, up to some RET. */
static void put_call(Program *program)
{
    const bool through_register = below(program, 3) == 0;
    if (through_register) {
        put(program, 3, OPCODE_MOVAB | 0xAF << 8 | 6 << 16);
        put(program, 1, 0x5B);
    }
    put(program, 2, OPCODE_CALLS | below(program, 3) << 8);
    put(program, through_register ? 1 : 2, through_register ? 0x6B : 0xAF | 2 << 8);
    put(program, 2, OPCODE_BRB | 2 << 8);
    put(program, 2, below(program, 0x1000) | (below(program, 20) == 0 ? 0x4000 : 0));
}

static void put_statement(Program *program)
{
    const uint32_t choice = below(program, 40);
    if (choice == 0) {
        put_call(program);
        return;
    }
    if (choice == 2) {
        const bool is_write = below(program, 2) == 0;
        put(program, 1, is_write ? OPCODE_MTPR : OPCODE_MFPR);
        if (is_write) {
            put_operand(program, opcodes[OPCODE_MTPR].operands[0]);
            put(program, 1, below(program, 4) != 0 ? IPR_IPL : IPR_SIRR);
        } else {
            put(program, 1, IPR_IPL);
            put_operand(program, opcodes[OPCODE_MFPR].operands[1]);
        }
        return;
    }
    uint32_t opcode = choice == 1 ? OPCODE_RET : choice < 7 ? OPCODE_BNEQ + below(program, 14) : 0;
    while (opcode == 0 || opcodes[opcode].name == NULL || (choice > 8 && !has_rule(opcode))) {
        opcode = below(program, OPCODE_COUNT);
    }
    put(program, opcode > 0xFF ? 2 : 1, opcode > 0xFF ? OPCODE_PREFIX | opcode << 8 : opcode);
    for (const OperandKind *kind = opcodes[opcode].operands; kind->access != OPERAND_NONE; kind++) {
        put_operand(program, *kind);
    }
}

/* Two passes with the same choices, so that the second knows where every statement starts. */
static void generate(Program *program, uint64_t seed)
{
    *program = (Program){0};
    for (uint32_t pass = 0; pass < 2; pass++) {
        program->random = seed;
        program->length = 0;
        for (program->statement = 0; program->statement < STATEMENTS; program->statement++) {
            program->starts[program->statement] = program->length;
            put_statement(program);
        }
    }
}

typedef struct Pair {
    Memory memory[2];
    Cpu *cpu[2];
} Pair;

static void poke(Pair *pair, uint32_t address, uint32_t value)
{
    uint8_t bytes[SIZE_LONG];
    store_little(bytes, SIZE_LONG, value);
    memory_write(&pair->memory[0], address, bytes, sizeof bytes);
    memory_write(&pair->memory[1], address, bytes, sizeof bytes);
}

static void map_page(Pair *pair, uint32_t page, uint32_t bits)
{
    poke(pair, PAGE_TABLE + page * SIZE_LONG, bits | page % (MEMORY_SIZE / PAGE_SIZE));
    tb_invalidate(&pair->cpu[0]->mmu.tb, S0 + page * PAGE_SIZE);
    tb_invalidate(&pair->cpu[1]->mmu.tb, S0 + page * PAGE_SIZE);
}

static void set_up(Pair *pair, Program *program)
{
    for (uint32_t vector = 0; vector < VECTOR_NEXUS; vector += SIZE_LONG) {
        poke(pair, SCB + vector, S0 + HANDLER + 1);
    }
    poke(pair, HANDLER, OPCODE_HALT);
    for (uint32_t page = 0; page < MAPPED_PAGES; page++) {
        map_page(pair, page, PTE_VALID | PTE_PROTECTION(PROTECTION_KW));
    }
    for (uint32_t address = DATA; address < MEMORY_SIZE; address += SIZE_LONG) {
        poke(pair, address, below(program, 3) != 0 ? any_pointer(program) : any_value(program));
    }
    for (uint32_t i = 0; i < 2; i++) {
        memory_write(&pair->memory[i], PROGRAM, program->bytes, sizeof program->bytes);
        Cpu *cpu = pair->cpu[i];
        cpu->mmu.map.sbr = PAGE_TABLE;
        cpu->mmu.map.slr = MAPPED_PAGES;
        mmu_set_enabled(&cpu->mmu, true);
    }
}

/* Starts both processors at some statement, with fresh registers and one page changed. */
static void restart(Pair *pair, Program *program)
{
    uint32_t r[REGISTER_COUNT];
    for (uint32_t number = 0; number < SP; number++) {
        r[number] = number < 6 ? any_value(program) : any_pointer(program) & ~3U;
    }
    r[SP] = S0 + STACK - below(program, 256) * SIZE_LONG;
    r[PC] = S0 + PROGRAM + program->starts[below(program, STATEMENTS / 4) * 4];
    const uint32_t psl = below(program, 16);
    for (uint32_t i = 0; i < 2; i++) {
        memcpy(pair->cpu[i]->r, r, sizeof r);
        pair->cpu[i]->sisr = 0;
        pair->cpu[i]->stack[STACK_INTERRUPT] = S0 + INTERRUPT_STACK;
        cpu_set_psl(pair->cpu[i], psl);
    }
    const uint32_t valid = below(program, 8) != 0 ? PTE_VALID : 0;
    const Protection protection = below(program, 8) != 0 ? PROTECTION_KW : PROTECTION_KR;
    map_page(pair, (DATA + below(program, DATA_SIZE)) / PAGE_SIZE,
             valid | PTE_PROTECTION(protection));
}

static void require_same(uint64_t seed, const char *what, uint32_t index, uint64_t by_runners,
                         uint64_t otherwise)
{
    if (by_runners != otherwise) {
        ck_abort_msg("seed %" PRIu64 ": %s %x is %" PRIx64 " by runners, not %" PRIx64, seed, what,
                     index, by_runners, otherwise);
    }
}

static void compare(const Pair *pair, uint64_t seed)
{
    const Cpu *a = pair->cpu[0];
    const Cpu *b = pair->cpu[1];
    for (uint32_t number = 0; number < REGISTER_COUNT; number++) {
        require_same(seed, "register", number, a->r[number], b->r[number]);
    }
    for (uint32_t stack = 0; stack < STACK_COUNT; stack++) {
        require_same(seed, "stack", stack, a->stack[stack], b->stack[stack]);
    }
    require_same(seed, "PSL", 0, cpu_psl(a), cpu_psl(b));
    require_same(seed, "cycles", 0, a->cycles, b->cycles);
    require_same(seed, "instructions", 0, a->instructions, b->instructions);
    require_same(seed, "TB misses", 0, a->mmu.counters.tb_misses, b->mmu.counters.tb_misses);
    require_same(seed, "write buffer", 0, a->stalls.write_done, b->stalls.write_done);
    require_same(seed, "fetched block", 0, a->stalls.fetched, b->stalls.fetched);
    uint64_t counters[2][sizeof(StallCounters) / sizeof(uint64_t)];
    memcpy(counters[0], &a->stalls.counters, sizeof counters[0]);
    memcpy(counters[1], &b->stalls.counters, sizeof counters[1]);
    for (uint32_t i = 0; i < sizeof counters[0] / sizeof(uint64_t); i++) {
        require_same(seed, "stall counter", i, counters[0][i], counters[1][i]);
    }
    require_same(seed, "cache", 0, 0,
                 memcmp(a->stalls.tag, b->stalls.tag, sizeof a->stalls.tag) != 0);
    require_same(seed, "TB", 0, 0,
                 memcmp(&a->mmu.tb.tag[TB_HALF_SLOTS], &b->mmu.tb.tag[TB_HALF_SLOTS],
                        MAPPED_PAGES * sizeof(uint32_t)) != 0);
    if (memcmp(pair->memory[0].bytes, pair->memory[1].bytes, MEMORY_SIZE) != 0) {
        for (uint32_t address = 0; address < MEMORY_SIZE; address++) {
            require_same(seed, "byte", address, pair->memory[0].bytes[address],
                         pair->memory[1].bytes[address]);
        }
    }
}

/* Has the program translated anew, in the forms that are kept for instructions which bail out. */
static void make_all_careful(Cpu *cpu)
{
    jit_forget_all(cpu->jit);
    for (uint32_t address = PROGRAM; address < DATA; address += PAGE_SIZE) {
        CodePage *page = pages_claim(&cpu->jit->pages, S0 + address, address, 1);
        memset(&page->careful, 0xFF, sizeof page->careful);
    }
}

static void run_program(Pair *pair, uint64_t seed)
{
    Program program;
    generate(&program, seed * UINT64_C(0x9E3779B97F4A7C15));
    set_up(pair, &program);
    if (pair->cpu[1]->jit != NULL) {
        jit_forget_all(pair->cpu[1]->jit);
    }
    for (uint32_t round = 0; round < ROUNDS; round++) {
        restart(pair, &program);
        if (round == ROUNDS / 2 && pair->cpu[1]->jit != NULL) {
            make_all_careful(pair->cpu[1]);
        }
        for (uint32_t piece = 0; piece < 3; piece++) {
            const uint64_t limit = pair->cpu[0]->cycles + 1 + below(&program, 1500);
            cpu_run(pair->cpu[0], limit);
            cpu_run(pair->cpu[1], limit);
            compare(pair, seed);
            if (pair->cpu[0]->halt != HALT_NONE) {
                break;
            }
        }
    }
}

static void create_pair(Pair *pair, Engine second, TimingModel timing)
{
    for (uint32_t i = 0; i < 2; i++) {
        ck_assert(memory_init(&pair->memory[i], MEMORY_SIZE, &host_regions));
        pair->cpu[i] = cpu_create(&pair->memory[i], i == 0 ? ENGINE_INTERP : second, timing);
    }
    ck_assert_int_eq(cpu_engine(pair->cpu[1]), second);
}

/* PROGRAMS in the environment asks for a longer run. */
static void run_programs_and_destroy(Pair *pair)
{
    const char *wanted = getenv("PROGRAMS");
    const uint64_t programs = wanted != NULL ? strtoull(wanted, NULL, 10) : 2000;
    for (uint64_t seed = 0; seed < programs; seed++) {
        run_program(pair, seed);
    }
    ck_assert_uint_gt(pair->cpu[1]->instructions, programs * ROUNDS * 5);
    for (uint32_t i = 0; i < 2; i++) {
        cpu_destroy(pair->cpu[i]);
        memory_release(&pair->memory[i]);
    }
}

START_TEST(both_engines_agree_on_random_programs)
{
    Pair pair;
    create_pair(&pair, ENGINE_JIT, _i);
    jit_translate_eagerly(pair.cpu[1]->jit);
    run_programs_and_destroy(&pair);
}
END_TEST

static void do_nothing(void *context, const Exception *exception)
{
    (void)context;
    (void)exception;
}

START_TEST(runners_and_handlers_agree_on_random_programs)
{
    Pair pair;
    create_pair(&pair, ENGINE_INTERP, TIMING_FAST);
    /* This makes the processor step, which it does by handlers. */
    Hook hook = {.kind = HOOK_INSTRUCTION, .call = do_nothing};
    cpu_add_hook(pair.cpu[1], &hook);
    run_programs_and_destroy(&pair);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, both_engines_agree_on_random_programs, TIMING_FAST,
                        TIMING_DETAILED + 1);
    tcase_add_test(tests, runners_and_handlers_agree_on_random_programs);
}
