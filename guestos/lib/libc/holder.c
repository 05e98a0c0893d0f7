#include <err.h>
#include <holder.h>
#include <lesson.h>
#include <pattern.h>
#include <stdlib.h>
#include <unistd.h>
#include <vminfo.h>

#define PICTURE_WIDTH 64
/* An entry of Userptmap maps a page of 128 PTEs. */
#define KB_PER_ENTRY 64

int draw_map(const char *caption)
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

pid_t start_holder(int entries)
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

void stop_holder(pid_t *holder)
{
    if (*holder > 0) {
        kill(*holder, SIGKILL);
        while (wait(NULL) != *holder) {
        }
    }
    *holder = -1;
}
