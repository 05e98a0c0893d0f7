/* Fork, exec, exit and wait: the kernel's work on page tables, with many context switches. */
#include <benchmark.h>
#include <err.h>
#include <lesson.h>
#include <string.h>
#include <unistd.h>

#define CHILDREN 10
#define CHILD_STATUS 7

static char *program;

static uint32_t spawn_children(uint32_t round)
{
    uint32_t checksum = round;
    for (int i = 0; i < CHILDREN; i++) {
        if (must_fork() == 0) {
            execvp(program, (char *[]){program, (char *)"-", NULL});
            err(1, "%s", program);
        }
        int status;
        wait(&status);
        checksum = mix(checksum, status);
    }
    return checksum;
}

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "-") == 0) {
        return CHILD_STATUS;
    }
    program = argv[0];
    return run_benchmark(argc, argv, spawn_children);
}
