#include "emu/observe/invariants.h"

#include <stdarg.h>

#include "mmu/bytes.h"

typedef struct Check {
    const Kernel *kernel;
    const Model *model;
    Audit *audit;
} Check;

void audit_report(Audit *audit, const char *format, ...)
{
    if (audit->count < FINDING_LIMIT) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(audit->findings[audit->count], FINDING_SIZE, format, arguments);
        va_end(arguments);
    }
    audit->count++;
}

static uint32_t cmap_index(const Model *model, uint32_t number)
{
    return number - model->first_paged + 1;
}

/* cmap by itself */

static void check_free_list(const Check *check)
{
    const Model *model = check->model;
    uint32_t previous = 0;
    for (uint32_t rank = 0; rank < model->free_count; rank++) {
        const uint32_t number = model->free_list[rank];
        if (model->clusters[number].previous != previous) {
            audit_report(check->audit, "free list: frame %u links back to cmap[%u], not cmap[%u]",
                         number * CLUSTER_PAGES, model->clusters[number].previous, previous);
        }
        previous = cmap_index(model, number);
    }
    Record head;
    kernel_read_record(check->kernel, OBSERVER_STRUCT_CMAP, check->kernel->tables.cmap, 0, &head);
    const uint32_t last_link = model->free_count == 0
                                   ? kernel_field(check->kernel, &head, OBSERVER_C_NEXT)
                                   : model->clusters[model->free_list[model->free_count - 1]].next;
    if (last_link != 0 || kernel_field(check->kernel, &head, OBSERVER_C_PREV) != previous) {
        audit_report(check->audit, "free list: it does not close at its head after cmap[%u]",
                     previous);
    }
    if (model->free_count * CLUSTER_PAGES != model->freemem) {
        audit_report(check->audit, "free list: it holds %u pages, but freemem is %u",
                     model->free_count * CLUSTER_PAGES, model->freemem);
    }
}

/* What is wrong with a cluster's state, or NULL. */
static const char *fault_of_cluster(const Model *model, const Cluster *cluster)
{
    const bool free = cluster->flags & OBSERVER_CLUSTER_FREE;
    const bool locked = cluster->flags & OBSERVER_CLUSTER_LOCKED;
    if (free != (cluster->free_rank != NO_INDEX)) {
        return free ? "is marked free but is not on the free list"
                    : "is on the free list but is not marked free";
    }
    if (free && locked) {
        return "is both free and locked";
    }
    if (!locked && (cluster->flags & (OBSERVER_CLUSTER_IN_TRANSIT | OBSERVER_CLUSTER_WANTED))) {
        return "is in transit or wanted, but is not locked";
    }
    /* A page that is released while it is being written stays locked until the write ends. */
    if (cluster->flags & OBSERVER_CLUSTER_GONE) {
        return free || locked ? NULL : "has lost its page but is not free";
    }
    if (cluster->use <= USE_STACK && !cluster->mapped) {
        return "has an owner in cmap whose page table does not name it";
    }
    if (cluster->use == USE_PAGE_TABLE || cluster->use == USE_U_AREA) {
        const Process *owner = model_cluster_process(model, cluster);
        if (free) {
            return "holds a page table or a u area but is free";
        }
        return owner != NULL && owner->has_table ? NULL : "belongs to a process that is not loaded";
    }
    return NULL;
}

static void check_clusters(const Check *check)
{
    const Model *model = check->model;
    for (uint32_t number = model->first_paged; number < model->end_paged; number++) {
        const Cluster *cluster = &model->clusters[number];
        const char *fault = fault_of_cluster(model, cluster);
        if (fault != NULL) {
            audit_report(check->audit, "cmap: frame %u (%s) %s", number * CLUSTER_PAGES,
                         use_name((Use)cluster->use), fault);
        }
    }
}

/* Every cluster with a block is on one hash chain, and nothing else is. */
static void check_hash(const Check *check)
{
    const Model *model = check->model;
    const uint32_t heads = kernel_variable(check->kernel, OBSERVER_CMHASH);
    const uint32_t buckets = kernel_variable(check->kernel, OBSERVER_NCMHASH);
    uint32_t hashed = 0;
    uint32_t chained = 0;
    for (uint32_t number = model->first_paged; number < model->end_paged; number++) {
        hashed += model->clusters[number].block != 0;
    }
    for (uint32_t bucket = 0; bucket < buckets && bucket <= UINT16_MAX; bucket++) {
        uint8_t head[SIZE_WORD];
        system_read(model->machine, heads + bucket * SIZE_WORD, head, sizeof head);
        uint32_t number = kernel_cluster_number(check->kernel, load_little(head, SIZE_WORD));
        for (; number != NO_INDEX && chained <= hashed; chained++) {
            if (model->clusters[number].block == 0) {
                audit_report(check->audit, "text hash: frame %u is on a chain but has no block",
                             number * CLUSTER_PAGES);
            }
            number = kernel_cluster_number(check->kernel, model->clusters[number].hash_link);
        }
    }
    if (chained != hashed) {
        audit_report(check->audit, "text hash: %u clusters have a block, but the chains hold %s",
                     hashed, chained < hashed ? "fewer" : "more");
    }
}

