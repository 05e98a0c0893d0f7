#include "emu/dev/sbi/ka780.h"

#include "vax/access.h"

/* Type 1, the 11/780, at hardware revision 7, with serial number 780. */
#define SYSTEM_IDENTIFICATION 0x0138030CU

#define WCSA_MASK 0x0000FFFFU
#define WCSA_WORD_COUNTER 0x00006000U
#define WCSA_WORD_STEP 0x00002000U
#define WCSA_LOCATION 0x00001FFFU
#define WCSD_AS_READ 0x000000FFU
#define MBRK_MASK 0x00001FFFU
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

/* Places in Cpu.model_registers. */
enum { WCSA, MBRK, SBIFS, SBISC, SBIMT, SBIER, SBITA };

static const StateField fields[] = {
    STATE_FIELD(Cpu, model_registers[WCSA], "wcsa", "writable control store address"),
    STATE_FIELD(Cpu, model_registers[MBRK], "mbrk", "microprogram breakpoint"),
    STATE_FIELD(Cpu, model_registers[SBIFS], "sbifs", "SBI fault status"),
    STATE_FIELD(Cpu, model_registers[SBISC], "sbisc", "SBI silo comparator"),
    STATE_FIELD(Cpu, model_registers[SBIMT], "sbimt", "SBI maintenance"),
    STATE_FIELD(Cpu, model_registers[SBIER], "sbier", "SBI error"),
    STATE_FIELD(Cpu, model_registers[SBITA], "sbita", "SBI timeout address"),
    STATE_END,
};

/* The address register keeps the first of several timeouts. */
static void latch_timeout(Cpu *cpu, Timeout timeout)
{
    uint32_t *registers = cpu->model_registers;
    if (registers[SBIER] & SBIER_TIMEOUT) {
        registers[SBIER] |= SBIER_MULTIPLE;
        return;
    }
    registers[SBIER] |= SBIER_TIMEOUT;
    registers[SBITA] = timeout.physical_address / SIZE_LONG;
    if (timeout.is_virtual) {
        registers[SBITA] |= SBITA_VIRTUAL | (uint32_t)cpu_mode(cpu) << SBITA_MODE_SHIFT;
    }
}

static void clear_timeout(Cpu *cpu)
{
    cpu->model_registers[SBIER] &= ~(SBIER_TIMEOUT | SBIER_MULTIPLE);
}

static void read_failed(Cpu *cpu, Timeout timeout, Exception *check)
{
    latch_timeout(cpu, timeout);
    check->parameter_count = CHECK_LONGWORDS;
    check->parameters[CHECK_BYTE_COUNT] = (CHECK_LONGWORDS - 1) * SIZE_LONG;
    check->parameters[CHECK_CPU_STATUS] = (uint32_t)cpu->pme << 3 | cpu->astlvl;
    check->parameters[CHECK_VIRTUAL_ADDRESS] = timeout.virtual_address;
    check->parameters[CHECK_TB_STATUS_0] = cpu->mmu.map.enabled;
    check->parameters[CHECK_TIMEOUT_ADDRESS] = cpu->model_registers[SBITA];
    check->parameters[CHECK_SBI_ERROR] = cpu->model_registers[SBIER];
    clear_timeout(cpu);
}

static bool read_register(const Cpu *cpu, uint32_t number, uint32_t *value)
{
    const uint32_t *registers = cpu->model_registers;
    const struct {
        uint32_t number;
        uint32_t value;
    } readable[] = {
        {IPR_SID, SYSTEM_IDENTIFICATION},
        {IPR_ACCS, 0}, /* there is no accelerator */
        {IPR_WCSA, registers[WCSA]},
        {IPR_WCSD, WCSD_AS_READ},
        {IPR_MBRK, registers[MBRK]},
        {IPR_SBIFS, registers[SBIFS]},
        {IPR_SBIS, 0}, /* the silo records nothing */
        {IPR_SBISC, registers[SBISC]},
        {IPR_SBIMT, registers[SBIMT]},
        {IPR_SBIER, registers[SBIER]},
        {IPR_SBITA, registers[SBITA]},
    };
    for (size_t i = 0; i < sizeof readable / sizeof readable[0]; i++) {
        if (readable[i].number == number) {
            *value = readable[i].value;
            return true;
        }
    }
    return false;
}

/* A microword takes three writes. The control store itself is not modelled. */
static uint32_t next_control_store_address(uint32_t address)
{
    address = (address & ~WCSA_WORD_COUNTER) | ((address + WCSA_WORD_STEP) & WCSA_WORD_COUNTER);
    if ((address & WCSA_WORD_COUNTER) == WCSA_WORD_COUNTER) {
        address = (address & ~WCSA_LOCATION) | ((address + 1) & WCSA_LOCATION);
    }
    return address;
}

static bool clear_quadword(Cpu *cpu, uint32_t address)
{
    if (address & SBIQC_MUST_BE_ZERO) {
        return false;
    }
    write_physical_long(cpu, address, 0);
    write_physical_long(cpu, address + SIZE_LONG, 0);
    return true;
}

static bool write_register(Cpu *cpu, uint32_t number, uint32_t value)
{
    uint32_t *registers = cpu->model_registers;
    switch (number) {
    case IPR_ACCS:
        return true;
    case IPR_WCSA:
        registers[WCSA] = value & WCSA_MASK;
        return true;
    case IPR_WCSD:
        registers[WCSA] = next_control_store_address(registers[WCSA]);
        return true;
    case IPR_MBRK:
        registers[MBRK] = value & MBRK_MASK;
        return true;
    case IPR_SBIFS:
        registers[SBIFS] = value & SBIFS_CONTROL;
        return true;
    case IPR_SBISC:
        registers[SBISC] = value & SBISC_CONTROL;
        return true;
    case IPR_SBIMT:
        registers[SBIMT] = value & SBIMT_CONTROL;
        return true;
    case IPR_SBIER:
        registers[SBIER] = (registers[SBIER] & ~SBIER_CRD_ENABLE) | (value & SBIER_CRD_ENABLE);
        if (value & SBIER_TIMEOUT) {
            clear_timeout(cpu);
        }
        return true;
    case IPR_SBIQC:
        return clear_quadword(cpu, value);
    default:
        return false;
    }
}

static void reset(Cpu *cpu)
{
    for (uint32_t place = SBIFS; place <= SBITA; place++) {
        cpu->model_registers[place] = 0;
    }
}

const CpuModel ka780 = {
    .description = "KA780 processor",
    .fields = fields,
    .reset = reset,
    .read_register = read_register,
    .write_register = write_register,
    .read_failed = read_failed,
    .write_failed = latch_timeout,
};
