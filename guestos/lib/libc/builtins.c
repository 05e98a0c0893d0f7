/* What GCC calls for conversions between quadwords and floating point, for complex arithmetic and
 * for its rarer built-in functions. The names are GCC's. The kernel's share is in lib/common. */
#include <math.h>
#include <stdint.h>

#pragma GCC diagnostic ignored "-Wmissing-prototypes"

/* CVTDL keeps the low 32 bits of a number that is too large for it. */
uint64_t __fixunsdfdi(double value)
{
    const double magnitude = fabs(value);
    const uint32_t high = (uint32_t)(magnitude * 0x1p-32);
    const uint64_t whole = (uint64_t)high << 32 | (uint32_t)(magnitude - high * 0x1p32);
    return value < 0 ? -whole : whole;
}

int64_t __fixdfdi(double value)
{
    return (int64_t)__fixunsdfdi(value);
}

uint64_t __fixunssfdi(float value)
{
    return __fixunsdfdi(value);
}

int64_t __fixsfdi(float value)
{
    return __fixdfdi(value);
}

double __floatundidf(uint64_t value)
{
    return (uint32_t)(value >> 32) * 0x1p32 + (uint32_t)value;
}

double __floatdidf(int64_t value)
{
    return (int32_t)(value >> 32) * 0x1p32 + (uint32_t)value;
}

/* Bits that a double cannot hold are dropped first, so that the number is rounded only once. */
float __floatundisf(uint64_t value)
{
    return (float)__floatundidf(value >> 56 != 0 ? value & ~UINT64_C(0xff) : value);
}

float __floatdisf(int64_t value)
{
    return value < 0 ? -__floatundisf(-(uint64_t)value) : __floatundisf(value);
}

double __powidf2(double base, int power)
{
    return pow(base, power);
}

float __powisf2(float base, int power)
{
    return (float)pow(base, power);
}

_Complex double __muldc3(double a, double b, double c, double d)
{
    return __builtin_complex(a * c - b * d, a * d + b * c);
}

/* (a + bi) / (c + di), scaled by the larger of c and d so that no square overflows. */
_Complex double __divdc3(double a, double b, double c, double d)
{
    const double scale = fabs(c) > fabs(d) ? c : d;
    const double real = c / scale, imaginary = d / scale;
    const double divisor = c * real + d * imaginary;
    return __builtin_complex((a * real + b * imaginary) / divisor,
                             (b * real - a * imaginary) / divisor);
}

_Complex float __mulsc3(float a, float b, float c, float d)
{
    return (_Complex float)__muldc3(a, b, c, d);
}

_Complex float __divsc3(float a, float b, float c, float d)
{
    return (_Complex float)__divdc3(a, b, c, d);
}
