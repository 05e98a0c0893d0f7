#include "emu/dev/sbi/sbi.h"

#include "mmu/bytes.h"

enum { NEXUS_VECTORS = 0x100, LOWEST_NEXUS_LEVEL = 0x14 };

void sbi_add_interrupt(Sbi *sbi, Interrupt *interrupt, uint32_t level, uint32_t vector)
{
    *interrupt = (Interrupt){.level = level, .vector = vector, .sbi = sbi};
    Interrupt **link = &sbi->interrupts;
    while (*link != NULL) {
        link = &(*link)->next;
    }
    *link = interrupt;
}

void sbi_add_nexus_interrupt(Sbi *sbi, Interrupt *interrupt, uint32_t tr)
{
    const uint32_t entry = (LEVEL_ADAPTER - LOWEST_NEXUS_LEVEL) * TR_COUNT + tr;
    sbi_add_interrupt(sbi, interrupt, LEVEL_ADAPTER, NEXUS_VECTORS + entry * SIZE_LONG);
}

static Interrupt *winner(const Sbi *sbi, uint32_t level)
{
    Interrupt *interrupt = sbi->interrupts;
    while (interrupt != NULL && !(interrupt->requested && interrupt->level == level)) {
        interrupt = interrupt->next;
    }
    return interrupt;
}

static void tell_cpu(const Sbi *sbi, uint32_t level)
{
    cpu_request_interrupt(sbi->machine->cpu, level, winner(sbi, level) != NULL);
}

void interrupt_set(Interrupt *interrupt, bool requested)
{
    interrupt->requested = requested;
    tell_cpu(interrupt->sbi, interrupt->level);
}

void interrupt_follow(Interrupt *interrupt, bool had_cause, bool has_cause)
{
    if (!has_cause || !had_cause) {
        interrupt_set(interrupt, has_cause);
    }
}

uint32_t sbi_grant(Sbi *sbi, uint32_t level)
{
    Interrupt *interrupt = winner(sbi, level);
    if (interrupt != NULL) {
        interrupt->requested = interrupt->outlasts_grant;
    }
    tell_cpu(sbi, level);
    return interrupt != NULL ? interrupt->vector : 0;
}

static const Nexus *nexus_at(const Sbi *sbi, uint32_t address, uint32_t size)
{
    const uint32_t tr = (address - SBI_NEXUS_BASE) / SBI_NEXUS_SIZE;
    const bool is_longword = size == SIZE_LONG && address % SIZE_LONG == 0;
    return is_longword && tr < TR_COUNT && sbi->nexus[tr].context != NULL ? &sbi->nexus[tr] : NULL;
}

static uint32_t register_index(uint32_t address)
{
    return address % SBI_NEXUS_SIZE / SIZE_LONG;
}

bool sbi_look(const Sbi *sbi, uint32_t address, uint32_t size, uint32_t *value)
{
    const Nexus *nexus = nexus_at(sbi, address, size);
    return nexus != NULL && nexus->look(nexus->context, register_index(address), value);
}

bool sbi_read(Sbi *sbi, uint32_t address, uint32_t size, uint32_t *value)
{
    if (!sbi_look(sbi, address, size, value)) {
        return false;
    }
    const Nexus *nexus = nexus_at(sbi, address, size);
    if (nexus->was_read != NULL) {
        nexus->was_read(nexus->context, register_index(address));
    }
    return true;
}

bool sbi_write(Sbi *sbi, uint32_t address, uint32_t size, uint32_t value)
{
    const Nexus *nexus = nexus_at(sbi, address, size);
    return nexus != NULL && nexus->write(nexus->context, register_index(address), value);
}
