/* swapinfo [-mt]: shows the swap devices; with -m the free runs and the fragmentation of the two
 * resource maps, and with -t the shared texts. */
#include <err.h>
#include <files.h>
#include <stdlib.h>
#include <unistd.h>
#include <vminfo.h>

static void list_devices(void)
{
    int count;
    struct vm_swap_device *devices = vm_records(VMINFO_SWAP_DEVICES, sizeof *devices, &count);
    puts("device         KB  reserved     free");
    for (int i = 0; i < count; i++) {
        char *path = block_device_path(devices[i].device);
        if (path != NULL) {
            printf("%-9s", path);
        } else {
            printf("%4d,%-4d", major(devices[i].device), minor(devices[i].device));
        }
        printf(" %7d %9d %8d\n", devices[i].size / PAGES_PER_KB,
               (devices[i].size - devices[i].free) / PAGES_PER_KB, devices[i].free / PAGES_PER_KB);
        free(path);
    }
    free(devices);
}

static void list_map(int what, const char *name, int size, const char *unit,
                     struct vm_fragmentation waste)
{
    int count, total = 0, largest = 0;
    struct vm_run *runs = vm_records(what, sizeof *runs, &count);
    for (int i = 0; i < count; i++) {
        total += runs[i].size;
        largest = runs[i].size > largest ? runs[i].size : largest;
    }
    printf("\n%s: %d of %d %s free in %d runs, the largest %d\n", name, total, size, unit, count,
           largest);
    printf("fragmentation: %d%% internal, %d%% external\n", waste.internal, waste.external);
    for (int i = 0; i < count; i++) {
        printf("%8d+%-6d%s", runs[i].address, runs[i].size,
               i % 5 == 4 || i == count - 1 ? "\n" : "");
    }
    free(runs);
}

static void list_texts(void)
{
    int count;
    struct vm_text *texts = vm_records(VMINFO_TEXTS, sizeof *texts, &count);
    puts("\n   KB resident users in memory  inode text");
    for (int i = 0; i < count; i++) {
        printf("%5d %8d %5d %9d %6d %s\n", texts[i].size / PAGES_PER_KB,
               texts[i].resident / PAGES_PER_KB, texts[i].users, texts[i].loaded_users,
               texts[i].inode, texts[i].name);
    }
    free(texts);
}

int main(int argc, char **argv)
{
    bool maps = false, texts = false;
    int option;
    while ((option = getopt(argc, argv, "mt")) != -1 && option != '?') {
        maps |= option == 'm';
        texts |= option == 't';
    }
    if (option == '?' || optind < argc) {
        usage("[-mt]");
    }
    list_devices();
    if (maps) {
        const struct vm_summary summary = vm_summary();
        list_map(VMINFO_SWAP_MAP, "swapmap", summary.swap_size, "sectors",
                 vm_swap_fragmentation(&summary));
        list_map(VMINFO_KERNEL_MAP, "kernelmap", summary.usrpt_size, "entries of Userptmap",
                 vm_usrpt_fragmentation(&summary));
    }
    if (texts) {
        list_texts();
    }
    return 0;
}
