/* sharetext [COPIES]: starts copies of itself, one after another, each of which reads all of its
 * large text and then stays. */
#include <err.h>
#include <lesson.h>
#include <pattern.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vminfo.h>

#define TEXT_KB 192

/* Being constant, this lies in the text segment. */
static const char bulk[TEXT_KB * KB] = {1};

/* Reports its faults on the standard output, and leaves when its input ends. */
static int be_a_copy(void)
{
    for (int i = 0; i < TEXT_KB; i++) {
        (void)*(const volatile char *)&bulk[i * KB];
    }
    struct rusage used;
    getrusage(RUSAGE_SELF, &used);
    write(STDOUT_FILENO, &used, sizeof used);
    return read(STDIN_FILENO, &used, 1);
}

static void start_copy(char *program, const int leash[2], const int reports[2])
{
    if (must_fork() == 0) {
        dup2(leash[0], STDIN_FILENO);
        dup2(reports[1], STDOUT_FILENO);
        close(leash[1]);
        execvp(program, (char *[]){program, (char *)"-", NULL});
        warn("%s", program);
        write(STDOUT_FILENO, "", 1);
        _exit(1);
    }
}

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "-") == 0) {
        return be_a_copy();
    }
    if (argc > 2) {
        usage("[COPIES]");
    }
    const int copies = optional_number(argc, argv, 1, "COPIES", 6);
    int leash[2], reports[2];
    if (pipe(leash) < 0 || pipe(reports) < 0) {
        err(1, "cannot make a pipe");
    }

    printf("Each copy reads %d KB of text. The first brings it in for all, and the rest\n"
           "cost only their data, stack and tables. Run it again: the pages are found on\n"
           "the free list, and the disk stays still.\n\n"
           "copy reclaims page-ins  KB of memory taken\n",
           TEXT_KB);
    for (int copy = 1; copy <= copies; copy++) {
        const int free_before = vm_summary().freemem;
        start_copy(argv[0], leash, reports);
        struct rusage used;
        if (read(reports[0], &used, sizeof used) != sizeof used) {
            errx(1, "copy %d did not start", copy);
        }
        printf("%4d %8d %8d %8d\n", copy, used.ru_minflt, used.ru_majflt,
               (free_before - vm_summary().freemem) / PAGES_PER_KB);
        sleep(1);
    }
    close(leash[1]);
    wait_for_children();
    return 0;
}
