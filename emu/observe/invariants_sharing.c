/* Copy-on-write: each count is the number of PTEs that name the frame or the chunk. */
#include "emu/observe/invariants.h"

static void check_frame(const Model *model, uint32_t number, Audit *audit)
{
    const Cluster *cluster = &model->clusters[number];
    const uint32_t frame = number * CLUSTER_PAGES;
    uint32_t holders = 0;
    for (uint32_t i = 0; i < model->process_count; i++) {
        holders += model_page(model, model->by_pid[i], cluster->address).frame == frame;
    }
    if (holders != cluster->sharers + 1) {
        audit_report(audit, "cmap: frame %u has %u holders, but counts %u", frame, holders,
                     cluster->sharers + 1);
    }
    if (cluster->flags & OBSERVER_CLUSTER_FREE) {
        audit_report(audit, "cmap: frame %u is both shared and free", frame);
    }
}

static bool contains(Run run, uint32_t address)
{
    return address - run.start < run.size;
}

/* Adds the references of these pages to `found`, which has an element for each shared chunk. */
static void find_references(const Model *model, const Process *process, Run pages, uint32_t *found,
                            Audit *audit)
{
    for (uint32_t offset = 0; offset < pages.size; offset += CLUSTER_PAGES) {
        const uint32_t address = (pages.start + offset) * PAGE_SIZE;
        const uint32_t pte = system_long(model->machine, process_pte_place(process, address));
        const uint32_t block = pte_swap_block(pte);
        if (block == 0) {
            continue;
        }
        uint32_t i = 0;
        while (i < model->shared_chunk_count && !contains(model->shared_chunks[i].run, block)) {
            i++;
        }
        if (i < model->shared_chunk_count) {
            found[i]++;
        } else {
            audit_report(audit, "process %d: 0x%x names swap block %u, which is in no shared chunk",
                         process->pid, address, block);
        }
    }
}

/* A table on swap has references that cannot be seen, and so has a read that is under way. */
static void check_chunks(const Model *model, Audit *audit)
{
    uint32_t found[SHARED_CHUNK_LIMIT] = {0};
    bool all_seen = true;
    for (uint32_t i = 0; i < model->process_count; i++) {
        const Process *process = model->by_pid[i];
        if (process->has_table) {
            const Run data = {process->text_pages, process->data_pages};
            const Run stack = {process->u_area / PAGE_SIZE - process->stack_pages,
                               process->stack_pages};
            find_references(model, process, data, found, audit);
            find_references(model, process, stack, found, audit);
        }
        all_seen &= (process->has_table || process->state == PROCESS_ZOMBIE) &&
                    !(process->flags & OBSERVER_PROCESS_PAGE_WAIT);
    }
    for (uint32_t i = 0; i < model->shared_chunk_count; i++) {
        const SharedChunk *chunk = &model->shared_chunks[i];
        if (found[i] > chunk->references || (all_seen && found[i] != chunk->references)) {
            audit_report(audit, "swap: the shared chunk at %u has %u references, but counts %u",
                         chunk->run.start, found[i], chunk->references);
        }
    }
}

void invariants_check_sharing(const Model *model, Audit *audit)
{
    for (uint32_t number = model->first_paged; number < model->end_paged; number++) {
        if (model->clusters[number].sharers != 0) {
            check_frame(model, number, audit);
        }
    }
    if (model->kind == KERNEL_DESCRIBED) {
        check_chunks(model, audit);
    }
}
