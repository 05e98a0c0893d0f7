/* The processor's references to memory, in the current mode. Any of them may fault. */
#ifndef VAX_ACCESS_H
#define VAX_ACCESS_H

#include "vax/cpu.h"

uint32_t read_virtual_slowly(Cpu *cpu, uint32_t address, uint32_t size, Access intent);
void write_virtual_slowly(Cpu *cpu, uint32_t address, uint32_t size, uint32_t value);
void check_access_slowly(Cpu *cpu, uint32_t address, uint32_t length, Access access);
uint8_t *reach_span_slowly(Cpu *cpu, uint32_t address, uint32_t length, Access access);

ALWAYS_INLINE const HostPage *host_page_of(const Cpu *cpu, uint32_t address)
{
    return &cpu->host_pages[host_page_index(address)];
}

/* The entry for an address in any mode, even while Cpu.host_pages is kept empty. */
ALWAYS_INLINE const HostPage *cached_page(const Cpu *cpu, Mode mode, uint32_t address)
{
    return &cpu->mmu.host_pages.table[mode].pages[host_page_index(address)];
}

/* Reads 1, 2 or 4 bytes. With the intent ACCESS_WRITE, writing them back cannot fault. */
ALWAYS_INLINE uint32_t read_with_intent(Cpu *cpu, uint32_t address, uint32_t size, Access intent)
{
    const HostPage *page = host_page_of(cpu, address);
    if (LIKELY(host_page_hit(page, address, size, intent))) {
        return load_little(host_page_bytes(page, address), size);
    }
    return read_virtual_slowly(cpu, address, size, intent);
}

ALWAYS_INLINE uint32_t read_virtual(Cpu *cpu, uint32_t address, uint32_t size)
{
    return read_with_intent(cpu, address, size, ACCESS_READ);
}

/* Writes the low 1, 2 or 4 bytes of `value`: all of them, or on a fault none. */
ALWAYS_INLINE void write_virtual(Cpu *cpu, uint32_t address, uint32_t size, uint32_t value)
{
    const HostPage *page = host_page_of(cpu, address);
    if (LIKELY(host_page_hit(page, address, size, ACCESS_WRITE))) {
        store_little(host_page_bytes(page, address), size, value);
        return;
    }
    write_virtual_slowly(cpu, address, size, value);
}

/* Takes now any fault that referring to these 1 to PAGE_SIZE bytes would take. */
ALWAYS_INLINE void check_access(Cpu *cpu, uint32_t address, uint32_t length, Access access)
{
    if (UNLIKELY(!host_page_hit(host_page_of(cpu, address), address, length, access))) {
        check_access_slowly(cpu, address, length, access);
    }
}

/* How many bytes lie between `address` and the end of its page. */
ALWAYS_INLINE uint32_t page_room(uint32_t address)
{
    return PAGE_SIZE - (address & PAGE_OFFSET_MASK);
}

/*
 * For strings: refers to `length` bytes (at least one) within one page, and returns where they are
 * in the host, for use during this instruction. Returns NULL if they are not in memory, and the
 * caller then goes byte by byte.
 */
ALWAYS_INLINE uint8_t *reach_span(Cpu *cpu, uint32_t address, uint32_t length, Access access)
{
    const HostPage *page = host_page_of(cpu, address);
    if (LIKELY(host_page_hit(page, address, length, access))) {
        return host_page_bytes(page, address);
    }
    return reach_span_slowly(cpu, address, length, access);
}

ALWAYS_INLINE void push_long(Cpu *cpu, uint32_t value)
{
    write_virtual(cpu, cpu->r[SP] - SIZE_LONG, SIZE_LONG, value);
    cpu->r[SP] -= SIZE_LONG;
}

/* Translates in any mode, charging for the TB's misses, and reports failure without faulting. */
Translation translate_or_report(Cpu *cpu, uint32_t address, Mode mode, Access access,
                                uint32_t *physical);
Translation probe_virtual(Cpu *cpu, uint32_t address, Mode mode, Access access);

/*
 * The rest of a block runs with no new fetch only while the TB keeps the entry that it came by. An
 * instruction that may have dropped that calls this.
 */
void mind_code_pages(Cpu *cpu);

/* The physical address of a byte of the instruction stream, which must lie in memory. */
uint32_t translate_fetch(Cpu *cpu, uint32_t address);

/* The same for the PC, between instructions: a fault then has nothing to undo. */
static inline uint32_t begin_fetch(Cpu *cpu)
{
    cpu->instruction_pc = cpu->r[PC];
    cpu->undo_count = 0;
    return translate_fetch(cpu, cpu->r[PC]);
}

uint32_t read_physical_long(Cpu *cpu, uint32_t address);
void write_physical_long(Cpu *cpu, uint32_t address, uint32_t value);

#endif
