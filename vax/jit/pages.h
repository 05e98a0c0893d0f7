/*
 * Pages of code, known by their contents and not by their frames.
 *
 * A CodePage is a virtual page with the bytes that translations were made from. Whenever a frame at
 * that address turns out to hold the same bytes, the two are bound, and all the translations serve
 * again. So they outlive paging and exec, and nothing ever has to find and destroy one: a write to
 * one of those bytes just ends the binding.
 */
#ifndef VAX_JIT_PAGES_H
#define VAX_JIT_PAGES_H

#include "vax/byte_set.h"
#include "vax/jit/tables.h"

typedef struct CodePage {
    uint32_t address; /* virtual */
    uint32_t key;     /* what HostTable.keys holds while the address leads to this; never zero */
    uint32_t frame;   /* to which it is bound, or was last */
    uint32_t used_count;
    uint32_t data_writes;  /* to its other bytes, since it was bound */
    struct CodePage *next; /* in the same bucket, the most recently bound first */
    ByteSet used;          /* the bytes that translations depend on */
    ByteSet patched;       /* by a store, while an earlier version of the page used them */
    ByteSet unstable;      /* twice so: they are not translated */
    /* The instructions, by their first bytes, whose translation bailed out too often. */
    ByteSet careful;     /* once: now the slower form is used, which covers more cases */
    ByteSet interpreted; /* again: now the interpreter is called at once */
    uint8_t bytes[PAGE_SIZE];
} CodePage;

enum { PAGE_BUCKETS = 1 << 12 };

typedef struct CodePages {
    Cpu *cpu;
    uint32_t count;
    CodePage *pages;  /* by key */
    CodePage **bound; /* by frame */
    CodePage *buckets[PAGE_BUCKETS];
} CodePages;

/* False if the host has no room. The structure starts as zeros. */
bool pages_init(CodePages *pages, Cpu *cpu);
void pages_release(CodePages *pages);
void pages_forget_all(CodePages *pages);

/*
 * The page that the frame of `physical` holds at `address`, or NULL if none is known. The address
 * has just been fetched from, and translated code may now go there while it stays mapped.
 */
CodePage *pages_find(CodePages *pages, uint32_t address, uint32_t physical);

/*
 * The same, but makes a page if need be, and has it depend on these bytes. NULL if they are
 * unstable or there is no room.
 */
CodePage *pages_claim(CodePages *pages, uint32_t address, uint32_t physical, uint32_t length);

/* Is told of each write to a bound frame, before the bytes change. */
void pages_written(CodePages *pages, uint32_t physical, uint32_t length);

#endif
