/* scatter [KB [PASSES]]: touches as many clusters as sweep does, but at random. */
#include <err.h>
#include <lesson.h>
#include <pattern.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    if (argc > 3) {
        usage("[KB [PASSES]]");
    }
    const int size = optional_size(argc, argv, 1, 125);
    const int passes = optional_number(argc, argv, 2, "PASSES", 3);
    uint32_t *memory = grow_by_kb(size);

    printf("Touching %d KB at random. The past says nothing of the future, so the share\n"
           "of touches that miss is the share of the array that does not fit, and what is\n"
           "read ahead is mostly wasted. Compare with sweep.\n",
           size);
    start_table();
    for (int i = 0; i < size; i++) {
        memory[i * WORDS_PER_KB] = i;
    }
    table_row("zero fill, in order");
    uint32_t seed = 1;
    for (int pass = 1; pass <= passes; pass++) {
        for (int touch = 0; touch < size; touch++) {
            const int i = next_random(&seed) % size;
            if (memory[i * WORDS_PER_KB] != (uint32_t)i) {
                errx(1, "cluster %d has lost its number", i);
            }
            memory[i * WORDS_PER_KB + 1]++;
        }
        table_row("pass %d", pass);
    }
    return 0;
}
