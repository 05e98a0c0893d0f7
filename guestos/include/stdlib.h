/* Memory, numbers, sorting, the environment and leaving. */
#ifndef GUEST_STDLIB_H
#define GUEST_STDLIB_H

#include <stddef.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 0x7fffffff
#define MB_CUR_MAX ((size_t)1)

typedef struct {
    int quot, rem;
} div_t;

typedef struct {
    long quot, rem;
} ldiv_t;

void *malloc(size_t size);
void *calloc(size_t count, size_t size);
void *realloc(void *block, size_t size);
void free(void *block);

/* Calls what atexit was given, which may be 32 functions, and then flushes the streams. */
_Noreturn void exit(int status);
int atexit(void (*function)(void));
_Noreturn void abort(void);
char *getenv(const char *name);
/* Runs a command with /bin/sh, and returns the status that wait gives. */
int system(const char *command);

/* A base of 0 means 16 after "0x", 8 after "0", and 10 otherwise. On overflow they return the
 * nearest value and set errno to ERANGE. */
long strtol(const char *text, char **rest, int base);
unsigned long strtoul(const char *text, char **rest, int base);
/* Gives the nearest double to a decimal or hexadecimal number; or, with ERANGE, HUGE_VAL or 0. */
double strtod(const char *text, char **rest);
int atoi(const char *text);
long atol(const char *text);
double atof(const char *text);

int abs(int number);
long labs(long number);
div_t div(int dividend, int divisor);
ldiv_t ldiv(long dividend, long divisor);
int rand(void);
void srand(unsigned seed);

void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));
void *bsearch(const void *key, const void *items, size_t count, size_t size,
              int (*compare)(const void *, const void *));

/* Every character is one byte. */
int mblen(const char *text, size_t length);
int mbtowc(wchar_t *wide, const char *text, size_t length);
int wctomb(char *text, wchar_t wide);
size_t mbstowcs(wchar_t *wide, const char *text, size_t room);
size_t wcstombs(char *text, const wchar_t *wide, size_t room);

#if !defined __STRICT_ANSI__ || defined __STDC_VERSION__
long long strtoll(const char *text, char **rest, int base);
unsigned long long strtoull(const char *text, char **rest, int base);
#endif

#ifndef __STRICT_ANSI__
#include <stdint.h>

/* Advances a generator, which may start from any value, and returns 32 well-mixed bits. */
uint32_t next_random(uint32_t *state);
#endif

#endif
