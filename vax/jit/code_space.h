/*
 * The memory that holds translations.
 *
 * It is used one huge page, a chunk, at a time. A chunk's hot part holds the paths that regions
 * usually take, close together, and its cold part the rest. A chunk is writable or executable,
 * never both. Changing that costs more than translating, so code is drafted elsewhere and installed
 * in batches, and jumps are aimed anew only then.
 */
#ifndef VAX_JIT_CODE_SPACE_H
#define VAX_JIT_CODE_SPACE_H

#include "mmu/reserve.h"
#include "vax/jit/emitter.h"

typedef struct CodeSpace CodeSpace;

/* Where one translation is being written. */
typedef struct Draft {
    Emitter hot;
    Emitter cold;
} Draft;

/* NULL if the host has no room. */
CodeSpace *code_space_create(const RegionSource *memory);
void code_space_destroy(CodeSpace *space);

/* What offsets count from. The first code that is drafted starts here. */
const uint8_t *code_space_base(const CodeSpace *space);

/* Begins a translation, first installing the drafts if need be. False if there is no room. */
bool code_space_begin(CodeSpace *space, Draft *draft);

/* False, with the translation dropped, if it was too long. */
bool code_space_end(CodeSpace *space, const Draft *draft);

/*
 * Has the next installation put a jump at one offset to another. False if too many are waiting: try
 * again after it.
 */
bool code_space_patch(CodeSpace *space, uint32_t place, uint32_t target);

/* Makes the drafts runnable. False if the host refuses; then no code may run any more. */
bool code_space_install(CodeSpace *space);

/* Whether hot code at this offset can run. */
bool code_space_is_installed(const CodeSpace *space, uint32_t place);

/* Lets what is installed now survive code_space_empty(). */
void code_space_keep(CodeSpace *space);

/* Forgets all other code. */
void code_space_empty(CodeSpace *space);

#endif