/* Page tables against cmap */

static uint32_t pte_at(const Check *check, const Process *process, uint32_t address)
{
    return system_long(check->model->machine, process_pte_place(process, address));
}

static bool halves_agree(uint32_t first, uint32_t second)
{
    if (pte_kind(first) != pte_kind(second) || pte_protection(first) != pte_protection(second)) {
        return false;
    }
    const bool has_frame =
        pte_kind(first) == PTE_KIND_VALID || pte_kind(first) == PTE_KIND_RECLAIMABLE;
    return !has_frame || (first % CLUSTER_PAGES == 0 &&
                          (first & PTE_FRAME_MASK) + 1 == (second & PTE_FRAME_MASK));
}

/* What is wrong with the claim of a page to its frame, or NULL. */
static const char *fault_of_claim(const Model *model, const Process *process, const Page *page,
                                  uint32_t address)
{
    const uint32_t number = page->frame / CLUSTER_PAGES;
    if (number < model->first_paged || number >= model->end_paged) {
        return "which is outside the paged pool";
    }
    const Cluster *cluster = &model->clusters[number];
    const uint32_t owner = page->use == USE_TEXT ? process->text : process->slot;
    if (cluster->use != page->use || (cluster->owner != owner && cluster->sharers == 0) ||
        (page->use != USE_U_AREA && cluster->address != address)) {
        return "which cmap gives to another page";
    }
    if (cluster->sharers != 0 && pte_protection(page->pte) != PROTECTION_UR) {
        return "which is shared, though the page can be written";
    }
    if (page->state == PAGE_RESIDENT && (cluster->flags & OBSERVER_CLUSTER_FREE)) {
        return "which is free, though the page is valid";
    }
    if (page->state == PAGE_ON_FREE_LIST && page->dirty && page->use != USE_TEXT) {
        return "which is free, though the page is modified";
    }
    return NULL;
}

/* Returns how many of its pages are in memory and not free. */
static uint32_t check_pages(const Check *check, const Process *process, uint32_t start,
                            uint32_t pages)
{
    uint32_t resident = 0;
    for (uint32_t offset = 0; offset < pages; offset += CLUSTER_PAGES) {
        const uint32_t address = start + offset * PAGE_SIZE;
        const Page page = model_page(check->model, process, address);
        const uint32_t second = pte_at(check, process, address + PAGE_SIZE);
        /* One page of the u area is the red zone, with a protection of its own. */
        if (page.use != USE_U_AREA && !halves_agree(page.pte, second)) {
            audit_report(check->audit, "process %d: the two PTEs at 0x%x disagree: %08x and %08x",
                         process->pid, address, page.pte, second);
        }
        /* The child of a fork that failed has empty PTEs until it has exited. */
        const bool needs_swap = (page.state == PAGE_ON_SWAP && page.pte != 0) ||
                                (page.frame != NO_INDEX && !page.dirty);
        if (check->model->lazy_swap && page.use != USE_U_AREA && needs_swap &&
            !(process->flags & OBSERVER_PROCESS_NO_SWAP) && page.swap_address == 0) {
            audit_report(check->audit, "process %d: %s 0x%x is not modified, but has no swap",
                         process->pid, use_name(page.use), address);
        }
        if (page.frame == NO_INDEX) {
            continue;
        }
        const char *fault = fault_of_claim(check->model, process, &page, address);
        if (fault != NULL) {
            audit_report(check->audit, "process %d: %s 0x%x names frame %u, %s", process->pid,
                         use_name(page.use), address, page.frame, fault);
        }
        resident += page.state != PAGE_ON_FREE_LIST ? CLUSTER_PAGES : 0;
    }
    return resident;
}

static void check_table_pages(const Check *check, const Process *process)
{
    const Model *model = check->model;
    for (uint32_t index = 0; index < process->table_pages; index++) {
        const Page page = model_page(model, NULL, process->map.p0br + index * PAGE_SIZE);
        const uint32_t number = page.frame / CLUSTER_PAGES;
        if (page.use != USE_PAGE_TABLE || model->clusters[number].owner != process->slot) {
            audit_report(check->audit,
                         "process %d: cmap does not give it page %u of its page table",
                         process->pid, index);
        }
    }
}

static void check_shared_ptes(const Check *check, const Process *process)
{
    const Cluster any = {.use = USE_TEXT, .owner = process->text};
    const Process *first = model_cluster_process(check->model, &any);
    if (first == NULL || !first->has_table) {
        audit_report(check->audit, "process %d: its text lists no loaded user", process->pid);
        return;
    }
    for (uint32_t page = 0; page < process->text_pages && first != process; page++) {
        const uint32_t address = page * PAGE_SIZE;
        if ((pte_at(check, process, address) ^ pte_at(check, first, address)) & ~PTE_MODIFIED) {
            audit_report(check->audit,
                         "process %d: its PTE for text 0x%x is not that of process %d",
                         process->pid, address, first->pid);
        }
    }
}

