#include "vax/jit/regions.h"

static uint32_t *jump_slot(JitTables *tables, const CodeRegion *region)
{
    return &tables->jumps[region->mode][region->pc % JUMP_SLOTS];
}

void regions_empty(Regions *regions, JitTables *tables)
{
    for (uint32_t number = 1; number < regions->region_count; number++) {
        *jump_slot(tables, &regions->regions[number]) = 0;
        regions->buckets[region_bucket(regions->regions[number].pc)] = 0;
    }
    regions->region_count = 1;
    regions->site_count = 1;
    regions->resumption_count = 1;
    regions->sites[0] = (ExitSite){.kind = EXIT_DISPATCH};
}

bool regions_have_room(const Regions *regions)
{
    return regions->region_count < REGION_LIMIT && regions->site_count + IR_OP_LIMIT < SITE_LIMIT &&
           regions->resumption_count + IR_EXIT_LIMIT < RESUMPTION_LIMIT;
}

void regions_add(Regions *regions, CodeRegion *region)
{
    uint32_t *bucket = &regions->buckets[region_bucket(region->pc)];
    region->next = *bucket;
    *bucket = (uint32_t)(region - regions->regions);
}

void regions_remove(Regions *regions, JitTables *tables, const CodeRegion *region)
{
    uint32_t *link = &regions->buckets[region_bucket(region->pc)];
    while (&regions->regions[*link] != region) {
        link = &regions->regions[*link].next;
    }
    *link = region->next;
    *jump_slot(tables, region) = 0;
}
