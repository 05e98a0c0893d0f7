/*
 * The targets without libFuzzer:
 *
 *     replay TARGET [FILE]...
 *
 * In the current folder, which must be empty, it runs the target on the files. With none, it runs
 * the target's seeds, and changed copies of them that are the same every time.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/text_file.h"
#include "tests/fuzz/scratch.h"

enum { MUTANTS = 400, MOST_SEEDS = 1024, LONGEST_INPUT = 1024 * 1024 };

typedef struct SeedList {
    Seeds seeds;
    Bytes items[MOST_SEEDS];
    size_t count;
} SeedList;

/* Of just the right size, so that a sanitizer sees any read past its end. */
static uint8_t *copy_of(const void *bytes, size_t size)
{
    uint8_t *copy = malloc(size + (size == 0));
    REQUIRE(copy != NULL);
    return memcpy(copy, bytes, size);
}

static void keep_seed(Seeds *seeds, const void *bytes, size_t size)
{
    SeedList *list = (SeedList *)seeds;
    REQUIRE(list->count < MOST_SEEDS && size != 0);
    list->items[list->count++] = (Bytes){copy_of(bytes, size), size};
}

static void run_mutant(const Target *target, Bytes seed, uint64_t *random)
{
    const size_t size =
        random_below(random, 8) == 0 ? 1 + random_below(random, seed.left) : seed.left;
    uint8_t *bytes = copy_of(seed.next, size);
    for (size_t changes = 1 + random_below(random, 3); changes > 0; changes--) {
        const size_t value = random_below(random, 2) == 0 ? random_below(random, 256)
                                                          : bytes[random_below(random, size)];
        bytes[random_below(random, size)] = (uint8_t)value;
    }
    scratch_run(target, bytes, size);
    free(bytes);
}

static void run_seeds(const Target *target)
{
    SeedList list = {.seeds.take = keep_seed};
    target->make_seeds(&list.seeds);
    REQUIRE(list.count != 0);
    for (size_t i = 0; i < list.count; i++) {
        scratch_run(target, list.items[i].next, list.items[i].left);
    }
    uint64_t random = 1;
    for (size_t i = 0; i < MUTANTS; i++) {
        run_mutant(target, list.items[random_below(&random, list.count)], &random);
    }
    for (size_t i = 0; i < list.count; i++) {
        free((void *)list.items[i].next);
    }
}

static void run_file(const Target *target, const char *path)
{
    size_t size;
    uint8_t *contents = read_whole_file(path, LONGEST_INPUT, &size, &(Error){{0}});
    fprintf(stderr, "%s\n", path);
    REQUIRE(contents != NULL);
    uint8_t *bytes = copy_of(contents, size);
    free(contents);
    scratch_run(target, bytes, size);
    free(bytes);
}

int main(int count, char **arguments)
{
    const Target *target = count > 1 ? target_find(arguments[1]) : NULL;
    if (target == NULL) {
        fputs("usage: replay TARGET [FILE]...\n", stderr);
        return EXIT_FAILURE;
    }
    scratch_enter(".", target);
    if (count == 2) {
        run_seeds(target);
    }
    for (int i = 2; i < count; i++) {
        run_file(target, arguments[i]);
    }
    return EXIT_SUCCESS;
}
