/* A worker's memory. */
#include <err.h>
#include <pattern.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/stress/stress.h"

/* To spend the time in the kernel, most clusters are marked only at the ends of their two pages. */
#define FULLY_MARKED_EVERY 16
static const uint8_t marked_words[] = {0, 127, 128, 255};

static uint32_t *heap;
static uint8_t *versions; /* 0 for a cluster that was never written */
static int size;
static uint32_t owner;

void heap_start(int most_clusters)
{
    owner = getpid() << 16;
    versions = (uint8_t *)grow_by_kb(most_clusters / KB + 1);
    heap = grow_by_kb(0);
}

int heap_size(void)
{
    return size;
}

void heap_resize(int clusters)
{
    if (brk(heap + clusters * WORDS_PER_KB) < 0) {
        err(1, "cannot resize to %d KB", clusters);
    }
    while (size > clusters) {
        versions[--size] = 0;
    }
    size = clusters;
}

void *heap_address(Run run)
{
    return heap + run.first * WORDS_PER_KB;
}

static uint32_t mark(const uint32_t *word, int version)
{
    return version == 0 ? 0 : (uintptr_t)word * 0x101 + owner + version;
}

static void check_cluster(int index)
{
    const uint32_t *words = heap + index * WORDS_PER_KB;
    if (index % FULLY_MARKED_EVERY == 0 && versions[index] != 0) {
        verify_pattern(words, 1, owner + versions[index]);
        return;
    }
    for (size_t i = 0; i < sizeof marked_words; i++) {
        const uint32_t *word = &words[marked_words[i]];
        if (*word != mark(word, versions[index])) {
            errx(1, "process %d: address %p holds %08x and should hold %08x", getpid(), word, *word,
                 mark(word, versions[index]));
        }
    }
}

static void change_cluster(int index)
{
    uint32_t *words = heap + index * WORDS_PER_KB;
    versions[index] += versions[index] == UINT8_MAX ? 2 : 1;
    if (index % FULLY_MARKED_EVERY == 0) {
        write_pattern(words, 1, owner + versions[index]);
        return;
    }
    for (size_t i = 0; i < sizeof marked_words; i++) {
        words[marked_words[i]] = mark(&words[marked_words[i]], versions[index]);
    }
}

void heap_check(Run run)
{
    for (int index = run.first; index < run.first + run.count; index++) {
        check_cluster(index);
    }
}

void heap_change(Run run)
{
    for (int index = run.first; index < run.first + run.count; index++) {
        check_cluster(index);
        change_cluster(index);
    }
}
