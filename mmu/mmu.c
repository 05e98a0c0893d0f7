#include "mmu/mmu.h"

#include <stdlib.h>

#include "mmu/walk_steps.h"

const StateField mmu_fields[] = {
    STATE_FIELD(Mmu, map.p0br, "p0br", "P0 base register"),
    STATE_FIELD(Mmu, map.p0lr, "p0lr", "P0 length register"),
    STATE_FIELD(Mmu, map.p1br, "p1br", "P1 base register"),
    STATE_FIELD(Mmu, map.p1lr, "p1lr", "P1 length register"),
    STATE_FIELD(Mmu, map.sbr, "sbr", "system base register"),
    STATE_FIELD(Mmu, map.slr, "slr", "system length register"),
    STATE_FIELD(Mmu, map.enabled, "mapen", "mapping is on"),
    STATE_ARRAY(Mmu, tb.tag, "tb_tag", "last address of each TB entry's page, or 0"),
    STATE_ARRAY(Mmu, tb.pte, "tb_pte", "each TB entry's PTE"),
    STATE_FIELD(Mmu, tb.victim, "tb_victim", "the way that the TB replaced last"),
    STATE_FIELD(Mmu, counters.tb_misses, "tb_misses", "walks of the page tables"),
    STATE_FIELD(Mmu, counters.table_faults, "table_faults", "faults on a page table's own page"),
    STATE_ARRAY(Mmu, counters.page_faults, "page_faults", "faults on a page, by kind of PTE"),
    STATE_FIELD(Mmu, counters.violations, "violations", "length and access violations"),
    STATE_END,
};

bool mmu_init(Mmu *mmu, Memory *memory, TbShape shape)
{
    memset(mmu, 0, sizeof *mmu);
    mmu->memory = memory;
    tb_init(&mmu->tb, shape, &mmu->host_pages);
    mmu->host_pages.writer = calloc(memory->size / PAGE_SIZE, sizeof *mmu->host_pages.writer);
    return mmu->host_pages.writer != NULL;
}

void mmu_release(Mmu *mmu)
{
    free(mmu->host_pages.writer);
    mmu->host_pages.writer = NULL;
}

/* The page of a process's table goes through the TB like any system page. Zero if it is not there.
 */
ALWAYS_INLINE uint32_t remembered_system_pte(const Mmu *mmu, uint32_t address)
{
    return region_of(address) < REGION_S0
               ? tb_lookup(&mmu->tb, process_pte_address(&mmu->map, address))
               : 0;
}

ALWAYS_INLINE bool brings_system_pte(const Walk *walk, uint32_t remembered)
{
    return remembered == 0 && walk->has_system_pte && walk->has_pte;
}

ALWAYS_INLINE void count_misses(Mmu *mmu, uint32_t address, const Walk *walk, uint32_t remembered)
{
    if (tb_lookup(&mmu->tb, address) == 0) {
        mmu->counters.tb_misses++;
    }
    if (brings_system_pte(walk, remembered)) {
        mmu->counters.tb_misses++;
        tb_insert(&mmu->tb, walk->pte_virtual_address, walk->system_pte);
    }
}

ALWAYS_INLINE Walk walk_through_tb(Mmu *mmu, uint32_t address, Mode mode, Access access)
{
    const uint32_t remembered = remembered_system_pte(mmu, address);
    const Walk walk = walk_tables_from(mmu->memory, &mmu->map, address, mode, access, remembered);
    count_misses(mmu, address, &walk, remembered);
    if (walk.result == TRANSLATION_NO_MEMORY) {
        const bool reached_pte = walk.region == REGION_S0 || walk.has_system_pte;
        mmu->missing_address = reached_pte ? walk.pte_address : walk.system_pte_address;
    }
    return walk;
}

ALWAYS_INLINE void count_fault(MmuCounters *counters, const Walk *walk)
{
    if (walk->result == TRANSLATION_NOT_VALID) {
        counters->page_faults[pte_kind(walk->pte)]++;
    } else if (walk->result == TRANSLATION_TABLE_NOT_VALID) {
        counters->table_faults++;
    } else if (walk->result != TRANSLATION_NO_MEMORY) {
        counters->violations++;
    }
}

ALWAYS_INLINE void set_modified(Mmu *mmu, Walk *walk)
{
    walk->pte |= PTE_MODIFIED;
    memory_announce(mmu->memory, &(Reference){.source = REFERENCE_PHYSICAL,
                                              .access = ACCESS_WRITE,
                                              .physical_address = walk->pte_address,
                                              .length = SIZE_LONG});
    store_little(mmu->memory->bytes + walk->pte_address, SIZE_LONG, walk->pte);
}

