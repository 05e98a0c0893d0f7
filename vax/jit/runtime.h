/*
 * Entering translated code, and serving it where it traps.
 *
 * Translated code never faults. It probes all of an instruction's pages before it changes anything.
 * Where a page is missing, the runtime refills the TB as the interpreter would and lets the code go
 * on. In any harder case it rebuilds the Cpu from the site's description, as it was before the
 * instruction, and the interpreter does the instruction over.
 */
#ifndef VAX_JIT_RUNTIME_H
#define VAX_JIT_RUNTIME_H

#include "vax/jit/translator.h"

/* Writes and installs the shared code. False if the host refuses. */
bool runtime_start(Jit *jit);

/* Whether translated code may begin something that could take this many cycles. */
static inline bool runtime_has_time(const Cpu *cpu, uint32_t cycles)
{
    /* Only a tool can make the write buffer busy for longer than a write. */
    return cpu->cycles + cycles <= cpu->deadline &&
           cpu->stalls.write_done < cpu->cycles + WRITE_DRAIN_CYCLES;
}

/*
 * Runs installed code from an offset, and whatever it leads to. There is time for what it does
 * before its first check. Sets Jit.left_by and Jit.must_interpret. An instruction may fault
 * meanwhile.
 */
void runtime_run(Jit *jit, uint32_t place);

#endif
