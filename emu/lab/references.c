#include "emu/lab/references.h"

#include <stdlib.h>

#include "emu/lab/allocate.h"

enum { FIRST_SLOT_COUNT = 1024 };

/* The slot that holds the key, or else the empty one where it belongs. */
static uint32_t *find_slot(const Numbering *numbering, uint64_t key)
{
    for (size_t i = hash_of(key);; i++) {
        uint32_t *slot = &numbering->slots[i & (numbering->slot_count - 1)];
        if (*slot == 0 || numbering->keys[*slot - 1] == key) {
            return slot;
        }
    }
}

static void add_slots(Numbering *numbering)
{
    free(numbering->slots);
    numbering->slot_count = numbering->count != 0 ? 2 * numbering->slot_count : FIRST_SLOT_COUNT;
    numbering->slots = allocate(numbering->slot_count, sizeof *numbering->slots);
    for (uint32_t number = 0; number < numbering->count; number++) {
        *find_slot(numbering, numbering->keys[number]) = number + 1;
    }
}

uint32_t number_of(Numbering *numbering, uint64_t key)
{
    if (numbering->count >= numbering->slot_count / 2) {
        add_slots(numbering);
    }
    uint32_t *slot = find_slot(numbering, key);
    if (*slot == 0) {
        APPEND(numbering->keys, numbering->count, key);
        *slot = numbering->count;
    }
    return *slot - 1;
}

void numbering_release(Numbering *numbering)
{
    free(numbering->keys);
    free(numbering->slots);
    *numbering = (Numbering){0};
}
