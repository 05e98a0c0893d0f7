/* A patch is a byte for its kind and its width, one for its chunk, a 16-bit place, and 8 bytes. */
#include "tests/fuzz/patches.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emu/session/object.h"

enum { MOST_CHUNKS = 64, MOST_PATCHES = 48, WIDTH_SHIFT = 5, KIND_MASK = 0x1F, SEEDS_A_KIND = 4 };
enum { HEAD_SIZE = 2048 };

typedef enum PatchKind {
    PATCH_HEAD,     /* overwrites bytes near the start, where the units are */
    PATCH_ANYWHERE, /* or anywhere */
    PATCH_SHORTEN,
    PATCH_TAG,
    PATCH_REPEAT, /* appends a copy of the chunk */
    PATCH_SWAP,   /* with another chunk */
    PATCH_FILE,   /* overwrites the finished file, checksums and all */
    PATCH_CUT_FILE,
    PATCH_MEMORY, /* overwrites the program */
    PATCH_FIELD,  /* and every later kind: gives a field of the machine another value */
} PatchKind;

typedef struct Patch {
    uint32_t kind;
    uint32_t width;
    uint32_t chunk;
    uint32_t place;
    uint8_t bytes[SIZE_QUAD];
} Patch;

typedef struct Chunk {
    uint32_t tag;
    Buffer payload;
} Chunk;

typedef struct ChunkList {
    Chunk chunks[MOST_CHUNKS];
    size_t count;
} ChunkList;

static Patch take_patch(Bytes *input)
{
    const uint32_t first = take_number(input, 1);
    Patch patch = {.kind = first & KIND_MASK, .width = (first >> WIDTH_SHIFT) + 1};
    patch.chunk = take_number(input, 1);
    patch.place = take_number(input, SIZE_WORD);
    take_bytes(input, patch.bytes, sizeof patch.bytes);
    return patch;
}

static void overwrite(Buffer *buffer, size_t offset, const Patch *patch)
{
    if (offset < buffer->size) {
        memcpy(buffer->bytes + offset, patch->bytes, earlier(patch->width, buffer->size - offset));
    }
}

static void add_chunk(ChunkList *archive, uint32_t tag, const uint8_t *bytes, size_t size)
{
    if (archive->count < MOST_CHUNKS) {
        archive->chunks[archive->count] = (Chunk){.tag = tag};
        buffer_add(&archive->chunks[archive->count++].payload, bytes, size);
    }
}

static bool find_state(const Chunk *chunk, SavedState *state)
{
    ByteReader reader = {.bytes = chunk->payload.bytes, .size = chunk->payload.size};
    if (reader.size == 0) {
        return false;
    }
    reader_take(&reader, chunk->tag == CHUNK_CHANGE ? SIZE_QUAD : 0);
    return saved_state_decode(state, reader, ARCHIVE_VERSION, &(Error){{0}});
}

/* The low bits of the place count the fields, and the high ones an array's elements. */
static void patch_field(Chunk *chunk, ByteReader fields, Patch patch)
{
    enum { FIELD_BITS = 10 };
    uint32_t left = patch.place % (1U << FIELD_BITS);
    while (fields.size != 0 && !fields.failed) {
        reader_string(&fields);
        while (reader_string(&fields)[0] != '\0') {
            const uint64_t size = reader_number(&fields, SIZE_BYTE);
            const uint64_t count = reader_number(&fields, SIZE_LONG);
            const ByteReader values = reader_take(&fields, size * count);
            if (left-- == 0 && values.size != 0) {
                const uint64_t index = (patch.place >> FIELD_BITS) % count;
                patch.width = (uint32_t)earlier(patch.width, size);
                overwrite(&chunk->payload,
                          (size_t)(values.bytes - chunk->payload.bytes) + index * size, &patch);
                return;
            }
        }
    }
}

static void patch_state(Chunk *chunk, const Patch *patch)
{
    SavedState state;
    if (!find_state(chunk, &state)) {
        return;
    }
    if (patch->kind == PATCH_MEMORY) {
        const size_t start =
            (size_t)(saved_state_section(&state, SECTION_MEMORY).bytes - chunk->payload.bytes);
        overwrite(&chunk->payload, start + patch->place % HEAD_SIZE, patch);
    } else {
        patch_field(chunk, saved_state_section(&state, SECTION_FIELDS), *patch);
    }
}

