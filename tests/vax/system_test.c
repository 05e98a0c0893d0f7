/* Access modes, exceptions, interrupts, processor registers and process contexts. */
#include "tests/support/bench.h"

static const Example exceptions[] = {
    {"a fault pushes the PSL and the PC", "bispsw #0x2a; x: bpt", NULL,
     "vector=0x2c sp=ksp-8 *ksp-4=0x2a *ksp-8=x psl=0"},
    {"XFC", "xfc", NULL, "vector=0x14 pc=code"},
    {"a reserved opcode", ".byte 0x57", NULL, "vector=0x10 pc=code"},
    {"a reserved opcode of two bytes", ".byte 0xfd, 0", NULL, "vector=0x10 pc=code"},
    {"BUGW decodes no operand", ".byte 0xff, 0xfe, 0x81, 0x4f", NULL, "vector=0x10 pc=code r1=0"},
    {"BUGL fetches none from the next page", EDGE_ABSENT "movw #0xfdff, edge-2; jmp edge-2", NULL,
     "vector=0x10 pc=edge-2"},
    {"a fault in user mode goes to the kernel stack", TO_USER "bpt", NULL,
     "vector=0x2c psl=0x00c00000 saved=0x03c00000 sp=ksp-8"},
    {"a vector may ask for the interrupt stack", "incl @#0x2c; " TO_USER "bpt", NULL,
     "vector=0x2c psl=0x04df0000 sp=isp-8"},
    {"a vector for microcode halts", "addl2 #3, @#0x2c; bpt", NULL, "halt=4"},
    {"a fault undoes every specifier",
     "movab out, r1; movab out, r2; " EDGE_ABSENT "addl3 (r1)+, -(r2), edge", NULL,
     "vector=0x24 r1=out r2=out"},
    {"a fault keeps the condition codes", EDGE_ABSENT "bispsw #15; addl3 #1, #1, edge", NULL,
     "vector=0x24 cc=NZVC"},
    {"a bad kernel stack aborts to the interrupt stack", EDGE_ABSENT "movab edge+100, sp; bpt",
     NULL, "vector=8 psl=0x041f0000 sp=isp-8"},
    {"a bad interrupt stack halts", EDGE_ABSENT "mtpr #edge+100, #4; incl @#0x2c; bpt", NULL,
     "halt=2"},
    {"reading a missing address is a machine check", "mtpr #0, #56; x: tstl @#0x100000", NULL,
     "vector=4 pc=x p1=40 sp=isp-52 psl=0x041f0000"},
    {"so is running from one", "mtpr #0, #56; jmp @#0x100000", NULL, "vector=4 pc=0x100000"},
    {"so is a page table in one", "movl #0xa0010000, s0_table+292; " FLUSH "tstl @#0x7ffffff0",
     NULL, "vector=4"},
    {"writing one is an interrupt", "mtpr #0, #56; clrl @#0x100000", NULL,
     "vector=0x60 pc=end psl=0x001d0000"},
    {"a string that runs off memory", "mtpr #0, #56; movc3 #8, @#0x7fffc, out", NULL,
     "vector=4 r1=0x80000"},
    {"a search that runs off memory", "mtpr #0, #56; locc #1, #8, @#0x7fffc", NULL,
     "vector=4 r1=0x80000"},
    {"vectors beyond memory halt", "mtpr #0x100000, #17; bpt", NULL, "halt=3"},
    {"BISPSW has reserved bits", "bispsw #0x100", NULL, "vector=0x18"},
    {"FPD on an instruction that has no parts", TO_MODE(0x08000000) "nop", NULL, "vector=0x10"},
};
EXAMPLE_TEST(exceptions)

#define TWO_TIMEOUTS "mtpr #31, #18; mtpr #0, #56; clrl @#0x100000; clrl @#0x200000; "

static const Example model_registers[] = {
    {"SBITA keeps the first of two timeouts", TWO_TIMEOUTS "mfpr #52, r0; mfpr #53, r1", NULL,
     "r0=0x1004 r1=0x20040000"},
    {"writing SBIER's bit clears them", TWO_TIMEOUTS "mtpr #0x9000, #52; mfpr #52, r0", NULL,
     "r0=0x8000"},
    {"SBISC and SBIMT keep their control bits",
     "mtpr #-1, #50; mtpr #-1, #51; mfpr #50, r0; mfpr #51, r1", NULL,
     "r0=0x7fff0000 r1=0xfffff900"},
    {"SBIQC clears a quadword", "mtpr #data, #54", ".long 1, 2, 3", "*data=0 *data+4=0 *data+8=3"},
    {"which must be aligned", "mtpr #data+4, #54", NULL, "vector=0x18"},
    {"SBITA cannot be written", "mtpr #0, #53", NULL, "vector=0x18"},
    {"three writes to WCSD fill a microword",
     "mtpr #7, #44; mtpr #0, #45; mfpr #44, r0; mtpr #0, #45; mtpr #0, #45; mfpr #44, r1", NULL,
     "r0=0x2007 r1=0x6008"},
    {"MBRK has 13 bits, and PME one", "mtpr #-1, #60; mtpr #-1, #61; mfpr #60, r0; mfpr #61, r1",
     NULL, "r0=0x1fff r1=1"},
};
EXAMPLE_TEST(model_registers)

