/* Address translation, as a program sees it. */
#include "tests/support/bench.h"

#include <stdio.h>

static const Example regions[] = {
    {"P0 goes through its table", "movl #0xa0000010, edge_pte; " FLUSH "movl edge+4, r0",
     ".long 0, 7", "r0=7"},
    {"P1 ends at 7FFFFFFF", "movl #7, @#0x7ffffffc; movl #8, @#0x7fffe000", NULL,
     "*0xfffc=7 *0xe000=8"},
    {"S0 goes through its table", "movl #0xa0000010, s0_table+1020; " FLUSH "movl @#0x8001fe04, r0",
     ".long 0, 7", "r0=7"},
    {"P0 ends at its length", "tstb @#0xffff; tstb @#0x10000", NULL, "vector=0x20 p1=1 p2=0x10000"},
    {"P1 begins at its length", "clrb @#0x7fffdfff", NULL, "vector=0x20 p1=5 p2=0x7fffdfff"},
    {"S0 ends at its length", "tstb @#0x8001ffff; tstb @#0x80020000", NULL,
     "vector=0x20 p1=1 p2=0x80020000"},
    {"S1 does not exist", "tstb @#0xc0000000", NULL, "vector=0x20 p1=1 p2=0xc0000000"},
    {"with mapping off the top two bits are ignored", "mtpr #0, #56; movl @#0xc0000000+data, r0",
     ".long 7", "r0=7"},
    {"a longword may span two distant frames",
     "movl #0xa0000010, edge_pte; " FLUSH "movl #0x44332211, edge-2", NULL,
     "[edge-2]=11220000 [data]=3344"},
};
EXAMPLE_TEST(regions)

static const Example faults[] = {
    {"reading an absent page", EDGE_ABSENT "x: tstw edge+5", NULL,
     "vector=0x24 p1=0 p2=edge+5 pc=x sp=ksp-16 *ksp-16=0 *ksp-12=edge+5"},
    {"writing one", EDGE_ABSENT "clrw edge+5", NULL, "vector=0x24 p1=4 p2=edge+5"},
    {"running from one", EDGE_ABSENT "jmp edge+5", NULL, "vector=0x24 p1=0 p2=edge+5 pc=edge+5"},
    {"running into one", "movw #0x8fd0, edge-2; " EDGE_ABSENT "jmp edge-2", NULL,
     "vector=0x24 p2=edge pc=edge-2"},
    {"ending just before one", "movb #5, edge-1; " EDGE_ABSENT "jsb edge-1", NULL, "sp=ksp"},
    {"running needs the right to read", "insv #3, #27, #4, edge_pte; " FLUSH TO_USER "jmp edge",
     NULL, "vector=0x20 p1=0 p2=edge"},
    {"a write across pages does all or nothing", EDGE_READ_ONLY "mnegl #1, edge-2", NULL,
     "vector=0x20 p1=4 p2=edge *edge-2=0"},
    {"protection comes before validity", EDGE_ABSENT EDGE_READ_ONLY "clrl edge", NULL,
     "vector=0x20 p1=4"},
    {"a fill-on-demand entry is merely not valid", "movl #0x23001234, edge_pte; " FLUSH "tstl edge",
     NULL, "vector=0x24 p1=0"},
    {"and is protected like any other", "movl #0x7a000000, edge_pte; " FLUSH "clrl edge", NULL,
     "vector=0x20 p1=4"},
    {"a page table's page may be absent",
     "bicl2 #0x80000000, s0_table+292; " FLUSH "clrl @#0x7ffffff0", NULL,
     "vector=0x24 p1=6 p2=0x7ffffff0"},
    {"or beyond the end of S0", "mtpr #0x7f900000, #10; tstl @#0x7ffffff0", NULL,
     "vector=0x20 p1=3 p2=0x7ffffff0"},
    {"by as little as one page", "mtpr #0x7f820010, #10; tstl @#0x7ffffe00", NULL,
     "vector=0x20 p1=3"},
    {"its own protection does not apply to the walk",
     "insv #3, #27, #4, s0_table+292; " FLUSH TO_USER "movl #7, @#0x7ffffff0", NULL,
     "*0xfff0=7 *p1_table+60=0xa400007f"},
};
EXAMPLE_TEST(faults)

