#include "vax/operand.h"

uint32_t indirect_base_address(Cpu *cpu, const Operand *operand)
{
    const uint32_t base = cpu->r[operand->base];
    switch (operand->addressing) {
    case ADDRESSING_AUTOINCREMENT:
        change_register(cpu, operand->base, base + operand->size);
        return base;
    case ADDRESSING_AUTODECREMENT:
        change_register(cpu, operand->base, base - operand->size);
        return base - operand->size;
    case ADDRESSING_AUTOINCREMENT_DEFERRED:
        change_register(cpu, operand->base, base + SIZE_LONG);
        return read_virtual(cpu, base, SIZE_LONG);
    default:
        return read_virtual(cpu, base + operand->value, SIZE_LONG);
    }
}

static void load_wide(Cpu *cpu, Location location, uint32_t size, Access intent,
                      uint32_t longwords[])
{
    for (uint32_t i = 0; i < size / SIZE_LONG; i++) {
        longwords[i] = location.in_register ? cpu->r[location.place + i]
                                            : read_with_intent(cpu, location.place + i * SIZE_LONG,
                                                               SIZE_LONG, intent);
    }
}

void read_wide_operand(Cpu *cpu, const Operand *operand, uint32_t longwords[])
{
    if (operand->addressing != ADDRESSING_CONSTANT) {
        load_wide(cpu, locate(cpu, operand), operand->size, ACCESS_READ, longwords);
        return;
    }
    longwords[0] = operand->value;
    for (uint32_t i = 1; i < operand->size / SIZE_LONG; i++) {
        longwords[i] = 0;
    }
}

void load_wide_for_update(Cpu *cpu, Location location, uint32_t size, uint32_t longwords[])
{
    load_wide(cpu, location, size, ACCESS_WRITE, longwords);
}

void store_wide(Cpu *cpu, Location location, uint32_t size, const uint32_t longwords[])
{
    check_writable(cpu, location, size);
    for (uint32_t i = 0; i < size / SIZE_LONG; i++) {
        if (location.in_register) {
            cpu->r[location.place + i] = longwords[i];
        } else {
            write_virtual(cpu, location.place + i * SIZE_LONG, SIZE_LONG, longwords[i]);
        }
    }
}