static void patch_chunks(ChunkList *archive, const Patch *patch)
{
    Chunk *chunk = &archive->chunks[patch->chunk % archive->count];
    Chunk *other = &archive->chunks[patch->place % archive->count];
    const Chunk before = *chunk;
    const size_t size = chunk->payload.size;
    switch (patch->kind) {
    case PATCH_HEAD:
        overwrite(&chunk->payload, patch->place % (earlier(size, HEAD_SIZE) + 1), patch);
        break;
    case PATCH_ANYWHERE:
        overwrite(&chunk->payload, size - 1 - patch->place % (size + 1), patch);
        break;
    case PATCH_SHORTEN:
        chunk->payload.size -= patch->place % (size + 1);
        break;
    case PATCH_TAG:
        chunk->tag = patch->bytes[0];
        break;
    case PATCH_REPEAT:
        add_chunk(archive, chunk->tag, chunk->payload.bytes, size);
        break;
    case PATCH_SWAP:
        *chunk = *other;
        *other = before;
        break;
    case PATCH_FILE:
    case PATCH_CUT_FILE:
        break;
    default:
        patch_state(chunk, patch);
    }
}

static void patch_file(FILE *file, long size, const Patch *patch)
{
    if (patch->kind == PATCH_FILE) {
        REQUIRE(fseek(file, patch->place % size, SEEK_SET) == 0);
        REQUIRE(fwrite(patch->bytes, patch->width, 1, file) == 1 && fflush(file) == 0);
    } else if (patch->kind == PATCH_CUT_FILE) {
        REQUIRE(ftruncate(fileno(file), size - 1 - patch->place % size) == 0);
    }
}

static void read_chunks(ChunkList *archive, const char *path, ArchiveKind kind)
{
    Archive file;
    ByteReader payload;
    uint32_t tag;
    REQUIRE(archive_read(&file, path, kind, &(Error){{0}}));
    while (archive_next_chunk(&file.chunks, &tag, &payload) == CHUNK_READ) {
        add_chunk(archive, tag, payload.bytes, payload.size);
    }
    REQUIRE(archive->count != 0);
    archive_release(&file);
}

void patch_archive(const char *original, ArchiveKind kind, Bytes *input, const char *patched)
{
    ChunkList archive = {.count = 0};
    Patch patches[MOST_PATCHES];
    size_t count = 0;
    read_chunks(&archive, original, kind);
    for (; count < MOST_PATCHES && input->left != 0; count++) {
        patches[count] = take_patch(input);
        patch_chunks(&archive, &patches[count]);
    }
    FILE *file = fopen(patched, "wbe");
    REQUIRE(file != NULL && archive_start_file(file, kind));
    for (size_t i = 0; i < archive.count; i++) {
        Payload payload = {.own = archive.chunks[i].payload};
        REQUIRE(archive_write_chunk(file, (ChunkTag)archive.chunks[i].tag, &payload));
        payload_release(&payload);
    }
    REQUIRE(fflush(file) == 0);
    const long size = ftell(file);
    for (size_t i = 0; i < count; i++) {
        patch_file(file, size, &patches[i]);
    }
    fclose(file);
}

void seed_patches(Seeds *seeds)
{
    enum { FIELD_SEEDS = 48, FIELDS_A_SEED = 12 };
    seeds->take(seeds, "", 1);
    for (uint32_t i = 0; i < PATCH_FIELD * SEEDS_A_KIND; i++) {
        const uint8_t number = (uint8_t)(i % SEEDS_A_KIND);
        const uint8_t seed[1 + PATCH_SIZE] = {
            number, (uint8_t)(i / SEEDS_A_KIND), number, (uint8_t)(i * 7), 0, 1};
        seeds->take(seeds, seed, sizeof seed);
    }
    /* Between them these set every field to 1, which all can hold. */
    for (uint32_t i = 0; i < FIELD_SEEDS; i++) {
        uint8_t seed[1 + FIELDS_A_SEED * PATCH_SIZE] = {(uint8_t)i};
        for (uint32_t j = 0; j < FIELDS_A_SEED; j++) {
            uint8_t *patch = seed + 1 + j * PATCH_SIZE;
            patch[0] = UINT8_MAX;
            store_little(patch + 2, SIZE_WORD, i * FIELDS_A_SEED + j);
            patch[4] = 1;
        }
        seeds->take(seeds, seed, sizeof seed);
    }
}
