/* The images of a saved state: which file is in which unit, and what it must hold. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emu/ffs/mount.h"
#include "emu/session/internal.h"

#define CARRIED_NAME "the disk that the saved state carries"

/* How one unit is to be brought to its saved state. */
typedef struct Plan {
    bool keeps_image; /* that is attached now */
    Attachment attachment;
    Image *unpacked; /* from the state itself, in place of the attachment */
    Reader contents;
} Plan;

/* Makes `packed` that of the image's file, unless it is already. */
static bool update_packed(PackedDisk *packed, Image *image, Error *error)
{
    uint64_t digest = 0;
    if (!image_file_digest(image, &digest, error)) {
        return false;
    }
    if (packed->bytes.size != 0 && packed->digest == digest) {
        return true;
    }
    uint8_t *bytes = NULL;
    size_t size = 0;
    if (!image_pack(image, &bytes, &size, error)) {
        return false;
    }
    buffer_release(&packed->bytes);
    *packed =
        (PackedDisk){.bytes = {.bytes = bytes, .size = size, .capacity = size}, .digest = digest};
    return true;
}

/* A bundled disk changes with each release, and moves with the program, so it is carried whole. */
static bool encode_contents(Session *session, uint32_t unit, Payload *payload)
{
    Image *image = unit_image(session, unit);
    PackedDisk *packed = &session->packed[unit];
    const bool carried = session->bundled[unit];
    uint8_t *bytes = NULL;
    size_t size = 0;
    if ((carried && !update_packed(packed, image, &session->error)) ||
        !image_save(image, &bytes, &size, &session->error)) {
        return false;
    }
    buffer_add_number(&payload->own, size, SIZE_LONG);
    payload_give(payload, bytes, size);
    buffer_add_counted(&payload->own, packed->bytes.bytes, carried ? packed->bytes.size : 0);
    return true;
}

static bool encode_unit(Session *session, uint32_t unit, bool with_contents, Payload *payload)
{
    const UnitInfo info = hardware_unit(session->machine->hardware, unit);
    Buffer *out = &payload->own;
    buffer_add_number(out, info.image != NULL, SIZE_BYTE);
    if (info.image == NULL) {
        return true;
    }
    char absolute[PATH_MAX];
    const char *path =
        realpath(image_path(info.image), absolute) != NULL ? absolute : image_path(info.image);
    buffer_add_string(out, session->bundled[unit] ? "" : path);
    buffer_add_string(out, info.type != NULL ? info.type->name : "");
    buffer_add_number(out, image_mode(info.image), SIZE_BYTE);
    if (with_contents) {
        return encode_contents(session, unit, payload);
    }
    buffer_add_counted(out, NULL, 0);
    buffer_add_counted(out, NULL, 0);
    return true;
}

bool units_encode(Session *session, uint32_t units, Payload *payload)
{
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        if (!encode_unit(session, unit, (units >> unit & 1) != 0, payload)) {
            return false;
        }
    }
    return true;
}

void units_decode(Reader *reader, SavedUnit units[UNIT_COUNT])
{
    for (SavedUnit *unit = units; unit < units + UNIT_COUNT; unit++) {
        if (reader_number(reader, SIZE_BYTE) != 0) {
            unit->path = reader_string(reader);
            unit->drive = reader_string(reader);
            const uint64_t mode = reader_number(reader, SIZE_BYTE);
            unit->mode = (ImageMode)earlier(mode, IMAGE_READ_ONLY);
            unit->contents = reader_counted(reader);
            unit->carried = reader_counted(reader);
            reader->failed |= mode > IMAGE_READ_ONLY || strlen(unit->path) >= PATH_MAX;
        }
    }
}

/* Whether the image can be given the saved contents, in either of their descriptions. */
static bool fits(Image *image, const SavedUnit *saved, Plan *plan, Error *error)
{
    Error ignored;
    plan->contents = saved->contents;
    if (image_can_restore(image, saved->contents.bytes, saved->contents.size, error)) {
        return true;
    }
    plan->contents = saved->alternative;
    return saved->alternative.size != 0 &&
           image_can_restore(image, saved->alternative.bytes, saved->alternative.size, &ignored);
}

static const Attachment *find_given(const Options *options, const char *unit)
{
    for (size_t i = 0; i < options->attachment_count; i++) {
        if (strcmp(options->attachments[i].unit, unit) == 0) {
            return &options->attachments[i];
        }
    }
    return NULL;
}

/* What the command line gives for a unit. Its DISK stands for the first disk that it does not name.
 */
static const Attachment *given_for(const Session *session, const SavedState *saved, uint32_t unit)
{
    const Options *options = &session->options;
    const Attachment *disk = find_given(options, "");
    for (uint32_t i = 0; i <= unit; i++) {
        const UnitInfo info = hardware_unit(session->machine->hardware, i);
        const Attachment *given = find_given(options, info.name);
        if (given == NULL && saved->units[i].path != NULL && saved->units[i].drive[0] != '\0') {
            given = disk;
            disk = NULL;
        }
        if (i == unit) {
            return given;
        }
    }
    return NULL;
}

