/* What the hardware and locore.S keep of a process's registers. */
#ifndef VAX_FRAME_H
#define VAX_FRAME_H

#include <stdint.h>

/* The process control block, as SVPCTX and LDPCTX lay it out. */
typedef struct Pcb {
    uint32_t ksp;
    uint32_t esp;
    uint32_t ssp;
    uint32_t usp;
    uint32_t r[12];
    uint32_t ap;
    uint32_t fp;
    uint32_t pc;
    uint32_t psl;
    uint32_t p0br;
    uint32_t p0lr : 24;
    uint32_t astlvl : 8;
    uint32_t p1br;
    uint32_t p1lr;
} Pcb;

/* Pushed on the kernel stack by a trap or a system call. A user's stack pointer is in USP. */
typedef struct TrapFrame {
    uint32_t r[12];
    uint32_t ap;
    uint32_t fp;
    uint32_t code; /* the exception's parameter or the system call's number */
    uint32_t pc;
    uint32_t psl;
} TrapFrame;

#endif
