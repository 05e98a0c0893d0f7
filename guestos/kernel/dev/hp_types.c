/* The figures are those of 4.3BSD, so that disks can move between the two kernels. */
#include "dev/hp_types.h"

#include "kern/systm.h"

static const Partition rp05[PARTITIONS] = {{0, 15884},   {38, 33440},  {0, 171798},  {118, 15884},
                                           {156, 55936}, {290, 50512}, {118, 122408}};
static const Partition rp06[PARTITIONS] = {{0, 15884},   {38, 33440},   {0, 340670},  {118, 15884},
                                           {156, 55936}, {290, 219384}, {118, 291280}};
static const Partition rp07[PARTITIONS] = {{0, 15884},    {10, 66880},   {0, 1008000},
                                           {235, 15884},  {245, 307200}, {437, 308650},
                                           {235, 631850}, {52, 291346}};
static const Partition rm03[PARTITIONS] = {{0, 15884},   {100, 33440}, {0, 131680}, {309, 15884},
                                           {409, 55936}, {759, 10144}, {309, 82144}};
static const Partition rm05[PARTITIONS] = {{0, 15884},   {27, 33440},  {0, 500384},   {562, 15884},
                                           {589, 55936}, {681, 86240}, {562, 158592}, {82, 291346}};
static const Partition rm80[PARTITIONS] = {{0, 15884},   {37, 33440},   {0, 242606},  {115, 15884},
                                           {152, 55936}, {281, 120559}, {115, 192603}};

static const DriveType types[] = {
    {"RP04", 020, 19, 22, rp05}, {"RP05", 021, 19, 22, rp05}, {"RP06", 022, 19, 22, rp06},
    {"RM03", 024, 5, 32, rm03},  {"RM02", 025, 5, 32, rm03},  {"RM80", 026, 14, 31, rm80},
    {"RM05", 027, 19, 32, rm05}, {"RP07", 042, 32, 50, rp07},
};

const DriveType *drive_type_of(uint32_t code)
{
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (types[i].code == code) {
            return &types[i];
        }
    }
    return NULL;
}
