/* A change to a mapping holds at once, for every byte of it. */
#include <signal.h>

#include "tests/support/mapping.h"

static int offset;

/* The middle of three new pages. The process has just stored into the byte at `offset`. */
static char *page_in_use(void)
{
    char *page = map_pages(MAP_PRIVATE, NO_FILE, 0, 3) + KB;
    *(volatile char *)&page[offset] = 1;
    return page;
}

static bool stores_after_mprotect(void)
{
    char *page = page_in_use();
    mprotect(page, KB, PROT_READ);
    *(volatile char *)&page[offset] = 2;
    return true;
}

static bool loads_after_munmap(void)
{
    char *page = page_in_use();
    munmap(page, KB);
    return *(volatile char *)&page[offset] == 1;
}

/* A private mapping shows the file's page until the first store, and its own copy after that. */
static bool reads_own_copy(void)
{
    const int file = stamped_file("pages", 1, 0);
    volatile char *shared = map_pages(MAP_SHARED, file, 0, 1);
    volatile char *private = map_pages(MAP_PRIVATE, file, 0, 1);
    shared[offset] = 1;
    const bool saw_file = private[offset] == 1;
    private[0] = 1;
    shared[offset] = 2;
    return saw_file && private[offset] == 1;
}

int main(void)
{
    for (offset = 100; offset < KB; offset += 400) {
        note("byte %d of a page", offset);
        check_dies(stores_after_mprotect, SIGBUS, "a store after mprotect(PROT_READ) is refused");
        check_dies(loads_after_munmap, SIGSEGV, "a load after munmap is refused");
        check_in_child(reads_own_copy, "a private copy does not see later changes to the file");
    }
    return finish();
}
