/*
 * The swap of an anonymous object: a dmap, like a data segment's but with gaps, and a bit for each
 * page that has been written there. A data page needs no such bit, since it has a PTE of its own.
 */
#include "mmap/object.h"

#include "vm/swap_lazy.h"

#define BYTE_BITS 8

/* Counted from the start of the object's own cluster. */
static uint32_t byte_of(int32_t page)
{
    return sizeof(Object) + page / BYTE_BITS;
}

static uint8_t *find_byte(const Object *object, int32_t page)
{
    uint8_t *cluster = object->o_written[byte_of(page) >> CLSHIFT];
    return cluster != NULL ? cluster + (byte_of(page) & (CLBYTES - 1)) : NULL;
}

bool object_is_on_swap(const Object *object, int32_t page)
{
    const uint8_t *byte = find_byte(object, page);
    return byte != NULL && (*byte & 1 << (page & (BYTE_BITS - 1))) != 0;
}

void object_set_on_swap(Object *object, int32_t page, bool on_swap)
{
    if (object_is_on_swap(object, page) != on_swap) {
        *find_byte(object, page) ^= 1 << (page & (BYTE_BITS - 1));
    }
}

bool object_reserve(Object *object, int32_t first, int32_t limit)
{
    for (uint32_t part = byte_of(first) >> CLSHIFT; part <= byte_of(limit - 1) >> CLSHIFT; part++) {
        if (object->o_written[part] == NULL) {
            object->o_written[part] = bookkeeping_allocate();
        }
        if (object->o_written[part] == NULL) {
            return false;
        }
    }
    for (int sector = first * CLSIZE; sector < limit * CLSIZE && !lazy_swap;) {
        if (!dmap_provide(&object->o_swap, sector)) {
            return false;
        }
        int start;
        int size = dmap_chunk_size(dmap_chunk_of(sector, &start));
        sector = start + size;
    }
    return true;
}

void object_free_swap(Object *object)
{
    dmap_resize(&object->o_swap, 0);
    for (int part = 1; part < BITMAP_CLUSTERS; part++) {
        if (object->o_written[part] != NULL) {
            bookkeeping_free(object->o_written[part]);
        }
    }
}
