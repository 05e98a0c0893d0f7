/* sweep [-a] [KB [PASSES]]: touches every cluster in order, again and again. With -a it first
 * tells the kernel so, with vadvise. */
#include <err.h>
#include <lesson.h>
#include <pattern.h>
#include <string.h>
#include <sys/vadvise.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    const int advises = argc > 1 && strcmp(argv[1], "-a") == 0;
    if (argc > 3 + advises) {
        usage("[-a] [KB [PASSES]]");
    }
    const int size = optional_size(argc, argv, 1 + advises, 125);
    const int passes = optional_number(argc, argv, 2 + advises, "PASSES", 3);
    uint32_t *memory = grow_by_kb(size);
    if (advises) {
        vadvise(VA_SEQL);
    }

    printf("Sweeping %d KB in order. If that is more than memory, the clock always takes\n"
           "the page that is needed next, and every pass reads it all. Reading ahead helps:\n"
           "one page-in brings several clusters.\n",
           size);
    start_table();
    for (int pass = 0; pass < passes; pass++) {
        for (int i = 0; i < size; i++) {
            if (memory[i * WORDS_PER_KB]++ != (uint32_t)pass) {
                errx(1, "cluster %d has lost its count", i);
            }
        }
        table_row("pass %d%s", pass + 1, pass == 0 ? ", zero fill" : "");
    }
    return 0;
}