static void check_process(const Check *check, const Process *process)
{
    const uint32_t stack = process->u_area - process->stack_pages * PAGE_SIZE;
    const uint32_t text = check_pages(check, process, 0, process->text_pages);
    const uint32_t own =
        check_pages(check, process, process->text_pages * PAGE_SIZE, process->data_pages) +
        check_pages(check, process, stack, process->stack_pages);
    if (own != process->resident_pages) {
        audit_report(check->audit, "process %d: %u pages are resident, but p_rssize is %u",
                     process->pid, own, process->resident_pages);
    }
    if (check_pages(check, process, process->u_area, u_area_pages(process)) !=
        u_area_pages(process)) {
        audit_report(check->audit, "process %d: its u area is not all in memory", process->pid);
    }
    check_table_pages(check, process);
    if (process->text != NO_INDEX) {
        const Text *shared = &check->model->texts[process->text];
        check_shared_ptes(check, process);
        if (text != shared->resident_pages) {
            audit_report(check->audit, "text %s: %u pages are resident, but x_rssize is %u",
                         shared->name, text, shared->resident_pages);
        }
    }
}

static void check_processes(const Check *check)
{
    const Model *model = check->model;
    uint32_t expected = 0;
    uint32_t held = 0;
    for (uint32_t i = 0; i < model->process_count; i++) {
        const Process *process = model->by_pid[i];
        /* Berkeley's swapper is made by hand, and its pagedaemon maps the pages being written. */
        const bool hand_made =
            model->kind == KERNEL_BERKELEY && (process->flags & OBSERVER_PROCESS_SYSTEM);
        const bool in_pool =
            model_page(model, process, process->u_area).frame / CLUSTER_PAGES >= model->first_paged;
        if (process->has_table && in_pool) {
            expected += process->table_pages + u_area_pages(process);
        }
        if (process->has_table && in_pool && !hand_made) {
            check_process(check, process);
        } else if (!process->has_table && process->state != PROCESS_ZOMBIE &&
                   process->state != PROCESS_NEW && (process->flags & OBSERVER_PROCESS_LOADED)) {
            audit_report(check->audit,
                         "process %d: it is loaded, but its page table makes no sense",
                         process->pid);
        }
    }
    for (uint32_t number = model->first_paged; number < model->end_paged; number++) {
        const Use use = (Use)model->clusters[number].use;
        held += use == USE_PAGE_TABLE || use == USE_U_AREA ? CLUSTER_PAGES : 0;
    }
    if (held != expected) {
        audit_report(check->audit, "cmap: page tables and u areas hold %u pages, but need %u", held,
                     expected);
    }
}

static void check_texts(const Check *check)
{
    const Model *model = check->model;
    for (uint32_t slot = 0; slot < model->text_slots; slot++) {
        const Text *text = &model->texts[slot];
        uint32_t users = 0;
        uint32_t loaded = 0;
        for (uint32_t i = 0; i < model->process_count; i++) {
            users += model->by_pid[i]->text == slot;
            loaded += model->by_pid[i]->text == slot && model->by_pid[i]->has_table;
        }
        if (users != text->users || (text->used && loaded != text->loaded_users)) {
            audit_report(check->audit,
                         "text %s: it has %u users, %u of them loaded, but counts %u and %u",
                         text->name, users, loaded, text->users, text->loaded_users);
        }
    }
}

/* An entry that outlives its PTE lets the process use a page that it has lost. */
static void check_tb(const Check *check)
{
    const Machine *machine = check->model->machine;
    const Mmu *mmu = &machine->cpu->mmu;
    const Process *current = check->model->current;
    if (current == NULL || current->state != PROCESS_RUNNING) {
        return;
    }
    for (uint32_t slot = 0; slot < mmu->tb.sets * mmu->tb.ways; slot++) {
        const uint32_t address = mmu->tb.tag[slot] & ~PAGE_OFFSET_MASK;
        if (mmu->tb.tag[slot] == 0) {
            continue;
        }
        const uint32_t cached = mmu->tb.pte[slot];
        const uint32_t pte =
            walk_tables(&machine->memory, &mmu->map, address, MODE_KERNEL, ACCESS_READ).pte;
        const bool lost_write =
            pte_protection(cached) == PROTECTION_UW && pte_protection(pte) == PROTECTION_UR;
        if (((cached ^ pte) & (PTE_VALID | PTE_FRAME_MASK)) || (cached & ~pte & PTE_MODIFIED) ||
            lost_write) {
            audit_report(check->audit, "TB: it holds %08x for 0x%x, but the PTE is %08x", cached,
                         address, pte);
        }
    }
}

void invariants_check(const Kernel *kernel, const Model *model, Audit *audit)
{
    const Check check = {.kernel = kernel, .model = model, .audit = audit};
    check_free_list(&check);
    check_clusters(&check);
    check_hash(&check);
    check_processes(&check);
    check_texts(&check);
    check_tb(&check);
    invariants_check_maps(model, audit);
    invariants_check_sharing(model, audit);
    invariants_check_mappings(kernel, model, audit);
}
