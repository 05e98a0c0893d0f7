#include "emu/ffs/partitions.h"

#include <stddef.h>
#include <string.h>

#include "emu/base/count.h"

enum { ROOT_SECTORS = 15884 };

/* On the Massbus drives, a partition that runs to the end stops short of the bad-sector table. */
static const struct {
    const char *drive;
    Partition partitions[PARTITIONS_PER_DISK];
} tables[] = {
    {"rm03",
     {{0, 15884},
      {16000, 33440},
      {0, 131520},
      {49440, 15884},
      {65440, 55936},
      {121440, 10080},
      {49440, 82080}}},
    {"rm05",
     {{0, 15884},
      {16416, 33440},
      {0, 500224},
      {341696, 15884},
      {358112, 55936},
      {414048, 86048},
      {341696, 158528},
      {49856, 291346}}},
    {"rm80",
     {{0, 15884},
      {16058, 33440},
      {0, 242420},
      {49910, 15884},
      {65968, 55936},
      {121954, 120466},
      {49910, 192510}}},
    {"rp05",
     {{0, 15884},
      {15884, 33440},
      {0, 171644},
      {49324, 15884},
      {65208, 55936},
      {121220, 50424},
      {49324, 122320}}},
    {"rp06",
     {{0, 15884},
      {15884, 33440},
      {0, 340516},
      {49324, 15884},
      {65208, 55936},
      {121220, 219296},
      {49324, 291192}}},
    {"rp07",
     {{0, 15884},
      {16000, 66880},
      {0, 1007800},
      {376000, 15884},
      {392000, 307200},
      {699200, 308600},
      {376000, 631800},
      {83200, 291346}}},
    {"ra60",
     {{0, 15884},
      {15884, 33440},
      {0, 400176},
      {49324, 82080},
      {131404, 268772},
      {49324, 350852},
      {242606, 157570},
      {49324, 193282}}},
    {"ra80",
     {{0, 15884},
      {15884, 33440},
      {0, 242606},
      {0, 0},
      {49324, 193282},
      {49324, 82080},
      {49910, 192696},
      {131404, 111202}}},
    {"ra81",
     {{0, 15884},
      {16422, 66880},
      {0, 891072},
      {375564, 15884},
      {391986, 307200},
      {699720, 191352},
      {375564, 515508},
      {83538, 291346}}},
    /* These two came after 1986, and have the tables of Quasijarus. */
    {"ra82",
     {{0, 15884},
      {16245, 66880},
      {0, 1216665},
      {375345, 15884},
      {391590, 307200},
      {699390, 517275},
      {375345, 841320},
      {83790, 291346}}},
    {"ra92",
     {{0, 15884},
      {16146, 66880},
      {0, 2940951},
      {374946, 15884},
      {391092, 307200},
      {698763, 2242188},
      {374946, 2566005},
      {83421, 291346}}},
};

/* The Massbus driver lets c cover the whole drive, and f and g have these sizes. */
static const struct {
    const char *drive;
    uint32_t f;
    uint32_t g;
} driver_sizes[] = {
    {"rm03", 10144, 82144},  {"rm05", 86240, 158592},  {"rm80", 120559, 192603},
    {"rp05", 50512, 122408}, {"rp06", 219384, 291280}, {"rp07", 308650, 631850},
};

/* Two drives share the tables of their faster or later twins. */
static const char *table_name(const DriveType *type)
{
    if (strcmp(type->name, "rp04") == 0) {
        return "rp05";
    }
    return strcmp(type->name, "rm02") == 0 ? "rm03" : type->name;
}

bool standard_partition(const DriveType *type, char letter, Partition *partition)
{
    if (letter < 'a' || letter >= 'a' + PARTITIONS_PER_DISK) {
        return false;
    }
    /* Even a drive without a table has the root at its start, and c for all of it. */
    const Partition usual[PARTITIONS_PER_DISK] = {{0, ROOT_SECTORS}, {0, 0}, {0, type->capacity}};
    *partition = usual[letter - 'a'];
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        if (strcmp(table_name(type), tables[i].drive) == 0) {
            *partition = tables[i].partitions[letter - 'a'];
        }
    }
    /* The RA80's table counts sectors that the drive keeps as spares. */
    if (partition->first_sector + partition->sector_count > type->capacity) {
        partition->sector_count = type->capacity - partition->first_sector;
    }
    return partition->sector_count != 0;
}

bool driver_partition(const DriveType *type, char letter, Partition *partition)
{
    if (!standard_partition(type, letter, partition)) {
        return false;
    }
    if (letter == 'c') {
        partition->sector_count = type->capacity;
    }
    for (size_t i = 0; i < COUNT_OF(driver_sizes) && (letter == 'f' || letter == 'g'); i++) {
        if (strcmp(table_name(type), driver_sizes[i].drive) == 0) {
            partition->sector_count = letter == 'f' ? driver_sizes[i].f : driver_sizes[i].g;
        }
    }
    return true;
}
