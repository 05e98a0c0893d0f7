/*
 * Where a data or stack segment lives on swap. Its first chunk has dmmin sectors, and each next one
 * twice as many, up to dmmax: small processes waste little and large ones need few entries.
 *
 *   pages   0..31   32..95     96..223          224..479
 *          | [0] |   [1]   |     [2]      |         [3]          | ...
 *
 * A page and a sector are the same size. A stack's pages count down from its top.
 */
#ifndef VM_DMAP_H
#define VM_DMAP_H

#include <stdbool.h>
#include <stdint.h>

#define NDMAP 38

typedef struct Dmap {
    int32_t dm_alloc; /* sectors in all its chunks */
    int32_t dm_map[NDMAP];
} Dmap;

extern int32_t dmmin;
extern int32_t dmmax;
extern int32_t dmtext; /* a text cannot grow, so all its chunks have this size */

/* Settles the sizes of chunks. */
void dmap_init(void);

/*
 * Adds or frees chunks so that the map just covers `pages`. Returns false, having changed nothing,
 * if swap is short. With swap=lazy it adds none. No write to a chunk that goes may be under way.
 */
bool dmap_resize(Dmap *map, int pages);

/* The swap address of the page with this index in its segment. Its chunk must have swap. */
int32_t dmap_locate(const Dmap *map, int page);

/* The index of the chunk that holds this page. `start` gets the chunk's first page. */
int dmap_chunk_of(int page, int *start);

/*
 * For a map that may have gaps: allocates the chunk that holds this page, if need be. Returns false
 * if swap is short.
 */
bool dmap_provide(Dmap *map, int page);

/* Frees one chunk, which leaves a gap. */
void dmap_free_chunk(Dmap *map, int chunk);

/* Puts a fresh chunk in the place of one that the caller takes over. False if there is none. */
bool dmap_renew(Dmap *map, int chunk);

/* The sectors that the map holds beyond a segment of this many pages. */
int dmap_slack(const Dmap *map, int pages);

/* The size of the chunk with this index. */
int dmap_chunk_size(int chunk);

/* The most pages that a map can cover. */
int dmap_capacity(void);

#endif
