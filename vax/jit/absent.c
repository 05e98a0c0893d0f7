/* Stands in for the translator in builds without one. With no Jit, nothing else is called. */
#include "vax/jit/jit.h"

#include <stdlib.h>

Jit *jit_create(Cpu *cpu)
{
    (void)cpu;
    return NULL;
}

void jit_destroy(Jit *jit)
{
    (void)jit;
}

void jit_run(Jit *jit)
{
    (void)jit;
    abort();
}

void jit_translate_eagerly(Jit *jit)
{
    (void)jit;
    abort();
}

void jit_forget_frame(Jit *jit, const Extent *extents)
{
    (void)jit;
    (void)extents;
    abort();
}

void jit_forget_all(Jit *jit)
{
    (void)jit;
    abort();
}
