/* memhog KB [PASSES]: writes a pattern over that much memory. Each pass checks every word and
 * then changes it, so that every page has to go out to swap again. */
#include <err.h>
#include <limits.h>
#include <pattern.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    if (argc < 2 || argc > 3) {
        usage("KB [PASSES]");
    }
    const int size = number_argument("KB", argv[1], 1, 1024 * 1024);
    const int passes = argc > 2 ? number_argument("PASSES", argv[2], 1, INT_MAX) : 1;
    uint32_t *memory = grow_by_kb(size);
    uint32_t key = getpid() << 16;

    write_pattern(memory, size, key);
    for (int pass = 1; pass <= passes; pass++, key++) {
        for (int i = 0; i < size; i++) {
            verify_pattern(memory + i * WORDS_PER_KB, 1, key);
            if (pass < passes) {
                write_pattern(memory + i * WORDS_PER_KB, 1, key + 1);
            }
        }
    }
    puts("ok");
    return 0;
}
