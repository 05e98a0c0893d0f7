/* PDP-11 compatibility mode. */
#ifndef VAX_COMPATIBILITY_H
#define VAX_COMPATIBILITY_H

#include "vax/cpu.h"

/*
 * Fetches and runs the PDP-11 instruction at the PC, and charges at least a cycle for it.
 * The caller has counted it, and has noted its address so that it can fault.
 */
void compatibility_execute(Cpu *cpu);

#endif
