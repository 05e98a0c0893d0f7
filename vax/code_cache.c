#include "vax/code_cache.h"

#include <stdalign.h>
#include <stdlib.h>

#include "mmu/reserve.h"
#include "vax/access.h"
#include "vax/byte_set.h"
#include "vax/decode.h"
#include "vax/jit/jit.h"
#include "vax/runners/runners.h"

enum {
    ARENA_SIZE = 24 << 20,
    /* Transient decodes in a frame, after which its unstable bytes are given another chance. */
    TRANSIENT_CREDIT = 4096,
};

typedef struct CodeFrame {
    Extent *extents;
    ByteSet decoded;
    ByteSet rewritten; /* by a store, while they were decoded */
    ByteSet unstable;  /* twice so: decoding them each time is cheaper than caching them */
    uint32_t credit;
} CodeFrame;

static size_t block_size(uint32_t count)
{
    return sizeof(Block) + count * sizeof(Instruction);
}

static void *allocate(CodeCache *cache, size_t size)
{
    void *place = cache->arena + cache->arena_used;
    cache->arena_used += (size + alignof(Block) - 1) / alignof(Block) * alignof(Block);
    return place;
}

static Block **bucket_of(CodeCache *cache, uint32_t physical)
{
    return &cache->buckets[(physical ^ physical >> 16) % BLOCK_BUCKETS];
}

static CodeFrame *frame_of(const CodeCache *cache, uint32_t physical)
{
    return cache->frames[physical >> PAGE_SHIFT];
}

static void unlink_extent(CodeCache *cache, const Extent *extent)
{
    Extent **link = &frame_of(cache, extent->physical)->extents;
    while (*link != extent) {
        link = &(*link)->next;
    }
    *link = extent->next;
}

/* Drops a block. Its memory stays until the next flush, since it may be the one that is running. */
static void retire(CodeCache *cache, Block *block)
{
    Block **link = bucket_of(cache, block->extents[0].physical);
    while (*link != block) {
        link = &(*link)->next;
    }
    *link = block->next;
    unlink_extent(cache, &block->extents[0]);
    if (block->extents[1].length != 0) {
        unlink_extent(cache, &block->extents[1]);
    }
    block->bias = NO_BIAS;
    cpu_attend(cache->cpu);
}

static bool overlaps(const Extent *extent, uint32_t address, uint32_t length)
{
    return extent->physical < address + length && address < extent->physical + extent->length;
}

static void retire_overlapping(CodeCache *cache, CodeFrame *frame, uint32_t address,
                               uint32_t length)
{
    frame->decoded = (ByteSet){0};
    Extent **link = &frame->extents;
    while (*link != NULL) {
        Extent *extent = *link;
        if (overlaps(extent, address, length)) {
            /* A spanning block may have both its extents here, so the walk starts over. */
            const bool spans = extent->block->extents[1].length != 0;
            retire(cache, extent->block);
            link = spans ? &frame->extents : link;
        } else {
            byte_set_add(&frame->decoded, extent->physical, extent->length);
            link = &extent->next;
        }
    }
}

static void decoded_code_written(CodeCache *cache, uint32_t address, uint32_t length)
{
    CodeFrame *frame = frame_of(cache, address);
    const Extent *transient = &cache->transient->extents[0];
    if (overlaps(transient, address, length)) {
        cache->transient->bias = NO_BIAS;
    }
    if (!byte_set_meets(&frame->decoded, address, length)) {
        return;
    }
    if (length > SIZE_LONG) {
        frame->rewritten = (ByteSet){0};
        frame->unstable = (ByteSet){0};
    } else if (byte_set_meets(&frame->rewritten, address, length)) {
        byte_set_add(&frame->unstable, address, length);
        frame->credit = TRANSIENT_CREDIT;
    } else {
        byte_set_add(&frame->rewritten, address, length);
    }
    retire_overlapping(cache, frame, address, length);
    if (frame->extents == NULL && !overlaps(transient, address & ~PAGE_OFFSET_MASK, PAGE_SIZE)) {
        cache->cpu->mmu.memory->holds_code[address >> PAGE_SHIFT] &= (uint8_t)~HOLDS_DECODED;
    }
}

static void code_written(void *context, uint32_t address, uint32_t length)
{
    CodeCache *cache = context;
    const uint32_t holders = cache->cpu->mmu.memory->holds_code[address >> PAGE_SHIFT];
    if (holders & HOLDS_DECODED) {
        decoded_code_written(cache, address, length);
    }
    if (holders & HOLDS_TRANSLATED) {
        jit_code_written(cache->cpu->jit, address, length);
    }
}

