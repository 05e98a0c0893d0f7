#include "tests/support/bench.h"

#include <stdio.h>
#include <stdlib.h>

#include "emu/host/memory.h"
#include "emu/machine/model.h"
#include "vax/disassemble.h"

#define S0 0x80000000U

enum {
    MEMORY_SIZE = 512 * 1024,
    STOPS = 0x400, /* where the vectors lead at first */
    PAGE_IN = 0x800,
    CODE = 0x1000,
    DATA = 0x2000,
    OUT = 0x2800,
    EDGE = 0x3000,
    KERNEL_STACK = 0x8000, /* the others are below it */
    STACK_SIZE = 0x800,
    P0_TABLE = 0x9000,
    P1_TABLE_END = 0x9400,
    S0_TABLE = 0xA000,
    P0_PAGES = 128,
    P1_PAGES = 16,
    P1_FIRST_FRAME = 0x70,
    S0_PAGES = 256,
    P1_TABLE = P1_TABLE_END - P1_PAGES * SIZE_LONG,
    WORD_SIZE = 160,
};

static void stop_at_end(void *context, const Exception *exception)
{
    (void)exception;
    cpu_stop(((Bench *)context)->cpu);
}

static void stop_if_unhandled(void *context, const Exception *exception)
{
    Bench *bench = context;
    if (bench->cpu->r[PC] == S0 + STOPS) {
        bench->exception = *exception;
        cpu_stop(bench->cpu);
    }
}

/* The longwords go up by `step`. */
static void write_longs(Bench *bench, uint32_t address, uint32_t count, uint32_t first,
                        uint32_t step)
{
    for (uint32_t i = 0; i < count; i++) {
        store_little(&bench->memory.bytes[address + i * SIZE_LONG], SIZE_LONG, first + i * step);
    }
}

static void map_memory(Bench *bench)
{
    const uint32_t open = PTE_VALID | PTE_PROTECTION(PROTECTION_UW);
    write_longs(bench, P0_TABLE, P0_PAGES, open, 1);
    write_longs(bench, P1_TABLE, P1_PAGES, open | P1_FIRST_FRAME, 1);
    write_longs(bench, S0_TABLE, S0_PAGES, open, 1);
    Mmu *mmu = &bench->cpu->mmu;
    mmu->map = (MapRegisters){.p0br = S0 + P0_TABLE,
                              .p0lr = P0_PAGES,
                              .p1br = S0 + P1_TABLE_END - REGION_PAGES * SIZE_LONG,
                              .p1lr = REGION_PAGES - P1_PAGES,
                              .sbr = S0_TABLE,
                              .slr = S0_PAGES};
    mmu_set_enabled(mmu, true);
}

static void load_at(Bench *bench, uint32_t address, const char *source)
{
    program_assemble(&bench->program, address, source);
    memory_write(&bench->memory, address, bench->program.bytes, bench->program.length);
}

static void define_symbols(Program *program)
{
    const ProgramSymbol symbols[] = {
        {"code", CODE},
        {"data", DATA},
        {"out", OUT},
        {"edge", EDGE},
        {"edge_pte", S0 + P0_TABLE + EDGE / PAGE_SIZE * SIZE_LONG},
        {"p0_table", S0 + P0_TABLE},
        {"p1_table", S0 + P1_TABLE},
        {"s0_table", S0 + S0_TABLE},
    };
    for (size_t i = 0; i < sizeof symbols / sizeof symbols[0]; i++) {
        program_define(program, symbols[i].name, symbols[i].value);
    }
}

Bench *bench_create(Engine engine, TimingModel timing)
{
    static const char *const stack_names[STACK_COUNT] = {"ksp", "esp", "ssp", "usp", "isp"};
    Bench *bench = calloc(1, sizeof *bench);
    if (bench == NULL || !memory_init(&bench->memory, MEMORY_SIZE, &host_regions) ||
        (bench->cpu = cpu_create(&bench->memory, engine, timing)) == NULL) {
        abort();
    }
    Cpu *cpu = bench->cpu;
    cpu->model = vax_11_780.processor;
    cpu_set_psl(cpu, 0);
    for (uint32_t stack = 0; stack < STACK_COUNT; stack++) {
        *cpu_stack_pointer(cpu, stack) = KERNEL_STACK - stack * STACK_SIZE;
        program_define(&bench->program, stack_names[stack], *cpu_stack_pointer(cpu, stack));
    }
    define_symbols(&bench->program);
    write_longs(bench, 0, PAGE_SIZE / SIZE_LONG, S0 + STOPS, 0);
    map_memory(bench);
    load_at(bench, PAGE_IN,
            "page_in: bisl2 #0x80000000, @#edge_pte; incl page_ins; addl2 #8, sp; rei;"
            "page_ins: .long 0");
    bench->on_exception =
        (Hook){.kind = HOOK_EXCEPTION, .context = bench, .call = stop_if_unhandled};
    cpu_add_hook(cpu, &bench->on_exception);
    return bench;
}

void bench_destroy(Bench *bench)
{
    cpu_destroy(bench->cpu);
    memory_release(&bench->memory);
    free(bench);
}

void bench_load(Bench *bench, const char *code, const char *data)
{
    char source[PROGRAM_BYTES_LIMIT];
    ck_assert_int_lt(snprintf(source, sizeof source, "%s; end: halt", code), sizeof source);
    load_at(bench, DATA, data != NULL ? data : "");
    load_at(bench, CODE, source);
    if (bench->at_end.call != NULL) {
        cpu_remove_hook(bench->cpu, &bench->at_end);
    }
    bench->at_end = (Hook){.kind = HOOK_ADDRESS,
                           .address = program_symbol(&bench->program, "end"),
                           .context = bench,
                           .call = stop_at_end};
    cpu_add_hook(bench->cpu, &bench->at_end);
    bench->exception = (Exception){0};
    bench->cpu->r[PC] = CODE;
}

