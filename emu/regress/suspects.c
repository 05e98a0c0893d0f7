#include "emu/regress/suspects.h"

enum {
    PZERO = 25,      /* no signal ends a sleep at this priority or below */
    LONG_SLEEP = 10, /* seconds */
    RESERVED_BLOCKS = CLUSTER_PAGES,
};

static bool is_stale(uint32_t cached, uint32_t pte, StaleSearch search)
{
    const bool lost_write =
        pte_protection(cached) == PROTECTION_UW && pte_protection(pte) != PROTECTION_UW;
    return ((cached ^ pte) & (PTE_VALID | PTE_FRAME_MASK)) != 0 ||
           (cached & ~pte & PTE_MODIFIED) != 0 || lost_write ||
           (search != STALE_AND_TOO_GENEROUS && pte_protection(cached) != pte_protection(pte));
}

size_t find_stale_entries(const Machine *machine, StaleSearch search, StaleEntry *entries,
                          size_t room)
{
    const Mmu *mmu = &machine->cpu->mmu;
    const uint32_t slots = mmu->map.enabled ? mmu->tb.sets * mmu->tb.ways : 0;
    size_t count = 0;
    for (uint32_t slot = 0; slot < slots && count < room; slot++) {
        const uint32_t address = mmu->tb.tag[slot] & ~PAGE_OFFSET_MASK;
        if (mmu->tb.tag[slot] == 0 ||
            search == (address < SYSTEM_BASE ? STALE_IN_SYSTEM_SPACE : STALE_AND_TOO_GENEROUS)) {
            continue;
        }
        const Walk walk =
            walk_tables(&machine->memory, &mmu->map, address, MODE_KERNEL, ACCESS_READ);
        if (is_stale(mmu->tb.pte[slot], walk.pte, search)) {
            entries[count++] =
                (StaleEntry){address, mmu->tb.pte[slot], walk.pte, walk.has_pte, walk.pte_address};
        }
    }
    return count;
}

static bool holds(Run run, uint32_t block)
{
    return block - run.start < run.size;
}

/* Swap is interleaved over its devices, so some addresses are on none. */
static bool is_on_a_device(const Model *model, uint32_t block)
{
    const SwapPlace place = model_swap_place(model, block);
    return place.device < model->swap_device_count &&
           place.sector < model->swap_devices[place.device].sectors;
}

size_t find_leaked_swap(const Model *model, Run *leaks, size_t room)
{
    enum { MOST_BLOCKS = 1 << 24 };
    uint64_t end = 0;
    for (uint32_t i = 0; i < model->swap_device_count; i++) {
        const uint64_t stripes = (uint64_t)model->swap_devices[i].sectors + model->dmmax;
        end = stripes * model->swap_device_count > end ? stripes * model->swap_device_count : end;
    }
    const ResourceMap *map = &model->swap_map;
    size_t count = 0;
    uint32_t hole = 0;
    for (uint32_t block = RESERVED_BLOCKS; block < end && block < MOST_BLOCKS; block++) {
        while (hole < map->count &&
               (uint64_t)map->holes[hole].start + map->holes[hole].size <= block) {
            hole++;
        }
        if ((hole < map->count && holds(map->holes[hole], block)) ||
            !is_on_a_device(model, block) || model_chunk_at(model, block) != NULL) {
            continue;
        }
        if (count != 0 && holds(leaks[count - 1], block - 1)) {
            leaks[count - 1].size++;
        } else if (count < room) {
            leaks[count++] = (Run){block, 1};
        }
    }
    return count;
}

static bool has_child(const Model *model, const Process *process, bool has_exited)
{
    for (uint32_t i = 0; i < model->process_count; i++) {
        const Process *other = model->by_pid[i];
        if (other != process && other->parent_pid == process->pid &&
            !(other->flags & OBSERVER_PROCESS_SYSTEM) &&
            (other->state == PROCESS_ZOMBIE) == has_exited) {
            return true;
        }
    }
    return false;
}

bool has_living_child(const Model *model, const Process *process)
{
    return has_child(model, process, false);
}

/* Whether no process but the kernel's own has run lately. */
static bool all_sleep(const Model *model)
{
    for (uint32_t i = 0; i < model->process_count; i++) {
        const Process *process = model->by_pid[i];
        if (!(process->flags & OBSERVER_PROCESS_SYSTEM) && process->state != PROCESS_ZOMBIE &&
            process->sleep_time < LONG_SLEEP) {
            return false;
        }
    }
    return true;
}

/* wait() sleeps on the parent's own proc structure, or on a member of it. */
static bool sleeps_on_itself(const Model *model, const Process *process)
{
    const uint32_t offset = process->address - model->processes[0].address;
    return process->slot != 0 && process->wait_channel - process->address < offset / process->slot;
}

const char *why_never_woken(const Model *model, const Process *process)
{
    if (process->wait_channel == 0 || process->sleep_time < LONG_SLEEP ||
        (process->flags & OBSERVER_PROCESS_SYSTEM)) {
        return NULL;
    }
    if (sleeps_on_itself(model, process) && has_child(model, process, true)) {
        return "it waits for a child, and one has exited already";
    }
    /* The parent of a vfork waits in that way for as long as the child likes. */
    if (process->priority > PZERO || (process->flags & OBSERVER_PROCESS_LENDER)) {
        return NULL;
    }
    return all_sleep(model) ? "such a wait takes milliseconds, no signal can end it, and every "
                              "other process sleeps too"
                            : "such a wait takes milliseconds, and no signal can end it";
}
