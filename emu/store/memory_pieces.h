/* Guest memory as snapshots and checkpoints keep it: in pieces, of which those of zeros are left
 * out. */
#ifndef EMU_STORE_MEMORY_PIECES_H
#define EMU_STORE_MEMORY_PIECES_H

#include "emu/store/payload.h"
#include "mmu/memory.h"

enum { MEMORY_PIECE_SIZE = 4096 };

/* Whether two pieces hold the same. `other` may be NULL, for one of zeros. */
bool piece_equals(const uint8_t *piece, const uint8_t *other);

/* Sets a piece of memory to `bytes`, or with NULL to zeros. Code that stays the same stays decoded.
 */
void piece_load(Memory *memory, uint32_t address, const uint8_t *bytes);

/* Adds all of memory, which must stay as it is until the payload is written. */
void pieces_encode(const Memory *memory, Payload *payload);

/* Whether `saved` is exactly what pieces_encode makes of a memory of `size` bytes. */
bool pieces_are_sound(ByteReader saved, uint32_t size);

/* Loads pieces that are sound for this memory. */
void pieces_decode(ByteReader saved, Memory *memory);

#endif
