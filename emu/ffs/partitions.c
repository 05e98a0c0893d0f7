#include "emu/ffs/partitions.h"

#include <stddef.h>
#include <string.h>

enum { PARTITIONS_PER_DISK = 8, ROOT_SECTORS = 15884 };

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
};

bool standard_partition(const DriveType *type, char letter, Partition *partition)
{
    if (letter < 'a' || letter >= 'a' + PARTITIONS_PER_DISK) {
        return false;
    }
    /* Even a drive that 4.3BSD never met has the root at its start, and c for all of it. */
    const Partition usual[PARTITIONS_PER_DISK] = {{0, ROOT_SECTORS}, {0, 0}, {0, type->capacity}};
    const char *name = strcmp(type->name, "rp04") == 0 ? "rp05" : type->name;
    *partition = usual[letter - 'a'];
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
        if (strcmp(name, tables[i].drive) == 0) {
            *partition = tables[i].partitions[letter - 'a'];
        }
    }
    /* The RA80's table counts sectors that the drive keeps as spares. */
    if (partition->first_sector + partition->sector_count > type->capacity) {
        partition->sector_count = type->capacity - partition->first_sector;
    }
    return partition->sector_count != 0;
}
