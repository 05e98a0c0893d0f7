/* phases [KB [PHASES]]: works in one part of its memory for a while, then moves to the next. */
#include <err.h>
#include <lesson.h>
#include <pattern.h>

#define PARTS 3
#define ROUNDS 4

int main(int argc, char **argv)
{
    if (argc > 3) {
        usage("[KB [PHASES]]");
    }
    const int part_size = optional_size(argc, argv, 1, 150) / PARTS;
    const int phases = optional_number(argc, argv, 2, "PHASES", 2 * PARTS);
    uint32_t *memory = grow_by_kb(PARTS * part_size);

    printf("Working in %d sets of %d KB, one at a time. Faults come in a burst when the\n"
           "working set changes and then stop, while the kernel collects the old set.\n",
           PARTS, part_size);
    start_table();
    for (int phase = 0; phase < phases; phase++) {
        uint32_t *part = memory + phase % PARTS * part_size * WORDS_PER_KB;
        write_pattern(part, part_size, phase);
        table_row("set %c, entering", 'A' + phase % PARTS);
        for (int round = 0; round < ROUNDS; round++) {
            verify_pattern(part, part_size, phase);
        }
        table_row("set %c, %d more rounds", 'A' + phase % PARTS, ROUNDS);
    }
    return 0;
}
