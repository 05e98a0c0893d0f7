/* Stands in for the translator in builds without one. With no Jit, nothing else is called. */
#include "vax/jit/jit.h"

#include <stdlib.h>

CpuRoom jit_cpu_room(void)
{
    return (CpuRoom){sizeof(Cpu), sizeof(Cpu)};
}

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

void jit_code_written(Jit *jit, uint32_t physical, uint32_t length)
{
    (void)jit;
    (void)physical;
    (void)length;
    abort();
}

void jit_forget_all(Jit *jit)
{
    (void)jit;
    abort();
}
