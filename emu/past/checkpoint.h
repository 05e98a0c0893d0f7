/* Copies of the machine, in memory. Copies share the pieces of guest memory in which they agree. */
#ifndef EMU_PAST_CHECKPOINT_H
#define EMU_PAST_CHECKPOINT_H

#include "emu/past/piece_pool.h"
#include "emu/store/fields.h"

typedef struct Checkpoint Checkpoint;

/* What a family of checkpoints copies, and where its pieces come from. */
typedef struct Checkpoints {
    ComponentSet components;
    PiecePool pool;
    size_t table_bytes; /* all that they take besides their pieces */
} Checkpoints;

/* `similar` is a checkpoint to share with, or NULL. Returns NULL if the host has no room. */
Checkpoint *checkpoint_take(Checkpoints *family, const Checkpoint *similar);

/* Puts the machine in that state; a device added since is as at power-up. Images are not touched.
 */
void checkpoint_load(const Checkpoints *family, const Checkpoint *checkpoint);

/* Accepts NULL. */
void checkpoint_free(Checkpoints *family, Checkpoint *checkpoint);

/* What the family's checkpoints take together. */
size_t checkpoints_bytes(const Checkpoints *family);

#endif
