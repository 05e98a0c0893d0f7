/* The processor registers, and loading and saving a process's context. */
#include "vax/exception.h"
#include "vax/operand.h"

#define LENGTH_REGISTER_MASK 0x003FFFFFU
#define P1_TABLE_BYTES (REGION_PAGES * SIZE_LONG)
#define SOFTWARE_LEVELS 0xFFFEU

/* The process control block, in longwords. */
enum {
    PCB_STACKS = 0,
    PCB_REGISTERS = 4,
    PCB_PC = 18,
    PCB_PSL,
    PCB_P0BR,
    PCB_P0LR, /* with ASTLVL in bits 26 to 24 */
    PCB_P1BR,
    PCB_P1LR, /* with PME in bit 31 */
    PCB_LONGWORDS,
};

#define PCB_ASTLVL_SHIFT 24
#define PCB_P0LR_MUST_BE_ZERO 0xF8C00000U
#define PCB_P1LR_MUST_BE_ZERO 0x7FC00000U

/* Returns `value`, or takes a reserved operand fault if it is not legal. */
static uint32_t checked(Cpu *cpu, uint32_t value, bool is_legal)
{
    if (!is_legal) {
        cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
    }
    return value;
}

/* Only the alignment is checked: the oldest UNIX systems load these with bit 31 set. */
static uint32_t physical_base(Cpu *cpu, uint32_t value)
{
    return checked(cpu, value, value % SIZE_LONG == 0);
}

/* P1's table is used from its end, so its base may lie below S0 by up to the table's size. */
static uint32_t process_base(Cpu *cpu, uint32_t value, uint32_t reach)
{
    return checked(cpu, value, value % SIZE_LONG == 0 && region_of(value + reach) == REGION_S0);
}

static uint32_t table_length(Cpu *cpu, uint32_t value)
{
    const uint32_t length = value & LENGTH_REGISTER_MASK;
    return checked(cpu, length, length <= REGION_PAGES);
}

static uint32_t ast_level(Cpu *cpu, uint32_t value)
{
    return checked(cpu, value & 7, (value & 7) <= ASTLVL_NONE);
}

static bool is_device_register(uint32_t number)
{
    return number >= IPR_ICCS && number <= IPR_TXDB;
}

static bool write_map_register(Cpu *cpu, uint32_t number, uint32_t value)
{
    Mmu *mmu = &cpu->mmu;
    switch (number) {
    case IPR_P0BR:
        mmu->map.p0br = process_base(cpu, value, 0);
        break;
    case IPR_P0LR:
        mmu->map.p0lr = table_length(cpu, value);
        break;
    case IPR_P1BR:
        mmu->map.p1br = process_base(cpu, value, P1_TABLE_BYTES);
        break;
    case IPR_P1LR:
        mmu->map.p1lr = table_length(cpu, value);
        break;
    case IPR_SBR:
        mmu->map.sbr = physical_base(cpu, value);
        break;
    case IPR_SLR:
        mmu->map.slr = table_length(cpu, value);
        break;
    case IPR_MAPEN:
        mmu_set_enabled(mmu, value & 1);
        return true;
    case IPR_TBIA:
        break;
    case IPR_TBIS:
        tb_invalidate(&mmu->tb, value);
        return true;
    default:
        return false;
    }
    tb_flush(&mmu->tb, TB_PROCESS);
    if (number > IPR_P1LR) {
        tb_flush(&mmu->tb, TB_SYSTEM);
    }
    return true;
}

