/*
 * What the architecture leaves to each model of processor: registers of its own, and how it
 * reports a reference that nothing answered.
 */
#ifndef VAX_MODEL_H
#define VAX_MODEL_H

#include <stdbool.h>
#include <stdint.h>

#include "mmu/state.h"
#include "vax/hooks.h"

struct Cpu;

enum { LEVEL_WRITE_TIMEOUT = 0x1D, MODEL_REGISTER_LIMIT = 12 };

/* A reference that nothing answered. */
typedef struct Timeout {
    uint32_t physical_address;
    uint32_t virtual_address;
    bool is_virtual;
} Timeout;

typedef struct CpuModel {
    const char *description;
    const StateField *fields; /* the names of those Cpu.model_registers that it uses */
    void (*reset)(struct Cpu *cpu);
    /* MFPR and MTPR of a register that is not the architecture's. False if it would fault. */
    bool (*read_register)(const struct Cpu *cpu, uint32_t number, uint32_t *value);
    bool (*write_register)(struct Cpu *cpu, uint32_t number, uint32_t value);
    /* Each notes the failure in the model's registers. The first fills in the frame too. */
    void (*read_failed)(struct Cpu *cpu, Timeout timeout, Exception *machine_check);
    void (*write_failed)(struct Cpu *cpu, Timeout timeout);
} CpuModel;

/* A read waits for its answer, so its failure is a machine check. */
_Noreturn void cpu_read_timed_out(struct Cpu *cpu, Timeout timeout);

/* A write does not wait, so its failure arrives as an interrupt. */
void cpu_write_timed_out(struct Cpu *cpu, Timeout timeout);

#endif
