/* Both engines in lockstep through the random cases that are also run against open-simh. */
#include <stdlib.h>

#include "emu/host/memory.h"
#include "tests/support/random_case.h"
#include "tests/support/suite.h"
#include "vax/jit/jit.h"

enum { PIECE_CYCLES = 3000, PIECE_LIMIT = 100, LONGEST_SEQUENCE = 20 };

static void load_batch(Memory memory[2], Cpu *cpu[2], uint64_t batch)
{
    static Program driver;
    for (uint32_t i = 0; i < 2; i++) {
        driver = (Program){0};
        driver_load(&memory[i], &driver);
        driver_start(cpu[i], &driver, BATCH_CASES);
    }
    for (uint32_t slot = 0; slot < BATCH_CASES; slot++) {
        RandomCase made;
        random_case_make(&made, &(CaseRecipe){.seed = batch * BATCH_CASES + slot,
                                              .slot = slot,
                                              .sequence = 1 + (uint32_t)batch % LONGEST_SEQUENCE});
        memory_write(&memory[0], BATCH_ADDRESS + slot * CASE_BYTES, made.bytes, CASE_BYTES);
        memory_write(&memory[1], BATCH_ADDRESS + slot * CASE_BYTES, made.bytes, CASE_BYTES);
    }
}

static bool agree(const void *first, const void *second, const StateField *field)
{
    for (; field->name != NULL; field++) {
        if (memcmp((const char *)first + field->offset, (const char *)second + field->offset,
                   field->size * field->count) != 0) {
            return false;
        }
    }
    return true;
}

/* BATCHES in the environment asks for a longer run. */
START_TEST(both_engines_agree_on_random_cases)
{
    const char *wanted = getenv("BATCHES");
    const uint64_t batches = wanted != NULL ? strtoull(wanted, NULL, 10) : 1000;
    Memory memory[2];
    Cpu *cpu[2];
    for (uint32_t i = 0; i < 2; i++) {
        ck_assert(memory_init(&memory[i], DRIVER_MEMORY, &host_regions));
        cpu[i] = cpu_create(&memory[i], i == 0 ? ENGINE_INTERP : ENGINE_JIT, _i);
    }
    jit_translate_eagerly(cpu[1]->jit);
    for (uint64_t batch = 0; batch < batches; batch++) {
        load_batch(memory, cpu, batch);
        uint32_t pieces = 0;
        do {
            const uint64_t limit = cpu[0]->cycles + PIECE_CYCLES;
            cpu_run(cpu[0], limit);
            cpu_run(cpu[1], limit);
            ck_assert_msg(agree(cpu[0], cpu[1], cpu_fields) &&
                              agree(&cpu[0]->mmu, &cpu[1]->mmu, mmu_fields),
                          "state differs in batch %u", (unsigned)batch);
        } while (cpu[0]->halt == HALT_NONE && ++pieces < PIECE_LIMIT);
        ck_assert_msg(memcmp(memory[0].bytes, memory[1].bytes, DRIVER_MEMORY) == 0,
                      "memory differs in batch %u", (unsigned)batch);
    }
    for (uint32_t i = 0; i < 2; i++) {
        cpu_destroy(cpu[i]);
        memory_release(&memory[i]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, both_engines_agree_on_random_cases, TIMING_FAST,
                        TIMING_DETAILED + 1);
}
