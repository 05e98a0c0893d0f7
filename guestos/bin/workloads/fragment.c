/* fragment: fills Userptmap with page tables, frees every other one, and then asks for a table
 * larger than any hole. It touches no memory: only the tables are large. */
#include <err.h>
#include <holder.h>
#include <stdio.h>
#include <vminfo.h>

#define FEWEST_HOLDERS 6
#define MOST_HOLDERS 80
#define LARGEST_TABLE 128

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
