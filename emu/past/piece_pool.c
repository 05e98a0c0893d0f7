#include "emu/past/piece_pool.h"

#include <stdlib.h>
#include <string.h>

#include "emu/host/memory.h"

enum { SLAB_SIZE = 2 * 1024 * 1024, SLAB_PIECES = SLAB_SIZE / MEMORY_PIECE_SIZE };

/* The counts lie apart from the bytes, so that sharing a piece brings none of those into the cache.
 */
typedef struct Slab {
    struct Slab *next;
    uint8_t *bytes;
    PooledPiece pieces[SLAB_PIECES];
} Slab;

static bool add_slab(PiecePool *pool)
{
    Slab *slab = malloc(sizeof *slab);
    uint8_t *bytes = slab != NULL ? host_reserve(SLAB_SIZE, SLAB_SIZE) : NULL;
    if (bytes == NULL) {
        free(slab);
        return false;
    }
    slab->next = pool->slabs;
    slab->bytes = bytes;
    pool->slabs = slab;
    for (size_t i = SLAB_PIECES; i-- > 0;) {
        slab->pieces[i] =
            (PooledPiece){.bytes = bytes + i * MEMORY_PIECE_SIZE, .next_free = pool->free};
        pool->free = &slab->pieces[i];
    }
    return true;
}

PooledPiece *pool_copy(PiecePool *pool, const uint8_t *bytes)
{
    if (pool->free == NULL && !add_slab(pool)) {
        return NULL;
    }
    PooledPiece *piece = pool->free;
    pool->free = piece->next_free;
    pool->in_use++;
    piece->users = 1;
    memcpy(piece->bytes, bytes, MEMORY_PIECE_SIZE);
    return piece;
}

void pool_drop(PiecePool *pool, PooledPiece *piece)
{
    if (piece != NULL && --piece->users == 0) {
        piece->next_free = pool->free;
        pool->free = piece;
        pool->in_use--;
    }
}

void pool_release(PiecePool *pool)
{
    while (pool->slabs != NULL) {
        Slab *slab = pool->slabs;
        pool->slabs = slab->next;
        host_release(slab->bytes, SLAB_SIZE);
        free(slab);
    }
    pool->free = NULL;
}
