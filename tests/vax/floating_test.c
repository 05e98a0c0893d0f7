/* F, D, G and H floating point. */
#include "tests/support/bench.h"

#include <math.h>

#include "tests/support/random_parts.h"

static const Example formats[] = {
    {"one, in each type", "movf #1.0, r0; movd #1.0, r2; movg #1.0, r4; movh #1.0, r6", NULL,
     "r0=0x4080 r2=0x4080 r3=0 r4=0x4010 r6=0x4001 r9=0"},
    {"the largest literal", "movf #120.0, r0; movg #120.0, r2; movh #120.0, r4", NULL,
     "r0=0x43f0 r2=0x407e r4=0xe0004007"},
    {"a third, in F", "divf3 #3.0, #1.0, r0", NULL, "r0=0xaaab3faa"},
    {"a third, in D", "divd3 #3.0, #1.0, r0", NULL, "r0=0xaaaa3faa r1=0xaaabaaaa"},
    {"a third, in G", "divg3 #3.0, #1.0, r0", NULL, "r0=0x55553ff5 r1=0x55555555"},
    {"a third, in H", "divh3 #3.0, #1.0, r0", NULL,
     "r0=0x55553fff r1=0x55555555 r2=0x55555555 r3=0x55555555"},
    {"a zero exponent is zero", "bispsw #3; movd #0x123456780012, r0", NULL, "r0=0 r1=0 cc=ZC"},
    {"or with a sign is reserved", "movf #0x8000, r0", NULL, "vector=0x18 pc=code r0=0"},
    {"in every type", "tsth #0x8000", NULL, "vector=0x18"},
    {"zero has no negative", "mnegg #0.0, r0", NULL, "r0=0 cc=Z"},
};
EXAMPLE_TEST(formats)

static const Example arithmetic[] = {
    {"a half rounds away from zero", "addf3 #-16777216.0, #-1.0, r0", NULL, "r0=0x0001cc80 cc=N"},
    {"less than a half does not", "addf3 #16777216.0, #0.9375, r0", NULL, "r0=0x4c80"},
    {"rounding carries into the exponent", "addf3 #16777215.0, #0.5, r0", NULL, "r0=0x4c80"},
    {"a distant bit decides a subtraction", "subd3 #0x0001000000002400, #1.0, r0", NULL,
     "r0=0xffff407f r1=-1"},
    {"a tiny subtrahend changes nothing", "subd3 #1e-30, #1.0, r0", NULL, "r0=0x4080 r1=0"},
    {"cancellation gives plus zero", "bispsw #3; subg3 #-1.5, #-1.5, r0", NULL, "r0=0 r1=0 cc=Z"},
    {"SUB takes its first operand from its second", "subh3 #3.0, #1.0, r0", NULL, "r0=0xc002 cc=N"},
    {"MULD", "movd #-1.5, r0; muld2 #1.5, r0", NULL, "r0=0xc110 r1=0 cc=N"},
    {"overflow is a fault", "movf #1e38, r0; x: addf2 r0, r0", NULL,
     "vector=0x34 p1=8 pc=x r0=0x76997f96"},
    {"in H too", "mulh3 #0x7fff, #2.0, r0", NULL, "vector=0x34 p1=8 pc=code"},
    {"underflow gives zero", "mulf3 #0x0080, #0.5, r0", NULL, "r0=0 cc=Z"},
    {"or a fault if asked", "bispsw #0x40; x: muld3 #0x0080, #0.5, r0", NULL,
     "vector=0x34 p1=10 pc=x"},
    {"H has a smallest number", "mulh3 #0x0002, #0.5, r0", NULL, "r0=1 cc=-"},
    {"and below it only zero", "mulh3 #0x80000001, #0.5, r0", NULL, "r0=0 cc=Z"},
    {"or the fault", "bispsw #0x40; x: mulh3 #0x0001, #0.5, r0", NULL, "vector=0x34 p1=10 pc=x"},
    {"H has a largest exponent", "mulh3 #0x7ffe, #2.0, r0", NULL, "r0=0x7fff"},
    {"division by zero is a fault", "divg3 #0.0, #1.0, -(sp)", NULL,
     "vector=0x34 p1=9 pc=code sp=ksp-12"},
    {"CMPD sees the last bit", "cmpd #0x000100000000c080, #-1.0", NULL, "cc=N"},
    {"CMPF finds zeros equal", "cmpf #0x12340000, #0.0", NULL, "cc=Z"},
    {"CMPH", "cmph #2.0, #-3.0", NULL, "cc=-"},
    {"ACBF", "x: incl r1; acbf #2.0, #0.5, r0, x", NULL, "r0=0x4120 r1=5"},
};
EXAMPLE_TEST(arithmetic)

