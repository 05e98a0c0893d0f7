#include "vax/sbi_errors.h"

#include "vax/access.h"
#include "vax/exception.h"

#define SBIFS_CONTROL 0x03140000U
#define SBISC_CONTROL 0x7FFF0000U
#define SBIMT_CONTROL 0xFFFFF900U
#define SBIER_CRD_ENABLE 0x00008000U
#define SBIER_TIMEOUT 0x00001000U
#define SBIER_MULTIPLE 0x00000004U
#define SBITA_VIRTUAL 0x20000000U
#define SBITA_MODE_SHIFT 30
#define SBIQC_MUST_BE_ZERO 0xC0000007U

/* The longwords of the 11/780's machine check frame, from the top of the stack. */
enum {
    CHECK_BYTE_COUNT,
    CHECK_SUMMARY, /* zero: the processor's read timed out */
    CHECK_CPU_STATUS,
    CHECK_MICRO_PC,
    CHECK_VIRTUAL_ADDRESS,
    CHECK_D_REGISTER,
    CHECK_TB_STATUS_0,
    CHECK_TB_STATUS_1,
    CHECK_TIMEOUT_ADDRESS,
    CHECK_PARITY,
    CHECK_SBI_ERROR,
    CHECK_LONGWORDS,
};

/* The address register keeps the first of several timeouts. */
static void latch_timeout(Cpu *cpu, Timeout timeout)
{
    SbiErrors *sbi = &cpu->sbi;
    if (sbi->error & SBIER_TIMEOUT) {
        sbi->error |= SBIER_MULTIPLE;
        return;
    }
    sbi->error |= SBIER_TIMEOUT;
    sbi->timeout_address = timeout.physical_address / SIZE_LONG;
    if (timeout.is_virtual) {
        sbi->timeout_address |= SBITA_VIRTUAL | (uint32_t)cpu_mode(cpu) << SBITA_MODE_SHIFT;
    }
}

static void clear_timeout(SbiErrors *sbi)
{
    sbi->error &= ~(SBIER_TIMEOUT | SBIER_MULTIPLE);
}

_Noreturn void sbi_read_timed_out(Cpu *cpu, Timeout timeout)
{
    latch_timeout(cpu, timeout);
    const Exception check = {
        .vector = VECTOR_MACHINE_CHECK,
        .parameter_count = CHECK_LONGWORDS,
        .parameters =
            {
                [CHECK_BYTE_COUNT] = (CHECK_LONGWORDS - 1) * SIZE_LONG,
                [CHECK_CPU_STATUS] = (uint32_t)cpu->pme << 3 | cpu->astlvl,
                [CHECK_VIRTUAL_ADDRESS] = timeout.virtual_address,
                [CHECK_TB_STATUS_0] = cpu->mmu.map.enabled,
                [CHECK_TIMEOUT_ADDRESS] = cpu->sbi.timeout_address,
                [CHECK_SBI_ERROR] = cpu->sbi.error,
            },
    };
    clear_timeout(&cpu->sbi);
    cpu_fault_with(cpu, &check);
}

void sbi_write_timed_out(Cpu *cpu, Timeout timeout)
{
    latch_timeout(cpu, timeout);
    cpu_request_interrupt(cpu, LEVEL_WRITE_TIMEOUT, true);
}

bool sbi_read_error_register(const Cpu *cpu, uint32_t number, uint32_t *value)
{
    const uint32_t values[] = {
        cpu->sbi.fault_status,    0, /* SBIS: the silo records nothing */
        cpu->sbi.silo_comparator, cpu->sbi.maintenance,
        cpu->sbi.error,           cpu->sbi.timeout_address,
    };
    if (number < IPR_SBIFS || number > IPR_SBITA) {
        return false;
    }
    *value = values[number - IPR_SBIFS];
    return true;
}

bool sbi_write_error_register(Cpu *cpu, uint32_t number, uint32_t value)
{
    SbiErrors *sbi = &cpu->sbi;
    switch (number) {
    case IPR_SBIFS:
        sbi->fault_status = value & SBIFS_CONTROL;
        return true;
    case IPR_SBISC:
        sbi->silo_comparator = value & SBISC_CONTROL;
        return true;
    case IPR_SBIMT:
        sbi->maintenance = value & SBIMT_CONTROL;
        return true;
    case IPR_SBIER:
        sbi->error = (sbi->error & ~SBIER_CRD_ENABLE) | (value & SBIER_CRD_ENABLE);
        if (value & SBIER_TIMEOUT) {
            clear_timeout(sbi);
        }
        return true;
    case IPR_SBIQC:
        if (value & SBIQC_MUST_BE_ZERO) {
            return false;
        }
        write_physical_long(cpu, value, 0);
        write_physical_long(cpu, value + SIZE_LONG, 0);
        return true;
    default:
        return false;
    }
}
