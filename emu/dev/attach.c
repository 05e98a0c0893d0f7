/* Putting images in drives and taking them out. */
#include <stdio.h>
#include <string.h>

#include "emu/dev/unit.h"
#include "emu/ffs/drive_choice.h"
#include "emu/media/disk.h"
#include "emu/media/tape.h"

enum { NAMES_SIZE = 128 };

static bool is_disk(const Unit *unit)
{
    return unit->info.kind == UNIT_MASSBUS_DISK || unit->info.kind == UNIT_MSCP_DISK;
}

static DiskBus bus_of(const Unit *unit)
{
    return unit->info.kind == UNIT_MSCP_DISK ? DISK_BUS_MSCP : DISK_BUS_MASSBUS;
}

static bool is_given(const char *text)
{
    return text != NULL && text[0] != '\0';
}

static uint8_t drive_count(const Unit *unit)
{
    uint8_t count = 0;
    while (unit->drives[count] != NULL) {
        count++;
    }
    return count;
}

/* The value for Unit.type of a tape or floppy that is to be a `name`, or stay as it is. */
static bool choose_tape_drive(const Unit *unit, const char *name, uint8_t *type, Error *error)
{
    *type = unit->type;
    if (!is_given(name)) {
        return true;
    }
    char names[NAMES_SIZE] = "";
    for (*type = 0; unit->drives[*type] != NULL; ++*type) {
        if (strcasecmp(name, unit->drives[*type]) == 0) {
            return true;
        }
        const size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", used == 0 ? "" : ", ",
                 unit->drives[*type]);
    }
    if (drive_count(unit) == 1) {
        return fail(error, "%s: its drive is always a %s; leave out type=%s", unit->info.name,
                    names, name);
    }
    return fail(error, "%s: its drive cannot be a %s; choose from %s", unit->info.name, name,
                names);
}

UnitInfo hardware_unit(const Hardware *hardware, uint32_t index)
{
    const Unit *unit = hardware->units[index];
    UnitInfo info = unit->info;
    if (is_disk(unit)) {
        info.type = unit->present ? unit_type(unit) : NULL;
        info.drive = unit->present ? info.type->name : "";
    } else {
        info.drive = unit->drives[unit->type < drive_count(unit) ? unit->type : 0];
    }
    info.busy = unit_is_moving(unit);
    info.activity = unit->activity;
    return info;
}

bool hardware_find_unit(const Hardware *hardware, const char *name, uint32_t *index, Error *error)
{
    for (*index = 0; *index < UNIT_COUNT; ++*index) {
        if (strcasecmp(hardware->units[*index]->info.name, name) == 0) {
            return true;
        }
    }
    return fail(error,
                "%s: no such unit; disks are hp0 to hp7 and ra0 to ra3, tapes ts0 and ht0, and the "
                "floppy cs0",
                name);
}

static bool find_free_disk(const Hardware *hardware, const Image *image, const DriveType *type,
                           uint32_t *index, Error *error)
{
    for (*index = 0; *index < UNIT_COUNT; ++*index) {
        const Unit *unit = hardware->units[*index];
        if (is_disk(unit) && !unit_is_loaded(unit) && drive_type_fits(type, bus_of(unit))) {
            return true;
        }
    }
    return fail(error, "%s: every unit for an %s is in use", image_path(image), type->name);
}

/* Checks that the image suits the unit at `*index`, or, if none was named, finds it one. */
static bool check_image(const Hardware *hardware, const AttachRequest *request, Image *image,
                        uint32_t *index, DriveChoice *choice, Error *error)
{
    if (!is_given(request->unit)) {
        return disk_choose_drive(image, DISK_BUS_ANY, request->type, choice, error) &&
               find_free_disk(hardware, image, choice->type, index, error);
    }
    const Unit *unit = hardware->units[*index];
    if (is_disk(unit)) {
        return disk_choose_drive(image, bus_of(unit), request->type, choice, error);
    }
    if (unit->info.kind == UNIT_CARTRIDGE) {
        return image_length(image) <= CARTRIDGE_SIZE ||
               fail(error,
                    "%s: larger than the %d bytes of a TU58 cartridge; give the image of one",
                    image_path(image), CARTRIDGE_SIZE);
    }
    return unit->info.kind == UNIT_FLOPPY ? disk_check_floppy(image, error)
                                          : tape_check(image, error);
}