Translation mmu_translate(Mmu *mmu, uint32_t address, Mode mode, Access access, uint32_t *physical)
{
    if (mmu_translate_quickly(mmu, address, mode, access, physical)) {
        return TRANSLATION_OK;
    }
    Walk walk = walk_through_tb(mmu, address, mode, access);
    if (walk.result != TRANSLATION_OK) {
        count_fault(&mmu->counters, &walk);
        return walk.result;
    }
    if (access == ACCESS_WRITE && !(walk.pte & PTE_MODIFIED)) {
        set_modified(mmu, &walk);
    }
    tb_insert(&mmu->tb, address, walk.pte);
    *physical = walk.physical_address;
    return TRANSLATION_OK;
}

/* Whether inserting an entry would lose a page that is in use. Follows the TB's choice in `victim`.
 */
ALWAYS_INLINE bool displaces(const Tb *tb, uint32_t address, uint32_t pte, bool *victim,
                             PageInUse *in_use, const void *context)
{
    const uint32_t old = tb_lookup(tb, address);
    if (old != 0) {
        return pte_resolve(old, 0) != pte_resolve(pte, 0) ||
               pte_protection(old) != pte_protection(pte);
    }
    const uint32_t slot = tb_choose_slot(tb, address, victim);
    return tb->tag[slot] != 0 && in_use(context, tb->tag[slot], pte_resolve(tb->pte[slot], 0));
}

bool mmu_refill(Mmu *mmu, Mode mode, Reference *reference, PageInUse *in_use, const void *context)
{
    const Memory *memory = mmu->memory;
    const uint32_t address = reference->virtual_address;
    const uint32_t remembered = remembered_system_pte(mmu, address);
    Walk walk = walk_tables_from(memory, &mmu->map, address, mode, reference->access, remembered);
    reference->physical_address = walk.physical_address;
    if (walk.result != TRANSLATION_OK || !memory_contains(memory, walk.physical_address, 1) ||
        memory->watchers != NULL) {
        return false;
    }
    const bool modifies = reference->access == ACCESS_WRITE && !(walk.pte & PTE_MODIFIED);
    bool victim = mmu->tb.victim;
    if ((modifies && (memory->holds_code[walk.pte_address >> PAGE_SHIFT] ||
                      in_use(context, walk.pte_virtual_address, walk.pte_address))) ||
        (brings_system_pte(&walk, remembered) &&
         displaces(&mmu->tb, walk.pte_virtual_address, walk.system_pte, &victim, in_use,
                   context)) ||
        displaces(&mmu->tb, address, walk.pte, &victim, in_use, context)) {
        return false;
    }
    count_misses(mmu, address, &walk, remembered);
    if (modifies) {
        set_modified(mmu, &walk);
    }
    tb_insert(&mmu->tb, address, walk.pte);
    return true;
}

Translation mmu_probe(Mmu *mmu, uint32_t address, Mode mode, Access access)
{
    if (!mmu->map.enabled ||
        protection_allows(pte_protection(tb_lookup(&mmu->tb, address)), mode, access)) {
        return TRANSLATION_OK;
    }
    const Walk walk = walk_through_tb(mmu, address, mode, access);
    if (walk.result == TRANSLATION_OK) {
        tb_insert(&mmu->tb, address, walk.pte);
    }
    return walk.result;
}

void mmu_flush(Mmu *mmu)
{
    tb_flush(&mmu->tb, TB_PROCESS);
    tb_flush(&mmu->tb, TB_SYSTEM);
}

void mmu_set_enabled(Mmu *mmu, bool enabled)
{
    mmu_flush(mmu);
    if (enabled != mmu->map.enabled) {
        /* With mapping off, host pages have no TB entry whose loss would remove them. */
        mmu_forget_host_pages(mmu);
    }
    mmu->map.enabled = enabled;
}

void mmu_forget_host_pages(Mmu *mmu)
{
    host_pages_forget_all(&mmu->host_pages);
}

void mmu_watch_code(Mmu *mmu, uint32_t frame, uint8_t holder)
{
    mmu->memory->holds_code[frame] |= holder;
    host_pages_protect_frame(&mmu->host_pages, frame);
}

void mmu_add_watcher(Mmu *mmu, Watcher *watcher)
{
    watcher->next = mmu->memory->watchers;
    mmu->memory->watchers = watcher;
    mmu_forget_host_pages(mmu);
}

void mmu_remove_watcher(Mmu *mmu, Watcher *watcher)
{
    for (Watcher **link = &mmu->memory->watchers; *link != NULL; link = &(*link)->next) {
        if (*link == watcher) {
            *link = watcher->next;
            return;
        }
    }
}

void mmu_state_changed(Mmu *mmu)
{
    tb_state_changed(&mmu->tb);
    mmu_forget_host_pages(mmu);
}
