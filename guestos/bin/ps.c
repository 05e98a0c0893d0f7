/* ps [-l]: lists every process with its sizes, in kilobytes, and whether it is swapped out. */
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <vminfo.h>

#define TICKS_PER_SECOND 100

static char state_letter(const struct vm_process *process)
{
    switch (process->state) {
    case SRUN:
        return 'R';
    case SSTOP:
        return 'T';
    case SZOMB:
        return 'Z';
    case SSLEEP:
        if ((process->flags & SPAGE) != 0) {
            return 'P';
        }
        return (process->flags & (SINTR | SSYS)) != 0 ? 'S' : 'D';
    default:
        return 'N';
    }
}

static void print_process(const struct vm_process *process, bool in_full)
{
    const bool is_out = (process->flags & SLOAD) == 0 && process->state != SZOMB;
    const int seconds = process->ticks / TICKS_PER_SECOND;
    printf("%5d %5d %c%c%c %3d:%02d", process->pid, process->parent, state_letter(process),
           is_out ? 'W' : ' ', (process->flags & SVFORK) != 0 ? 'V' : ' ', seconds / 60,
           seconds % 60);
    if (in_full) {
        printf(" %3d %3d %3d %3d %3d %5d %6d %6d %5d", process->priority, process->nice,
               process->sleep_time, process->resident_time, process->table_size,
               process->table_index, process->minor_faults, process->major_faults, process->swaps);
    } else {
        printf(" %5d %6d %5d %5d %6d", process->text_size / PAGES_PER_KB,
               process->data_size / PAGES_PER_KB, process->stack_size / PAGES_PER_KB,
               process->text_resident / PAGES_PER_KB, process->resident / PAGES_PER_KB);
    }
    printf(" %.*s\n", (int)sizeof process->name, process->name);
}

static int compare_pids(const void *left, const void *right)
{
    return ((const struct vm_process *)left)->pid - ((const struct vm_process *)right)->pid;
}

int main(int argc, char **argv)
{
    const bool in_full = argc == 2 && strcmp(argv[1], "-l") == 0;
    if (argc > 1 + in_full) {
        usage("[-l]");
    }
    int count;
    struct vm_process *processes = vm_records(VMINFO_PROCESSES, sizeof *processes, &count);
    qsort(processes, count, sizeof *processes, compare_pids);
    printf("  PID  PPID STAT  TIME %s COMMAND\n",
           in_full ? "PRI  NI  SL  RE  PT USRPT  RECLM  PGINS SWAPS"
                   : " TEXT   DATA STACK  TRSS    RSS");
    for (int i = 0; i < count; i++) {
        print_process(&processes[i], in_full);
    }
    return 0;
}
