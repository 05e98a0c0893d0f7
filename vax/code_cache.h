/*
 * Decoded instructions, in blocks, cached by physical address so that they outlive context
 * switches. Writes retire blocks byte by byte, since VAX code keeps data among its instructions.
 */
#ifndef VAX_CODE_CACHE_H
#define VAX_CODE_CACHE_H

#include "vax/cpu.h"
#include "vax/instruction.h"

enum { BLOCK_INSTRUCTION_LIMIT = 32, BLOCK_BUCKETS = 1 << 16, RECENT_BLOCKS = 1 << 15 };

/*
 * No page has this bias. It marks a block that only code_cache_find() may hand out: one that is
 * hooked, spans two pages, or is out of date.
 */
#define NO_BIAS UINTPTR_MAX

/* A block's bytes within one frame. */
typedef struct Extent {
    uint32_t physical;
    uint32_t length; /* zero if there are none */
    struct Block *block;
    struct Extent *next; /* in the same frame */
} Extent;

/*
 * Consecutive instructions, entered at the first; any conditional branch may leave. They lie in one
 * page, except that an instruction which spans two is a block by itself.
 */
typedef struct Block {
    bool is_transient;  /* kept only until another is decoded, because its bytes keep changing */
    struct Block *next; /* in the same bucket */
    Extent extents[2];
    /* The interpreter reads only from here on. */
    uintptr_t bias;   /* HostPage.bias of its page, when that leads here; or NO_BIAS */
    uint32_t address; /* virtual: decoding resolves PC-relative operands */
    uint16_t count;
    uint16_t cycles; /* of all its instructions but the last */
    Instruction instructions[];
} Block;

typedef struct CodeCache {
    Cpu *cpu;
    /* By virtual address, for the interpreter, which checks that it still leads to the block. */
    Block *recent[RECENT_BLOCKS];
    Block *buckets[BLOCK_BUCKETS];
    struct CodeFrame **frames; /* for each frame of memory, or NULL */
    Block *transient;          /* the block being built, or the last that was not worth keeping */
    uint8_t *arena;
    size_t arena_used;
    size_t arena_start; /* what lies below survives a flush */
} CodeCache;

/* NULL if the host has no room. */
CodeCache *code_cache_create(Cpu *cpu);
void code_cache_destroy(CodeCache *cache);

/* Forgets every block. Never call it while one is running. */
void code_cache_flush(CodeCache *cache);

/* Fetches as the processor does, so it may fault, and returns the block that starts at the PC. */
Block *code_cache_find(CodeCache *cache);

#endif
