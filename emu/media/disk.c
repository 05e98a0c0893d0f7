#include "emu/media/disk.h"

#include <inttypes.h>
#include <string.h>

#include "emu/media/foreign.h"
#include "emu/media/tape.h"

/* What an image tells about its drive. */
typedef struct Clues {
    const char *footer;
    uint64_t length;
    bool has_file_system;
    uint32_t heads;
    uint32_t sectors;
} Clues;

typedef struct Rule {
    bool (*points_to)(const Clues *clues, const DriveType *type);
    const char *reason;
} Rule;

static bool footer_names(const Clues *clues, const DriveType *type)
{
    return clues->footer != NULL && strcmp(clues->footer, type->name) == 0;
}

static bool size_matches(const Clues *clues, const DriveType *type)
{
    return clues->length == drive_type_bytes(type);
}

static bool geometry_matches(const Clues *clues, const DriveType *type)
{
    return clues->has_file_system && clues->heads == type->heads && clues->sectors == type->sectors;
}

static bool anything_goes(const Clues *clues, const DriveType *type)
{
    (void)clues;
    (void)type;
    return true;
}

static const Rule rules[] = {
    {footer_names, "from its footer"},
    {size_matches, "from its size"},
    {geometry_matches, "from its file system's geometry"},
    {anything_goes, "by default"},
};

/* Of the drives that a rule allows, the commonest wins. */
static const char *const commonest_first[DRIVE_TYPE_COUNT] = {
    "rp06", "ra81", "rm05", "rp07", "ra82", "rm03", "rm80", "ra60", "ra80", "rp05", "rp04",
};

static bool follow_clues(const Clues *clues, DiskBus bus, DriveChoice *choice)
{
    for (size_t rule = 0; rule < sizeof rules / sizeof rules[0]; rule++) {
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

static bool refuse_tape(const Image *image, Error *error)
{
    return !tape_is_likely(image) ||
           fail(error, "%s: is a tape image, not a disk; attach it with --tape ts0=FILE",
                image_path(image));
}

bool disk_choose_drive(const Image *image, DiskBus bus, const char *wanted, DriveChoice *choice,
                       Error *error)
{
    Clues clues = {.footer = image_footer_drive(image), .length = image_length(image)};
    clues.has_file_system = foreign_file_system(image, &clues.heads, &clues.sectors);
    if (!foreign_check(image, error) || (!clues.has_file_system && !refuse_tape(image, error))) {
        return false;
    }
    if (wanted != NULL && wanted[0] != '\0') {
        return take_wanted(image, bus, wanted, choice, error);
    }
    if (follow_clues(&clues, bus, choice)) {
        return true;
    }
    const bool fits_elsewhere = follow_clues(&clues, DISK_BUS_ANY, choice);
    return too_large(image, drive_type_largest(bus),
                     fits_elsewhere ? "attach it as ra0" : "it is larger than any drive", error);
}

bool disk_check_floppy(const Image *image, Error *error)
{
    if (!foreign_check(image, error) || !refuse_tape(image, error)) {
        return false;
    }
    return image_length(image) <= FLOPPY_SIZE ||
           fail(error,
                "%s: its %" PRIu64 " bytes are more than an RX01 diskette holds (%d); if it is a "
                "disk, attach it with --disk",
                image_path(image), image_length(image), FLOPPY_SIZE);
}
