/*
 * A bare processor for unit tests, and tables of short programs with their expected results.
 *
 * It starts in kernel mode at IPL 0 with mapping on. P0's 128 pages and S0's 256 map memory from
 * address 0, P1 has 16 pages, and every page is open to every mode. Programs may use these symbols:
 *
 *   code, data, out    where the program and its data go, and a page of zeros
 *   edge, edge_pte     the start of a page that nothing else uses, and the address of its entry
 *   p0_table, p1_table, s0_table    virtual addresses of the first entries that exist
 *   ksp, esp, ssp, usp, isp         the stack pointers at the start
 *   page_in, page_ins  a handler that makes the page at `edge` valid, and its count of calls
 *
 * The vectors are at address 0. The run stops at the program's end, at a halt, or at an exception
 * whose vector the program has not changed.
 */
#ifndef TESTS_SUPPORT_BENCH_H
#define TESTS_SUPPORT_BENCH_H

#include "tests/support/program.h"
#include "tests/support/suite.h"
#include "vax/cpu.h"

/* Pieces of programs. */
#define TO_MODE(psl) "pushl #" #psl "; pushab changed; rei; changed: "
#define TO_USER TO_MODE(0x03c00000)
#define FLUSH "mtpr #0, #57; "
#define EDGE_ABSENT "bicl2 #0x80000000, @#edge_pte; " FLUSH
#define EDGE_ON_DEMAND EDGE_ABSENT "movab @#page_in, @#0x24; "
#define EDGE_READ_ONLY "insv #15, #27, #4, @#edge_pte; " FLUSH

typedef struct Bench {
    Memory memory;
    Cpu *cpu;
    Program program;
    Hook at_end;
    Hook on_exception;
    Exception exception; /* that stopped the run; else all zeros */
} Bench;

/*
 * `expected` is a list of NAME=VALUE, with values in the assembler's notation:
 *
 *   r0 ... sp, psl   at the end, or on entering the handler
 *   pc, saved        the PC and PSL of the program: as pushed, if an exception stopped it
 *   cc               its condition codes, as letters in the order NZVC, or "-"
 *   vector, p1, p2   the exception and its parameters; without `vector`, none may happen
 *   halt             a HaltReason; without it, the processor may not halt
 *   *ADDRESS         a longword of memory
 *   [ADDRESS]        bytes of memory, as pairs of hexadecimal digits or as 'text'
 */
typedef struct Example {
    const char *name;
    const char *code;
    const char *data;
    const char *expected;
} Example;

Bench *bench_create(Engine engine, TimingModel timing);
void bench_destroy(Bench *bench);

/* Assembles the data, which may be NULL, and then the code. */
void bench_load(Bench *bench, const char *code, const char *data);

/* Fails the test unless the program stops within a second of guest time. */
void bench_run(Bench *bench);
void bench_expect(Bench *bench, const char *name, const char *expected);

/* Runs an example on both engines and in both timing models. */
void check_example(const Example *example);

#define EXAMPLE_TEST(table)                                                                        \
    START_TEST(table##_example)                                                                    \
    {                                                                                              \
        check_example(&(table)[_i]);                                                               \
    }                                                                                              \
    END_TEST

#define ADD_EXAMPLES(tests, table)                                                                 \
    tcase_add_loop_test(tests, table##_example, 0, sizeof(table) / sizeof(table)[0])

#endif
