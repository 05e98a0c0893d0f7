/*
 * The memory that holds translations.
 *
 * It is used one huge page, a chunk, at a time. A chunk's hot part holds the paths that blocks
 * usually take, close together, and its cold part the rest. A chunk is writable or executable,
 * never both. Changing that costs more than translating, so code is drafted elsewhere and installed
 * in batches, and jumps are aimed anew only then.
 */
#ifndef VAX_JIT_CODE_SPACE_H
#define VAX_JIT_CODE_SPACE_H

#include "mmu/reserve.h"
#include "vax/code_cache.h"
#include "vax/jit/x86.h"

enum { JUMP_SLOTS = 1 << 18 };

typedef struct CodeSpace CodeSpace;

/* Where one translation is being written. */
typedef struct Draft {
    Code hot;
    Code cold;
} Draft;

/* A jump that goes through the table until the block that it leads to is translated. */
typedef struct Link {
    const uint8_t *site; /* just after the jump's displacement */
    uint32_t address;    /* the block's, virtual */
    uint32_t physical;   /* or LINK_ANY_FRAME, if its page was not mapped */
    uint32_t page_key;   /* if the block's page is known to be mapped, its key; otherwise zero */
    bool is_guess;       /* the PC is in RAX, and may be another */
} Link;

#define LINK_ANY_FRAME UINT32_MAX

/* NULL if the host has no room. */
CodeSpace *code_space_create(const RegionSource *regions);
void code_space_destroy(CodeSpace *space);

/* The table of jumps: JUMP_SLOTS entries, within reach of the code. */
const void **code_space_jumps(const CodeSpace *space);

/* Begins a translation, first installing the drafts if need be. False if there is no room. */
bool code_space_begin(CodeSpace *space, Draft *draft);

/* False if the translation did not fit; then the space must be emptied. */
bool code_space_end(CodeSpace *space, const Draft *draft);

/* Makes the drafts runnable. False if the host refuses; then the space must be emptied. */
bool code_space_install(CodeSpace *space);

/* Whether hot code at this address can run. */
bool code_space_is_installed(const CodeSpace *space, const void *code);

/* Lets what is installed now survive code_space_empty(). */
void code_space_keep(CodeSpace *space);

/* Forgets all other code. False if there was none. */
bool code_space_empty(CodeSpace *space);

/* Notes a jump in the present draft. One that finds no room just keeps going through the table. */
void code_space_add_link(CodeSpace *space, const Link *link);

/* Aims the jumps that wait for a translated block, whose page has this key. */
void code_space_resolve(CodeSpace *space, const Block *block, uint32_t page_key);

#endif
