/* fragment: fills Userptmap with page tables, frees every other one, and then asks for a table
 * larger than any hole. It touches no memory: only the tables are large. */
#include <err.h>
#include <lesson.h>
#include <pattern.h>
#include <stdlib.h>
#include <unistd.h>
#include <vminfo.h>

#define FEWEST_HOLDERS 6
#define MOST_HOLDERS 80
#define LARGEST_TABLE 128
#define PICTURE_WIDTH 64
/* An entry of Userptmap maps a page of 128 PTEs. */
#define KB_PER_ENTRY 64

/* Draws the map, and returns its longest free run. */
static int draw_map(const char *caption)
{
    const struct vm_summary summary = vm_summary();
    int count, longest = 0;
    struct vm_run *runs = vm_records(VMINFO_KERNEL_MAP, sizeof *runs, &count);
    printf("\n%s\n[", caption);
    for (int column = 0; column < PICTURE_WIDTH; column++) {
        const int entry = 1 + (2 * column + 1) * summary.usrpt_size / (2 * PICTURE_WIDTH);
        bool is_free = false;
        for (int i = 0; i < count; i++) {
            is_free |= entry >= runs[i].address && entry < runs[i].address + runs[i].size;
            longest = runs[i].size > longest ? runs[i].size : longest;
        }
        putchar(is_free ? '.' : '#');
    }
    printf("]\n%d of %d entries are free, at most %d in a row\n", summary.usrpt_free,
           summary.usrpt_size, longest);
    free(runs);
    return longest;
}

/* Starts a process whose page table takes this many entries, and waits until it has them. */
static pid_t start_holder(int entries)
{
    int ready[2];
    if (pipe(ready) < 0) {
        err(1, "cannot make a pipe");
    }
    const pid_t child = must_fork();
    if (child == 0) {
        /* Shrinking again frees the swap space, but a page table keeps its size. */
        brk(grow_by_kb((entries - 2) * KB_PER_ENTRY));
        write(ready[1], "", 1);
        sleep(600);
        _exit(0);
    }
    close(ready[1]);
    char signal_of_success;
    const bool started = read(ready[0], &signal_of_success, 1) == 1;
    close(ready[0]);
    return started ? child : -1;
}

static void stop_holder(pid_t *holder)
{
    if (*holder > 0) {
        kill(*holder, SIGKILL);
        while (wait(NULL) != *holder) {
        }
    }
    *holder = -1;
}

int main(void)
{
    static struct vm_counters before, after;
    const struct vm_summary summary = vm_summary();
    /* Tables are made of whole clusters, so their sizes are even. */
    const int count = FEWEST_HOLDERS + summary.usrpt_free / (2 * LARGEST_TABLE) * 2;
    const int entries = summary.usrpt_free / count & ~1;
    if (count > MOST_HOLDERS || summary.usrpt_free > summary.paged / 2) {
        errx(1, "Userptmap is too large to fill; boot with --boot-args usrptsize=128");
    }

    puts("A page table needs a run of entries of Userptmap, one for each 64 KB.");
    draw_map("At the start:");
    pid_t holders[MOST_HOLDERS];
    for (int i = 0; i < count; i++) {
        holders[i] = start_holder(entries);
    }
    draw_map("With large, idle processes:");
    for (int i = 0; i < count; i += 2) {
        stop_holder(&holders[i]);
    }
    const int wanted = draw_map("With every other one gone:") + 2;

    vm_read_counters(&before);
    holders[0] = start_holder(wanted);
    vm_read_counters(&after);
    draw_map("After a process has grown beyond the longest run:");
    printf("To join %d entries the swapper took out %u processes, with memory to spare.\n", wanted,
           vm_counter(&after, "swpmap") - vm_counter(&before, "swpmap"));
    const bool grew = holders[0] > 0;
    for (int i = 0; i < count; i++) {
        stop_holder(&holders[i]);
    }
    return !grew;
}