static const Example traces[] = {
    {"the instruction that sets T is not traced", "bispsw #0x10; incl r0; x: incl r0", NULL,
     "vector=0x28 pc=x r0=1 saved=0x10 psl=0"},
    {"the one that clears it is", "bispsw #0x10; bicpsw #0x10; x: nop", NULL,
     "vector=0x28 pc=x saved=0"},
    {"a handler can step a program", "movab @#h, @#0x28; bispsw #0x10; nop; nop; nop; bicpsw #0x10",
     "h: incl r0; rei", "r0=4"},
    {"a trap comes before the trace", "bispsw #0x10; divl2 #0, r0", NULL,
     "vector=0x34 saved=0x40000016"},
    {"an instruction that faults is traced once",
     "movab @#h, @#0x28; " EDGE_ON_DEMAND "bispsw #0x10; tstl edge; bicpsw #0x10",
     "h: incl r0; rei", "r0=2 *page_ins=1"},
    {"CHMK is traced when it returns", "movab @#h, @#0x40; bispsw #0x10; chmk #0; x: nop",
     "h: incl r0; tstl (sp)+; rei", "vector=0x28 pc=x r0=1"},
};
EXAMPLE_TEST(traces)

static const Example modes[] = {
    {"REI changes stacks", TO_MODE(0x02c0000f) "movpsl r0", NULL, "r0=0x02c0000f sp=ssp"},
    {"CHMK", TO_USER "chmk #-2", NULL, "vector=0x40 p1=-2 pc=end psl=0x00c00000 sp=ksp-12"},
    {"CHME uses the executive stack", TO_USER "chme #1", NULL,
     "vector=0x44 psl=0x01c00000 sp=esp-12 *esp-4=0x03c00000"},
    {"CHMS uses the supervisor stack", TO_USER "chms #1", NULL,
     "vector=0x48 psl=0x02c00000 sp=ssp-12"},
    {"CHMU never gives up privilege", TO_MODE(0x01400000) "chmu #1", NULL,
     "vector=0x4c psl=0x01400000 sp=esp-12"},
    {"a change of mode faults on its new stack",
     EDGE_ABSENT "mtpr #edge+100, #1; " TO_USER "chme #1", NULL, "vector=0x24 p1=4 pc=changed"},
    {"a change of mode on the interrupt stack halts", "movab @#h+1, @#0x2c; bpt", "h: chmk #0",
     "halt=5"},
    {"HALT", "halt; x: nop", NULL, "halt=1 pc=x"},
    {"HALT is privileged", TO_USER "halt", NULL, "vector=0x10 pc=changed"},
    {"MTPR is privileged", TO_MODE(0x01400000) "mtpr #0, #18", NULL, "vector=0x10"},
    {"MFPR is privileged", TO_USER "mfpr #18, r0", NULL, "vector=0x10"},
    {"LDPCTX is privileged", TO_USER "ldpctx", NULL, "vector=0x10"},
    {"SVPCTX is privileged", TO_USER "svpctx", NULL, "vector=0x10"},
    {"REI cannot gain privilege", TO_USER "pushl #0x02c00000; pushab end; rei", NULL,
     "vector=0x18"},
    {"REI cannot raise the IPL", TO_MODE(0x00010000) "nop", NULL, "vector=0x18"},
    {"REI cannot reach the interrupt stack", "mtpr #5, #18; " TO_MODE(0x04010000) "nop", NULL,
     "vector=0x18"},
    {"REI cannot give an outer mode an IPL", "mtpr #5, #18; " TO_MODE(0x03c10000) "nop", NULL,
     "vector=0x18"},
    {"REI cannot make the previous mode the inner one", TO_MODE(0x03000000) "nop", NULL,
     "vector=0x18"},
    {"REI has reserved bits", TO_MODE(0x00000100) "nop", NULL, "vector=0x18"},
};
EXAMPLE_TEST(modes)

static const Example interrupts[] = {
    {"a software interrupt waits for the IPL to fall",
     "mtpr #5, #18; mtpr #5, #20; mfpr #21, r0; mtpr #4, #18", NULL,
     "r0=0x20 vector=0x94 pc=end psl=0x00050000"},
    {"the highest comes first, and clears its request", "movab @#h, @#0x9c; mtpr #0x88, #21",
     "h: mfpr #21, r0; rei", "r0=8 vector=0x8c"},
    {"an interrupt may use the interrupt stack", "incl @#0x84; mtpr #1, #20", NULL,
     "vector=0x84 psl=0x04010000 sp=isp-8"},
    {"REI delivers an AST", "mtpr #3, #19; " TO_USER "nop", NULL,
     "vector=0x88 pc=changed psl=0x00020000"},
    {"but not to a more privileged mode", "mtpr #3, #19; " TO_MODE(0x02c00000) "nop", NULL,
     "psl=0x02c00000"},
};
EXAMPLE_TEST(interrupts)

