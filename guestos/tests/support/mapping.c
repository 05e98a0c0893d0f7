/* For tests of mappings. */
#include "tests/support/mapping.h"

#include <err.h>

#define PIECE 5 /* pages to a read or a write, so that they fall across blocks */

/* Both ends of both halves. */
static const uint8_t stamped_words[] = {0, 127, 128, 255};

static uint32_t piece[PIECE * WORDS_PER_KB];

static char *map_at(char *address, int flags, int file, int first, int count)
{
    flags |= file == NO_FILE ? MAP_ANON : 0;
    char *pages = mmap(address, count * KB, READ_WRITE, flags, file, first * KB);
    if (pages == MAP_FAILED) {
        err(1, "process %d cannot map %d KB", getpid(), count);
    }
    return pages;
}

char *map_pages(int flags, int file, int first, int count)
{
    return map_at(NULL, flags, file, first, count);
}

void map_over(char *address, int flags, int file, int first, int count)
{
    map_at(address, flags | MAP_FIXED, file, first, count);
}

static uint32_t stamp_of(int page, int word, uint32_t key)
{
    return key == 0 ? 0 : (key << 20) + (page << 8) + word;
}

void stamp(char *pages, int first, int count, uint32_t key)
{
    for (int page = first; page < first + count; page++, pages += KB) {
        for (size_t i = 0; i < sizeof stamped_words; i++) {
            ((uint32_t *)pages)[stamped_words[i]] = stamp_of(page, stamped_words[i], key);
        }
    }
}

bool has_stamps(const char *pages, int first, int count, uint32_t key)
{
    for (int page = first; page < first + count; page++, pages += KB) {
        for (size_t i = 0; i < sizeof stamped_words; i++) {
            const uint32_t found = ((const uint32_t *)pages)[stamped_words[i]];
            if (found != stamp_of(page, stamped_words[i], key)) {
                note("process %d: page %d, at %p, holds %08x and should hold %08x", getpid(), page,
                     pages, found, stamp_of(page, stamped_words[i], key));
                return false;
            }
        }
    }
    return true;
}

bool stamp_file(int file, int first, int count, uint32_t key)
{
    lseek(file, first * KB, L_SET);
    for (int size; count > 0; first += size, count -= size) {
        size = count < PIECE ? count : PIECE;
        stamp((char *)piece, first, size, key);
        if (write(file, piece, size * KB) != size * KB) {
            return false;
        }
    }
    return true;
}

bool file_has_stamps(int file, int first, int count, uint32_t key)
{
    lseek(file, first * KB, L_SET);
    for (int size; count > 0; first += size, count -= size) {
        size = count < PIECE ? count : PIECE;
        if (read(file, piece, size * KB) != size * KB ||
            !has_stamps((char *)piece, first, size, key)) {
            return false;
        }
    }
    return true;
}

int stamped_file(const char *name, int count, uint32_t key)
{
    const int file = open(name, O_RDWR | O_CREAT | O_TRUNC, 0700);
    if (file < 0 || !stamp_file(file, 0, count, key)) {
        err(1, "cannot make %s", name);
    }
    return file;
}