static const Example buffer[] = {
    {"a read leaves the modify bit", "tstl edge", NULL, "*edge_pte=0xa0000018"},
    {"a write sets it", "clrl edge", NULL, "*edge_pte=0xa4000018"},
    {"even when the TB has the page", "tstl edge; clrl edge", NULL, "*edge_pte=0xa4000018"},
    {"and again after it is cleared",
     "clrl edge; bicl2 #0x04000000, edge_pte; mtpr #edge, #58; clrl edge", NULL,
     "*edge_pte=0xa4000018"},
    {"a write across pages sets both", "clrl edge-2", NULL,
     "*edge_pte-4=0xa4000017 *edge_pte=0xa4000018"},
    {"a refused write does not", EDGE_READ_ONLY "clrl edge", NULL,
     "vector=0x20 *edge_pte=0xf8000018"},
    {"the TB keeps an entry", "tstl edge; movl #0xa0000010, edge_pte; movl edge, r0", ".long 7",
     "r0=0"},
    {"until TBIS", "tstl edge; movl #0xa0000010, edge_pte; mtpr #edge+99, #58; movl edge, r0",
     ".long 7", "r0=7"},
    {"which finds it in either way of its set",
     "tstl edge; tstl edge+0x8000; movl #0xa0000010, edge_pte; movl #0xa0000010, edge_pte+256; "
     "mtpr #edge, #58; mtpr #edge+0x8000, #58; addl3 edge, edge+0x8000, r0",
     ".long 7", "r0=14"},
    {"and takes it from every mode",
     "movab y, @#0x40; tstl edge; " TO_USER "tstl edge; chmk #0; movl edge, r0",
     ".long 7; y: movl #0xa0000010, edge_pte; mtpr #edge, #58; tstl (sp)+; rei", "r0=7"},
    {"or TBIA", "tstl edge; movl #0xa0000010, edge_pte; " FLUSH "movl edge, r0", ".long 7", "r0=7"},
    {"or LDPCTX", "tstl edge; movl #0xa0000010, edge_pte; mtpr #pcb, #16; ldpctx; movl edge, r0",
     ".long 7; pcb: .long ksp, 0, 0, 0; .octa 0, 0, 0, 0; "
     ".long p0_table, 0x04000080, 0x7f809400, 0x1ffff0",
     "r0=7"},
    {"it never keeps an invalid one", EDGE_ON_DEMAND "incl edge; incl edge", NULL,
     "*edge=2 *page_ins=1"},
    {"it checks each mode's rights",
     "insv #2, #27, #4, edge_pte; " FLUSH "clrl edge; " TO_USER "tstl edge", NULL, "vector=0x20"},
    {"code follows its page to another frame",
     "movl #0x000550d6, edge; jsb edge; movl #0xa0000010, edge_pte; mtpr #edge, #58; "
     "jsb edge",
     "incl r1; rsb", "r0=1 r1=1"},
    {"code changes through another address",
     "movl #0x000550d6, edge; jsb edge; incb @#0x80000001+edge; jsb edge", NULL, "r0=1 r1=1"},
};
EXAMPLE_TEST(buffer)

static const Example probes[] = {
    {"PROBEW refuses", EDGE_READ_ONLY "probew #0, #4, edge", NULL, "cc=Z"},
    {"PROBER allows", EDGE_READ_ONLY "prober #0, #4, edge", NULL, "cc=-"},
    {"it looks at the last byte too", EDGE_READ_ONLY "probew #0, #2, edge-1", NULL, "cc=Z"},
    {"and not at the one after", EDGE_READ_ONLY "probew #0, #4, edge-4", NULL, "cc=-"},
    {"but not between", EDGE_READ_ONLY "probew #0, #514, edge-1", NULL, "cc=-"},
    {"an absent page is accessible", EDGE_ABSENT "probew #3, #1, edge", NULL, "cc=-"},
    {"a page beyond the length is not", "prober #0, #1, @#0x10000", NULL, "cc=Z"},
    {"it uses the previous mode if that is further out",
     "insv #2, #27, #4, edge_pte; " FLUSH TO_MODE(0x00c00000) "prober #0, #1, edge", NULL, "cc=Z"},
    {"it sets no modify bit", "probew #0, #1, edge", NULL, "*edge_pte=0xa0000018"},
    {"it faults on an absent page table",
     "bicl2 #0x80000000, s0_table+292; " FLUSH "prober #0, #1, @#0x7ffffff0", NULL,
     "vector=0x24 p1=2"},
};
EXAMPLE_TEST(probes)

