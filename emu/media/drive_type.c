#include "emu/media/drive_type.h"

#include <stdio.h>
#include <string.h>

const DriveType drive_types[DRIVE_TYPE_COUNT] = {
    /* name, family, cylinders, heads, sectors, capacity, model, three seek times, speed */
    {"rp04", FAMILY_RP, 411, 19, 22, 171798, 020, 7000, 28000, 50000, 3600},
    {"rp05", FAMILY_RP, 411, 19, 22, 171798, 021, 7000, 28000, 50000, 3600},
    {"rp06", FAMILY_RP, 815, 19, 22, 340670, 022, 10000, 30000, 55000, 3600},
    {"rp07", FAMILY_RM, 630, 32, 50, 1008000, 042, 5000, 23000, 46000, 3633},
    {"rm03", FAMILY_RM, 823, 5, 32, 131680, 024, 6000, 30000, 55000, 3600},
    {"rm05", FAMILY_RM, 823, 19, 32, 500384, 027, 6000, 30000, 55000, 3600},
    {"rm80", FAMILY_RM, 559, 14, 31, 242606, 026, 6000, 25000, 50000, 3600},
    {"ra60", FAMILY_RA, 1588, 6, 42, 400176, 4, 7000, 42000, 80000, 3600},
    {"ra80", FAMILY_RA, 547, 14, 31, 237212, 1, 6000, 25000, 50000, 3600},
    {"ra81", FAMILY_RA, 1248, 14, 51, 891072, 5, 6000, 28000, 52000, 3600},
    {"ra82", FAMILY_RA, 1423, 15, 57, 1216665, 11, 6000, 24000, 48000, 3600},
    {"rm02", FAMILY_RM, 823, 5, 32, 131680, 025, 6000, 30000, 55000, 2400},
    {"ra92", FAMILY_RA, 3099, 13, 73, 2940951, 29, 4000, 16000, 32000, 3400},
};

const DriveType *drive_type_find(const char *name)
{
    for (size_t i = 0; i < DRIVE_TYPE_COUNT; i++) {
        if (strcasecmp(drive_types[i].name, name) == 0) {
            return &drive_types[i];
        }
    }
    return NULL;
}

bool drive_type_fits(const DriveType *type, DiskBus bus)
{
    return bus == DISK_BUS_ANY || (bus == DISK_BUS_MSCP) == (type->family == FAMILY_RA);
}

const DriveType *drive_type_largest(DiskBus bus)
{
    const DriveType *largest = NULL;
    for (size_t i = 0; i < DRIVE_TYPE_COUNT; i++) {
        const DriveType *type = &drive_types[i];
        if (drive_type_fits(type, bus) && (largest == NULL || type->capacity > largest->capacity)) {
            largest = type;
        }
    }
    return largest;
}

void drive_type_list(DiskBus bus, char *text, size_t size)
{
    text[0] = '\0';
    for (size_t i = 0; i < DRIVE_TYPE_COUNT; i++) {
        if (drive_type_fits(&drive_types[i], bus)) {
            const size_t used = strlen(text);
            snprintf(text + used, size - used, "%s%s", used == 0 ? "" : ", ", drive_types[i].name);
        }
    }
}
