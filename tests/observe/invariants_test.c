/* The checker passes a thrashing guest, and catches each fault that is planted in it. */
#include "emu/session/loop.h"
#include "mmu/bytes.h"
#include "tests/observe/guest.h"
#include "tests/support/suite.h"

/* Booted once. Check runs each test in a process of its own, so each damages a copy. */
static Guest guest;
static const Kernel *kernel;
static const Model *model;

/* A cluster of the running process that is valid and unlocked, or NO_INDEX. */
static uint32_t own_cluster(Use use, uint32_t skipped)
{
    for (uint32_t number = model->first_paged; number < model->end_paged; number++) {
        const Cluster *cluster = &model->clusters[number];
        const uint32_t owner = use == USE_TEXT ? model->current->text : model->current->slot;
        if (cluster->use == use && cluster->owner == owner && cluster->valid &&
            cluster->flags == 0 && skipped-- == 0) {
            return number;
        }
    }
    return NO_INDEX;
}

static const Process *other_hog(void)
{
    for (uint32_t i = 0; i < model->process_count; i++) {
        const Process *process = model->by_pid[i];
        if (process != model->current && process->has_table &&
            process->text == model->current->text) {
            return process;
        }
    }
    return NULL;
}

static void set_up(void)
{
    guest = guest_create("1M", "fast");
    observer_audit_every(guest.observer, vax_11_780.rate / 10, false);
    guest_await_prompt(&guest);
    guest_type(&guest, SIX_HOGS);
    guest_run(&guest, 40);
    do {
        guest_run(&guest, 0.1);
        guest_settle(&guest);
        model = observer_model(guest.observer);
    } while (other_hog() == NULL || model->free_count < 4 || own_cluster(USE_DATA, 1) == NO_INDEX ||
             own_cluster(USE_TEXT, 0) == NO_INDEX);
    kernel = guest_open_kernel(&guest);
}

static void tear_down(void)
{
    guest_destroy(&guest);
}

static uint32_t map_entry(ObserverVariable map, uint32_t index)
{
    return kernel_variable(kernel, map) + index * kernel->layout.sizes[OBSERVER_STRUCT_MAPENT];
}

static uint32_t pte_place(uint32_t number)
{
    return process_pte_place(model->current, model->clusters[number].address);
}

static uint32_t pte_of(uint32_t number)
{
    return system_long(guest.machine, pte_place(number));
}

static void miscount_free_memory(void)
{
    guest_poke(&guest, kernel->layout.variables[OBSERVER_FREEMEM], model->freemem + 2, SIZE_LONG);
}

static void loop_the_free_list(void)
{
    guest_set_field(&guest, cmap_entry_of(kernel, model->free_list[2]), OBSERVER_C_NEXT,
                    model->free_list[0] - model->first_paged + 1);
}

static void break_a_back_link(void)
{
    guest_set_field(&guest, cmap_entry_of(kernel, model->free_list[2]), OBSERVER_C_PREV, 0);
}

static void mark_a_used_cluster_free(void)
{
    guest_set_field(&guest, cmap_entry_of(kernel, own_cluster(USE_DATA, 0)), OBSERVER_C_FLAGS,
                    OBSERVER_CLUSTER_FREE);
}

static void lock_a_free_cluster(void)
{
    const uint32_t number = model->free_list[0];
    guest_set_field(&guest, cmap_entry_of(kernel, number), OBSERVER_C_FLAGS,
                    model->clusters[number].flags | OBSERVER_CLUSTER_LOCKED);
}

static void leak_a_cluster(void)
{
    guest_set_ptes(&guest, pte_place(own_cluster(USE_DATA, 0)), PTE_PROTECTION(PROTECTION_UW));
}

static void map_a_frame_twice(void)
{
    guest_set_ptes(&guest, pte_place(own_cluster(USE_DATA, 0)), pte_of(own_cluster(USE_DATA, 1)));
}

static void map_the_kernel(void)
{
    guest_set_ptes(&guest, pte_place(own_cluster(USE_DATA, 0)),
                   PTE_VALID | PTE_PROTECTION(PROTECTION_UW) | 8);
}

static void invalidate_half_a_cluster(void)
{
    const uint32_t number = own_cluster(USE_DATA, 0);
    guest_poke(&guest, pte_place(number), pte_of(number) & ~PTE_VALID, SIZE_LONG);
}

static void give_a_cluster_away(void)
{
    guest_set_field(&guest, cmap_entry_of(kernel, own_cluster(USE_DATA, 0)), OBSERVER_C_PAGE, 1);
}

static void forget_a_sharer(void)
{
    const uint32_t number = own_cluster(USE_TEXT, 0);
    guest_set_ptes(&guest, process_pte_place(other_hog(), model->clusters[number].address),
                   pte_of(number) & ~PTE_VALID);
}

static void miscount_resident_pages(void)
{
    guest_set_field(&guest, model->current->address, OBSERVER_P_RSSIZE,
                    model->current->resident_pages + 2);
}

