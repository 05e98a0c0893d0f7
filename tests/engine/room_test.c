/* The engines' stores of code are bounded, and running out of them is harmless. */
#include <stdio.h>

#include "tests/engine/rig.h"
#include "tests/support/suite.h"
#include "vax/code_cache.h"
#include "vax/jit/jit.h"

/* Each round's code is new, so the translator's memory and the decoded blocks fill up. */
START_TEST(running_out_of_room_for_code_changes_nothing)
{
    char source[1024] = "loop: calls #0,procedure; sobgtr r1,loop; halt;"
                        "procedure: .word 0; first: addl2 #1,r0;";
    size_t length = strlen(source);
    for (uint32_t i = 0; i < BLOCK_INSTRUCTION_LIMIT - 2; i++) {
        length += (size_t)sprintf(source + length, "movq @4(r2)[r3],@4(r2)[r3];");
    }
    sprintf(source + length, "ret;");
    Rig rig;
    start(&rig, _i, source);
    if (rig.cpu->jit != NULL) {
        jit_translate_eagerly(rig.cpu->jit);
    }
    rig.cpu->r[2] = DATA;
    uint32_t flushes = 0;
    for (uint32_t round = 0; flushes < 2; round++) {
        const uint8_t patch[] = {OPCODE_ADDL2, round % 64, 0x50, OPCODE_MOVQ, 0x43};
        const size_t used = rig.cpu->code->arena_used;
        memory_dma_write(&rig.memory, program_symbol(&rig.program, "first"), patch, sizeof patch);
        rig.cpu->r[0] = 0;
        rig.cpu->r[1] = 3;
        rig.cpu->r[PC] = CODE;
        cpu_run(rig.cpu, rig.cpu->cycles + ENOUGH);
        if (rig.cpu->r[0] != 3 * (round % 64)) {
            ck_abort_msg("round %u gave %u", round, rig.cpu->r[0]);
        }
        flushes += rig.cpu->code->arena_used < used;
    }
    finish(&rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, running_out_of_room_for_code_changes_nothing, 0, SETUP_COUNT);
}