/* False if the register cannot be written. */
static bool write_register(Cpu *cpu, uint32_t number, uint32_t value)
{
    if (number <= IPR_ISP) {
        *cpu_stack_pointer(cpu, number) = value;
        return true;
    }
    if (is_device_register(number)) {
        cpu_attend(cpu);
        return cpu->bus.write_register != NULL &&
               cpu->bus.write_register(cpu->bus.context, number, value);
    }
    switch (number) {
    case IPR_PCBB:
        cpu->pcbb = physical_base(cpu, value);
        return true;
    case IPR_SCBB:
        cpu->scbb = physical_base(cpu, value);
        return true;
    case IPR_ASTLVL:
        cpu->astlvl = ast_level(cpu, value);
        return true;
    case IPR_SIRR:
        cpu->sisr |= 1U << (value & 0xF) & SOFTWARE_LEVELS;
        return true;
    case IPR_SISR:
        cpu->sisr = value & SOFTWARE_LEVELS;
        return true;
    case IPR_PME:
        cpu->pme = value & 1;
        return true;
    case IPR_TBCHK:
        return true;
    default:
        return write_map_register(cpu, number, value) ||
               (cpu->model != NULL && cpu->model->write_register(cpu, number, value));
    }
}

static uint32_t with_ipl(uint32_t psl, uint32_t level)
{
    return (psl & ~PSL_IPL) | (level << PSL_IPL_SHIFT & PSL_IPL);
}

void execute_move_to_processor(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t value = read_operand(cpu, &instruction->operands[0], SIZE_LONG);
    const uint32_t number = read_operand(cpu, &instruction->operands[1], SIZE_LONG);
    require_kernel_mode(cpu);
    if (number == IPR_IPL) {
        /* Kernels do this all the time, idle loops too, so it disturbs as little as it can. */
        cpu->psl = with_ipl(cpu->psl, value);
    } else {
        checked(cpu, number, write_register(cpu, number, value));
        cpu->idle.effects++;
        mind_code_pages(cpu);
    }
    if (exception_is_pending(cpu)) {
        cpu_attend(cpu);
    }
    set_move_conditions(cpu, value, SIZE_LONG);
    cpu->conditions.overflow = number == IPR_TBCHK && tb_lookup(&cpu->mmu.tb, value) != 0;
}

static uint32_t read_device_register(Cpu *cpu, uint32_t number)
{
    uint32_t value = 0;
    const bool answered =
        cpu->bus.read_register != NULL && cpu->bus.read_register(cpu->bus.context, number, &value);
    /* The others change only when an event fires, so a loop that polls them is idle. */
    cpu->idle.effects += number == IPR_ICR || number == IPR_TODR || number == IPR_RXDB;
    return checked(cpu, value, answered);
}

/* False if the register is not one of these. */
static bool read_map_register(const MapRegisters *map, uint32_t number, uint32_t *value)
{
    switch (number) {
    case IPR_P0BR:
        *value = map->p0br;
        return true;
    case IPR_P0LR:
        *value = map->p0lr;
        return true;
    case IPR_P1BR:
        *value = map->p1br;
        return true;
    case IPR_P1LR:
        *value = map->p1lr;
        return true;
    case IPR_SBR:
        *value = map->sbr;
        return true;
    case IPR_SLR:
        *value = map->slr;
        return true;
    case IPR_MAPEN:
        *value = map->enabled;
        return true;
    default:
        return false;
    }
}

static uint32_t read_register(Cpu *cpu, uint32_t number)
{
    if (number <= IPR_ISP) {
        return *cpu_stack_pointer(cpu, number);
    }
    if (is_device_register(number)) {
        return read_device_register(cpu, number);
    }
    switch (number) {
    case IPR_PCBB:
        return cpu->pcbb;
    case IPR_SCBB:
        return cpu->scbb;
    case IPR_IPL:
        return psl_ipl(cpu->psl);
    case IPR_ASTLVL:
        return cpu->astlvl;
    case IPR_SISR:
        return cpu->sisr;
    case IPR_PME:
        return cpu->pme;
    default: {
        uint32_t value = 0;
        const bool exists = read_map_register(&cpu->mmu.map, number, &value) ||
                            (cpu->model != NULL && cpu->model->read_register(cpu, number, &value));
        return checked(cpu, value, exists);
    }
    }
}

void execute_move_from_processor(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t number = read_operand(cpu, &instruction->operands[0], SIZE_LONG);
    const Location target = locate(cpu, &instruction->operands[1]);
    require_kernel_mode(cpu);
    /* Reading RXDB takes the character, so the write must be sure first. */
    check_writable(cpu, target, SIZE_LONG);
    const uint32_t value = read_register(cpu, number);
    store(cpu, target, SIZE_LONG, value);
    set_move_conditions(cpu, value, SIZE_LONG);
}

