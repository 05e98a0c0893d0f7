/* The C library's floating point. The expected values were computed to 300 bits. */
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/tap.h"

#define HOLDS(condition) check(condition, "%s", #condition)
#define FAILS(call, result, error) (errno = 0, check((call) == (result) && errno == (error), #call))

static bool is_near(double found, double expected)
{
    return fabs(found / expected - 1) <= 2 * DBL_EPSILON;
}

static void test_functions(void)
{
    static const struct {
        const char *name;
        double (*function)(double);
        double argument, expected;
    } cases[] = {
        {"sin", sin, 0.5, 0.47942553860420300027},
        {"sin", sin, -100, 0.50636564110975879366},
        {"sin", sin, 1e22, -0.85220084976718880177},
        {"cos", cos, 2, -0.416146836547142387},
        {"cos", cos, 0x1p126, 0.94390535508465044206},
        {"tan", tan, 1.5, 14.101419947171719388},
        {"asin", asin, 0.875, 1.0654358165107393123},
        {"acos", acos, -0.25, 1.8234765819369752727},
        {"atan", atan, 3, 1.2490457723982544258},
        {"atan", atan, 0.125, 0.12435499454676143503},
        {"sinh", sinh, 0.125, 0.12532577524111545698},
        {"sinh", sinh, -88.5, -1.3615439125340558061e+38},
        {"cosh", cosh, 3, 10.067661995777765842},
        {"tanh", tanh, 0.75, 0.63514895238728731921},
        {"exp", exp, 1, 2.7182818284590452354},
        {"exp", exp, -80.5, 1.0946977029531416782e-35},
        {"log", log, 10, 2.302585092994045684},
        {"log", log, 0x1.00001p0, 9.5367386165918823391e-7},
        {"log10", log10, 2, 0.30102999566398119521},
        {"log2", log2, 1e20, 66.438561897747246957},
        {"sqrt", sqrt, 2, 1.4142135623730950488},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        check(is_near(cases[i].function(cases[i].argument), cases[i].expected), "%s(%g)",
              cases[i].name, cases[i].argument);
    }
    HOLDS(is_near(pow(3, 70.25), 3.2943379105005782539e+33));
    HOLDS(is_near(atan2(-1, -1), -3 * M_PI_4) && hypot(0x3p120, 0x4p120) == 0x5p120);
    HOLDS(pow(10, 22) == 1e22 && pow(-2, -3) == -0.125 && pow(-1, 1001) == -1 && pow(0, 0) == 1);
    HOLDS(log10(1e15) == 15 && log2(0x1p-70) == -70 && sqrt(1522756) == 1234 && exp(0) == 1);
    HOLDS(floor(-2.5) == -3 && ceil(1e15 + 0.25) == 1e15 + 1 && round(-0.5) == -1);
    HOLDS(fmod(-1e22, 7) == -4 && fmod(5.5, -2) == 1.5);
    double whole;
    int exponent;
    HOLDS(modf(-3.25, &whole) == -0.25 && whole == -3);
    HOLDS(frexp(48, &exponent) == 0.75 && exponent == 6 && ldexp(0.5, -127) == DBL_MIN);
}

static void test_errors(void)
{
    FAILS(sqrt(-1), 0, EDOM);
    FAILS(log(-1), 0, EDOM);
    FAILS(asin(2), 0, EDOM);
    FAILS(pow(-8, 0.5), 0, EDOM);
    FAILS(fmod(1, 0), 0, EDOM);
    FAILS(log(0), -HUGE_VAL, ERANGE);
    FAILS(exp(89), HUGE_VAL, ERANGE);
    FAILS(exp(-DBL_MAX), 0, ERANGE);
    FAILS(pow(-10, 41), -HUGE_VAL, ERANGE);
    FAILS(pow(DBL_MAX, DBL_MAX), HUGE_VAL, ERANGE);
    FAILS(cosh(-90), HUGE_VAL, ERANGE);
    FAILS(strtod("-1.8e38", NULL), -HUGE_VAL, ERANGE);
    FAILS(strtod("1e-99999999999", NULL), 0, ERANGE);
}

static PRINTF_LIKE(2) void check_format(const char *expected, const char *format, ...)
{
    char text[80];
    va_list arguments;
    va_start(arguments, format);
    vsprintf(text, format, arguments);
    va_end(arguments);
    check(strcmp(text, expected) == 0, "printf gives %s", text);
}

static void test_printing(void)
{
    check_format("3.141593|3.141593e+00|3.14159|7", "%f|%e|%g|%d", M_PI, M_PI, M_PI, 7);
    check_format("0.000000|0.0e+00|0|0x0p+0", "%f|%.1e|%g|%a", 0.0, 0.0, 0.0, 0.0);
    check_format("0|2|2|10.0|0.00|0.01", "%.0f|%.0f|%.0f|%.1f|%.2f|%.2f", 0.5, 1.5, 2.5, 9.96,
                 0.0009, 0.006);
    check_format("-001.50|+1.5  | 1.|  1E-05", "%07.2f|%-+6.1f|% #.0f|%7G", -1.5, 1.5, 1.0, 1e-5);
    check_format("100000|1e+06|0.0001|1.00", "%g|%g|%g|%#.3Lg", 1e5, 999999.5, 1e-4, 1.0L);
    check_format("170141183460469229370504062281061498880", "%.0f", DBL_MAX);
    check_format("0.1000000000000000003469447", "%.25f", 0.1);
    check_format("0x1.8p+1|-0X1P-128|0x2.0p+0", "%a|%A|%.1a", 3.0, -DBL_MIN, 1.999);
}

static void test_reading(void)
{
    char *rest;
    HOLDS(strtod(" -12.5e-1x", &rest) == -1.25 && *rest == 'x' && atof(".1") == 0.1);
    HOLDS(strtod("3e+", &rest) == 3 && *rest == 'e' && strtod("-.", &rest) == 0 && *rest == '-');
    HOLDS(atof("0x1.8p1") == 3 && strtod("0xg", &rest) == 0 && *rest == 'x');
    HOLDS(atof("72057594037927936.99") == 0x1p56 && atof("72057594037927937") == 0x1p56 + 2);
    int wrong = 0;
    for (double value = DBL_MAX; value != 0; value /= 77.7) {
        char text[32];
        sprintf(text, "%.18g", value);
        wrong += atof(text) != value;
    }
    check_equal(wrong, 0, "18 digits bring every double back");
    float single;
    double twice;
    HOLDS(sscanf("1.5 -2e3", "%f%lf", &single, &twice) == 2 && single == 1.5F && twice == -2000);
}

static void test_conversions(void)
{
    volatile double large = 3e9;
    volatile float single = -0x1p40F;
    volatile int64_t quad = -0x123456789abcdef0;
    HOLDS((int64_t)large == 3000000000 && (int64_t)-large == -3000000000);
    HOLDS((uint32_t)large == 3000000000U && (uint64_t)(large * 0x1p32) == 3000000000ULL << 32);
    HOLDS((int64_t)single == -(1LL << 40) && (uint64_t)-single == 1ULL << 40);
    HOLDS((double)quad == -0x123456789abcdf00p0 && (float)quad == -0x12345680p32F);
    HOLDS((double)(uint64_t)(quad | -1) == 0x1p64 && (float)(uint64_t)(quad | -1) == 0x1p64F);
    volatile _Complex double z = __builtin_complex(3.0, 4.0);
    HOLDS(z * z / z == z);
}

int main(void)
{
    test_functions();
    test_errors();
    test_printing();
    test_reading();
    test_conversions();
    return finish();
}
