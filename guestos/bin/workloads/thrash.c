/* thrash [KB [MOST]]: does the same work with one process, then two at once, and so on. */
#include <err.h>
#include <lesson.h>
#include <pattern.h>
#include <unistd.h>

#define ROUNDS 3

static _Noreturn void work(int size)
{
    uint32_t *memory = grow_by_kb(size);
    for (int round = 0; round < ROUNDS; round++) {
        write_pattern(memory, size, round);
        verify_pattern(memory, size, round);
    }
    _exit(0);
}

int main(int argc, char **argv)
{
    if (argc > 3) {
        usage("[KB [MOST]]");
    }
    const int size = optional_size(argc, argv, 1, 35);
    const int most = optional_number(argc, argv, 2, "MOST", 4);

    printf("Each process works in %d KB. While they all fit, real time equals CPU time.\n"
           "Beyond that they steal pages from each other and the CPU waits for the disk.\n"
           "The cure is to run fewer at a time, and the swapper does so. To see how it goes\n"
           "without that, type `vmtune maxidle=100` and run this again.\n",
           size);
    start_table();
    for (int count = 1; count <= most; count++) {
        for (int i = 0; i < count; i++) {
            if (must_fork() == 0) {
                work(size);
            }
        }
        wait_for_children();
        table_row("%d at once, %d KB", count, count * size);
    }
    return 0;
}
