/* pmap [-l] PID: draws where each cluster of a process is, a letter for each, and lists its
 * mappings and its swap chunks. -l gives each cluster a line, with its frame or disk address. */
#include <err.h>
#include <errno.h>
#include <pattern.h>
#include <string.h>
#include <sys/mman.h>
#include <vminfo.h>

#define ROW 64
#define STATE_COUNT (VM_PAGE_IN_FILE + 1)

static const char *const segment_names[] = {[VM_TEXT] = "text",
                                            [VM_DATA] = "data",
                                            [VM_STACK] = "stack",
                                            [VM_U_AREA] = "u area",
                                            [VM_MAPPED] = "map"};

static const struct {
    char letter;
    const char *name;
    const char *place; /* what the record's `place` is */
} states[STATE_COUNT] = {
    [VM_PAGE_RESIDENT] = {'R', "resident", "frame"},
    [VM_PAGE_RECLAIMABLE] = {'r', "reclaimable", "frame"},
    [VM_PAGE_FREE] = {'f', "on the free list", "frame"},
    [VM_PAGE_IN_TRANSIT] = {'t', "in transit", "frame"},
    [VM_PAGE_ZERO_FILL] = {'.', "to be zero-filled", NULL},
    [VM_PAGE_FILE_FILL] = {'x', "in the executable", "sector"},
    [VM_PAGE_ON_SWAP] = {'s', "on swap", "sector"},
    [VM_PAGE_IN_FILE] = {'m', "in a mapped file", "page"},
};

static void *records_of(int pid, int what, size_t size, int *count)
{
    void *records = try_vm_records(what, pid, size, count);
    if (records == NULL && errno == EAGAIN) {
        errx(1, "process %d is swapped out, and its page table with it", pid);
    }
    if (records == NULL) {
        err(1, "process %d", pid);
    }
    return records;
}

static void draw(const struct vm_page *pages, int count)
{
    for (int i = 0, column = 0; i < count; i++) {
        if (column == 0) {
            printf("%-5s %08x ", segment_names[pages[i].segment], pages[i].address);
        }
        putchar(states[pages[i].state].letter);
        if (++column == ROW || i + 1 == count || pages[i + 1].segment != pages[i].segment ||
            pages[i + 1].address != pages[i].address + KB) {
            putchar('\n');
            column = 0;
        }
    }
}

static void list(const struct vm_page *pages, int count)
{
    for (const struct vm_page *page = pages; page < pages + count; page++) {
        printf("%-5s %08x %s", segment_names[page->segment], page->address,
               states[page->state].name);
        if (states[page->state].place != NULL) {
            printf(", %s %u", states[page->state].place, page->place);
        }
        printf("%s%s\n", page->dirty ? ", modified" : "", page->locked ? ", locked" : "");
    }
}

static void summarise(const struct vm_page *pages, int count)
{
    int totals[STATE_COUNT] = {0};
    for (int i = 0; i < count; i++) {
        totals[pages[i].state]++;
    }
    for (int state = 0; state < STATE_COUNT; state++) {
        if (totals[state] > 0) {
            printf("%c %6d KB %s\n", states[state].letter, totals[state], states[state].name);
        }
    }
}

static void list_mappings(int pid)
{
    int count;
    const struct vm_mapping *mappings = records_of(pid, VMINFO_MAPPINGS, sizeof *mappings, &count);
    for (const struct vm_mapping *mapping = mappings; mapping < mappings + count; mapping++) {
        printf("map at %08x %5u KB %c%c%c %-7s ", mapping->address, mapping->bytes / KB,
               mapping->protection & PROT_READ ? 'r' : '-',
               mapping->protection & PROT_WRITE ? 'w' : '-',
               mapping->protection & PROT_EXEC ? 'x' : '-',
               mapping->flags & MAP_SHARED ? "shared" : "private");
        if (mapping->flags & MAP_ANON) {
            printf("anonymous\n");
        } else {
            printf("inode %d from offset %u\n", mapping->inode, mapping->offset);
        }
    }
}

int main(int argc, char **argv)
{
    const bool in_full = argc > 1 && strcmp(argv[1], "-l") == 0;
    if (argc != 2 + in_full) {
        usage("[-l] PID");
    }
    const int pid = number_argument("PID", argv[argc - 1], 0, INT16_MAX);
    int page_count, chunk_count;
    const struct vm_page *pages = records_of(pid, VMINFO_PAGES, sizeof *pages, &page_count);
    const struct vm_chunk *chunks = records_of(pid, VMINFO_CHUNKS, sizeof *chunks, &chunk_count);

    (in_full ? list : draw)(pages, page_count);
    summarise(pages, page_count);
    list_mappings(pid);
    for (int i = 0; i < chunk_count; i++) {
        printf("swap for %-6s %5d sectors at %d\n", segment_names[chunks[i].segment],
               chunks[i].size, chunks[i].address);
    }
    return 0;
}
