/* Copies of the machine, in memory. Copies share the pieces of guest memory in which they agree. */
#ifndef EMU_PAST_CHECKPOINT_H
#define EMU_PAST_CHECKPOINT_H

#include "emu/machine/machine.h"

typedef struct Checkpoint Checkpoint;

/* What a family of checkpoints copies, and what they cost together. */
typedef struct CheckpointStore {
    Machine *machine;
    Component extra; /* state that belongs with the machine's */
    size_t bytes;
} CheckpointStore;

/* `similar` is a checkpoint to share with, or NULL. Returns NULL if the host has no room. */
Checkpoint *checkpoint_take(CheckpointStore *store, const Checkpoint *similar);

/* Puts the machine in that state. Images are not touched. */
void checkpoint_load(const CheckpointStore *store, const Checkpoint *checkpoint);

/* Accepts NULL. */
void checkpoint_free(CheckpointStore *store, Checkpoint *checkpoint);

enum { MEMORY_PIECE_SIZE = 4096 };

/* Sets a piece of memory to `bytes`, or to zeros if that is NULL, sparing code that stays the same.
 */
void load_memory_piece(Memory *memory, uint32_t address, const uint8_t *bytes);

bool memory_piece_is_zero(const Memory *memory, uint32_t address);

#endif
