#include "emu/dev/cmi/ka750.h"

#include "vax/cpu.h"

/* Type 2, with microcode 94: from 95 on, systems want to load patches into the control store. */
#define SYSTEM_IDENTIFICATION 0x02005E4CU

enum {
    CMIERR_LOST = 0x2,
    CMIERR_NO_MEMORY = 0x8,
    CMIERR_MODE_SHIFT = 16,
    CMIERR_VIRTUAL = 0x40000,
    CMIERR_ENABLED = 0x100000,
    CMIERR_BUS_ERRORS = 0xF,
    MCESR_BUS_ERROR = 0x8,
    TBDR_WRITABLE = 0xF,
    CADR_WRITABLE = 0x1,
    SUMMARY_BUS_ERROR = 2,
};

/* The longwords of the machine check frame, from the top of the stack. */
enum {
    CHECK_BYTE_COUNT,
    CHECK_SUMMARY,
    CHECK_VIRTUAL_ADDRESS,
    CHECK_PC,
    CHECK_MEMORY_DATA,
    CHECK_SAVED_MODE,
    CHECK_LOCK_TIMEOUT,
    CHECK_TB_PARITY,
    CHECK_CACHE_ERROR,
    CHECK_BUS_ERROR,
    CHECK_ERROR_SUMMARY,
    CHECK_LONGWORDS,
};

/* Places in Cpu.model_registers. */
enum { CMIERR, MCESR, TBDR, CADR };

static const StateField fields[] = {
    STATE_FIELD(Cpu, model_registers[CMIERR], "cmierr", "CMI error"),
    STATE_FIELD(Cpu, model_registers[MCESR], "mcesr", "machine check error summary"),
    STATE_FIELD(Cpu, model_registers[TBDR], "tbdr", "TB disable"),
    STATE_FIELD(Cpu, model_registers[CADR], "cadr", "cache disable"),
    STATE_END,
};

static void latch_timeout(Cpu *cpu, Timeout timeout)
{
    uint32_t *registers = cpu->model_registers;
    registers[MCESR] |= MCESR_BUS_ERROR;
    if (registers[CMIERR] & CMIERR_NO_MEMORY) {
        registers[CMIERR] |= CMIERR_LOST;
        return;
    }
    registers[CMIERR] = CMIERR_ENABLED | CMIERR_NO_MEMORY;
    if (timeout.is_virtual) {
        registers[CMIERR] |= CMIERR_VIRTUAL | (uint32_t)cpu_mode(cpu) << CMIERR_MODE_SHIFT;
    }
}

static void read_failed(Cpu *cpu, Timeout timeout, Exception *check)
{
    const uint32_t *registers = cpu->model_registers;
    latch_timeout(cpu, timeout);
    check->parameter_count = CHECK_LONGWORDS;
    check->parameters[CHECK_BYTE_COUNT] = (CHECK_LONGWORDS - 1) * SIZE_LONG;
    check->parameters[CHECK_SUMMARY] = SUMMARY_BUS_ERROR;
    check->parameters[CHECK_VIRTUAL_ADDRESS] = timeout.virtual_address;
    check->parameters[CHECK_SAVED_MODE] =
        (registers[CMIERR] & ~(uint32_t)CMIERR_ENABLED) >> CMIERR_MODE_SHIFT;
    check->parameters[CHECK_BUS_ERROR] = registers[CMIERR] & CMIERR_BUS_ERRORS;
    check->parameters[CHECK_ERROR_SUMMARY] = registers[MCESR];
}

static bool read_register(const Cpu *cpu, uint32_t number, uint32_t *value)
{
    switch (number) {
    case IPR_SID:
        *value = SYSTEM_IDENTIFICATION;
        return true;
    case IPR_CMIERR:
        *value = cpu->model_registers[CMIERR];
        return true;
    case IPR_MCESR:
        *value = cpu->model_registers[MCESR];
        return true;
    case IPR_TBDR:
        *value = cpu->model_registers[TBDR];
        return true;
    case IPR_CADR:
        *value = cpu->model_registers[CADR];
        return true;
    default:
        /* The cache has no errors, and there is no accelerator. */
        *value = 0;
        return number == IPR_CAER || number == IPR_ACCS_750;
    }
}

static bool write_register(Cpu *cpu, uint32_t number, uint32_t value)
{
    uint32_t *registers = cpu->model_registers;
    switch (number) {
    case IPR_MCESR:
        registers[MCESR] &= ~value;
        registers[CMIERR] &= value & MCESR_BUS_ERROR ? ~(uint32_t)CMIERR_BUS_ERRORS : UINT32_MAX;
        return true;
    case IPR_TBDR:
        registers[TBDR] = value & TBDR_WRITABLE;
        return true;
    case IPR_CADR:
        registers[CADR] = value & CADR_WRITABLE;
        return true;
    case IPR_IORESET:
        cpu_attend(cpu);
        return cpu->bus.write_register(cpu->bus.context, number, value);
    default:
        return number == IPR_CAER || number == IPR_ACCS_750;
    }
}

static void reset(Cpu *cpu)
{
    uint32_t *registers = cpu->model_registers;
    registers[CMIERR] = CMIERR_ENABLED;
    registers[MCESR] = registers[TBDR] = registers[CADR] = 0;
}

const CpuModel ka750 = {
    .description = "KA750 processor",
    .fields = fields,
    .reset = reset,
    .read_register = read_register,
    .write_register = write_register,
    .read_failed = read_failed,
    .write_failed = latch_timeout,
};
