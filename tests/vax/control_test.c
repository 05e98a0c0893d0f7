/* Branches, calls and queues. */
#include "tests/support/bench.h"

#include <stdio.h>

static const Example branches[] = {
    {"BLBS and BLBC", "blbc #3, end; blbs #3, x; halt; x: incl r0", NULL, "r0=1"},
    {"BRW, JMP and a branch backward", "brw y; x: jmp end; y: incl r0; brb x", NULL, "r0=1"},
    {"AOBLSS and AOBLEQ", "x: incl r2; aoblss #3, r0, x; y: incl r3; aobleq #3, r1, y", NULL,
     "r0=3 r2=3 r1=4 r3=4"},
    {"SOBGTR and SOBGEQ",
     "movl #3, r0; movl #3, r1; x: incl r2; sobgtr r0, x; y: incl r3; sobgeq r1, y", NULL,
     "r0=0 r2=3 r1=-1 r3=4 cc=N"},
    {"SOBGTR overflows and branches", "movl #0x80000000, r0; sobgtr r0, end; halt", NULL,
     "r0=0x7fffffff cc=V"},
    {"ACBL counts down to its limit", "movl #10, r0; x: incl r1; acbl #4, #-3, r0, x", NULL,
     "r0=1 r1=3"},
    {"ACBB counts up to its limit", "x: incl r1; acbb #6, #2, r0, x", NULL, "r0=8 r1=4"},
    {"CASEL selects", "casel #6, #5, #1; t: .word x-t, y-t; x: halt; y: nop", NULL, "cc=Z"},
    {"CASEB falls past its table", "caseb #4, #5, #1; t: .word 0, 0; movpsl r0", NULL, "r0=8"},
    {"CASEW may lead backward", "brb x; y: brb end; x: casew #0, #0, #1; t: .word y-t, 0; halt",
     NULL, "cc=NC"},
    {"BSBB and RSB", "bsbb x; y: brb end; x: movl (sp), r0; rsb", NULL, "r0=y sp=ksp"},
    {"JSB takes its address before it pushes", "pushab x; jsb @(sp)+; y: halt; x: nop", NULL,
     "sp=ksp-4 *ksp-4=y"},
};
EXAMPLE_TEST(branches)

static const Example calls[] = {
    {"CALLS builds its frame",
     "movl #22, r2; movl #55, r5; movl #1, ap; movl #2, fp; bispsw #0x6f; calls #3, p; "
     "back: halt; p: .word ^m<r2,r5,dv>",
     NULL,
     "sp=ksp-32 fp=ksp-32 ap=ksp-4 psl=0x80 *ksp-32=0 *ksp-28=0x20240060 *ksp-24=1 "
     "*ksp-20=2 *ksp-16=back *ksp-12=22 *ksp-8=55 *ksp-4=3"},
    {"CALLG aligns the stack", "decl sp; callg out, p; p: .word ^m<iv>", NULL,
     "sp=ksp-24 ap=out *ksp-20=0xc0000000 psl=0x20"},
    {"RET undoes CALLS and pops the arguments",
     "movl #7, r2; subl2 #9, sp; calls #2, p; brb end; p: .word ^m<r2>; clrl r2; "
     "movl #1, r0; ret",
     NULL, "r0=1 r2=7 sp=ksp-1 ap=0 fp=0 cc=-"},
    {"RET uses only the count's low byte", "calls #0x101, p; brb end; p: .word 0; ret", NULL,
     "sp=ksp+4"},
    {"RET may fault on the count alone",
     "movab edge+4, sp; calls #0, p; brb end; p: .word ^m<r2>; " EDGE_ON_DEMAND "ret", NULL,
     "sp=edge+4 fp=0 *page_ins=1"},
    {"RET restores the PSW in the frame",
     "callg out, p; brb end; p: .word 0; bisw2 #0xe5, 4(fp); ret", NULL, "psl=0xe5 sp=ksp"},
    {"an entry mask has two reserved bits", "calls #0, p; p: .word 0x1000", NULL,
     "vector=0x18 pc=code"},
    {"a saved PSW has eight", "calls #0, p; p: .word 0; incb 5(fp); x: ret", NULL,
     "vector=0x18 pc=x"},
    {"PUSHR pushes the highest register first", "movl #1, r1; movl #3, r3; pushr #^m<r1,r3,sp,pc>",
     NULL, "sp=ksp-12 *ksp-4=ksp *ksp-8=3 *ksp-12=1"},
    {"POPR may load the SP", "pushab out; pushl #4; popr #^m<r4,sp>", NULL, "r4=4 sp=out"},
};
EXAMPLE_TEST(calls)

