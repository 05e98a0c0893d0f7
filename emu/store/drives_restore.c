/* Bringing the drives to a saved state. Every unit is planned before any is touched. */
#include <stdlib.h>
#include <string.h>

#include "emu/ffs/mount.h"
#include "emu/host/path.h"
#include "emu/store/drives.h"

#define CARRIED_NAME "the disk that the saved state carries"

/* How one unit is to be brought to its saved state. */
typedef struct UnitPlan {
    const SavedUnit *saved;  /* NULL if it is to be empty */
    const Attachment *given; /* by the user, for this unit; or NULL */
    bool keeps_image;        /* that is attached now, as it is attached */
    bool was_writable;       /* that image, which is to be attached again and no longer written */
    Attachment attachment;
    Image *unpacked; /* from the state itself, in place of the attachment */
    ByteReader contents;
} UnitPlan;

typedef struct Restore {
    Drives *drives;
    Hardware *hardware;
    const SavedState *state;
    const RestoreRequest *request;
    Error *error;
    UnitPlan plans[UNIT_COUNT];
} Restore;

static const Attachment *find_given(const RestoreRequest *request, const char *unit)
{
    for (size_t i = 0; i < request->given_count; i++) {
        if (strcmp(request->given[i].unit, unit) == 0) {
            return &request->given[i];
        }
    }
    return NULL;
}

/* An image that is given without a unit stands for the first saved disk that has none given. */
static bool match_units(Restore *restore)
{
    const Attachment *unnamed = find_given(restore->request, "");
    for (size_t i = 0; i < restore->state->unit_count; i++) {
        const SavedUnit *saved = &restore->state->units[i];
        uint32_t unit;
        if (!hardware_find_unit(restore->hardware, saved->name, &unit, restore->error)) {
            return false;
        }
        UnitPlan *plan = &restore->plans[unit];
        plan->saved = saved;
        plan->given = find_given(restore->request, saved->name);
        if (plan->given == NULL && saved->drive[0] != '\0') {
            plan->given = unnamed;
            unnamed = NULL;
        }
    }
    return true;
}

/* Whether the image can be given the saved contents, in either of their descriptions. */
static bool fits(Image *image, UnitPlan *plan, Error *error)
{
    Error ignored;
    plan->contents = plan->saved->contents;
    if (image_can_restore(image, plan->contents.bytes, plan->contents.size, error)) {
        return true;
    }
    plan->contents = plan->saved->alternative;
    return plan->contents.size != 0 &&
           image_can_restore(image, plan->contents.bytes, plan->contents.size, &ignored);
}

/* An image that is not where it was may have been moved together with the state's file. */
static void locate(const char *source, const char *saved, char path[ATTACHMENT_PATH_SIZE])
{
    const char *folder = source != NULL ? source : "";
    const int folder_length = (int)(path_last_name(folder) - folder);
    if (host_path_exists(saved) ||
        snprintf(path, ATTACHMENT_PATH_SIZE, "%.*s%s", folder_length, folder,
                 path_last_name(saved)) >= ATTACHMENT_PATH_SIZE ||
        !host_path_exists(path)) {
        snprintf(path, ATTACHMENT_PATH_SIZE, "%s", saved);
    }
}

static bool holds_file_system(Image *image, const char *drive)
{
    const DriveType *type = drive_type_find(drive);
    Ffs fs = {0};
    const bool found = type != NULL && ffs_mount(&fs, image, type, 'a');
    ffs_close(&fs);
    return found;
}

/*
 * Only where the saved run wrote, and the user has not forbidden it. Nor may a state from elsewhere
 * have just any file written by naming it: that takes a 4.3BSD disk, or a file that the user gave.
 */
static bool may_write(const Restore *restore, const UnitPlan *plan, Image *image)
{
    if (plan->saved->mode != IMAGE_WRITABLE || restore->request->never_write) {
        return false;
    }
    return plan->given != NULL ? attachment_mode(plan->given) == IMAGE_WRITABLE
                               : holds_file_system(image, plan->saved->drive);
}

/* Fills in all of the attachment but its path. */
static void plan_attachment(UnitPlan *plan, bool writes)
{
    Attachment *attachment = &plan->attachment;
    snprintf(attachment->unit, sizeof attachment->unit, "%s", plan->saved->name);
    snprintf(attachment->type, sizeof attachment->type, "%s", plan->saved->drive);
    attachment->read_only = plan->saved->mode == IMAGE_READ_ONLY;
    attachment->overlay = !writes;
}

static bool plan_new_image(const Restore *restore, UnitPlan *plan)
{
    if (plan->given != NULL) {
        plan->attachment = *plan->given;
    } else {
        locate(restore->state->source, plan->saved->path, plan->attachment.path);
    }
    Error cause;
    Image *image = image_open(plan->attachment.path, IMAGE_OVERLAY, &cause);
    if (image == NULL) {
        return fail(restore->error, "%s: %s (give the image as %s=FILE if it has moved)",
                    plan->saved->name, cause.message, plan->saved->name);
    }
    const bool ok = fits(image, plan, restore->error);
    plan_attachment(plan, ok && may_write(restore, plan, image));
    image_close(image);
    return ok;
}

