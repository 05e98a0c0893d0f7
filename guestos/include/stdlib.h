/* Memory, numbers, the environment and leaving. */
#ifndef GUEST_STDLIB_H
#define GUEST_STDLIB_H

#include <stddef.h>
#include <stdint.h>

void *malloc(size_t size);
void *calloc(size_t count, size_t size);
void *realloc(void *block, size_t size);
void free(void *block);

/* Flushes the streams first. */
_Noreturn void exit(int status);
_Noreturn void abort(void);

/* A base of 0 means 16 after "0x", 8 after "0", and 10 otherwise. On overflow it returns the
 * nearest long and sets errno to ERANGE. */
long strtol(const char *text, char **rest, int base);
char *getenv(const char *name);
void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));

/* Advances a generator, which may start from any value, and returns 32 well-mixed bits. */
uint32_t next_random(uint32_t *state);

#endif
