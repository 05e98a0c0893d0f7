#include "emu/store/memory_pieces.h"

#include <string.h>

static const uint8_t zeros[MEMORY_PIECE_SIZE];

bool piece_equals(const uint8_t *piece, const uint8_t *other)
{
    return memcmp(piece, other != NULL ? other : zeros, MEMORY_PIECE_SIZE) == 0;
}

void piece_load(Memory *memory, uint32_t address, const uint8_t *bytes)
{
    if (!piece_equals(memory->bytes + address, bytes)) {
        memory_write(memory, address, bytes != NULL ? bytes : zeros, MEMORY_PIECE_SIZE);
    }
}

/* Each piece is a byte that says whether its bytes follow; if not, they are zeros. */
void pieces_encode(const Memory *memory, Payload *payload)
{
    for (uint32_t address = 0; address < memory->size; address += MEMORY_PIECE_SIZE) {
        const bool follows = !piece_equals(memory->bytes + address, NULL);
        buffer_add_number(&payload->own, follows, SIZE_BYTE);
        if (follows) {
            payload_lend(payload, memory->bytes + address, MEMORY_PIECE_SIZE);
        }
    }
}

static const uint8_t *take_piece(ByteReader *saved)
{
    return reader_number(saved, SIZE_BYTE) != 0 ? reader_take(saved, MEMORY_PIECE_SIZE).bytes
                                                : NULL;
}

bool pieces_are_sound(ByteReader saved, uint32_t size)
{
    for (uint32_t left = size / MEMORY_PIECE_SIZE; left != 0 && !saved.failed; left--) {
        take_piece(&saved);
    }
    return !saved.failed && saved.size == 0;
}

void pieces_decode(ByteReader saved, Memory *memory)
{
    for (uint32_t address = 0; address < memory->size; address += MEMORY_PIECE_SIZE) {
        piece_load(memory, address, take_piece(&saved));
    }
}
