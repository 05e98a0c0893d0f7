#include "vax/jit/code_space.h"

#include <stdlib.h>

#include "mmu/bytes.h"

enum {
    CHUNK_SIZE = 2 << 20,
    CHUNK_COUNT = 16,
    HOT_SIZE = CHUNK_SIZE / 8 * 5,
    JUMPS_SIZE = JUMP_SLOTS * sizeof(void *),
    MAPPING_SIZE = JUMPS_SIZE + CHUNK_COUNT * CHUNK_SIZE,
    DRAFT_SIZE = 96 << 10,
    BLOCK_CODE_LIMIT = 32 << 10,
    LINK_LIMIT = 1 << 14, /* in a chunk */
    LINK_BUCKETS = 1 << 12,
};
_Static_assert(JUMPS_SIZE % CHUNK_SIZE == 0, "each chunk is a huge page");

/* The hot or the cold part of the chunk in use. Offsets are from the chunk's start. */
typedef struct Part {
    uint32_t start;
    uint32_t end;
    uint32_t kept;      /* where it starts in the first chunk */
    uint32_t installed; /* the end of what can run */
    uint32_t drafted;   /* bytes of `draft`, which will follow */
    uint8_t draft[DRAFT_SIZE];
} Part;

/* Lists of these are chained by index, and zero ends one. */
typedef struct ListedLink {
    Link link;
    const void *destination; /* once it is known */
    uint32_t next;
} ListedLink;

struct CodeSpace {
    const RegionSource *regions;
    uint8_t *mapping; /* the table of jumps, then the chunks */
    uint8_t *chunk;
    Part hot;
    Part cold;
    /* Only the chunk in use is ever made writable, so only its jumps are listed. */
    uint32_t link_count;
    uint32_t spare;                 /* the list of entries to use again */
    uint32_t resolved;              /* the list to aim at the next installation */
    uint32_t waiting[LINK_BUCKETS]; /* the others, by their address */
    ListedLink links[LINK_LIMIT + 1];
};

static uint8_t *first_chunk(const CodeSpace *space)
{
    return space->mapping + JUMPS_SIZE;
}

static void use_chunk(CodeSpace *space, uint8_t *chunk)
{
    const bool is_first = chunk == first_chunk(space);
    space->chunk = chunk;
    space->hot.installed = is_first ? space->hot.kept : space->hot.start;
    space->cold.installed = is_first ? space->cold.kept : space->cold.start;
    space->hot.drafted = 0;
    space->cold.drafted = 0;
    space->link_count = 0;
    space->spare = 0;
    space->resolved = 0;
    memset(space->waiting, 0, sizeof space->waiting);
}

CodeSpace *code_space_create(const RegionSource *regions)
{
    CodeSpace *space = calloc(1, sizeof *space);
    if (space == NULL) {
        return NULL;
    }
    space->regions = regions;
    space->mapping = regions->reserve(MAPPING_SIZE, MAPPING_SIZE);
    if (space->mapping == NULL) {
        free(space);
        return NULL;
    }
    space->hot.end = space->cold.start = space->cold.kept = HOT_SIZE;
    space->cold.end = CHUNK_SIZE;
    use_chunk(space, first_chunk(space));
    return space;
}

void code_space_destroy(CodeSpace *space)
{
    if (space != NULL) {
        space->regions->release(space->mapping, MAPPING_SIZE);
        free(space);
    }
}

const void **code_space_jumps(const CodeSpace *space)
{
    return (const void **)(void *)space->mapping;
}

static bool fills_draft(const Part *part)
{
    return part->drafted + BLOCK_CODE_LIMIT > DRAFT_SIZE;
}

static bool fills_chunk(const Part *part)
{
    return part->installed + part->drafted + BLOCK_CODE_LIMIT > part->end;
}

static Code begin_part(const CodeSpace *space, Part *part)
{
    return (Code){.bytes = part->draft + part->drafted,
                  .capacity = BLOCK_CODE_LIMIT,
                  .origin = space->chunk + part->installed + part->drafted};
}

