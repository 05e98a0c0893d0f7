#include "tests/fuzz/target.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/text_file.h"
#include "mmu/bytes.h"

enum { LONGEST_SEED = 16 * 1024 * 1024 };

void report_finding(const char *file, int line, const char *promise)
{
    fprintf(stderr, "%s:%d: this does not hold: %s\n", file, line, promise);
    abort();
}

bool explained(bool succeeded, const Error *error)
{
    REQUIRE(succeeded || error->message[0] != '\0');
    return succeeded;
}

void seed_texts(Seeds *seeds, const char *const *texts)
{
    for (; *texts != NULL; texts++) {
        seeds->take(seeds, *texts, strlen(*texts));
    }
}

void seed_file(Seeds *seeds, int prefix, const char *path)
{
    size_t size;
    uint8_t *bytes = read_whole_file(path, LONGEST_SEED, &size, &(Error){{0}});
    REQUIRE(bytes != NULL);
    if (prefix >= 0) {
        memmove(bytes + 1, bytes, size++); /* into the room of the closing NUL */
        bytes[0] = (uint8_t)prefix;
    }
    seeds->take(seeds, bytes, size);
    free(bytes);
}

void take_bytes(Bytes *input, void *to, size_t size)
{
    const size_t present = size < input->left ? size : input->left;
    memcpy(to, input->next, present);
    memset((uint8_t *)to + present, 0, size - present);
    input->next += present;
    input->left -= present;
}

uint32_t take_number(Bytes *input, uint32_t size)
{
    uint8_t bytes[SIZE_LONG];
    take_bytes(input, bytes, size);
    return load_little(bytes, size);
}

char *take_text(Bytes *input)
{
    char *text = malloc(input->left + 1);
    REQUIRE(text != NULL);
    take_bytes(input, text, input->left + 1);
    return text;
}

uint32_t random_below(uint64_t *random, size_t limit)
{
    *random = *random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)((*random >> 32) % limit);
}
