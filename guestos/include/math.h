/* Mathematics in D_floating. An argument outside a function's domain gives 0 and sets errno to
 * EDOM. A result that is too large gives HUGE_VAL with its sign, one that is too small gives 0, and
 * both set ERANGE. No function here raises SIGFPE. */
#ifndef GUEST_MATH_H
#define GUEST_MATH_H

/* The largest double: the VAX has no infinity. */
#define HUGE_VAL __DBL_MAX__

double sin(double angle);
double cos(double angle);
double tan(double angle);
double asin(double x);
double acos(double x);
double atan(double x);
double atan2(double y, double x);
double sinh(double x);
double cosh(double x);
double tanh(double x);

double exp(double x);
double log(double x);
double log10(double x);
double pow(double base, double power);
double sqrt(double x);

/* These are exact. */
double frexp(double x, int *exponent);
double ldexp(double x, int exponent);
double modf(double x, double *whole);
double fmod(double dividend, double divisor);
double floor(double x);
double ceil(double x);
double fabs(double x);

#if !defined __STRICT_ANSI__ || defined __STDC_VERSION__
double log2(double x);
double hypot(double x, double y);
double trunc(double x);
double round(double x);
#endif

#ifndef __STRICT_ANSI__
#define M_E 2.71828182845904523536
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.78539816339744830962
#define M_SQRT2 1.41421356237309504880
#endif

#endif
