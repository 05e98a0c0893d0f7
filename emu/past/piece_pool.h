/*
 * The pieces of which checkpoints are made. They are cut from slabs of one huge page each, and used
 * again when freed: a host page fault for each would cost many times the copying.
 */
#ifndef EMU_PAST_PIECE_POOL_H
#define EMU_PAST_PIECE_POOL_H

#include "emu/store/memory_pieces.h"

typedef struct PooledPiece {
    uint8_t *bytes; /* MEMORY_PIECE_SIZE of them */
    size_t users;
    struct PooledPiece *next_free;
} PooledPiece;

/* All zeros is an empty one. */
typedef struct PiecePool {
    struct Slab *slabs;
    PooledPiece *free;
    size_t in_use; /* pieces */
} PiecePool;

/* A copy of `bytes` with one user. NULL if the host has no room. */
PooledPiece *pool_copy(PiecePool *pool, const uint8_t *bytes);

/* Takes a user from a piece, which returns to the pool with its last. Accepts NULL. */
void pool_drop(PiecePool *pool, PooledPiece *piece);

/* Gives the slabs back to the host. No piece may be in use. */
void pool_release(PiecePool *pool);

#endif
