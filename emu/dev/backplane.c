#include "emu/dev/backplane.h"

#include "mmu/bytes.h"

enum { NEXUS_VECTORS = 0x100, LOWEST_NEXUS_LEVEL = 0x14 };

void backplane_add_interrupt(Backplane *backplane, Interrupt *interrupt, uint32_t level,
                             uint32_t vector)
{
    *interrupt = (Interrupt){.level = level, .vector = vector, .backplane = backplane};
    Interrupt **link = &backplane->interrupts;
    while (*link != NULL) {
        link = &(*link)->next;
    }
    *link = interrupt;
}

void backplane_add_nexus_interrupt(Backplane *backplane, Interrupt *interrupt, uint32_t level,
                                   uint32_t tr)
{
    const uint32_t entry = (level - LOWEST_NEXUS_LEVEL) * TR_COUNT + tr;
    backplane_add_interrupt(backplane, interrupt, level, NEXUS_VECTORS + entry * SIZE_LONG);
}

static Interrupt *winner(const Backplane *backplane, uint32_t level)
{
    Interrupt *interrupt = backplane->interrupts;
    while (interrupt != NULL && !(interrupt->requested && interrupt->level == level)) {
        interrupt = interrupt->next;
    }
    return interrupt;
}

static void tell_cpu(const Backplane *backplane, uint32_t level)
{
    cpu_request_interrupt(backplane->machine->cpu, level, winner(backplane, level) != NULL);
}

void interrupt_set(Interrupt *interrupt, bool requested)
{
    interrupt->requested = requested;
    tell_cpu(interrupt->backplane, interrupt->level);
}

void interrupt_follow(Interrupt *interrupt, bool had_cause, bool has_cause)
{
    if (!has_cause || !had_cause) {
        interrupt_set(interrupt, has_cause);
    }
}

uint32_t backplane_grant(Backplane *backplane, uint32_t level)
{
    Interrupt *interrupt = winner(backplane, level);
    const uint32_t vector = interrupt != NULL ? interrupt->vector : 0;
    if (interrupt != NULL) {
        interrupt->requested = interrupt->outlasts_grant;
        if (interrupt->granted != NULL) {
            interrupt->granted(interrupt->context, interrupt);
        }
    }
    tell_cpu(backplane, level);
    return vector;
}

static const Nexus *nexus_at(const Backplane *backplane, uint32_t address, uint32_t size)
{
    const uint32_t tr = (address - backplane->machine->config.model->nexus_base) / NEXUS_SIZE;
    const bool fits = address % SIZE_LONG + size <= SIZE_LONG &&
                      (size == SIZE_LONG || backplane->machine->config.model->bus == BUS_CMI);
    return fits && tr < TR_COUNT && backplane->nexus[tr].context != NULL ? &backplane->nexus[tr]
                                                                         : NULL;
}

static uint32_t register_index(uint32_t address)
{
    return address % NEXUS_SIZE / SIZE_LONG;
}

bool backplane_look(const Backplane *backplane, uint32_t address, uint32_t size, uint32_t *value)
{
    const Nexus *nexus = nexus_at(backplane, address, size);
    if (nexus == NULL || !nexus->look(nexus->context, register_index(address), value)) {
        return false;
    }
    *value = *value >> address % SIZE_LONG * 8 & size_mask(size);
    return true;
}

bool backplane_read(Backplane *backplane, uint32_t address, uint32_t size, uint32_t *value)
{
    if (!backplane_look(backplane, address, size, value)) {
        return false;
    }
    const Nexus *nexus = nexus_at(backplane, address, size);
    if (nexus->was_read != NULL) {
        nexus->was_read(nexus->context, register_index(address));
    }
    return true;
}

bool backplane_write(Backplane *backplane, uint32_t address, uint32_t size, uint32_t value)
{
    const Nexus *nexus = nexus_at(backplane, address, size);
    return nexus != NULL &&
           nexus->write(nexus->context, register_index(address), value << address % SIZE_LONG * 8);
}
