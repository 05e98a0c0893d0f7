/* Observer's tables that are shorter, longer, older and newer than the bundled kernel's. */
#include <stdlib.h>
#include <string.h>

#include "emu/base/count.h"
#include "mmu/bytes.h"
#include "tests/observe/guest.h"
#include "tests/support/suite.h"

#define WITHOUT_MAPPINGS (offsetof(ObserverTable, fields) + OBSERVER_S_TOP * sizeof(ObserverField))

static const struct {
    uint32_t version;
    uint32_t size;
    const char *policy; /* NULL if the table is refused */
} tables[] = {
    {1, OBSERVER_VERSION_1_SIZE, "clock"},
    {1, WITHOUT_MAPPINGS, "clock"},
    {2, OBSERVER_VERSION_1_SIZE, "unknown"},
    {1, sizeof(ObserverTable) + 400, "clock"},
    {OBSERVER_VERSION + 1, OBSERVER_VERSION_1_SIZE + 2, "unknown"},
    {1, WITHOUT_MAPPINGS - 4, NULL},
    {1, 0, NULL},
    {0, OBSERVER_VERSION_1_SIZE, NULL},
};

START_TEST(a_table_of_any_size_is_read)
{
    Guest guest = guest_create("1M", "fast");
    Kernel *kernel = calloc(1, sizeof *kernel);
    size_t size = 0;
    const uint8_t *bundled = session_kernel(guest.session, &size);
    uint8_t *bytes = memcpy(malloc(size), bundled, size);
    Executable file;
    ck_assert(executable_parse(&file, bytes, size));
    uint8_t *table = bytes + file.text_offset + OBSERVER_TABLE_ADDRESS;
    store_little(table + offsetof(ObserverTable, version), SIZE_LONG, tables[_i].version);
    store_little(table + offsetof(ObserverTable, size), SIZE_LONG, tables[_i].size);
    kernel_identify(kernel, bytes, size);
    const Layout *layout = &kernel->layout;
    if (tables[_i].policy == NULL) {
        ck_assert_ptr_null(layout->dialect);
        ck_assert_ptr_nonnull(strstr(layout->absence, "damaged"));
    } else {
        ck_assert_ptr_nonnull(layout->dialect);
        ck_assert_uint_gt(layout->probe_count, 0);
        ck_assert_str_eq(vocabulary_policy(&layout->vocabulary, 0)->name, tables[_i].policy);
        ck_assert_str_eq(vocabulary_policy(&layout->vocabulary, POLICY_LIMIT)->name, "unknown");
        ck_assert((layout->fields[OBSERVER_S_COUNT].size == 0) ==
                  (tables[_i].size == WITHOUT_MAPPINGS));
    }
    symbols_destroy(kernel->symbols);
    free(kernel);
    free(bytes);
    guest_destroy(&guest);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_table_of_any_size_is_read, 0, COUNT_OF(tables));
}
