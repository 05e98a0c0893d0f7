/* The model of a guest's mappings, and the checker's eye for each fault that is planted in them. */
#include "emu/observe/mappings.h"
#include "mmu/bytes.h"
#include "tests/observe/guest.h"
#include "tests/support/suite.h"

/* mapfile's three mappings, in order of address. It has written the first half of the private one.
 */
enum { MAILBOX, PRIVATE, SHARED, MAPPING_COUNT };
enum { FILE_KB = 64 };

/* Booted once. Check runs each test in a process of its own, so each damages a copy. */
static Guest guest;
static const Kernel *kernel;
static const Model *model;
static const Process *mapper;

static uint32_t address_in(int mapping, uint32_t page)
{
    return mapper->maps.mappings[mapping].start + page * CLUSTER_BYTES;
}

static Page page_in(int mapping, uint32_t page)
{
    return model_page(model, mapper, address_in(mapping, page));
}

static bool is_ready(void)
{
    return mapper->maps.count == MAPPING_COUNT && page_in(SHARED, 0).state == PAGE_RESIDENT &&
           page_in(SHARED, 0).dirty && page_in(PRIVATE, 0).state == PAGE_RESIDENT &&
           page_in(PRIVATE, FILE_KB - 1).state == PAGE_RESIDENT &&
           page_in(PRIVATE, 0).object->is_private;
}

static void set_up(void)
{
    guest = guest_create("1M", "fast");
    guest_await_prompt(&guest);
    guest_type(&guest, MAPPER);
    guest_run(&guest, 3);
    do {
        guest_run(&guest, 0.003);
        guest_settle(&guest);
        model = observer_model(guest.observer);
        mapper = model->current;
    } while (!is_ready());
    kernel = guest_open_kernel(&guest);
}

static void tear_down(void)
{
    guest_destroy(&guest);
}

static void set_cmap(int mapping, uint32_t page, ObserverFieldName name, uint32_t value)
{
    guest_set_field(&guest, cmap_entry_of(kernel, page_in(mapping, page).frame / CLUSTER_PAGES),
                    name, value);
}

static void set_mapping(uint32_t mapping, ObserverFieldName name, uint32_t value)
{
    guest_set_field(&guest,
                    mapper->maps.address + kernel->layout.fields[OBSERVER_S_MAPPINGS].offset +
                        mapping * kernel->layout.sizes[OBSERVER_STRUCT_MAPPING],
                    name, value);
}

static void set_ptes(uint32_t address, uint32_t pte)
{
    guest_set_ptes(&guest, process_pte_place(mapper, address), pte);
}

static void load_the_wrong_page(void)
{
    set_ptes(address_in(SHARED, 1), page_in(SHARED, 0).pte);
}

static void show_the_file_over_a_copy(void)
{
    set_ptes(address_in(PRIVATE, 0), page_in(SHARED, 0).pte);
}

static void let_a_private_mapping_write_the_file(void)
{
    const uint32_t frame = page_in(PRIVATE, FILE_KB - 1).frame;
    set_ptes(address_in(PRIVATE, FILE_KB - 1), PTE_VALID | PTE_PROTECTION(PROTECTION_UW) | frame);
}

static void protect_without_unloading(void)
{
    set_mapping(SHARED, OBSERVER_MAPPING_PROTECTION, MAY_READ_MAPPING);
}

static void leave_a_pte_in_the_gap(void)
{
    set_ptes(mapper->maps.top, PTE_PROTECTION(PROTECTION_UW));
}

static void unload_half_a_cluster(void)
{
    guest_poke(&guest, process_pte_place(mapper, address_in(SHARED, 0)) + SIZE_LONG,
               PTE_PROTECTION(PROTECTION_UW), SIZE_LONG);
}

static void miscount_loaded_ptes(void)
{
    guest_set_field(&guest, mapper->maps.address, OBSERVER_S_LOADED, mapper->maps.loaded + 1);
}

static void overlap_two_mappings(void)
{
    set_mapping(PRIVATE, OBSERVER_MAPPING_END, address_in(SHARED, 1));
}

static void name_no_object(void)
{
    set_mapping(SHARED, OBSERVER_MAPPING_OBJECT, mapper->maps.address);
}