static void change_medium(Unit *unit, Image *image)
{
    image_close(unit->info.image);
    unit->info.image = image;
    unit->present = true;
    unit->activity.position = 0;
    if (unit->medium_changed != NULL) {
        unit->medium_changed(unit->event.context);
    }
}

static bool find_empty_unit(const Hardware *hardware, const char *name, uint32_t *index,
                            Error *error)
{
    if (!hardware_find_unit(hardware, name, index, error)) {
        return false;
    }
    const Image *old = hardware->units[*index]->info.image;
    return old == NULL || fail(error, "%s: already holds %s; detach that, or use another unit",
                               name, image_path(old));
}

bool hardware_attach(Hardware *hardware, const AttachRequest *request, uint32_t *index,
                     Error *error)
{
    uint32_t found = 0;
    if (is_given(request->unit) && !find_empty_unit(hardware, request->unit, &found, error)) {
        image_close(request->image);
        return false;
    }
    DriveChoice choice = {.type = &drive_types[0], .reason = ""};
    Image *image =
        request->image != NULL ? request->image : image_open(request->path, request->mode, error);
    if (image == NULL || !check_image(hardware, request, image, &found, &choice, error)) {
        image_close(image);
        return false;
    }
    Unit *unit = hardware->units[found];
    uint8_t type = (uint8_t)(choice.type - drive_types);
    if (!is_disk(unit) && !choose_tape_drive(unit, request->type, &type, error)) {
        image_close(image);
        return false;
    }
    unit->type = type;
    unit->info.reason = choice.reason;
    image_share_budget(image, &hardware->image_budget);
    change_medium(unit, image);
    if (index != NULL) {
        *index = found;
    }
    return true;
}

static bool choose_disk_drive(const Unit *unit, const char *name, uint8_t *type, Error *error)
{
    if (!is_given(name) && unit->present) {
        *type = unit->type;
        return true;
    }
    const char *usual = bus_of(unit) == DISK_BUS_MSCP ? "ra81" : "rp06";
    const DriveType *found = drive_type_find(is_given(name) ? name : usual);
    if (found == NULL || !drive_type_fits(found, bus_of(unit))) {
        char names[NAMES_SIZE];
        drive_type_list(bus_of(unit), names, sizeof names);
        return fail(error, "%s: its drive cannot be a %s; choose from %s", unit->info.name, name,
                    names);
    }
    *type = (uint8_t)(found - drive_types);
    return true;
}

bool hardware_add_drive(Hardware *hardware, const char *name, const char *type, Error *error)
{
    uint32_t index = 0;
    if (!find_empty_unit(hardware, name, &index, error)) {
        return false;
    }
    Unit *unit = hardware->units[index];
    uint8_t chosen = 0;
    if (!(is_disk(unit) ? choose_disk_drive : choose_tape_drive)(unit, type, &chosen, error)) {
        return false;
    }
    unit->type = chosen;
    change_medium(unit, NULL);
    return true;
}

bool hardware_detach(Hardware *hardware, const char *unit, Error *error)
{
    uint32_t index = 0;
    if (!hardware_find_unit(hardware, unit, &index, error)) {
        return false;
    }
    Image *image = hardware->units[index]->info.image;
    if (image == NULL) {
        return fail(error, "%s: nothing is attached to it", unit);
    }
    if (!image_flush(image, error)) {
        return false;
    }
    change_medium(hardware->units[index], NULL);
    return true;
}

/* One failure does not keep the other images from their turn. */
static bool for_each_image(Hardware *hardware, bool (*action)(Image *image, Error *error),
                           Error *error)
{
    bool succeeded = true;
    for (uint32_t i = 0; i < UNIT_COUNT; i++) {
        Image *image = hardware->units[i]->info.image;
        if (image != NULL && !action(image, error)) {
            succeeded = false;
        }
    }
    return succeeded;
}

bool hardware_flush(Hardware *hardware, Error *error)
{
    return for_each_image(hardware, image_flush, error);
}

bool hardware_retry(Hardware *hardware, Error *error)
{
    return for_each_image(hardware, image_retry, error);
}
