#include "tests/engine/rig.h"

#include "emu/host/memory.h"
#include "tests/support/suite.h"

static const struct {
    Engine engine;
    TimingModel timing;
} setups[SETUP_COUNT] = {{ENGINE_INTERP, TIMING_FAST},
                         {ENGINE_INTERP, TIMING_DETAILED},
                         {ENGINE_JIT, TIMING_FAST},
                         {ENGINE_JIT, TIMING_DETAILED}};

void load(Rig *rig, uint32_t physical, uint32_t origin, const char *source)
{
    program_assemble(&rig->program, origin, source);
    ck_assert(memory_write(&rig->memory, physical, rig->program.bytes, rig->program.length));
    rig->cpu->r[PC] = origin;
}

void start(Rig *rig, int setup, const char *source)
{
    *rig = (Rig){0};
    ck_assert(memory_init(&rig->memory, MEMORY_SIZE, &host_regions));
    rig->cpu = cpu_create(&rig->memory, setups[setup].engine, setups[setup].timing);
    rig->cpu->r[SP] = STACK;
    load(rig, CODE, CODE, source);
}

void finish(Rig *rig)
{
    cpu_destroy(rig->cpu);
    memory_release(&rig->memory);
}

void run_to_halt(Rig *rig)
{
    cpu_run(rig->cpu, rig->cpu->cycles + ENOUGH);
    ck_assert_int_eq(rig->cpu->halt, HALT_INSTRUCTION);
}