static void write_a_page_in_use(void)
{
    set_cmap(SHARED, 0, OBSERVER_C_FLAGS, OBSERVER_CLUSTER_LOCKED);
}

static void give_a_page_two_frames(void)
{
    set_cmap(SHARED, 1, OBSERVER_C_PAGE, 0);
}

static void orphan_a_page(void)
{
    set_cmap(SHARED, 1, OBSERVER_C_NDX, model->object_slots - 1);
}

static void cut_the_hash(void)
{
    guest_poke(&guest, kernel->layout.variables[OBSERVER_OBJECT_HASH_SIZE], 1, SIZE_LONG);
}

static void miscount_users(void)
{
    const Object *file = page_in(SHARED, 0).object;
    guest_set_field(&guest, file->address, OBSERVER_O_COUNT, file->users + 1);
}

static void forget_the_writers(void)
{
    guest_set_field(&guest, page_in(SHARED, 0).object->address, OBSERVER_O_WRITERS, 0);
}

static void miscount_resident_pages(void)
{
    const Object *file = page_in(SHARED, 0).object;
    guest_set_field(&guest, file->address, OBSERVER_O_RSSIZE, file->resident_pages - CLUSTER_PAGES);
}

static void lose_private_swap(void)
{
    const uint32_t map =
        page_in(PRIVATE, 0).object->address + kernel->layout.fields[OBSERVER_O_SWAP].offset;
    for (uint32_t chunk = 0; chunk < DMAP_LIMIT; chunk++) {
        guest_poke(&guest, map + chunk * SIZE_LONG, 0, SIZE_LONG);
    }
}

static const PlantedFault faults[] = {
    {load_the_wrong_page, "a frame that the mapping does not show"},
    {show_the_file_over_a_copy, "a frame that the mapping does not show"},
    {let_a_private_mapping_write_the_file, "write a page that is not its own"},
    {protect_without_unloading, "allows what the mapping does not"},
    {leave_a_pte_in_the_gap, "is not the blank one"},
    {unload_half_a_cluster, "disagrees with the next"},
    {miscount_loaded_ptes, "mapped pages are in its table, but"},
    {overlap_two_mappings, "its list of mappings makes no sense"},
    {name_no_object, "its list of mappings makes no sense"},
    {write_a_page_in_use, "is free or locked, but"},
    {give_a_page_two_frames, "the same page as another frame"},
    {orphan_a_page, "belongs to no object"},
    {cut_the_hash, "object hash"},
    {miscount_users, "of them writers, but counts"},
    {forget_the_writers, "nobody may write its file"},
    {miscount_resident_pages, "resident pages, but counts"},
    {lose_private_swap, "is modified, but has no swap"},
};

START_TEST(the_model_sees_through_each_mapping)
{
    const Page shared = page_in(SHARED, FILE_KB - 1);
    const Page unwritten = page_in(PRIVATE, FILE_KB - 1);
    const Page copy = page_in(PRIVATE, 0);
    ck_assert_uint_ne(shared.object->inode, 0);
    ck_assert_uint_eq(shared.offset, (FILE_KB - 1) * CLUSTER_BYTES);
    ck_assert_uint_eq(shared.swap_address, 0);
    ck_assert_uint_eq(unwritten.frame, shared.frame);
    ck_assert_uint_ne(copy.frame, page_in(SHARED, 0).frame);
    ck_assert_uint_eq(model_chunk_at(model, copy.swap_address)->owner, mapper->maps.own);
    ck_assert_uint_eq(page_in(MAILBOX, 0).object->inode, 0);
    ck_assert_int_eq(model_page(model, mapper, mapper->maps.top).state, PAGE_UNMAPPED);
    ck_assert_uint_eq(process_mapped_pages(mapper), (2 * FILE_KB + 1) * CLUSTER_PAGES);
    guest_expect_finding(&guest, NULL);
}
END_TEST

START_TEST(a_planted_fault_is_caught)
{
    guest_plant(&guest, &faults[_i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_unchecked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, the_model_sees_through_each_mapping);
    tcase_add_loop_test(tests, a_planted_fault_is_caught, 0, sizeof faults / sizeof *faults);
}
