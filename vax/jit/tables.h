/*
 * The large tables that translated code reads. They lie just behind the Cpu, so that one host
 * register reaches all of them. Most of their pages are never touched and take no memory.
 */
#ifndef VAX_JIT_TABLES_H
#define VAX_JIT_TABLES_H

#include <stddef.h>

#include "vax/cpu.h"

enum {
    JUMP_SLOTS = 1 << 17,
    CODE_PAGE_LIMIT = 1 << 13,
    RESIDENT_BLOCKS = 1 << 25, /* enough for the cache blocks of any memory */
};

typedef struct JitTables {
    /* By the low bits of a PC: the offset of a region that may begin there, or zero. */
    uint32_t jumps[MODE_COUNT][JUMP_SLOTS];
    /* By CodePage.key: the number of the first cache block of the page's frame. */
    uint32_t first_blocks[CODE_PAGE_LIMIT];
    uint8_t resident[RESIDENT_BLOCKS]; /* see Stalls.resident */
    DirectPages direct;
} JitTables;

/* Distances from the start of the Cpu. */
#define CPU_OFFSET(member) ((uint32_t)offsetof(Cpu, member))
#define TABLES_START ((uint32_t)((sizeof(Cpu) + 0x1FFFFF) & ~(size_t)0x1FFFFF))
#define TABLE_OFFSET(member) (TABLES_START + (uint32_t)offsetof(JitTables, member))

static inline JitTables *tables_of(Cpu *cpu)
{
    return (JitTables *)(void *)((uint8_t *)cpu + TABLES_START);
}

static inline uint32_t register_offset(uint32_t number)
{
    return CPU_OFFSET(r) + number * SIZE_LONG;
}

static inline uint32_t jumps_offset(Mode mode)
{
    return TABLE_OFFSET(jumps) + (uint32_t)mode * JUMP_SLOTS * (uint32_t)sizeof(uint32_t);
}

static inline uint32_t direct_offset(Mode mode, Access access)
{
    return TABLE_OFFSET(direct) +
           ((uint32_t)mode * 2 + access) * VIRTUAL_PAGES * (uint32_t)sizeof(uintptr_t);
}

static inline uint32_t key_offset(Mode mode, uint32_t address)
{
    return CPU_OFFSET(mmu.host_pages.table) + (uint32_t)mode * (uint32_t)sizeof(HostTable) +
           (uint32_t)offsetof(HostTable, keys) + host_page_index(address) * SIZE_LONG;
}

#endif