static void link_extent(CodeCache *cache, Block *block, Extent *extent)
{
    const uint32_t number = extent->physical >> PAGE_SHIFT;
    if (cache->frames[number] == NULL) {
        cache->frames[number] = memset(allocate(cache, sizeof(CodeFrame)), 0, sizeof(CodeFrame));
    }
    CodeFrame *frame = cache->frames[number];
    extent->block = block;
    extent->next = frame->extents;
    frame->extents = extent;
    byte_set_add(&frame->decoded, extent->physical, extent->length);
    mmu_watch_code(&cache->cpu->mmu, number, HOLDS_DECODED);
}

static bool is_unstable(const CodeCache *cache, uint32_t physical, uint32_t length)
{
    const CodeFrame *frame = frame_of(cache, physical);
    return frame != NULL && frame->credit != 0 &&
           byte_set_meets(&frame->unstable, physical, length);
}

static uint32_t length_of(const Instruction *instruction)
{
    return instruction->next_address - instruction->address;
}

/* Decodes a block's first instruction, fetching the next page only if the instruction needs it. */
static void decode_first(Cpu *cpu, Block *block, uint32_t physical)
{
    const uint8_t *memory = cpu->mmu.memory->bytes;
    const uint32_t room = page_room(physical);
    Instruction *instruction = &block->instructions[0];
    if (decode_instruction(memory + physical, room, block->address, cpu->timing, instruction)) {
        block->extents[0] = (Extent){.physical = physical, .length = length_of(instruction)};
        return;
    }
    const uint32_t second = translate_fetch(cpu, block->address + room);
    uint8_t joined[INSTRUCTION_LENGTH_LIMIT];
    memcpy(joined, memory + physical, room);
    memcpy(joined + room, memory + second, sizeof joined - room);
    decode_instruction(joined, sizeof joined, block->address, cpu->timing, instruction);
    block->extents[0] = (Extent){.physical = physical, .length = room};
    block->extents[1] = (Extent){.physical = second, .length = length_of(instruction) - room};
}

/* Adds the next instruction to a block, if it can belong there. */
static bool extend(CodeCache *cache, Block *block)
{
    const Cpu *cpu = cache->cpu;
    Extent *extent = &block->extents[0];
    const Instruction *last = &block->instructions[block->count - 1];
    const uint32_t physical = extent->physical + extent->length;
    if (block->count == BLOCK_INSTRUCTION_LIMIT ||
        last->cycles_before + last->cycles > UINT16_MAX || !instruction_falls_through(last) ||
        physical % PAGE_SIZE == 0 || hooks_cover(&cpu->hooks, last->next_address)) {
        return false;
    }
    Instruction *next = &block->instructions[block->count];
    if (!decode_instruction(cpu->mmu.memory->bytes + physical, page_room(physical),
                            last->next_address, cpu->timing, next) ||
        is_unstable(cache, physical, length_of(next))) {
        return false;
    }
    next->cycles_before = (uint16_t)(last->cycles_before + last->cycles);
    extent->length += length_of(next);
    block->count++;
    return true;
}

/* The number of the instruction that a branch can reach without leaving, or the block's count. */
static uint32_t block_target(const Cpu *cpu, const Block *block, uint32_t address)
{
    /* A hook's instruction is always fetched afresh. */
    uint32_t number = hooks_cover(&cpu->hooks, block->address) ? 1 : 0;
    while (number < block->count && block->instructions[number].address != address) {
        number++;
    }
    return number;
}

/* Notes the branches that stay within a block. */
static void find_leaps(const Cpu *cpu, Block *block)
{
    for (uint32_t from = 0; from < block->count; from++) {
        const Operand *branch = branch_operand(&block->instructions[from]);
        const uint32_t to = branch != NULL ? block_target(cpu, block, branch->value) : block->count;
        if (to != block->count) {
            block->instructions[from].leap = (int16_t)((int32_t)to - (int32_t)from);
        }
    }
}

/* Counts one more uncached decode against a frame, if the extent calls for one. */
static bool needs_transient(CodeCache *cache, const Extent *extent)
{
    if (extent->length == 0 || !is_unstable(cache, extent->physical, extent->length)) {
        return false;
    }
    CodeFrame *frame = frame_of(cache, extent->physical);
    if (--frame->credit == 0) {
        frame->unstable = (ByteSet){0};
    }
    return true;
}

static uintptr_t bias_of(const Cpu *cpu, const Block *block)
{
    if (block->extents[1].length != 0 || hooks_cover(&cpu->hooks, block->address)) {
        return NO_BIAS;
    }
    return (uintptr_t)(cpu->mmu.memory->bytes + block->extents[0].physical) - block->address;
}

