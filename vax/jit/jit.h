/*
 * The translator: hot paths become host code that behaves exactly as the interpreter does, under
 * either timing model. doc/translator.md describes it.
 */
#ifndef VAX_JIT_JIT_H
#define VAX_JIT_JIT_H

#include <stddef.h>

#include "vax/cpu.h"

typedef struct Jit Jit;

typedef struct CpuRoom {
    size_t size;
    size_t hot_size; /* see RegionSource.reserve */
} CpuRoom;

/* What a Cpu needs if it is to have a translator, whose tables lie behind it. */
CpuRoom jit_cpu_room(void);

/* NULL where this build has no translator, or the host refuses executable memory. */
Jit *jit_create(Cpu *cpu);
void jit_destroy(Jit *jit);

/* As interpreter_run(). */
void jit_run(Jit *jit);

/* For tests: translates each path when it is first met, not when it is hot. */
void jit_translate_eagerly(Jit *jit);

/* Is told of each write to a frame that HOLDS_TRANSLATED, before the bytes change. */
void jit_code_written(Jit *jit, uint32_t physical, uint32_t length);

/* Forgets every translation. Never call it while one is running. */
void jit_forget_all(Jit *jit);

#endif