START_TEST(every_protection_code_in_every_mode)
{
    /* The architecture's table: what kernel, executive, supervisor and user mode may do. */
    static const char *const rights[16] = {"----", "----", "w---", "r---", "wwww", "ww--",
                                           "wr--", "rr--", "www-", "wwr-", "wrr-", "rrr-",
                                           "wwwr", "wwrr", "wrrr", "rrrr"};
    for (uint32_t trial = 0; trial < 16 * MODE_COUNT; trial++) {
        const uint32_t protection = trial / MODE_COUNT;
        const uint32_t mode = trial % MODE_COUNT;
        const char right = rights[protection][mode];
        char code[200];
        snprintf(code, sizeof code,
                 "insv #%u, #27, #4, edge_pte;" FLUSH
                 "pushl #%u; pushab x; rei; x: tstl edge; incl r0; clrl edge; incl r0",
                 protection, mode << PSL_CURRENT_SHIFT | mode << PSL_PREVIOUS_SHIFT);
        const char *refusal = right == 'r' ? "r0=1 vector=0x20 p1=4" : "r0=0 vector=0x20 p1=0";
        check_example(&(Example){code, code, NULL, right == 'w' ? "r0=2" : refusal});
    }
}
END_TEST

START_TEST(faults_are_counted_by_the_kind_of_entry)
{
    static const uint32_t entries[PTE_KIND_COUNT] = {
        [PTE_KIND_VALID] = 0xA2000018,     [PTE_KIND_ZERO_FILL] = 0x22000000,
        [PTE_KIND_TEXT_FILL] = 0x23001234, [PTE_KIND_RECLAIMABLE] = 0x24000018,
        [PTE_KIND_ABSENT] = 0x20000000,
    };
    for (uint32_t kind = 0; kind < PTE_KIND_COUNT; kind++) {
        ck_assert_uint_eq(pte_kind(entries[kind]), kind);
        Bench *bench = bench_create(ENGINE_INTERP, TIMING_FAST);
        bench_load(bench, "movl r0, edge_pte;" FLUSH "tstl edge", NULL);
        bench->cpu->r[0] = entries[kind];
        bench_run(bench);
        for (uint32_t counted = 0; counted < PTE_KIND_COUNT; counted++) {
            ck_assert_uint_eq(bench->cpu->mmu.counters.page_faults[counted],
                              counted == kind && kind != PTE_KIND_VALID);
        }
        bench_destroy(bench);
    }
}
END_TEST

START_TEST(a_walk_shows_each_step_and_changes_nothing)
{
    Bench *bench = bench_create(ENGINE_INTERP, TIMING_DETAILED);
    const Mmu *mmu = &bench->cpu->mmu;
    const Walk walk = walk_tables(&bench->memory, &mmu->map, 0x7FFFFE21, MODE_USER, ACCESS_WRITE);
    ck_assert_int_eq(walk.result, TRANSLATION_OK);
    ck_assert_int_eq(walk.region, REGION_P1);
    ck_assert_uint_eq(walk.page, REGION_PAGES - 1);
    ck_assert_uint_eq(walk.pte_virtual_address, 0x800093FC);
    ck_assert_uint_eq(walk.system_pte_address, 0xA124);
    ck_assert_uint_eq(walk.pte_address, 0x93FC);
    ck_assert_uint_eq(walk.physical_address, 0xFE21);
    bench_expect(bench, "the entry", "*0x93fc=0xa000007f");
    ck_assert_uint_eq(tb_lookup(&mmu->tb, 0x7FFFFE21), 0);
    bench_destroy(bench);
}
END_TEST

/* Pages 32 apart share one of the 11/780's sets, which holds two. S0 has sets of its own. */
START_TEST(the_780s_tb_has_two_ways_and_two_halves)
{
    Bench *bench = bench_create(ENGINE_INTERP, TIMING_DETAILED);
    Tb *tb = &bench->cpu->mmu.tb;
    const uint32_t apart = TB_780_SETS * PAGE_SIZE;
    tb_insert(tb, 0x80000000, PTE_VALID);
    tb_insert(tb, 0, PTE_VALID);
    tb_insert(tb, apart, PTE_VALID);
    ck_assert(tb_lookup(tb, 0) && tb_lookup(tb, apart));
    tb_insert(tb, 2 * apart, PTE_VALID);
    ck_assert(tb_lookup(tb, 2 * apart) && tb_lookup(tb, 0) != tb_lookup(tb, apart));
    tb_flush(tb, TB_PROCESS);
    ck_assert(!tb_lookup(tb, 2 * apart) && tb_lookup(tb, 0x80000000));
    bench_destroy(bench);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EXAMPLES(tests, regions);
    ADD_EXAMPLES(tests, faults);
    ADD_EXAMPLES(tests, buffer);
    ADD_EXAMPLES(tests, probes);
    tcase_add_test(tests, every_protection_code_in_every_mode);
    tcase_add_test(tests, faults_are_counted_by_the_kind_of_entry);
    tcase_add_test(tests, a_walk_shows_each_step_and_changes_nothing);
    tcase_add_test(tests, the_780s_tb_has_two_ways_and_two_halves);
}
