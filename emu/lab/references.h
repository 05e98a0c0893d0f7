/* A string of references to pages that are numbered from 0 with no gaps. */
#ifndef EMU_LAB_REFERENCES_H
#define EMU_LAB_REFERENCES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct References {
    uint32_t *pages; /* each is below `distinct` */
    size_t count;
    uint32_t distinct;
    bool *writes; /* for each, whether it writes; NULL if that is not known */
} References;

/* Gives such numbers to keys of any size, in the order of their first use. Starts as all zeros. */
typedef struct Numbering {
    uint64_t *keys; /* by number */
    uint32_t count;
    uint32_t *slots; /* a hash table of numbers plus one */
    size_t slot_count;
} Numbering;

/* The key's number: the next one, if the key is new. */
uint32_t number_of(Numbering *numbering, uint64_t key);

/* Frees it, and leaves it all zeros. */
void numbering_release(Numbering *numbering);

/* Scatters the bits of a key. */
static inline uint32_t hash_of(uint64_t key)
{
    const uint64_t golden_ratio = UINT64_C(0x9E3779B97F4A7C15);
    key *= golden_ratio;
    return (uint32_t)((key ^ key >> 32) * golden_ratio >> 32);
}

#endif
