/* vadvise and the resident limit take even pages that are in use, under any replacement policy. */
#include <sys/vadvise.h>

#include "tests/support/memory.h"

#define SIZE 64

static uint32_t *memory;

/* Uses all its pages while the pagedaemon goes round memory, and leaves the counters at that. */
static void work_while_scanned(void)
{
    const int lotsfree = tune("lotsfree", 2 * vm_summary().paged);
    start_counting();
    for (int round = 0; round < 40; round++) {
        verify_pattern(memory, SIZE, 1);
        sleep_milliseconds(50);
    }
    tune("lotsfree", lotsfree);
}

int main(void)
{
    memory = grow_by_kb(SIZE);
    write_pattern(memory, SIZE, 1);
    tune("slowscan", 400);
    tune("fastscan", 400);
    work_while_scanned();
    check(counted("rev") + counted("dfree") > 0 && counted("advfree") + counted("rssfree") == 0,
          "an ordinary process loses pages only by the policy");

    vadvise(VA_ANOM);
    work_while_scanned();
    check_counted("advfree", SIZE, "VA_ANOM frees them as a hand passes");
    vadvise(VA_NORM);
    work_while_scanned();
    check_equal(counted("advfree"), 0, "VA_NORM ends that");

    set_limit(RLIMIT_RSS, SIZE / 2 * KB);
    work_while_scanned();
    check_counted("rssfree", SIZE, "a resident limit frees them too");
    return finish();
}