static Block *build(CodeCache *cache, uint32_t address, uint32_t physical)
{
    Block *draft = cache->transient;
    /* In a loop that was patched once, the same unstable instruction comes round unchanged. */
    if (draft->bias != NO_BIAS && draft->address == address &&
        draft->extents[0].physical == physical && needs_transient(cache, &draft->extents[0])) {
        return draft;
    }
    *draft = (Block){.bias = NO_BIAS, .address = address, .count = 1, .is_transient = true};
    decode_first(cache->cpu, draft, physical);
    if (needs_transient(cache, &draft->extents[0]) || needs_transient(cache, &draft->extents[1])) {
        draft->instructions[0].run = run_by_handler;
        draft->bias = bias_of(cache->cpu, draft);
        if (draft->bias != NO_BIAS) {
            mmu_watch_code(&cache->cpu->mmu, physical >> PAGE_SHIFT, HOLDS_DECODED);
        }
        return draft;
    }
    draft->is_transient = false;
    while (extend(cache, draft)) {
    }
    draft->cycles = draft->instructions[draft->count - 1].cycles_before;
    find_leaps(cache->cpu, draft);
    choose_runners(draft->instructions, draft->count);
    const size_t size = block_size(draft->count);
    if (cache->arena_used + size + 2 * sizeof(CodeFrame) > ARENA_SIZE) {
        code_cache_flush(cache);
    }
    Block *block = memcpy(allocate(cache, size), draft, size);
    block->bias = bias_of(cache->cpu, block);
    block->next = *bucket_of(cache, physical);
    *bucket_of(cache, physical) = block;
    link_extent(cache, block, &block->extents[0]);
    if (block->extents[1].length != 0) {
        link_extent(cache, block, &block->extents[1]);
    }
    return block;
}

/* The block that has been decoded from that place, or NULL. */
static Block *peek(CodeCache *cache, uint32_t address, uint32_t physical)
{
    Block *block = *bucket_of(cache, physical);
    while (block != NULL && (block->extents[0].physical != physical || block->address != address)) {
        block = block->next;
    }
    return block;
}

Block *code_cache_find(CodeCache *cache)
{
    Cpu *cpu = cache->cpu;
    const uint32_t address = cpu->r[PC];
    const uint32_t physical = begin_fetch(cpu);
    Block *block = peek(cache, address, physical);
    if (block != NULL && block->extents[1].length != 0) {
        const uint32_t second = translate_fetch(cpu, address + block->extents[0].length);
        if (second != block->extents[1].physical) {
            /* Its second page has moved to another frame. */
            retire(cache, block);
            block = NULL;
        }
    }
    return block != NULL ? block : build(cache, address, physical);
}

void code_cache_flush(CodeCache *cache)
{
    if (cache->arena_used == cache->arena_start) {
        return;
    }
    const Memory *memory = cache->cpu->mmu.memory;
    const size_t frames = memory->size / PAGE_SIZE;
    for (size_t i = 0; i < frames; i++) {
        memory->holds_code[i] &= (uint8_t)~HOLDS_DECODED;
    }
    memset(cache->frames, 0, frames * sizeof(CodeFrame *));
    memset(cache->buckets, 0, sizeof cache->buckets);
    memset(cache->recent, 0, sizeof cache->recent);
    cache->transient->bias = NO_BIAS;
    cache->arena_used = cache->arena_start;
}

CodeCache *code_cache_create(Cpu *cpu)
{
    Memory *memory = cpu->mmu.memory;
    CodeCache *cache = calloc(1, sizeof *cache);
    if (cache == NULL) {
        return NULL;
    }
    cache->cpu = cpu;
    cache->frames = calloc(memory->size / PAGE_SIZE, sizeof(CodeFrame *));
    cache->arena = memory->regions->reserve(ARENA_SIZE, ARENA_SIZE);
    if (cache->frames == NULL || cache->arena == NULL) {
        code_cache_destroy(cache);
        return NULL;
    }
    cache->transient = allocate(cache, block_size(BLOCK_INSTRUCTION_LIMIT));
    cache->transient->bias = NO_BIAS;
    cache->arena_start = cache->arena_used;
    memory->code_written = code_written;
    memory->code_context = cache;
    return cache;
}

void code_cache_destroy(CodeCache *cache)
{
    if (cache == NULL) {
        return;
    }
    const Memory *memory = cache->cpu->mmu.memory;
    memset(memory->holds_code, 0, memory->size / PAGE_SIZE * sizeof *memory->holds_code);
    free(cache->frames);
    memory->regions->release(cache->arena, ARENA_SIZE);
    free(cache);
}