bool cpu_peek_register(Cpu *cpu, uint32_t number, uint32_t *value)
{
    if (is_device_register(number)) {
        return false;
    }
    if (_setjmp(cpu->restart) != 0) {
        return false;
    }
    *value = read_register(cpu, number);
    return true;
}

bool cpu_poke_register(Cpu *cpu, uint32_t number, uint32_t value)
{
    if (_setjmp(cpu->restart) != 0) {
        return false;
    }
    if (number == IPR_IPL) {
        cpu_set_psl(cpu, with_ipl(cpu_psl(cpu), value));
        return true;
    }
    return write_register(cpu, number, value);
}

static void load_map_registers(Cpu *cpu, const uint32_t pcb[])
{
    checked(cpu, 0,
            !(pcb[PCB_P0LR] & PCB_P0LR_MUST_BE_ZERO) && !(pcb[PCB_P1LR] & PCB_P1LR_MUST_BE_ZERO));
    MapRegisters map = cpu->mmu.map;
    map.p0br = process_base(cpu, pcb[PCB_P0BR], 0);
    map.p0lr = table_length(cpu, pcb[PCB_P0LR]);
    map.p1br = process_base(cpu, pcb[PCB_P1BR], P1_TABLE_BYTES);
    map.p1lr = table_length(cpu, pcb[PCB_P1LR]);
    cpu->astlvl = ast_level(cpu, pcb[PCB_P0LR] >> PCB_ASTLVL_SHIFT);
    cpu->pme = pcb[PCB_P1LR] >> 31;
    cpu->mmu.map = map;
    tb_flush(&cpu->mmu.tb, TB_PROCESS);
}

void execute_load_context(Cpu *cpu, const Instruction *instruction)
{
    (void)instruction;
    require_kernel_mode(cpu);
    uint32_t pcb[PCB_LONGWORDS];
    for (uint32_t i = 0; i < PCB_LONGWORDS; i++) {
        pcb[i] = read_physical_long(cpu, cpu->pcbb + i * SIZE_LONG);
    }
    load_map_registers(cpu, pcb);
    cpu_switch_psl(cpu, cpu_psl(cpu) & ~PSL_IS);
    for (uint32_t mode = MODE_KERNEL; mode < MODE_COUNT; mode++) {
        *cpu_stack_pointer(cpu, mode) = pcb[PCB_STACKS + mode];
    }
    memcpy(cpu->r, &pcb[PCB_REGISTERS], SP * sizeof cpu->r[0]);
    cpu->idle.effects++;
    push_long(cpu, pcb[PCB_PSL]);
    push_long(cpu, pcb[PCB_PC]);
}

void execute_save_context(Cpu *cpu, const Instruction *instruction)
{
    (void)instruction;
    require_kernel_mode(cpu);
    uint32_t pcb[PCB_P0BR];
    pcb[PCB_PC] = read_virtual(cpu, cpu->r[SP], SIZE_LONG);
    pcb[PCB_PSL] = read_virtual(cpu, cpu->r[SP] + SIZE_LONG, SIZE_LONG);
    cpu->r[SP] += 2 * SIZE_LONG;
    if (!(cpu->psl & PSL_IS)) {
        /* The interrupt stack is never in use at IPL 0. */
        const uint32_t raised = psl_ipl(cpu->psl) == 0 ? 1U << PSL_IPL_SHIFT : 0;
        cpu_switch_psl(cpu, cpu_psl(cpu) | PSL_IS | raised);
    }
    memcpy(&pcb[PCB_STACKS], cpu->stack, MODE_COUNT * sizeof cpu->stack[0]);
    memcpy(&pcb[PCB_REGISTERS], cpu->r, SP * sizeof cpu->r[0]);
    cpu->idle.effects++;
    for (uint32_t i = 0; i < PCB_P0BR; i++) {
        write_physical_long(cpu, cpu->pcbb + i * SIZE_LONG, pcb[i]);
    }
}
