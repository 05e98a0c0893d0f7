#include "vax/jit/code_space.h"

#include <stdlib.h>

#include "vax/jit/backend.h"

enum {
    CHUNK_SIZE = HUGE_PAGE_SIZE,
    CHUNK_COUNT = 16,
    HOT_SIZE = CHUNK_SIZE / 4 * 3,
    SPACE_SIZE = CHUNK_COUNT * CHUNK_SIZE,
    DRAFT_SIZE = 192 << 10,
    REGION_CODE_LIMIT = 64 << 10,
    PATCH_LIMIT = 1 << 11,
    PATCH_BYTES = 8, /* at most */
};

/* The hot or the cold part of the chunk in use. Offsets are from the chunk's start. */
typedef struct ChunkPart {
    uint32_t start;
    uint32_t end;
    uint32_t kept;      /* where it starts in the first chunk */
    uint32_t installed; /* the end of what can run */
    uint32_t drafted;   /* bytes of `draft`, which will follow */
    uint8_t draft[DRAFT_SIZE];
} ChunkPart;

typedef struct JumpPatch {
    uint32_t place;
    uint32_t target;
} JumpPatch;

struct CodeSpace {
    const RegionSource *memory;
    uint8_t *base;
    uint32_t chunk; /* the number of the one in use */
    ChunkPart hot;
    ChunkPart cold;
    uint32_t patch_count;
    JumpPatch patches[PATCH_LIMIT];
};

static uint8_t *chunk_start(const CodeSpace *space, uint32_t number)
{
    return space->base + (size_t)number * CHUNK_SIZE;
}

static void use_chunk(CodeSpace *space, uint32_t number)
{
    space->chunk = number;
    space->hot.installed = number == 0 ? space->hot.kept : space->hot.start;
    space->cold.installed = number == 0 ? space->cold.kept : space->cold.start;
    space->hot.drafted = 0;
    space->cold.drafted = 0;
    space->patch_count = 0;
}

CodeSpace *code_space_create(const RegionSource *memory)
{
    CodeSpace *space = calloc(1, sizeof *space);
    if (space == NULL) {
        return NULL;
    }
    space->memory = memory;
    space->base = memory->reserve(SPACE_SIZE, SPACE_SIZE);
    if (space->base == NULL) {
        free(space);
        return NULL;
    }
    space->hot.end = space->cold.start = space->cold.kept = HOT_SIZE;
    space->cold.end = CHUNK_SIZE;
    use_chunk(space, 0);
    return space;
}

void code_space_destroy(CodeSpace *space)
{
    if (space != NULL) {
        space->memory->release(space->base, SPACE_SIZE);
        free(space);
    }
}

const uint8_t *code_space_base(const CodeSpace *space)
{
    return space->base;
}

static bool fills_draft(const ChunkPart *part)
{
    return part->drafted + REGION_CODE_LIMIT > DRAFT_SIZE;
}

static bool fills_chunk(const ChunkPart *part)
{
    return part->installed + part->drafted + REGION_CODE_LIMIT > part->end;
}

static Emitter begin_part(const CodeSpace *space, ChunkPart *part)
{
    return (Emitter){.bytes = part->draft + part->drafted,
                     .capacity = REGION_CODE_LIMIT,
                     .origin = chunk_start(space, space->chunk) + part->installed + part->drafted};
}

bool code_space_begin(CodeSpace *space, Draft *draft)
{
    const bool is_full = fills_chunk(&space->hot) || fills_chunk(&space->cold);
    if (is_full && space->chunk + 1 == CHUNK_COUNT) {
        return false;
    }
    if ((is_full || fills_draft(&space->hot) || fills_draft(&space->cold)) &&
        !code_space_install(space)) {
        return false;
    }
    if (is_full) {
        use_chunk(space, space->chunk + 1);
    }
    *draft =
        (Draft){.hot = begin_part(space, &space->hot), .cold = begin_part(space, &space->cold)};
    return true;
}

bool code_space_end(CodeSpace *space, const Draft *draft)
{
    if (draft->hot.length > draft->hot.capacity || draft->cold.length > draft->cold.capacity) {
        return false;
    }
    space->hot.drafted += draft->hot.length;
    space->cold.drafted += draft->cold.length;
    return true;
}

bool code_space_patch(CodeSpace *space, uint32_t place, uint32_t target)
{
    if (space->patch_count == PATCH_LIMIT) {
        return false;
    }
    space->patches[space->patch_count++] = (JumpPatch){place, target};
    return true;
}

static void install_part(CodeSpace *space, ChunkPart *part)
{
    uint8_t *start = chunk_start(space, space->chunk) + part->installed;
    memcpy(start, part->draft, part->drafted);
    synchronise_code(start, part->drafted);
    part->installed += part->drafted;
    part->drafted = 0;
}

/* `chunks` has a bit for each. Protecting less than a whole one would break its huge page up. */
static bool protect(const CodeSpace *space, uint32_t chunks, RegionUse use)
{
    for (; chunks != 0; chunks &= chunks - 1) {
        const uint32_t number = (uint32_t)__builtin_ctz(chunks);
        if (!space->memory->protect(chunk_start(space, number), CHUNK_SIZE, use)) {
            return false;
        }
    }
    return true;
}

bool code_space_install(CodeSpace *space)
{
    uint32_t chunks = space->hot.drafted != 0 ? 1U << space->chunk : 0;
    for (uint32_t i = 0; i < space->patch_count; i++) {
        chunks |= 1U << space->patches[i].place / CHUNK_SIZE;
    }
    if (!protect(space, chunks, REGION_WRITABLE)) {
        return false;
    }
    install_part(space, &space->hot);
    install_part(space, &space->cold);
    for (uint32_t i = 0; i < space->patch_count; i++) {
        uint8_t *place = space->base + space->patches[i].place;
        patch_jump(place, space->base + space->patches[i].target);
        synchronise_code(place, PATCH_BYTES);
    }
    space->patch_count = 0;
    return protect(space, chunks, REGION_EXECUTABLE);
}

bool code_space_is_installed(const CodeSpace *space, uint32_t place)
{
    return place < space->chunk * CHUNK_SIZE + space->hot.installed;
}

void code_space_keep(CodeSpace *space)
{
    space->hot.kept = space->hot.installed;
    space->cold.kept = space->cold.installed;
}

void code_space_empty(CodeSpace *space)
{
    use_chunk(space, 0);
}
