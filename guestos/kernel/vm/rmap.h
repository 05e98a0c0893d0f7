/*
 * A resource map hands out runs of some numbered resource. It lists only the free runs, in order,
 * and joins neighbours as they are freed. Address 0 means failure, so resources count from 1.
 */
#ifndef VM_RMAP_H
#define VM_RMAP_H

#include <stdbool.h>
#include <stdint.h>

typedef struct Mapent {
    int32_t m_addr;
    int32_t m_size;
} Mapent;

typedef struct Map {
    Mapent *runs; /* the last has size 0 */
    int32_t capacity;
    int32_t boundary; /* if not 0, a power of two: no allocation crosses a multiple of it */
    int32_t size;     /* all that was ever added */
    int32_t free;

    /*
     * Each extent added and each allocation can make one more free run. Refusing to have more of
     * them than `capacity` means that freeing always works.
     */
    int32_t pieces;
} Map;

/* Takes the map's memory from the nonpaged pool. It starts with nothing to give. */
void rminit(Map *map, int capacity, int boundary);

/* Gives the map more of the resource. False if it has no room to describe it. */
bool rmadd(Map *map, int32_t address, int32_t size);

/* The address of a run of this size, from the free run that fit= chooses, or 0. */
int32_t rmalloc(Map *map, int32_t size);

/* The lowest address in a free run where an allocation of this size could be, or 0. */
int32_t rmplace(const Map *map, const Mapent *run, int32_t size);

/* The size of the longest free run. */
int32_t rmlongest(const Map *map);

/* External fragmentation: what is free outside the longest run or, for swap, whole stripes. */
int32_t rmscattered(const Map *map);

/* Lengthens an allocated run that ends at `end`, if what follows it is free. */
bool rmextend(Map *map, int32_t end, int32_t more);

/* Frees the end of an allocated run, but not all of it. */
void rmtrim(Map *map, int32_t address, int32_t size);

/* Frees a whole allocated run. */
void rmfree(Map *map, int32_t address, int32_t size);

#endif
