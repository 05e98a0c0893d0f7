/* Patterns in memory. */
#include <err.h>
#include <limits.h>
#include <pattern.h>
#include <unistd.h>

/* Odd, so that no value comes twice. */
#define STEP 0x9e3779b1U

uint32_t *try_grow_by_kb(int kilobytes)
{
    if (kilobytes >= INT_MAX / KB) {
        errno = ENOMEM;
        return NULL;
    }
    const int padding = -(uintptr_t)sbrk(0) % KB;
    char *start = sbrk(padding + kilobytes * KB);
    return start == SBRK_FAILED ? NULL : (uint32_t *)(start + padding);
}

uint32_t *grow_by_kb(int kilobytes)
{
    uint32_t *memory = try_grow_by_kb(kilobytes);
    if (memory == NULL) {
        err(1, "cannot grow by %d KB (see `limit` and `swapinfo`)", kilobytes);
    }
    return memory;
}

static uint32_t word_at(const uint32_t *place, uint32_t key)
{
    return (uintptr_t)place / sizeof *place * STEP + key;
}

void write_pattern(uint32_t *memory, int kilobytes, uint32_t key)
{
    uint32_t value = word_at(memory, key);
    for (const uint32_t *stop = memory + kilobytes * WORDS_PER_KB; memory < stop; value += STEP) {
        *memory++ = value;
    }
}

const uint32_t *find_wrong_word(const uint32_t *memory, int kilobytes, uint32_t key)
{
    uint32_t value = word_at(memory, key);
    for (const uint32_t *stop = memory + kilobytes * WORDS_PER_KB; memory < stop; value += STEP) {
        if (*memory++ != value) {
            return memory - 1;
        }
    }
    return NULL;
}

void verify_pattern(const uint32_t *memory, int kilobytes, uint32_t key)
{
    const uint32_t *wrong = find_wrong_word(memory, kilobytes, key);
    if (wrong != NULL) {
        errx(1, "address %p holds %08x and should hold %08x", wrong, *wrong, word_at(wrong, key));
    }
}
