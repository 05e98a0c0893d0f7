/*
 * Regions, and what the runtime needs to know of each place at which one can be left.
 *
 * A region is the translation of one hot path, for one access mode. It has three entries, each of
 * which makes one check and goes on to the next. Places in the code are offsets into the code
 * space.
 */
#ifndef VAX_JIT_REGIONS_H
#define VAX_JIT_REGIONS_H

#include <stdalign.h>

#include "vax/instruction.h"
#include "vax/jit/ir.h"
#include "vax/jit/pages.h"

typedef struct CodeRegion {
    uint32_t pc;
    uint16_t key; /* of its first page */
    uint8_t mode;
    bool is_loop;
    uint32_t checked;   /* entry: that the PC is the region's */
    uint32_t addressed; /* entry: that the page holds this code */
    uint32_t mapped;    /* entry: that there is time for `cycles` */
    uint32_t cycles;
    uint32_t farewell; /* where `mapped` jumps once it is retired; zero from then on */
    uint32_t next;     /* the number of another in the same bucket, or zero */
} CodeRegion;

/* An instruction that the runtime may interpret for a region, and where the region then goes on. */
typedef struct Resumption {
    Instruction instruction;
    uint32_t place;  /* or zero */
    uint32_t pc;     /* that the instruction must lead to */
    uint32_t cycles; /* for which there must be time */
} Resumption;

/*
 * An exit of a region, and what the Cpu lacks when it is taken. Sites are many and seldom in the
 * host's cache, so each fills just one line of it.
 */
typedef struct ExitSite {
    alignas(64) uint64_t counts;
    int32_t owed;
    uint32_t pc;
    uint32_t operands[CODES_PARTS][2]; /* of the codes: offsets into the Cpu, or constants */
    uint8_t constants;                 /* a bit for each operand that is one */
    uint8_t forms[CODES_PARTS];
    uint8_t kind; /* ExitKind */
    /* For a link: its jump, until that is aimed. For a probe or a page: the code after it. */
    uint32_t place;
    uint32_t pointers; /* for a probe: a bit for each host register with a pointer in use */
    ProbeSpan span;
    uint8_t pointer;       /* for a probe: the host register with its address */
    uint8_t troubles;      /* how often it has been slow, since `trouble_time` */
    uint16_t trouble_time; /* see note_trouble() */
    uint16_t region;
    uint16_t resumption; /* or zero */
    uint16_t key;        /* of the exit's page, or zero */
} ExitSite;
_Static_assert(sizeof(ExitSite) == 64, "a site is one line of the host's cache");

/* ExitSite.pointers, where one is not in a register. */
#define POINTERS_UNKNOWN UINT32_MAX

enum {
    REGION_LIMIT = 1 << 16,
    SITE_LIMIT = 3 << 17,
    RESUMPTION_LIMIT = 1 << 15,
    REGION_BUCKETS = 1 << 16,
};

/* Entry zero of each array is unused, but for the site of a PC that the table of jumps lacks. */
typedef struct Regions {
    uint32_t region_count;
    uint32_t site_count;
    uint32_t resumption_count;
    uint32_t buckets[REGION_BUCKETS];
    CodeRegion regions[REGION_LIMIT];
    Resumption resumptions[RESUMPTION_LIMIT];
    ExitSite sites[SITE_LIMIT];
} Regions;

/* Forgets all regions, and takes them out of the table of jumps. */
void regions_empty(Regions *regions, JitTables *tables);

/* Whether the largest region would fit. */
bool regions_have_room(const Regions *regions);

/* Makes a finished region findable; and no longer so. */
void regions_add(Regions *regions, CodeRegion *region);
void regions_remove(Regions *regions, JitTables *tables, const CodeRegion *region);

static inline uint32_t region_bucket(uint32_t pc)
{
    return (pc ^ pc >> 18) % REGION_BUCKETS;
}

/* The region that starts there, or NULL. A `key` of zero stands for any page. */
static inline CodeRegion *regions_find(Regions *regions, uint32_t pc, Mode mode, uint32_t key)
{
    for (uint32_t number = regions->buckets[region_bucket(pc)]; number != 0;) {
        CodeRegion *region = &regions->regions[number];
        if (region->pc == pc && region->mode == mode && (region->key == key || key == 0)) {
            return region;
        }
        number = region->next;
    }
    return NULL;
}

#endif