static const Example registers[] = {
    {"the stack pointer in use is the SP",
     "pushl #0; mfpr #0, r0; mfpr #3, r1; mfpr #4, r2; mtpr #out, #0", NULL,
     "r0=ksp-4 r1=usp r2=isp sp=out"},
    {"the IPL has five bits", "mtpr #0xff, #18; mfpr #18, r0", NULL, "r0=31"},
    {"the SID says 11/780", "mfpr #62, r0; extzv #24, #8, r0, r0", NULL, "r0=1"},
    {"there is no register 7", "mfpr #7, r0", NULL, "vector=0x18"},
    {"the SID cannot be written", "mtpr #0, #62", NULL, "vector=0x18"},
    {"ASTLVL goes up to 4", "mtpr #5, #19", NULL, "vector=0x18"},
    {"SCBB may have bit 31 set", "mtpr #0x80000000, #17; bpt", NULL, "vector=0x2c"},
    {"SBR may too", "mtpr #s0_table, #12; movl @#0x80000000+a, r0", "a: .long 7", "r0=7"},
    {"P1BR may lie below S0", "mfpr #10, r1; mtpr r1, #10; movl #5, @#0x7ffffffc", NULL,
     "r1=0x7f809400 *0xfffc=5"},
    {"but its table may not", "mtpr #0x7f000000, #10", NULL, "vector=0x18"},
};
EXAMPLE_TEST(registers)

static const Example contexts[] = {
    {"LDPCTX loads a process",
     "mtpr #pcb, #16; movab end, pcb+72; ldpctx; mfpr #19, r1; mfpr #9, r2; mfpr #1, r3; rei",
     "pcb: .long ksp-64, 11, 12, 13; .long 100, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13; "
     ".long 0, 0x03c00008, p0_table, 0x04000070, 0x7f809400, 0x1ffff0",
     "r0=100 r1=4 r2=0x70 r3=11 r11=11 ap=12 fp=13 sp=13 psl=0x03c00008"},
    {"SVPCTX saves one and leaves its stack",
     "mtpr #out, #16; movl #7, r0; movl #9, fp; pushl #0x03c00000; pushl #0x1234; svpctx", NULL,
     "*out=ksp *out+12=usp *out+16=7 *out+68=9 *out+72=0x1234 *out+76=0x03c00000 *out+80=0 "
     "sp=isp psl=0x04010000"},
};
EXAMPLE_TEST(contexts)

static uint32_t acknowledge(void *context, uint32_t level)
{
    cpu_request_interrupt(context, level, false);
    return VECTOR_NEXUS + (level - 0x14) * 0x40;
}

static Bench *bench_with_devices(const char *code, const char *data)
{
    Bench *bench = bench_create(ENGINE_INTERP, TIMING_FAST);
    bench->cpu->bus = (CpuBus){.context = bench->cpu, .acknowledge = acknowledge};
    bench_load(bench, code, data);
    return bench;
}

START_TEST(the_highest_device_interrupts_first)
{
    Bench *bench = bench_with_devices("nop", NULL);
    cpu_request_interrupt(bench->cpu, 0x14, true);
    cpu_request_interrupt(bench->cpu, 0x15, true);
    bench_run(bench);
    bench_expect(bench, "two requests", "vector=0x140 pc=code psl=0x00150000");
    bench_destroy(bench);
}
END_TEST

START_TEST(an_interrupt_comes_in_the_middle_of_a_string)
{
    Bench *bench = bench_with_devices("movab @#h, @#0x100; x: movc5 #0, out, #7, #0x4000, @#0xb000",
                                      "h: movq (sp), r6; rei");
    cpu_set_next_event(bench->cpu, 1000);
    cpu_run(bench->cpu, CYCLE_NEVER);
    ck_assert_uint_lt(bench->cpu->cycles, 2000);
    cpu_set_next_event(bench->cpu, CYCLE_NEVER);
    cpu_request_interrupt(bench->cpu, 0x14, true);
    bench_run(bench);
    bench_expect(bench, "MOVC5", "r6=x r7=0x08000009 r3=0xf000 [0xeffe]=070700 psl=9");
    bench_destroy(bench);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EXAMPLES(tests, exceptions);
    ADD_EXAMPLES(tests, model_registers);
    ADD_EXAMPLES(tests, traces);
    ADD_EXAMPLES(tests, modes);
    ADD_EXAMPLES(tests, interrupts);
    ADD_EXAMPLES(tests, registers);
    ADD_EXAMPLES(tests, contexts);
    tcase_add_test(tests, the_highest_device_interrupts_first);
    tcase_add_test(tests, an_interrupt_comes_in_the_middle_of_a_string);
}