void bench_run(Bench *bench)
{
    cpu_run(bench->cpu, bench->cpu->cycles + vax_11_780.rate);
    ck_assert_msg(bench->cpu->stopping, "the program is still running, at %x", bench->cpu->r[PC]);
}

static uint32_t evaluate(Bench *bench, const char *expression)
{
    char statement[2 * WORD_SIZE];
    snprintf(statement, sizeof statement, ".long %s", expression);
    program_assemble(&bench->program, 0, statement);
    return load_little(bench->program.bytes, SIZE_LONG);
}

static uint32_t program_psl(const Bench *bench)
{
    return bench->exception.vector != 0 ? bench->exception.psl : cpu_psl(bench->cpu);
}

/* Whatever the page tables say, P0 and S0 mean the memory that they mapped at first. */
static const uint8_t *memory_at(Bench *bench, const char *expression)
{
    return &bench->memory.bytes[evaluate(bench, expression) % (MEMORY_SIZE / 2)];
}

static uint32_t value_named(Bench *bench, const char *name)
{
    const Cpu *cpu = bench->cpu;
    const Exception *exception = &bench->exception;
    const ProgramSymbol values[] = {
        {"pc", exception->vector != 0 ? exception->pc : cpu->r[PC]},
        {"psl", cpu_psl(cpu)},
        {"saved", program_psl(bench)},
        {"vector", exception->vector},
        {"p1", exception->parameters[0]},
        {"p2", exception->parameters[1]},
        {"halt", cpu->halt},
    };
    for (size_t i = 0; i < sizeof values / sizeof values[0]; i++) {
        if (strcmp(name, values[i].name) == 0) {
            return values[i].value;
        }
    }
    for (uint32_t number = 0; number < PC; number++) {
        if (strcmp(name, register_name(number)) == 0) {
            return cpu->r[number];
        }
    }
    ck_assert_msg(name[0] == '*', "nothing is called %s", name);
    return load_little(memory_at(bench, name + 1), SIZE_LONG);
}

static void describe_conditions(uint32_t psl, char text[WORD_SIZE])
{
    snprintf(text, WORD_SIZE, "%s%s%s%s%s", psl & PSL_N ? "N" : "", psl & PSL_Z ? "Z" : "",
             psl & PSL_V ? "V" : "", psl & PSL_C ? "C" : "", psl & PSL_CONDITIONS ? "" : "-");
}

/* In the notation, and to the length, of what is wanted. */
static void describe_bytes(const uint8_t bytes[], const char *wanted, char text[WORD_SIZE])
{
    const size_t length = strlen(wanted);
    if (wanted[0] == '\'') {
        snprintf(text, WORD_SIZE, "'%.*s'", (int)length - 2, (const char *)bytes);
        return;
    }
    for (size_t i = 0; i < length / 2; i++) {
        snprintf(&text[2 * i], 3, "%02x", bytes[i]);
    }
}

static void expect_one(Bench *bench, const char *example, char *name, const char *wanted)
{
    char found[WORD_SIZE] = "";
    if (strcmp(name, "cc") == 0) {
        describe_conditions(program_psl(bench), found);
    } else if (name[0] == '[') {
        name[strlen(name) - 1] = '\0';
        describe_bytes(memory_at(bench, ++name), wanted, found);
    } else {
        const uint32_t value = value_named(bench, name);
        ck_assert_msg(value == evaluate(bench, wanted), "%s: %s is 0x%x, not %s", example, name,
                      value, wanted);
        return;
    }
    ck_assert_msg(strcmp(found, wanted) == 0, "%s: %s is %s, not %s", example, name, found, wanted);
}

void bench_expect(Bench *bench, const char *name, const char *expected)
{
    ck_assert_msg(strstr(expected, "vector=") != NULL || bench->exception.vector == 0,
                  "%s: exception 0x%x at 0x%x", name, bench->exception.vector, bench->exception.pc);
    ck_assert_msg(strstr(expected, "halt=") != NULL || bench->cpu->halt == HALT_NONE, "%s: %s",
                  name, halt_reason_text(bench->cpu->halt));
    for (const char *next = expected; *next != '\0'; next += strspn(next, " ")) {
        const char *value = next + strcspn(next, "=") + 1;
        const size_t length = *value == '\'' ? strcspn(value + 1, "'") + 2 : strcspn(value, " ");
        char subject[WORD_SIZE];
        char wanted[WORD_SIZE];
        snprintf(subject, sizeof subject, "%.*s", (int)(value - 1 - next), next);
        snprintf(wanted, sizeof wanted, "%.*s", (int)length, value);
        expect_one(bench, name, subject, wanted);
        next = value + length;
    }
}

void check_example(const Example *example)
{
    static const struct {
        Engine engine;
        TimingModel timing;
    } ways[] = {{ENGINE_INTERP, TIMING_FAST},
                {ENGINE_INTERP, TIMING_DETAILED},
                {ENGINE_JIT, TIMING_FAST},
                {ENGINE_JIT, TIMING_DETAILED}};
    for (size_t i = 0; i < sizeof ways / sizeof ways[0]; i++) {
        Bench *bench = bench_create(ways[i].engine, ways[i].timing);
        bench_load(bench, example->code, example->data);
        bench_run(bench);
        bench_expect(bench, example->name, example->expected);
        bench_destroy(bench);
    }
}