/* An image that is not where it was may have been moved together with the state's file. */
static void locate(const SavedState *state, const SavedUnit *saved, char path[PATH_MAX])
{
    const char *folder_end = state->source != NULL ? strrchr(state->source, '/') : NULL;
    const int folder_length = folder_end != NULL ? (int)(folder_end + 1 - state->source) : 0;
    if (access(saved->path, F_OK) == 0 ||
        snprintf(path, PATH_MAX, "%.*s%s", folder_length, folder_end != NULL ? state->source : "",
                 basename(saved->path)) >= PATH_MAX ||
        access(path, F_OK) != 0) {
        snprintf(path, PATH_MAX, "%s", saved->path);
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
 * A replay never writes to a file. Nor may a state from elsewhere have just any file written by
 * naming it: that takes a 4.3BSD disk, or a file that the user gave.
 */
static bool plan_new_image(Session *session, const SavedState *state, uint32_t unit, Plan *plan)
{
    const SavedUnit *saved = &state->units[unit];
    const UnitInfo info = hardware_unit(session->machine->hardware, unit);
    const Attachment *given = given_for(session, state, unit);
    Attachment *attachment = &plan->attachment;
    if (given != NULL) {
        *attachment = *given;
    } else {
        locate(state, saved, attachment->path);
    }
    snprintf(attachment->unit, sizeof attachment->unit, "%s", info.name);
    snprintf(attachment->type, sizeof attachment->type, "%s", saved->drive);

    Error cause;
    Image *image = image_open(attachment->path, IMAGE_OVERLAY, &cause);
    if (image == NULL) {
        return fail(&session->error, "%s: %s (give the image as %s=FILE if it has moved)",
                    info.name, cause.message, info.name);
    }
    const bool ok = fits(image, saved, plan, &session->error);
    const bool may_write =
        session->options.replay_path == NULL &&
        (given != NULL ? !given->overlay && !given->read_only
                       : saved->mode == IMAGE_WRITABLE && holds_file_system(image, saved->drive));
    image_close(image);
    attachment->read_only = saved->mode == IMAGE_READ_ONLY;
    attachment->overlay = !may_write;
    return ok;
}

static bool is_same_file(const Session *session, uint32_t unit, const SavedUnit *saved)
{
    char absolute[PATH_MAX];
    return realpath(image_path(unit_image(session, unit)), absolute) != NULL &&
           strcmp(absolute, saved->path) == 0;
}

static bool plan_carried_image(Session *session, const SavedUnit *saved, Plan *plan)
{
    plan->unpacked = image_unpack(CARRIED_NAME, saved->mode, saved->carried.bytes,
                                  saved->carried.size, &session->error);
    return plan->unpacked != NULL && fits(plan->unpacked, saved, plan, &session->error);
}

static bool plan_unit(Session *session, const SavedState *state, uint32_t unit, Plan *plan)
{
    const SavedUnit *saved = &state->units[unit];
    Image *image = unit_image(session, unit);
    if (saved->path == NULL) {
        return true;
    }
    const bool carried = saved->path[0] == '\0';
    plan->keeps_image = image != NULL && (!carried || session->bundled[unit]) &&
                        (saved->contents.size == 0 || fits(image, saved, plan, &session->error));
    if (plan->keeps_image) {
        return true;
    }
    if (carried) {
        return plan_carried_image(session, saved, plan);
    }
    return (image == NULL || !is_same_file(session, unit, saved)) &&
           plan_new_image(session, state, unit, plan);
}

static bool attach_planned(Session *session, const SavedState *state, uint32_t unit, Plan *plan)
{
    const SavedUnit *saved = &state->units[unit];
    const UnitInfo info = hardware_unit(session->machine->hardware, unit);
    if (plan->unpacked == NULL) {
        if (saved->mode == IMAGE_WRITABLE && plan->attachment.overlay) {
            notice(session, "%s is %s; writes stay in memory", info.name, plan->attachment.path);
        }
        return attach_image(session, &plan->attachment, &unit);
    }
    const Attachment *given = given_for(session, state, unit);
    if (given != NULL) {
        notice(session, "%s is %s, not %s", info.name, CARRIED_NAME, given->path);
    }
    const AttachRequest request = {
        .unit = info.name, .type = saved->drive, .image = plan->unpacked};
    plan->unpacked = NULL;
    session->bundled[unit] = true;
    return hardware_attach(session->machine->hardware, &request, NULL, &session->error);
}

static bool carry_out(Session *session, const SavedState *state, uint32_t unit, Plan *plan)
{
    const UnitInfo info = hardware_unit(session->machine->hardware, unit);
    if (info.image != NULL && !plan->keeps_image) {
        session->history.changed_units |= 1U << unit;
        if (!hardware_detach(session->machine->hardware, info.name, &session->error)) {
            return false;
        }
    }
    if (state->units[unit].path != NULL && !plan->keeps_image &&
        !attach_planned(session, state, unit, plan)) {
        return false;
    }
    if (plan->contents.size == 0) {
        return true;
    }
    session->history.changed_units |= 1U << unit;
    return image_restore(unit_image(session, unit), plan->contents.bytes, plan->contents.size,
                         &session->error);
}

bool units_restore(Session *session, const SavedState *saved)
{
    Plan plans[UNIT_COUNT] = {0};
    bool ok = true;
    for (uint32_t unit = 0; ok && unit < UNIT_COUNT; unit++) {
        ok = plan_unit(session, saved, unit, &plans[unit]);
    }
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        ok = ok && carry_out(session, saved, unit, &plans[unit]);
        image_close(plans[unit].unpacked);
    }
    return ok;
}