static const Example queues[] = {
    {"INSQUE into an empty queue", "insque e, h", "h: .long h, h; e: .long 0, 0",
     "*h=e *h+4=e *e=h *e+4=h cc=Z"},
    {"INSQUE at the head", "insque e, h; insque f, h",
     "h: .long h, h; e: .long 0, 0; f: .long 0, 0", "*h=f *f=e *e+4=f *h+4=e cc=-"},
    {"REMQUE of the last entry", "remque e, r0", "h: .long e, e; e: .long h, h",
     "r0=e *h=h *h+4=h cc=Z"},
    {"REMQUE of nothing", "remque @h, r0", "h: .long h, h", "r0=h cc=ZV"},
    {"INSQHI and INSQTI", "insqhi e, h; movpsl r0; insqti f, h",
     "h: .quad 0; e: .quad 0; f: .quad 0", "r0=4 *h=8 *h+4=16 *e=8 *e+4=-8 *f=-16 *f+4=-8 cc=-"},
    {"REMQTI and REMQHI", "remqti h, r0; movpsl r2; remqhi h, r1",
     "h: .long 8, 16; e: .long 8, -8; f: .long -16, -8", "r0=f r2=0 r1=e *h=0 *h+4=0 cc=Z"},
    {"REMQHI may not store into its header", "remqhi out, out", NULL, "vector=0x18 pc=code"},
    {"REMQHI of nothing", "remqhi out, r0", NULL, "r0=out cc=ZV"},
    {"a queue that is locked takes no entry", "insqti out, h", "h: .long 1, 0", "*h=1 *h+4=0 cc=C"},
    {"a queue that is locked gives none", "remqhi h, r0", "h: .long 1, 0", "cc=VC"},
    {"entries must be aligned", "insqhi out+4, out+16", NULL, "vector=0x18 pc=code"},
    {"a header cannot be its own entry", "insqhi out, out", NULL, "vector=0x18"},
    {"a fault leaves a queue as it was", EDGE_ABSENT "insque edge, h", "h: .long h, h",
     "vector=0x24 *h=h *h+4=h"},
};
EXAMPLE_TEST(queues)

START_TEST(each_branch_follows_the_condition_codes)
{
    /* A bit for each value of NZVC under which the branch is taken. */
    static const struct {
        const char *name;
        uint16_t taken;
    } cases[] = {
        {"beql", 0xF0F0}, {"bneq", 0x0F0F}, {"blss", 0xFF00},  {"bgeq", 0x00FF},
        {"bleq", 0xFFF0}, {"bgtr", 0x000F}, {"bvs", 0xCCCC},   {"bvc", 0x3333},
        {"bcs", 0xAAAA},  {"bcc", 0x5555},  {"blequ", 0xFAFA}, {"bgtru", 0x0505},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        char code[160];
        char expected[16];
        snprintf(
            code, sizeof code,
            "x: bicpsw #15; bispsw r1; %s y; brb z; y: insv #1, r1, #1, r0; z: aoblss #16, r1, x",
            cases[i].name);
        snprintf(expected, sizeof expected, "r0=%d", cases[i].taken);
        check_example(&(Example){cases[i].name, code, NULL, expected});
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EXAMPLES(tests, branches);
    ADD_EXAMPLES(tests, calls);
    ADD_EXAMPLES(tests, queues);
    tcase_add_test(tests, each_branch_follows_the_condition_codes);
}
