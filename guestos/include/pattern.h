/* Memory filled with words that depend on their place and on a key, so that a page which comes
 * back stale, shifted or from another process is noticed. */
#ifndef GUEST_PATTERN_H
#define GUEST_PATTERN_H

#include <stddef.h>
#include <stdint.h>

#define KB 1024
#define WORDS_PER_KB (KB / 4)

/* Grows the data segment by whole, aligned clusters, which have never been touched. Returns NULL
 * with errno set if it cannot. */
uint32_t *try_grow_by_kb(int kilobytes);
/* The same, but exits with a complaint. */
uint32_t *grow_by_kb(int kilobytes);

void write_pattern(uint32_t *memory, int kilobytes, uint32_t key);
/* Returns the first word that differs from the pattern, or NULL. */
const uint32_t *find_wrong_word(const uint32_t *memory, int kilobytes, uint32_t key);
/* Exits with a complaint if there is such a word. */
void verify_pattern(const uint32_t *memory, int kilobytes, uint32_t key);

#endif