bool code_space_begin(CodeSpace *space, Draft *draft)
{
    const bool is_full = fills_chunk(&space->hot) || fills_chunk(&space->cold);
    if (is_full && space->chunk + CHUNK_SIZE == space->mapping + MAPPING_SIZE) {
        return false;
    }
    if ((is_full || fills_draft(&space->hot) || fills_draft(&space->cold)) &&
        !code_space_install(space)) {
        return false;
    }
    if (is_full) {
        use_chunk(space, space->chunk + CHUNK_SIZE);
    }
    *draft =
        (Draft){.hot = begin_part(space, &space->hot), .cold = begin_part(space, &space->cold)};
    return true;
}

bool code_space_end(CodeSpace *space, const Draft *draft)
{
    space->hot.drafted += draft->hot.length;
    space->cold.drafted += draft->cold.length;
    return draft->hot.length <= draft->hot.capacity && draft->cold.length <= draft->cold.capacity;
}

static void install_part(CodeSpace *space, Part *part)
{
    memcpy(space->chunk + part->installed, part->draft, part->drafted);
    part->installed += part->drafted;
    part->drafted = 0;
}

/* Moves the link at `*from` to the head of another list. */
static void move_link(CodeSpace *space, uint32_t *from, uint32_t *to)
{
    const uint32_t index = *from;
    *from = space->links[index].next;
    space->links[index].next = *to;
    *to = index;
}

static void aim_resolved(CodeSpace *space)
{
    Code chunk = {.bytes = space->chunk, .capacity = CHUNK_SIZE, .origin = space->chunk};
    while (space->resolved != 0) {
        const ListedLink *listed = &space->links[space->resolved];
        const uint32_t jump = (uint32_t)(listed->link.site - space->chunk);
        /* A guess is a plain jump, never a call, and often its block is the next in line. */
        if (listed->link.is_guess && listed->destination == listed->link.site) {
            x86_erase_jump(&chunk, jump);
        } else {
            x86_aim(&chunk, jump, listed->destination);
        }
        move_link(space, &space->resolved, &space->spare);
    }
}

bool code_space_install(CodeSpace *space)
{
    /* Protecting less than the whole would break the huge page up. */
    if (!space->regions->protect(space->chunk, CHUNK_SIZE, REGION_WRITABLE)) {
        return false;
    }
    install_part(space, &space->hot);
    install_part(space, &space->cold);
    aim_resolved(space);
    return space->regions->protect(space->chunk, CHUNK_SIZE, REGION_EXECUTABLE);
}

bool code_space_is_installed(const CodeSpace *space, const void *code)
{
    return (const uint8_t *)code < space->chunk + space->hot.installed;
}

void code_space_keep(CodeSpace *space)
{
    space->hot.kept = space->hot.installed;
    space->cold.kept = space->cold.installed;
}

bool code_space_empty(CodeSpace *space)
{
    if (space->chunk == first_chunk(space) &&
        space->hot.installed + space->hot.drafted == space->hot.kept) {
        return false;
    }
    use_chunk(space, first_chunk(space));
    return true;
}

void code_space_add_link(CodeSpace *space, const Link *link)
{
    if (space->spare == 0 && space->link_count < LINK_LIMIT) {
        space->spare = ++space->link_count;
        space->links[space->spare].next = 0;
    }
    if (space->spare != 0) {
        space->links[space->spare].link = *link;
        move_link(space, &space->spare, &space->waiting[link->address % LINK_BUCKETS]);
    }
}

static bool leads_to(const Link *link, const Block *block)
{
    return link->address == block->address &&
           (link->physical == block->extents[0].physical || link->physical == LINK_ANY_FRAME);
}

/* The entry that skips what the jump already knows. */
static const void *entry_for(const Link *link, const Block *block, uint32_t page_key)
{
    if (link->is_guess) {
        return block->native.checked;
    }
    const bool is_mapped = link->page_key == page_key && block->extents[1].length == 0;
    return is_mapped ? block->native.mapped : block->native.addressed;
}

void code_space_resolve(CodeSpace *space, const Block *block, uint32_t page_key)
{
    uint32_t *place = &space->waiting[block->address % LINK_BUCKETS];
    while (*place != 0) {
        ListedLink *listed = &space->links[*place];
        if (leads_to(&listed->link, block)) {
            listed->destination = entry_for(&listed->link, block, page_key);
            move_link(space, place, &space->resolved);
        } else {
            place = &listed->next;
        }
    }
}
