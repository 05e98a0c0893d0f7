/* The translator: hot blocks become x86-64 code that behaves exactly as the interpreter does. */
#ifndef VAX_JIT_JIT_H
#define VAX_JIT_JIT_H

#include "vax/code_cache.h"

typedef struct Jit Jit;

/* NULL where this build has no translator, or the host refuses executable memory. */
Jit *jit_create(Cpu *cpu);
void jit_destroy(Jit *jit);

/* As interpreter_run(). */
void jit_run(Jit *jit);

/* For tests: translates each block when it is first met, not when it is hot. */
void jit_translate_eagerly(Jit *jit);

/*
 * For the code cache: translations that must never be entered again. Those of a frame, whose list
 * of extents this is, jump straight into each other, so they go together.
 */
void jit_forget_frame(Jit *jit, const Extent *extents);
void jit_forget_all(Jit *jit);

#endif
