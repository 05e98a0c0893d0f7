#include "vax/jit/refill.h"

#include "vax/access.h"
#include "vax/jit/accounts.h"
#include "vax/timing.h"

enum {
    MISSES_IN_A_WALK = 2,    /* at most: the page's, and that of its page table */
    POINTER_REACH = 128,     /* no span goes further from its pointer, but for a constant one */
    INSTRUCTION_REACH = 128, /* no instruction is longer */
};

typedef struct SiteInUse {
    const Cpu *cpu;
    const ExitSite *site;
} SiteInUse;

static bool is_frame_in_use(const SiteInUse *use, uint32_t physical)
{
    const uintptr_t frame = (uintptr_t)use->cpu->mmu.memory->bytes + (physical & ~PAGE_OFFSET_MASK);
    uint32_t pointers = use->site->pointers;
    if (pointers == POINTERS_UNKNOWN) {
        return true;
    }
    for (; pointers != 0; pointers &= pointers - 1) {
        const uint64_t pointer = use->cpu->scratch.registers[__builtin_ctz(pointers)];
        if (pointer - (frame - POINTER_REACH) < PAGE_SIZE + 2 * POINTER_REACH) {
            return true;
        }
    }
    return false;
}

static bool is_in_use(const void *context, uint32_t address, uint32_t physical)
{
    const SiteInUse *use = context;
    const uint32_t pc = use->site->pc;
    return (address ^ pc) < PAGE_SIZE || (address ^ (pc + INSTRUCTION_REACH)) < PAGE_SIZE ||
           is_frame_in_use(use, physical);
}

/* Translates as the interpreter would, if that is harmless. The page then gets its host pointer. */
static bool supply(Cpu *cpu, const ExitSite *site, Reference *reference)
{
    Mmu *mmu = &cpu->mmu;
    const Mode mode = cpu_mode(cpu);
    if (!mmu_translate_quickly(mmu, reference->virtual_address, mode, reference->access,
                               &reference->physical_address)) {
        const int64_t miss = cpu->timing == TIMING_DETAILED ? TB_MISS_CYCLES * BUDGET_CYCLE : 0;
        uint64_t *budget = &cpu->scratch.registers[host_registers.budget];
        const uint64_t misses = mmu->counters.tb_misses;
        const SiteInUse use = {cpu, site};
        if ((int64_t)*budget < MISSES_IN_A_WALK * miss + BUDGET_CYCLE ||
            !mmu_refill(mmu, mode, reference, is_in_use, &use)) {
            return false;
        }
        *budget -= (mmu->counters.tb_misses - misses) * (uint64_t)miss;
    }
    if (!memory_contains(mmu->memory, reference->physical_address, 1)) {
        return false;
    }
    host_pages_add(&mmu->host_pages, mmu->memory, mode, reference);
    return true;
}

static Reference reference_to(uint32_t address, Access access)
{
    return (Reference){
        .source = REFERENCE_VIRTUAL, .access = access, .virtual_address = address, .length = 1};
}

/* A span across two pages will do if their frames are neighbours too, as a cluster's are. */
static bool is_contiguous(const Cpu *cpu, uint32_t first, uint32_t last, Access access)
{
    const HostPage *low = cached_page(cpu, cpu_mode(cpu), first);
    const HostPage *high = cached_page(cpu, cpu_mode(cpu), last);
    return host_page_hit(low, first, 1, access) && host_page_hit(high, last, 1, access) &&
           low->bias == high->bias;
}

Refill refill_probe(Jit *jit, const ExitSite *site)
{
    Cpu *cpu = jit->cpu;
    uint64_t *pointer = &cpu->scratch.registers[site->pointer];
    const uint32_t address = (uint32_t)*pointer;
    const Access access = site->span.access;
    const uint32_t first = (uint32_t)((int64_t)address + site->span.lead);
    const uint32_t last = first + site->span.length - 1;
    const bool is_unaligned = (address & (site->span.alignment - 1U)) != 0;
    const bool crosses = (first ^ last) >= PAGE_SIZE;
    const HostPage *page = cached_page(cpu, cpu_mode(cpu), address);
    if ((is_unaligned && cpu->timing == TIMING_DETAILED) ||
        (crosses && !is_contiguous(cpu, first, last, access))) {
        return (Refill){.is_trouble = true};
    }
    if (!host_page_hit(page, address, 1, access)) {
        Reference reference = reference_to(address, access);
        if (!supply(cpu, site, &reference)) {
            /* A device is trouble. A fault is not, since the kernel will mend it. */
            return (Refill){.is_trouble = reference.physical_address >= cpu->mmu.memory->size};
        }
        /* Whatever must hear of the reference has kept the page from getting a pointer. */
        if (!host_page_hit(page, address, 1, access)) {
            return (Refill){.is_trouble = true};
        }
        cpu->mmu.memory->touched[reference.physical_address >> PAGE_SHIFT] |=
            access == ACCESS_WRITE ? TOUCHED_WRITE : TOUCHED_READ;
    }
    *pointer = (uintptr_t)host_page_bytes(page, address);
    return (Refill){.is_done = true, .is_trouble = is_unaligned || crosses};
}

Refill refill_page(Jit *jit, const ExitSite *site)
{
    Cpu *cpu = jit->cpu;
    const CodePage *page = &jit->pages.pages[site->key];
    Reference reference = reference_to(page->address, ACCESS_READ);
    if (!supply(cpu, site, &reference)) {
        return (Refill){0};
    }
    cpu->mmu.memory->touched[reference.physical_address >> PAGE_SHIFT] |= TOUCHED_EXECUTE;
    return (Refill){.is_done =
                        pages_find(&jit->pages, page->address, reference.physical_address) == page};
}