static bool plan_carried_image(const Restore *restore, UnitPlan *plan)
{
    const SavedUnit *saved = plan->saved;
    plan->unpacked = image_unpack(CARRIED_NAME, saved->mode, saved->carried.bytes,
                                  saved->carried.size, restore->error);
    return plan->unpacked != NULL && fits(plan->unpacked, plan, restore->error);
}

/* The guest must find the drive write-locked or not as it was, and a file that the saved run left
 * alone must be left alone. */
static bool mode_suits(const Image *image, const SavedUnit *saved)
{
    return image_mode(image) == saved->mode ||
           (image_mode(image) == IMAGE_OVERLAY && saved->mode == IMAGE_WRITABLE);
}

/* The image that is attached will do, but perhaps only if it is attached again. */
static void plan_same_image(UnitPlan *plan, const Image *image)
{
    plan->keeps_image = mode_suits(image, plan->saved);
    if (!plan->keeps_image) {
        plan->was_writable = image_mode(image) == IMAGE_WRITABLE;
        snprintf(plan->attachment.path, sizeof plan->attachment.path, "%s", image_path(image));
        plan_attachment(plan, false);
    }
}

static bool plan_unit(Restore *restore, uint32_t unit)
{
    UnitPlan *plan = &restore->plans[unit];
    const SavedUnit *saved = plan->saved;
    Image *image = unit_image(restore->drives->machine, unit);
    if (saved == NULL) {
        return true;
    }
    const bool is_carried = saved->path[0] == '\0';
    const bool holds_carried = image != NULL && restore->drives->carried[unit];
    /* A carried disk may have no file from which to attach it again in another mode. */
    const bool may_suit = holds_carried ? mode_suits(image, saved) : image != NULL && !is_carried;
    if (may_suit && (saved->contents.size == 0 || fits(image, plan, restore->error))) {
        plan_same_image(plan, image);
        return true;
    }
    if (is_carried) {
        return plan_carried_image(restore, plan);
    }
    const bool has_changed = may_suit && host_same_file(image_path(image), saved->path);
    return !has_changed && plan_new_image(restore, plan);
}

static bool attach_planned(const Restore *restore, uint32_t unit, UnitPlan *plan)
{
    const RestoreRequest *request = restore->request;
    const SavedUnit *saved = plan->saved;
    const bool was_given_to_write =
        plan->given != NULL && attachment_mode(plan->given) == IMAGE_WRITABLE;
    Error notice;
    if (plan->unpacked == NULL) {
        if (attachment_mode(&plan->attachment) == IMAGE_OVERLAY &&
            (saved->mode == IMAGE_WRITABLE || plan->was_writable || was_given_to_write)) {
            fail(&notice, "%s is %s; writes stay in memory%s", saved->name, plan->attachment.path,
                 saved->mode == IMAGE_OVERLAY ? ", as they did in the saved run" : "");
            request->notice(request->context, notice.message);
        }
        return drives_attach(restore->drives, &plan->attachment, &unit, restore->error);
    }
    if (plan->given != NULL) {
        fail(&notice, "%s is %s, not %s", saved->name, CARRIED_NAME, plan->given->path);
        request->notice(request->context, notice.message);
    }
    const AttachRequest attach = {
        .unit = saved->name, .type = saved->drive, .image = plan->unpacked};
    plan->unpacked = NULL;
    restore->drives->carried[unit] = true;
    return hardware_attach(restore->hardware, &attach, NULL, restore->error);
}

static bool carry_out(Restore *restore, uint32_t unit, UnitSet *changed)
{
    UnitPlan *plan = &restore->plans[unit];
    const UnitInfo info = hardware_unit(restore->hardware, unit);
    if (info.image != NULL && !plan->keeps_image) {
        *changed |= 1U << unit;
        if (!hardware_detach(restore->hardware, info.name, restore->error)) {
            return false;
        }
    }
    if (plan->saved != NULL && !plan->keeps_image && !attach_planned(restore, unit, plan)) {
        return false;
    }
    if (plan->contents.size == 0) {
        return true;
    }
    *changed |= 1U << unit;
    return image_restore(unit_image(restore->drives->machine, unit), plan->contents.bytes,
                         plan->contents.size, restore->error);
}

bool drives_restore(Drives *drives, const SavedState *saved, const RestoreRequest *request,
                    UnitSet *changed, Error *error)
{
    Restore *restore = calloc(1, sizeof *restore);
    if (restore == NULL) {
        return fail(error, "out of memory");
    }
    restore->drives = drives;
    restore->hardware = drives->machine->hardware;
    restore->state = saved;
    restore->request = request;
    restore->error = error;
    bool ok = match_units(restore);
    for (uint32_t unit = 0; ok && unit < UNIT_COUNT; unit++) {
        ok = plan_unit(restore, unit);
    }
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        ok = ok && carry_out(restore, unit, changed);
        image_close(restore->plans[unit].unpacked);
    }
    free(restore);
    return ok;
}
