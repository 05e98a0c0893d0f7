/* The processor's side of the SBI: its error registers, and what a missing address does. */
#ifndef VAX_SBI_ERRORS_H
#define VAX_SBI_ERRORS_H

#include <stdbool.h>
#include <stdint.h>

struct Cpu;

enum { LEVEL_WRITE_TIMEOUT = 0x1D };

typedef struct SbiErrors {
    uint32_t fault_status;
    uint32_t silo_comparator;
    uint32_t maintenance;
    uint32_t error;
    uint32_t timeout_address;
} SbiErrors;

/* A reference that nothing answered. */
typedef struct Timeout {
    uint32_t physical_address;
    uint32_t virtual_address;
    bool is_virtual;
} Timeout;

/* A read waits for its answer, so its failure is a machine check. */
_Noreturn void sbi_read_timed_out(struct Cpu *cpu, Timeout timeout);

/* A write does not wait, so its failure arrives as an interrupt. */
void sbi_write_timed_out(struct Cpu *cpu, Timeout timeout);

/* IPR_SBIFS to IPR_SBIQC. False if the register cannot be used that way. */
bool sbi_read_error_register(const struct Cpu *cpu, uint32_t number, uint32_t *value);
bool sbi_write_error_register(struct Cpu *cpu, uint32_t number, uint32_t value);

#endif
