/*
 * How the host's time for an instruction grows with the guest's code and data. The program is many
 * procedures, each with a loop, a branch and its own kilobyte of data, called in turn with mapping
 * on.
 */
#include <stdio.h>
#include <stdlib.h>

#include "emu/host/memory.h"
#include "emu/session/host.h"
#include "tests/support/program.h"
#include "vax/cpu.h"

#define S0 0x80000000U

enum {
    MEMORY_SIZE = 16 << 20,
    PAGE_TABLE = 0x1000,
    STACK = 0x40000,
    CALLER = 0x40000,
    PROCEDURES = 0x80000,
    DATA = 0x200000,
    DATA_EACH = 1024,
    SIZES = 3,
    SMALLEST = 100,
    TURNS = 15,
    TURN_CYCLES = 50000000,
};

static const char procedure[] =
    ".word ^m<r6,r7>; movl 4(ap),r6; movl #16,r7; clrl r0;"
    "loop: addl2 (r6),r0; xorl3 r7,r0,4(r6); bitl #1,r7; beql even; ashl #3,r0,r1; movl r1,8(r6);"
    "even: addl2 #64,r6; sobgtr r7,loop; cmpl r0,#1000; blss out; incl r0; out: ret;";

typedef struct Subject {
    Memory memory;
    Cpu *cpu;
    uint32_t code_size;
    double best; /* nanoseconds for an instruction */
} Subject;

static uint32_t place(Subject *subject, Program *program, uint32_t address, const char *source)
{
    program_assemble(program, S0 + address, source);
    memory_write(&subject->memory, address, program->bytes, program->length);
    subject->code_size += program->length;
    return address + program->length;
}

static void prepare(Subject *subject, Engine engine, uint32_t count)
{
    *subject = (Subject){.best = 1e9};
    if (!memory_init(&subject->memory, MEMORY_SIZE, &host_regions)) {
        exit(EXIT_FAILURE);
    }
    static Program program;
    uint32_t caller = CALLER;
    uint32_t entry = PROCEDURES;
    for (uint32_t i = 0; i < count; i++) {
        program = (Program){0};
        program_define(&program, "data", S0 + DATA + i * DATA_EACH);
        program_define(&program, "entry", S0 + entry);
        entry = place(subject, &program, entry, procedure);
        caller = place(subject, &program, caller, "pushab @#data; calls #1,@#entry;");
    }
    program_define(&program, "first", S0 + CALLER);
    place(subject, &program, caller, "jmp @#first;");
    for (uint32_t page = 0; page < MEMORY_SIZE / PAGE_SIZE; page++) {
        store_little(subject->memory.bytes + PAGE_TABLE + page * SIZE_LONG, SIZE_LONG,
                     PTE_VALID | PTE_PROTECTION(PROTECTION_KW) | page);
    }
    Cpu *cpu = subject->cpu = cpu_create(&subject->memory, engine, TIMING_FAST);
    cpu_poke_register(cpu, IPR_SBR, PAGE_TABLE);
    cpu_poke_register(cpu, IPR_SLR, MEMORY_SIZE / PAGE_SIZE);
    cpu_poke_register(cpu, IPR_MAPEN, 1);
    cpu->r[SP] = S0 + STACK;
    cpu->r[PC] = S0 + CALLER;
}

static void take_turn(Subject *subject)
{
    Cpu *cpu = subject->cpu;
    const uint64_t instructions = cpu->instructions;
    const uint64_t before = host_processor_time();
    cpu_run(cpu, cpu->cycles + TURN_CYCLES);
    const double each =
        (double)(host_processor_time() - before) / (double)(cpu->instructions - instructions);
    if (cpu->halt != HALT_NONE) {
        fprintf(stderr, "scale: the program stopped: %s\n", halt_reason_text(cpu->halt));
        exit(EXIT_FAILURE);
    }
    subject->best = each < subject->best ? each : subject->best;
}

static void measure(Engine engine)
{
    static Subject subjects[SIZES];
    for (uint32_t i = 0, count = SMALLEST; i < SIZES; i++, count *= 10) {
        prepare(&subjects[i], engine, count);
    }
    for (uint32_t turn = 0; turn < TURNS * SIZES; turn++) {
        take_turn(&subjects[turn % SIZES]);
    }
    for (uint32_t i = 0, count = SMALLEST; i < SIZES; i++, count *= 10) {
        printf("%-7s %4u KB of code, %5u KB of data: %5.2f ns an instruction, %+4.0f%%\n",
               cpu_engine(subjects[i].cpu) == ENGINE_JIT ? "jit" : "interp",
               subjects[i].code_size / 1024, count * DATA_EACH / 1024, subjects[i].best,
               100 * (subjects[i].best / subjects[0].best - 1));
        cpu_destroy(subjects[i].cpu);
        memory_release(&subjects[i].memory);
    }
}

int main(void)
{
    measure(ENGINE_JIT);
    measure(ENGINE_INTERP);
    return EXIT_SUCCESS;
}
