#include "emu/ffs/drive_choice.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/ffs/label.h"
#include "emu/ffs/mount.h"
#include "emu/media/disk.h"
#include "emu/media/foreign.h"

/* What an image tells about its drive. */
typedef struct DriveClues {
    const char *footer;
    const DriveType *labelled; /* or NULL */
    uint64_t length;
    bool has_file_system;
    uint32_t heads;
    uint32_t sectors;
    DiskBus root_bus; /* on which its /etc/fstab expects the root */
} DriveClues;

typedef struct DriveRule {
    bool (*points_to)(const DriveClues *clues, const DriveType *type);
    const char *reason;
} DriveRule;

static bool footer_names(const DriveClues *clues, const DriveType *type)
{
    return clues->footer != NULL && strcmp(clues->footer, type->name) == 0;
}

static bool label_names(const DriveClues *clues, const DriveType *type)
{
    return clues->labelled == type;
}

static bool size_matches(const DriveClues *clues, const DriveType *type)
{
    return clues->length == drive_type_bytes(type);
}

/* Where /etc/disktab, from which newfs takes a geometry, differs from the drive's own. */
static const struct {
    const char *drive;
    uint32_t heads;
    uint32_t sectors;
} disktab_geometries[] = {{"ra60", 4, 42}, {"ra92", 13, 69}};

static bool geometry_matches(const DriveClues *clues, const DriveType *type)
{
    bool matches = clues->heads == type->heads && clues->sectors == type->sectors;
    for (size_t i = 0; i < COUNT_OF(disktab_geometries); i++) {
        matches |= strcmp(disktab_geometries[i].drive, type->name) == 0 &&
                   clues->heads == disktab_geometries[i].heads &&
                   clues->sectors == disktab_geometries[i].sectors;
    }
    return clues->has_file_system && matches;
}

/* The RA80 and the RM80 are one mechanism behind two controllers. */
static bool geometry_and_root_match(const DriveClues *clues, const DriveType *type)
{
    return geometry_matches(clues, type) && drive_type_fits(type, clues->root_bus);
}

static bool anything_goes(const DriveClues *clues, const DriveType *type)
{
    (void)clues;
    (void)type;
    return true;
}

static const DriveRule rules[] = {
    {footer_names, "from its footer"},
    {label_names, "from its label"},
    {size_matches, "from its size"},
    {geometry_and_root_match, "from its file system's geometry"},
    {geometry_matches, "from its file system's geometry"},
    {anything_goes, "by default"},
};

/* Of the drives that a rule allows, the commonest wins. */
static const char *const commonest_first[DRIVE_TYPE_COUNT] = {
    "rp06", "ra81", "rm05", "rp07", "ra82", "rm03", "rm80",
    "ra60", "ra80", "rp05", "rp04", "rm02", "ra92",
};

static bool follow_clues(const DriveClues *clues, DiskBus bus, DriveChoice *choice)
{
    for (size_t rule = 0; rule < COUNT_OF(rules); rule++) {
        for (size_t i = 0; i < DRIVE_TYPE_COUNT; i++) {
            const DriveType *type = drive_type_find(commonest_first[i]);
            if (drive_type_fits(type, bus) && clues->length <= drive_type_bytes(type) &&
                rules[rule].points_to(clues, type)) {
                *choice = (DriveChoice){type, rules[rule].reason};
                return true;
            }
        }
    }
    return false;
}

static bool too_large(const Image *image, const DriveType *type, const char *cure, Error *error)
{
    return fail(error, "%s: its %" PRIu64 " bytes are more than an %s holds (%" PRIu64 "); %s",
                image_path(image), image_length(image), type->name, drive_type_bytes(type), cure);
}

static bool take_wanted(const Image *image, DiskBus bus, const char *wanted, DriveChoice *choice,
                        Error *error)
{
    const DriveType *type = drive_type_find(wanted);
    if (type == NULL || !drive_type_fits(type, bus)) {
        char names[128];
        drive_type_list(bus, names, sizeof names);
        return fail(error, "%s: type=%s is %s; use one of %s", image_path(image), wanted,
                    type == NULL ? "no drive type" : "a drive for the other disk controller",
                    names);
    }
    if (image_length(image) > drive_type_bytes(type)) {
        return too_large(image, type, "choose a larger type, or none", error);
    }
    *choice = (DriveChoice){type, "as asked"};
    return true;
}

/* A line starts with a device and where it is mounted. Colons part them, or later blanks. */
static DiskBus bus_in_fstab(const char *fstab)
{
    for (const char *line = fstab; *line != '\0'; line += *line == '\n') {
        const char *place = line + strcspn(line, ": \t\n");
        place += strspn(place, ": \t");
        if (place[0] == '/' && strcspn(place, ": \t\n") == 1 && line[0] == '/') {
            if (strncmp(line, "/dev/ra", strlen("/dev/ra")) == 0) {
                return DISK_BUS_MSCP;
            }
            return strncmp(line, "/dev/hp", strlen("/dev/hp")) == 0 ? DISK_BUS_MASSBUS
                                                                    : DISK_BUS_ANY;
        }
        line += strcspn(line, "\n");
    }
    return DISK_BUS_ANY;
}

static DriveClues gather_clues(const Image *image)
{
    DriveClues clues = {.footer = image_footer_drive(image), .length = image_length(image)};
    DiskLabel label;
    clues.labelled = label_read(image, &label) ? drive_type_find(label.drive) : NULL;
    clues.has_file_system = foreign_file_system(image, &clues.heads, &clues.sectors);
    size_t size = 0;
    char *fstab =
        (char *)ffs_extract(image, drive_type_largest(DISK_BUS_ANY), 'a', "/etc/fstab", 0, &size);
    if (fstab != NULL) {
        fstab[size] = '\0';
        clues.root_bus = bus_in_fstab(fstab);
        free(fstab);
    }
    return clues;
}

bool disk_choose_drive(const Image *image, DiskBus bus, const char *wanted, DriveChoice *choice,
                       Error *error)
{
    if (!disk_check(image, error)) {
        return false;
    }
    if (wanted != NULL && wanted[0] != '\0') {
        return take_wanted(image, bus, wanted, choice, error);
    }
    const DriveClues clues = gather_clues(image);
    if (follow_clues(&clues, bus, choice)) {
        return true;
    }
    const bool fits_elsewhere = follow_clues(&clues, DISK_BUS_ANY, choice);
    return too_large(image, drive_type_largest(bus),
                     fits_elsewhere ? "attach it as ra0" : "it is larger than any drive", error);
}
