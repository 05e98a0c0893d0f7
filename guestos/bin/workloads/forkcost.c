/* forkcost [KB [TIMES]]: makes children that exit or exec at once, with fork and with vfork. */
#include <err.h>
#include <lesson.h>
#include <pattern.h>
#include <unistd.h>

static void fork_once(void)
{
    if (must_fork() == 0) {
        _exit(0);
    }
    wait_for_children();
}

static void fork_and_exec(void)
{
    if (must_fork() == 0) {
        execv("/bin/sleep", (char *[]){(char *)"sleep", (char *)"0", NULL});
        _exit(1);
    }
    wait_for_children();
}

static void vfork_once(void)
{
    const pid_t child = vfork();
    if (child == 0) {
        _exit(0);
    }
    if (child < 0) {
        err(1, "cannot vfork");
    }
    wait_for_children();
}

static void compare(int size, int times)
{
    for (int i = 0; i < times; i++) {
        fork_once();
    }
    table_row("%d forks of %d KB", times, size);
    for (int i = 0; i < times; i++) {
        fork_and_exec();
    }
    table_row("%d with exec", times);
    for (int i = 0; i < times; i++) {
        vfork_once();
    }
    table_row("%d vforks of %d KB", times, size);
}

int main(int argc, char **argv)
{
    if (argc > 3) {
        usage("[KB [TIMES]]");
    }
    const int size = optional_size(argc, argv, 1, 25);
    const int times = optional_number(argc, argv, 2, "TIMES", 20);

    puts("fork copies every page or, with fork=cow, every PTE, so its cost grows with\n"
         "the parent. vfork lends the page table itself, and costs the same at any size.");
    start_table();
    compare(0, times);
    write_pattern(grow_by_kb(size), size, 0);
    table_row("growing");
    compare(size, times);
    return 0;
}
