/* The swapper, when processes sleep long and when memory is short; and several swap devices. */
#include <lesson.h>
#include <stdlib.h>

#include "tests/support/memory.h"

#define HOGS 6
#define HOG_SECONDS 110

static int hog_kb;

static void test_long_sleep(void)
{
    const struct sleeper sleeper = start_sleeper(100, 100);
    const int maxslp = tune("maxslp", 2);
    sleep(5);
    tune("maxslp", maxslp);
    check(!is_out(sleeper.pid), "a sleeper stays while memory is plentiful");

    start_counting();
    check(is_swapped_for_sleeping(sleeper.pid), "and goes when it is short");
    check_counted("swpsleep", 1, "for its long sleep");
    check_counted("pswpout", 100 * PAGES_PER_KB + 10, "its pages and its u area are written");
    struct vm_process process;
    vm_find_process(sleeper.pid, &process);
    check(process.resident == 0 && process.table_index == 0 && process.swaps == 1,
          "it keeps no page and no entry of Userptmap");
    check(wakes_intact(sleeper), "it wakes with its memory intact");
    check_counted("swpin", 1, "after coming back");

    const struct sleeper victim = start_sleeper(10, 10);
    is_swapped_for_sleeping(victim.pid);
    kill(victim.pid, SIGKILL);
    check_equal(status_of(victim.pid), SIGKILL, "a signal reaches a process that is out");
}

/* Userptmap is taken first fit, so of two alike the one that came in first has the lower run. */
static bool comes_in_second(int nice_one)
{
    int gate[2];
    struct vm_process children[2];
    pipe(gate);
    for (int i = 0; i < 2; i++) {
        if ((children[i].pid = must_fork()) == 0) {
            close(gate[1]);
            setpriority(PRIO_PROCESS, 0, i == nice_one ? 5 : 0);
            read(gate[0], &(char){0}, 1);
            sigpause(0);
        }
    }
    const bool were_out =
        is_swapped_for_sleeping(children[0].pid) && is_swapped_for_sleeping(children[1].pid);
    close(gate[0]);
    close(gate[1]);
    sleep(2);
    for (int i = 0; i < 2; i++) {
        vm_find_process(children[i].pid, &children[i]);
    }
    end_child(children[0].pid);
    end_child(children[1].pid);
    return were_out && children[nice_one].table_index > children[1 - nice_one].table_index;
}

/* Works until its alarm, and fails if it was ever kept from running for a whole minute. */
static volatile bool time_is_up;

static void on_alarm(int number)
{
    time_is_up = number == SIGALRM;
}

static bool hog(void)
{
    uint32_t *memory = grow_by_kb(hog_kb);
    signal(SIGALRM, on_alarm);
    alarm(HOG_SECONDS);
    write_pattern(memory, hog_kb, 0);
    time_t last_ran = time(NULL);
    for (int key = 0; !time_is_up; key++) {
        for (int i = 0; i < hog_kb; i += 4) {
            verify_pattern(memory + i * WORDS_PER_KB, 4, key);
            write_pattern(memory + i * WORDS_PER_KB, 4, key + 1);
            if (time(NULL) - last_ran > 60) {
                return false;
            }
            last_ran = time(NULL);
        }
    }
    return true;
}

static void test_shortfall(void)
{
    hog_kb = vm_summary().paged / PAGES_PER_KB / 8 * 4;
    const int minres = tune("minres", 3600);
    const int desfree = tune("desfree", tunable("lotsfree"));
    tune("maxpgio", 10);
    start_counting();
    for (int i = 0; i < HOGS; i++) {
        start_child(hog);
    }
    sleep(30);
    check_equal(counted("swpshort"), 0, "nobody is forced out before its minimum residence");
    tune("minres", minres);
    tune("maxslp", 6);

    int finished = 0, swapped = 0;
    struct rusage used;
    for (int status; wait3(&status, 0, &used) > 0;) {
        finished += status == 0;
        swapped += used.ru_nswap > 0;
    }
    tune("desfree", desfree);
    check_equal(finished, HOGS, "six hogs keep their memory right, and none starves");
    check_counted("swpshort", 2, "the swapper relieves a shortfall");
    check_counted("swproom", 1, "it makes room for one that has waited long");
    check(swapped > HOGS / 2, "so they take turns");
}

static void test_devices(void)
{
    start_counting();
    check(swapon("/dev/hp0d") == 0 && swapon("/dev/hp0e") == 0, "swapon adds devices");
    check_equal(counted("swapon"), 2, "swapon: both");
    check(fails_with(swapon("/dev/hp0d"), EBUSY) && fails_with(swapon("/dev/hp0a"), EBUSY),
          "but none that is in use");

    const struct sleeper large = start_sleeper(4000, 4000);
    int count, used = 0;
    struct vm_swap_device *devices = vm_records(VMINFO_SWAP_DEVICES, sizeof *devices, &count);
    for (int i = 0; i < count; i++) {
        used += devices[i].size - devices[i].free >= 500 * PAGES_PER_KB;
    }
    check_equal(used, 3, "a large process is spread over all three");

    const struct vm_chunk *chunks =
        try_vm_records(VMINFO_CHUNKS, large.pid, sizeof *chunks, &count);
    int expected = tunable("dmmin"), in_order = 0;
    for (int i = 0; chunks != NULL && i < count; i++) {
        if (chunks[i].segment == VM_DATA && chunks[i].size == expected) {
            expected *= expected < tunable("dmmax") ? 2 : 1;
            in_order++;
        }
    }
    check(in_order > 7 && expected == tunable("dmmax"), "its chunks double from dmmin to dmmax");
    check(wakes_intact(large), "and it comes back from them intact");
}

int main(void)
{
    test_long_sleep();
    check(comes_in_second(0) && comes_in_second(1), "of two that wake, the nicer comes in second");
    test_shortfall();
    tune("maxslp", 3600);
    test_devices();
    return finish();
}
