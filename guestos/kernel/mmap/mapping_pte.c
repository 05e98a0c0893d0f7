/* The PTEs of mappings: loading them, unloading them, and finding all that name a frame. */
#include "mmap/mapping.h"

#include <sys/mman.h>

static uint32_t blank_entry(const Mapping *mapping)
{
    if (mapping == NULL || mapping->m_protection == PROT_NONE) {
        return 0;
    }
    return mapping->m_protection & PROT_WRITE ? DATA_PROTECTION : TEXT_PROTECTION;
}

uint32_t mapping_blank_entry(const Proc *process, uint32_t address)
{
    return blank_entry(mapping_at(process->p_maps, address));
}

/* Writes a pair of PTEs. The page keeps the news that it was modified through the old ones. */
static void set_ptes(const Proc *process, uint32_t address, uint32_t entry)
{
    uint32_t *pte = mapped_pte(process, address);
    if ((pte[0] | pte[1]) & PTE_MODIFIED) {
        pgtocm(*pte)->c_dirty = true;
    }
    if (*pte & PTE_VALID) {
        tbis(address & -CLBYTES);
        tbis((address & -CLBYTES) + NBPG);
    }
    process->p_maps->s_loaded += has_frame(entry) - has_frame(*pte);
    pte_pair_set(pte, entry);
}

void mapping_load(const Mapping *mapping, uint32_t address, const Cmap *cluster, bool writable)
{
    uint32_t protection = writable ? blank_entry(mapping) : TEXT_PROTECTION;
    set_ptes(curproc, address, PTE_VALID | protection | cmtopg(cluster));
}

void mapping_unload(Proc *process, const Mapping *mapping)
{
    uint32_t blank = blank_entry(mapping);
    uint32_t *pte = mapped_pte(process, mapping->m_start);
    for (uint32_t address = mapping->m_start; address < mapping->m_end; address += CLBYTES) {
        if (*pte & PTE_FRAME_MASK) {
            set_ptes(process, address, blank);
        }
        *pte++ = blank;
        *pte++ = blank;
    }
}

void mappings_unload(Proc *process)
{
    MapSpace *space = process->p_maps;
    for (Mapping *mapping = space->s_mappings; mapping < list_end(space); mapping++) {
        mapping_unload(process, mapping);
    }
}

typedef enum Action { LOOK, INVALIDATE, UNLOAD } Action;

/* A search for the PTEs that name one cluster. */
typedef struct Search {
    Cmap *cluster;
    Action action;
    MappedUse use;
    int users;
} Search;

static void try_address(Search *search, Proc *process, const Mapping *mapping, uint32_t address)
{
    if (mapping == NULL || address < mapping->m_start || address >= mapping->m_end) {
        return;
    }
    const uint32_t *pte = mapped_pte(process, address);
    if (!has_frame(*pte) || pgtocm(*pte) != search->cluster) {
        return;
    }
    search->use.referenced |= (*pte & PTE_VALID) != 0;
    search->use.modified |= ((pte[0] | pte[1]) & PTE_MODIFIED) != 0;
    search->users += search->use.only_user != process;
    search->use.only_user = process;
    if (search->action == INVALIDATE) {
        set_ptes(process, address, *pte & ~(PTE_VALID | PTE_MODIFIED));
    } else if (search->action == UNLOAD) {
        set_ptes(process, address, blank_entry(mapping));
    }
}

static void try_process(Search *search, Proc *process)
{
    MapSpace *space = process->p_maps;
    const Object *object = object_of(search->cluster);
    int32_t page = page_number_of(search->cluster);
    if (object == space->s_own || object == space->s_inherited) {
        uint32_t address = space->s_top - ((page + 1) << CLSHIFT);
        try_address(search, process, mapping_at(space, address), address);
        return;
    }
    for (Mapping *mapping = space->s_mappings; mapping < list_end(space); mapping++) {
        if (mapping->m_object == object) {
            try_address(search, process, mapping,
                        mapping->m_start + ((uint32_t)(page - mapping->m_first) << CLSHIFT));
        }
    }
}

/* Nothing lists them, but each mapping of the object has only one address for the page. */
static MappedUse search_ptes(Cmap *cluster, Action action)
{
    Search search = {.cluster = cluster, .action = action, .use.modified = cluster->c_dirty};
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (process->p_maps != NULL && process->p_maps->s_loaded != 0) {
            try_process(&search, process);
        }
    }
    if (search.users > 1) {
        search.use.only_user = NULL;
    }
    return search.use;
}

MappedUse mapped_page_use(Cmap *cluster)
{
    return search_ptes(cluster, LOOK);
}

void mapped_page_invalidate(Cmap *cluster)
{
    search_ptes(cluster, INVALIDATE);
}

void mapped_page_unload(Cmap *cluster)
{
    search_ptes(cluster, UNLOAD);
}