static const Example conversions[] = {
    {"CVTLF rounds", "cvtlf #0x1000001, r0", NULL, "r0=0x00014c80"},
    {"CVTLD of the most negative number", "cvtld #0x80000000, r0", NULL, "r0=0xd000 r1=0 cc=N"},
    {"CVTBG and CVTWH", "cvtbg #-1, r0; cvtwh #3, r2", NULL, "r0=0xc010 r2=0x80004002"},
    {"CVTFL truncates", "cvtfl #-2.75, r0", NULL, "r0=-2 cc=N"},
    {"CVTRDL rounds", "cvtrdl #-2.5, r0; cvtrfl #0.5, r1; cvtrgl #0.49, r2", NULL,
     "r0=-3 r1=1 r2=0 cc=Z"},
    {"CVTDL reaches the most negative number", "cvtdl #-2147483648.5, r0", NULL,
     "r0=0x80000000 cc=N"},
    {"CVTDL keeps the low bits", "cvtdl #4294967301.0, r0", NULL, "r0=5 cc=V"},
    {"CVTGB overflows", "cvtgb #128.0, r0", NULL, "r0=0x80 cc=NV"},
    {"CVTDF rounds", "cvtdf #0x0000800000004080, r0", NULL, "r0=0x00014080"},
    {"CVTFD, CVTFG and CVTFH are exact", "cvtfd #0x00014080, r0; cvtfg r0, r2; cvtfh r0, r4", NULL,
     "r0=0x00014080 r1=0 r2=0x4010 r3=0x2000 r4=0x4001 r5=0x0200"},
    {"CVTGF overflows", "cvtgf #1e39, r0", NULL, "vector=0x34 p1=8"},
    {"CVTHG underflows", "cvthg #1e-400, r0", NULL, "r0=0 cc=Z"},
    {"CVTGF at the bottom of F's range", "cvtgf #0x3810, r0; cvtgf #0x3808, r1", NULL,
     "r0=0x0080 r1=0 cc=Z"},
    {"CVTDH and back", "cvtdh #0x123456789abcc0de, r4; cvthd r4, r0", NULL,
     "r0=0x9abcc0de r1=0x12345678"},
};
EXAMPLE_TEST(conversions)

static const Example special[] = {
    {"EMODF splits a product", "emodf #-2.5, #0, #1.5, r0, r1", NULL, "r0=-3 r1=0xc040 cc=N"},
    {"EMODF's extension lengthens the multiplier", "emodf #1.0, #0x80, #1.0, r0, r1", NULL,
     "r0=1 r1=0x3480"},
    {"EMODG takes eleven bits of it", "emodg #1.0, #0x801f, #1.0, r0, r2", NULL,
     "r0=1 r2=0x3cc0 r3=0"},
    {"EMODD stores nothing if either store would fault",
     EDGE_ABSENT "emodd #3.0, #0, #1.0, r0, edge", NULL, "vector=0x24 r0=0"},
    {"POLYF", "movl #9, r1; movl #9, r4; polyf #2.0, #2, t", "t: .f_floating 1, -3, 0.5",
     "r0=0xc0c0 r1=0 r2=0 r3=t+12 r4=9 cc=N"},
    {"POLYD of degree zero", "movl #9, r4; polyd #2.0, #0, t", "t: .d_floating 3",
     "r0=0x4140 r3=t+8 r4=0 r5=0"},
    {"a degree over 31 is reserved", "polyf #1.0, #32, out", NULL, "vector=0x18"},
    {"so is a reserved coefficient", "polyf #1.0, #1, t", "t: .long 0, 0x8000",
     "vector=0x18 pc=code"},
};
EXAMPLE_TEST(special)

static double host_value(uint32_t datum)
{
    const int exponent = (int)(datum >> 7 & 0xFF);
    const double fraction = 0x800000 | (datum & 0x7F) << 16 | datum >> 16;
    return exponent == 0 ? 0 : ldexp(datum & 0x8000 ? -fraction : fraction, exponent - 128 - 24);
}

/* The C library's round() takes halves away from zero, as the VAX does. */
static double to_24_bits(double value)
{
    int exponent;
    const double fraction = frexp(value, &exponent);
    return ldexp(round(ldexp(fraction, 24)), exponent - 24);
}

/* With exponents this close, a host double holds sums and products exactly. */
START_TEST(f_arithmetic_agrees_with_the_host)
{
    Bench *bench = bench_create(ENGINE_INTERP, TIMING_FAST);
    bench_load(bench, "addf3 r1, r0, r2; subf3 r1, r0, r3; mulf3 r1, r0, r4; divf3 r1, r0, r5",
               NULL);
    uint32_t *r = bench->cpu->r;
    const uint32_t start = r[PC];
    Generator generator = {.state = 1};
    for (int trial = 0; trial < 20000; trial++) {
        for (int i = 0; i < 2; i++) {
            r[i] = (random_datum(&generator, TYPE_F, '.').longwords[0] & ~0x7F80U);
            r[i] |= (116 + below(&generator, 27)) << 7;
        }
        r[PC] = start;
        cpu_run(bench->cpu, CYCLE_NEVER);
        const double left = host_value(r[0]);
        const double right = host_value(r[1]);
        const double exact[] = {left + right, left - right, left * right, left / right};
        for (int i = 0; i < 4; i++) {
            if (host_value(r[2 + i]) != to_24_bits(exact[i])) {
                ck_abort_msg("operation %d on %08x and %08x gave %08x", i, r[0], r[1], r[2 + i]);
            }
        }
    }
    bench_destroy(bench);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EXAMPLES(tests, formats);
    ADD_EXAMPLES(tests, arithmetic);
    ADD_EXAMPLES(tests, conversions);
    ADD_EXAMPLES(tests, special);
    tcase_add_test(tests, f_arithmetic_agrees_with_the_host);
}
