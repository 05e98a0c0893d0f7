#include "emu/past/checkpoint.h"

#include <stdlib.h>
#include <string.h>

struct Checkpoint {
    size_t size; /* of this allocation */
    uint32_t component_count;
    size_t piece_count;
    uint8_t *small_fields;
    PooledPiece
        *pieces[]; /* of memory, then of large fields such as the TB; NULL for one of zeros */
};

/* A walk through every field of the first `count` components. */
typedef struct FieldCursor {
    const ComponentSet *components;
    uint32_t count;
    uint32_t index;
    const StateField *field;
    uint8_t *bytes; /* the field's, in the machine */
    size_t size;
} FieldCursor;

static FieldCursor start_walk(const Checkpoints *family, uint32_t count)
{
    return (FieldCursor){.components = &family->components, .count = count};
}

static bool next_field(FieldCursor *cursor)
{
    for (; cursor->index < cursor->count; cursor->index++) {
        const Component *component = component_set_at(cursor->components, cursor->index);
        cursor->field = cursor->field == NULL ? component->fields : cursor->field + 1;
        if (cursor->field->name != NULL) {
            cursor->bytes = (uint8_t *)component->object + cursor->field->offset;
            cursor->size = cursor->field->size * cursor->field->count;
            return true;
        }
        cursor->field = NULL;
    }
    return false;
}

static bool is_kept_in_pieces(const FieldCursor *cursor)
{
    return cursor->size % MEMORY_PIECE_SIZE == 0;
}

static const uint8_t *bytes_of(const PooledPiece *piece)
{
    return piece != NULL ? piece->bytes : NULL;
}

/* Adds `size` bytes to a checkpoint's pieces. */
static bool take_pieces(PiecePool *pool, Checkpoint *checkpoint, const Checkpoint *similar,
                        const uint8_t *bytes, size_t size)
{
    for (const uint8_t *end = bytes + size; bytes != end; bytes += MEMORY_PIECE_SIZE) {
        const size_t index = checkpoint->piece_count++;
        PooledPiece *old =
            similar != NULL && index < similar->piece_count ? similar->pieces[index] : NULL;
        if (old != NULL && piece_equals(bytes, old->bytes)) {
            old->users++;
            checkpoint->pieces[index] = old;
        } else if (!piece_equals(bytes, NULL)) {
            checkpoint->pieces[index] = pool_copy(pool, bytes);
            if (checkpoint->pieces[index] == NULL) {
                return false;
            }
        }
    }
    return true;
}

/* One with room for the machine's state, and none of it. */
static Checkpoint *create_checkpoint(Checkpoints *family)
{
    const uint32_t count = component_set_count(&family->components);
    size_t pieces = family->components.machine->memory.size / MEMORY_PIECE_SIZE;
    size_t small_size = 0;
    for (FieldCursor cursor = start_walk(family, count); next_field(&cursor);) {
        if (is_kept_in_pieces(&cursor)) {
            pieces += cursor.size / MEMORY_PIECE_SIZE;
        } else {
            small_size += cursor.size;
        }
    }
    const size_t size = sizeof(Checkpoint) + pieces * sizeof(PooledPiece *) + small_size;
    Checkpoint *checkpoint = calloc(1, size);
    if (checkpoint != NULL) {
        family->table_bytes += size;
        checkpoint->size = size;
        checkpoint->component_count = count;
        checkpoint->small_fields = (uint8_t *)&checkpoint->pieces[pieces];
    }
    return checkpoint;
}

Checkpoint *checkpoint_take(Checkpoints *family, const Checkpoint *similar)
{
    Checkpoint *checkpoint = create_checkpoint(family);
    if (checkpoint == NULL) {
        return NULL;
    }
    const Memory *memory = &family->components.machine->memory;
    bool ok = take_pieces(&family->pool, checkpoint, similar, memory->bytes, memory->size);
    uint8_t *copy = checkpoint->small_fields;
    FieldCursor cursor = start_walk(family, checkpoint->component_count);
    while (ok && next_field(&cursor)) {
        if (is_kept_in_pieces(&cursor)) {
            ok = take_pieces(&family->pool, checkpoint, similar, cursor.bytes, cursor.size);
        } else {
            memcpy(copy, cursor.bytes, cursor.size);
            copy += cursor.size;
        }
    }
    if (!ok) {
        checkpoint_free(family, checkpoint);
        return NULL;
    }
    return checkpoint;
}

/* Returns the piece after those that it used. */
static PooledPiece *const *load_large_field(const FieldCursor *cursor, PooledPiece *const *piece)
{
    for (size_t offset = 0; offset < cursor->size; offset += MEMORY_PIECE_SIZE, piece++) {
        if (*piece != NULL) {
            memcpy(cursor->bytes + offset, (*piece)->bytes, MEMORY_PIECE_SIZE);
        } else {
            memset(cursor->bytes + offset, 0, MEMORY_PIECE_SIZE);
        }
    }
    return piece;
}

void checkpoint_load(const Checkpoints *family, const Checkpoint *checkpoint)
{
    Machine *machine = family->components.machine;
    PooledPiece *const *piece = checkpoint->pieces;
    for (uint32_t address = 0; address < machine->memory.size; address += MEMORY_PIECE_SIZE) {
        piece_load(&machine->memory, address, bytes_of(*piece++));
    }
    if (checkpoint->component_count != component_set_count(&family->components)) {
        machine_power_up_fields(machine);
    }
    const uint8_t *copy = checkpoint->small_fields;
    FieldCursor cursor = start_walk(family, checkpoint->component_count);
    while (next_field(&cursor)) {
        if (is_kept_in_pieces(&cursor)) {
            piece = load_large_field(&cursor, piece);
        } else {
            memcpy(cursor.bytes, copy, cursor.size);
            copy += cursor.size;
        }
    }
    machine_state_changed(machine);
}

void checkpoint_free(Checkpoints *family, Checkpoint *checkpoint)
{
    if (checkpoint == NULL) {
        return;
    }
    for (size_t i = 0; i < checkpoint->piece_count; i++) {
        pool_drop(&family->pool, checkpoint->pieces[i]);
    }
    family->table_bytes -= checkpoint->size;
    free(checkpoint);
}

size_t checkpoints_bytes(const Checkpoints *family)
{
    return family->table_bytes + family->pool.in_use * MEMORY_PIECE_SIZE;
}
