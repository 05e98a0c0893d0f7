#include "emu/past/checkpoint.h"

#include <stdlib.h>
#include <string.h>

typedef struct Piece {
    size_t users;
    uint8_t bytes[MEMORY_PIECE_SIZE];
} Piece;

struct Checkpoint {
    size_t size; /* of this allocation */
    size_t piece_count;
    uint8_t *small_fields;
    Piece *pieces[]; /* of memory, then of large fields such as the TB; NULL for one of zeros */
};

/* A walk through every field of every component. */
typedef struct Cursor {
    const CheckpointStore *store;
    uint32_t component;
    const StateField *field;
    uint8_t *bytes; /* the field's, in the machine */
    size_t size;
} Cursor;

static const uint8_t zeros[MEMORY_PIECE_SIZE];

static bool next_field(Cursor *cursor)
{
    const Machine *machine = cursor->store->machine;
    for (; cursor->component <= machine->component_count; cursor->component++) {
        const Component *component = cursor->component < machine->component_count
                                         ? &machine->components[cursor->component]
                                         : &cursor->store->extra;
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

static bool is_kept_in_pieces(const Cursor *cursor)
{
    return cursor->size % MEMORY_PIECE_SIZE == 0;
}

bool memory_piece_is_zero(const Memory *memory, uint32_t address)
{
    return memcmp(memory->bytes + address, zeros, sizeof zeros) == 0;
}

void load_memory_piece(Memory *memory, uint32_t address, const uint8_t *bytes)
{
    bytes = bytes != NULL ? bytes : zeros;
    if (memcmp(memory->bytes + address, bytes, MEMORY_PIECE_SIZE) != 0) {
        memory_write(memory, address, bytes, MEMORY_PIECE_SIZE);
    }
}

static const uint8_t *bytes_of(const Piece *piece)
{
    return piece != NULL ? piece->bytes : zeros;
}

/* Adds `size` bytes to a checkpoint's pieces. */
static bool take_pieces(CheckpointStore *store, Checkpoint *checkpoint, const Checkpoint *similar,
                        const uint8_t *bytes, size_t size)
{
    for (const uint8_t *end = bytes + size; bytes != end; bytes += MEMORY_PIECE_SIZE) {
        const size_t index = checkpoint->piece_count;
        Piece *piece =
            similar != NULL && index < similar->piece_count ? similar->pieces[index] : NULL;
        if (memcmp(bytes, bytes_of(piece), MEMORY_PIECE_SIZE) == 0) {
            checkpoint->pieces[index] = piece;
        } else if (memcmp(bytes, zeros, MEMORY_PIECE_SIZE) != 0) {
            piece = checkpoint->pieces[index] = malloc(sizeof *piece);
            if (piece == NULL) {
                return false;
            }
            piece->users = 0;
            memcpy(piece->bytes, bytes, MEMORY_PIECE_SIZE);
            store->bytes += sizeof *piece;
        }
        if (checkpoint->pieces[index] != NULL) {
            piece->users++;
        }
        checkpoint->piece_count++;
    }
    return true;
}

/* One with room for the machine's state, and none of it. */
static Checkpoint *create_checkpoint(CheckpointStore *store)
{
    size_t pieces = store->machine->memory.size / MEMORY_PIECE_SIZE;
    size_t small_size = 0;
    for (Cursor cursor = {.store = store}; next_field(&cursor);) {
        if (is_kept_in_pieces(&cursor)) {
            pieces += cursor.size / MEMORY_PIECE_SIZE;
        } else {
            small_size += cursor.size;
        }
    }
    const size_t size = sizeof(Checkpoint) + pieces * sizeof(Piece *) + small_size;
    Checkpoint *checkpoint = calloc(1, size);
    if (checkpoint != NULL) {
        store->bytes += size;
        checkpoint->size = size;
        checkpoint->small_fields = (uint8_t *)&checkpoint->pieces[pieces];
    }
    return checkpoint;
}

Checkpoint *checkpoint_take(CheckpointStore *store, const Checkpoint *similar)
{
    Checkpoint *checkpoint = create_checkpoint(store);
    if (checkpoint == NULL) {
        return NULL;
    }
    const Memory *memory = &store->machine->memory;
    bool ok = take_pieces(store, checkpoint, similar, memory->bytes, memory->size);
    uint8_t *copy = checkpoint->small_fields;
    for (Cursor cursor = {.store = store}; ok && next_field(&cursor);) {
        if (is_kept_in_pieces(&cursor)) {
            ok = take_pieces(store, checkpoint, similar, cursor.bytes, cursor.size);
        } else {
            copy = mempcpy(copy, cursor.bytes, cursor.size);
        }
    }
    if (!ok) {
        checkpoint_free(store, checkpoint);
        return NULL;
    }
    return checkpoint;
}

void checkpoint_load(const CheckpointStore *store, const Checkpoint *checkpoint)
{
    Memory *memory = &store->machine->memory;
    Piece *const *piece = checkpoint->pieces;
    for (uint32_t address = 0; address < memory->size; address += MEMORY_PIECE_SIZE) {
        load_memory_piece(memory, address, bytes_of(*piece++));
    }
    const uint8_t *copy = checkpoint->small_fields;
    for (Cursor cursor = {.store = store}; next_field(&cursor);) {
        if (!is_kept_in_pieces(&cursor)) {
            memcpy(cursor.bytes, copy, cursor.size);
            copy += cursor.size;
            continue;
        }
        for (size_t offset = 0; offset < cursor.size; offset += MEMORY_PIECE_SIZE) {
            memcpy(cursor.bytes + offset, bytes_of(*piece++), MEMORY_PIECE_SIZE);
        }
    }
    machine_state_changed(store->machine);
}

void checkpoint_free(CheckpointStore *store, Checkpoint *checkpoint)
{
    if (checkpoint == NULL) {
        return;
    }
    for (size_t i = 0; i < checkpoint->piece_count; i++) {
        Piece *piece = checkpoint->pieces[i];
        if (piece != NULL && --piece->users == 0) {
            store->bytes -= sizeof *piece;
            free(piece);
        }
    }
    store->bytes -= checkpoint->size;
    free(checkpoint);
}
