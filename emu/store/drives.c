#include "emu/store/drives.h"

#include "emu/host/path.h"

_Static_assert(UNIT_COUNT <= 8 * sizeof(UnitSet), "a UnitSet has a bit for each unit");

Image *unit_image(const Machine *machine, uint32_t unit)
{
    return hardware_unit(machine->hardware, unit).image;
}

ImageMode attachment_mode(const Attachment *attachment)
{
    if (attachment->read_only) {
        return IMAGE_READ_ONLY;
    }
    return attachment->overlay ? IMAGE_OVERLAY : IMAGE_WRITABLE;
}

bool drives_attach(Drives *drives, const Attachment *attachment, uint32_t *unit, Error *error)
{
    const AttachRequest request = {.unit = attachment->unit,
                                   .path = attachment->path,
                                   .type = attachment->type,
                                   .mode = attachment_mode(attachment)};
    if (!hardware_attach(drives->machine->hardware, &request, unit, error)) {
        return false;
    }
    char role[32];
    snprintf(role, sizeof role, "the image in %s",
             hardware_unit(drives->machine->hardware, *unit).name);
    door_guard(drives->door, attachment->path, role);
    drives->carried[*unit] = image_mode(unit_image(drives->machine, *unit)) != IMAGE_WRITABLE &&
                             drives->is_bundled(attachment->path);
    return true;
}

void drives_release(Drives *drives)
{
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        buffer_release(&drives->packed[unit].bytes);
    }
}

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

static bool encode_contents(Drives *drives, uint32_t unit, Payload *payload, Error *error)
{
    Image *image = unit_image(drives->machine, unit);
    PackedDisk *packed = &drives->packed[unit];
    const bool carried = drives->carried[unit];
    uint8_t *bytes = NULL;
    size_t size = 0;
    if ((carried && !update_packed(packed, image, error)) ||
        !image_save(image, &bytes, &size, error)) {
        return false;
    }
    buffer_add_number(&payload->own, size, SIZE_LONG);
    payload_give(payload, bytes, size);
    buffer_add_counted(&payload->own, packed->bytes.bytes, carried ? packed->bytes.size : 0);
    return true;
}

static void encode_attachment(const Drives *drives, uint32_t unit, Buffer *out)
{
    const UnitInfo info = hardware_unit(drives->machine->hardware, unit);
    char absolute[PATH_MAX];
    const char *path =
        host_real_path(image_path(info.image), absolute) ? absolute : image_path(info.image);
    buffer_add_string(out, info.name);
    buffer_add_string(out, drives->carried[unit] ? "" : path);
    buffer_add_string(out, info.type != NULL ? info.type->name : "");
    buffer_add_number(out, image_mode(info.image), SIZE_BYTE);
}

bool drives_encode(Drives *drives, UnitSet with_contents, Payload *payload, Error *error)
{
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        if (unit_image(drives->machine, unit) == NULL) {
            continue;
        }
        encode_attachment(drives, unit, &payload->own);
        if ((with_contents >> unit & 1) == 0) {
            buffer_add_counted(&payload->own, NULL, 0);
            buffer_add_counted(&payload->own, NULL, 0);
        } else if (!encode_contents(drives, unit, payload, error)) {
            return false;
        }
    }
    return true;
}
