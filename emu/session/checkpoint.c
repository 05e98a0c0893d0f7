#include "emu/session/checkpoint.h"

#include <stdlib.h>
#include <string.h>

typedef struct Piece {
    size_t users;
    uint8_t bytes[MEMORY_PIECE_SIZE];
} Piece;

struct Checkpoint {
    size_t size; /* of this allocation */
    uint8_t *fields;
    Piece *pieces[]; /* NULL for one of zeros; the fields follow */
};

typedef enum Direction { MEASURE, FROM_MACHINE, TO_MACHINE } Direction;

static const uint8_t zeros[MEMORY_PIECE_SIZE];

static size_t piece_count(const CheckpointStore *store)
{
    return store->machine->memory.size / MEMORY_PIECE_SIZE;
}

/* Copies every field of every component, and returns their size. */
static size_t copy_fields(const CheckpointStore *store, uint8_t *copy, Direction direction)
{
    const Machine *machine = store->machine;
    size_t used = 0;
    for (uint32_t i = 0; i <= machine->component_count; i++) {
        const Component *component =
            i < machine->component_count ? &machine->components[i] : &store->extra;
        for (const StateField *field = component->fields; field->name != NULL; field++) {
            uint8_t *live = (uint8_t *)component->object + field->offset;
            const size_t size = field->size * field->count;
            if (direction == FROM_MACHINE) {
                memcpy(copy + used, live, size);
            } else if (direction == TO_MACHINE) {
                memcpy(live, copy + used, size);
            }
            used += size;
        }
    }
    return used;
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

static bool take_piece(CheckpointStore *store, uint32_t address, Piece *similar, Piece **piece)
{
    const Memory *memory = &store->machine->memory;
    if (similar != NULL &&
        memcmp(similar->bytes, memory->bytes + address, MEMORY_PIECE_SIZE) == 0) {
        similar->users++;
        *piece = similar;
    } else if (!memory_piece_is_zero(memory, address)) {
        *piece = malloc(sizeof **piece);
        if (*piece == NULL) {
            return false;
        }
        (*piece)->users = 1;
        memcpy((*piece)->bytes, memory->bytes + address, MEMORY_PIECE_SIZE);
        store->bytes += sizeof **piece;
    }
    return true;
}

Checkpoint *checkpoint_take(CheckpointStore *store, const Checkpoint *similar)
{
    const size_t count = piece_count(store);
    const size_t size =
        sizeof(Checkpoint) + count * sizeof(Piece *) + copy_fields(store, NULL, MEASURE);
    Checkpoint *checkpoint = calloc(1, size);
    if (checkpoint == NULL) {
        return NULL;
    }
    store->bytes += size;
    checkpoint->size = size;
    checkpoint->fields = (uint8_t *)&checkpoint->pieces[count];
    copy_fields(store, checkpoint->fields, FROM_MACHINE);
    for (uint32_t i = 0; i < count; i++) {
        if (!take_piece(store, i * MEMORY_PIECE_SIZE, similar != NULL ? similar->pieces[i] : NULL,
                        &checkpoint->pieces[i])) {
            checkpoint_free(store, checkpoint);
            return NULL;
        }
    }
    return checkpoint;
}

void checkpoint_load(const CheckpointStore *store, const Checkpoint *checkpoint)
{
    for (uint32_t i = 0; i < piece_count(store); i++) {
        const Piece *piece = checkpoint->pieces[i];
        load_memory_piece(&store->machine->memory, i * MEMORY_PIECE_SIZE,
                          piece != NULL ? piece->bytes : NULL);
    }
    copy_fields(store, checkpoint->fields, TO_MACHINE);
    machine_state_changed(store->machine);
}

void checkpoint_free(CheckpointStore *store, Checkpoint *checkpoint)
{
    if (checkpoint == NULL) {
        return;
    }
    for (size_t i = 0; i < piece_count(store); i++) {
        Piece *piece = checkpoint->pieces[i];
        if (piece != NULL && --piece->users == 0) {
            store->bytes -= sizeof *piece;
            free(piece);
        }
    }
    store->bytes -= checkpoint->size;
    free(checkpoint);
}