static void miscount_resident_text(void)
{
    const Text *text = &model->texts[model->current->text];
    guest_set_field(&guest, text->address, OBSERVER_X_RSSIZE, text->resident_pages + 2);
}

static void miscount_sharers(void)
{
    const Text *text = &model->texts[model->current->text];
    guest_set_field(&guest, text->address, OBSERVER_X_COUNT, text->users + 1);
}

static void count_a_holder_too_many(void)
{
    guest_set_field(&guest, cmap_entry_of(kernel, own_cluster(USE_DATA, 0)), OBSERVER_C_HLINK, 1);
}

static void name_unshared_swap(void)
{
    const uint32_t fill = PTE_PROTECTION(PROTECTION_UW) | PTE_FILL_ON_DEMAND;
    guest_set_ptes(&guest, pte_place(own_cluster(USE_DATA, 0)),
                   fill | model->current->data_chunks[0]);
}

static void hash_without_a_chain(void)
{
    guest_set_field(&guest, cmap_entry_of(kernel, own_cluster(USE_DATA, 0)), OBSERVER_C_BLKNO,
                    1234);
}

static void leak_swap(void)
{
    const uint32_t last = model->swap_map.count - 1;
    guest_set_field(&guest, map_entry(OBSERVER_SWAPMAP, last), OBSERVER_M_SIZE,
                    model->swap_map.holes[last].size - 2);
}

static void share_a_chunk_of_swap(void)
{
    guest_poke(&guest, U_AREA_BASE + kernel->layout.fields[OBSERVER_U_DMAP].offset,
               other_hog()->data_chunks[0], SIZE_LONG);
}

static void use_free_swap(void)
{
    guest_poke(&guest, U_AREA_BASE + kernel->layout.fields[OBSERVER_U_SMAP].offset,
               model->swap_map.holes[model->swap_map.count - 1].start, SIZE_LONG);
}

static void leak_userptmap(void)
{
    const uint32_t last = model->kernel_map.count - 1;
    guest_set_field(&guest, map_entry(OBSERVER_KERNELMAP, last), OBSERVER_M_SIZE,
                    model->kernel_map.holes[last].size - 1);
}

static void free_a_used_run_of_userptmap(void)
{
    guest_set_field(&guest, map_entry(OBSERVER_KERNELMAP, 0), OBSERVER_M_ADDR, 1);
}

static void omit_a_tb_flush(void)
{
    const uint32_t number = own_cluster(USE_DATA, 0);
    uint32_t physical = 0;
    mmu_translate(&guest.machine->cpu->mmu, model->clusters[number].address, MODE_USER, ACCESS_READ,
                  &physical);
    guest_set_ptes(&guest, pte_place(number), pte_of(number) & ~PTE_VALID);
}

static const PlantedFault faults[] = {
    {miscount_free_memory, "but freemem is"},
    {loop_the_free_list, "does not close at its head"},
    {break_a_back_link, "links back to"},
    {mark_a_used_cluster_free, "marked free but is not on the free list"},
    {lock_a_free_cluster, "both free and locked"},
    {leak_a_cluster, "whose page table does not name it"},
    {map_a_frame_twice, "cmap gives to another page"},
    {map_the_kernel, "outside the paged pool"},
    {invalidate_half_a_cluster, "the two PTEs"},
    {give_a_cluster_away, "cmap gives to another page"},
    {forget_a_sharer, "its PTE for text"},
    {miscount_resident_pages, "but p_rssize is"},
    {miscount_resident_text, "but x_rssize is"},
    {miscount_sharers, "of them loaded, but counts"},
    {count_a_holder_too_many, "has 1 holders, but counts 2"},
    {count_a_holder_too_many, "shared, though the page can be written"},
    {name_unshared_swap, "in no shared chunk"},
    {hash_without_a_chain, "text hash"},
    {leak_swap, "sectors are used and"},
    {share_a_chunk_of_swap, "overlaps the data chunk"},
    {use_free_swap, "is partly free"},
    {leak_userptmap, "entries are used and"},
    {free_a_used_run_of_userptmap, "Userptmap: the run of process"},
    {omit_a_tb_flush, "TB: it holds"},
};

START_TEST(a_sound_kernel_passes_every_check)
{
    const Audit *audit = observer_audit(guest.observer);
    ck_assert_msg(audit->count == 0, "%s", audit->findings[0]);
    ck_assert_uint_gt(audit->checks, 100);
}
END_TEST

START_TEST(a_planted_fault_is_caught)
{
    guest_plant(&guest, &faults[_i]);
}
END_TEST

START_TEST(a_fault_stops_the_run)
{
    leak_swap();
    observer_audit_every(guest.observer, vax_11_780.rate, true);
    ck_assert_int_eq(
        session_run_unattended(guest.session, session_cycle(guest.session) + 30 * vax_11_780.rate),
        SESSION_BREAK);
    ck_assert_uint_eq(observer_audit(guest.observer)->count, 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_unchecked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, a_sound_kernel_passes_every_check);
    tcase_add_loop_test(tests, a_planted_fault_is_caught, 0, sizeof faults / sizeof *faults);
    tcase_add_test(tests, a_fault_stops_the_run);
}
