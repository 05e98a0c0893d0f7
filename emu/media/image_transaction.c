/*
 * Writing many changes to an image's file as one. The better way is to change a copy and rename it
 * over the file, since every program then sees the old file or the new. Where a copy cannot stand
 * in for the file, the file is changed in place under an undo log.
 */
#include <assert.h>
#include <errno.h>

#include "emu/host/file.h"
#include "emu/host/file_copy.h"
#include "emu/host/output.h"
#include "emu/host/path.h"
#include "emu/host/uninterrupted.h"
#include "emu/media/image_layers.h"
#include "emu/media/undo_log.h"

/* What a host's file system needs for its own tables, beyond the bytes of a copy. */
enum { SPARE_ROOM = 1024 * 1024 };

typedef enum Replacement { REPLACED, REPLACEMENT_FAILED, REPLACEMENT_IMPOSSIBLE } Replacement;

void image_begin_transaction(Image *image)
{
    assert(image->mode == IMAGE_WRITABLE && !image->file_is_behind);
    image->mode = IMAGE_OVERLAY;
    sector_pool_set_budget(&image->pool, NULL);
}

/* From here on the held layer describes the file as it is stored, footer and all. */
static bool hold_footer(Image *image, Error *error)
{
    const ImageFile *file = &image->file;
    if (!file->has_footer) {
        return true;
    }
    const uint64_t first = file->length / SECTOR_SIZE;
    const SectorRun old_place = {first, (size_t)(sectors_spanned(file->length) + 1 - first)};
    return image_copy_shown(image, &image->held.sectors, old_place, error) &&
           image_write(image, image->held.length, file->footer, SECTOR_SIZE, error);
}

static bool fill_copy(const Image *image, int copy)
{
    return host_file_copy(image->file.descriptor, copy) &&
           sector_map_write_file(&image->held.sectors, copy) &&
           host_file_resize(copy, image->held.length) && host_file_sync(copy);
}

/* After REPLACEMENT_FAILED, errno has the cause. */
static Replacement replace_by_copy(const Image *image)
{
    const int original = image->file.descriptor;
    const uint64_t growth = image->held.sectors.count * SECTOR_SIZE + SPARE_ROOM;
    FileInfo info;
    if (!host_file_info(original, &info) || info.links != 1 ||
        !host_file_copy_fits(original, growth)) {
        return REPLACEMENT_IMPOSSIBLE;
    }
    Error ignored;
    OutputDoor door = {0};
    Output *copy = output_open(&door, image->file.path, NULL, &ignored);
    Replacement result = REPLACEMENT_IMPOSSIBLE;
    if (copy != NULL && output_can_seek(copy) &&
        host_file_copy_attributes(original, output_descriptor(copy))) {
        result = fill_copy(image, output_descriptor(copy)) ? REPLACED : REPLACEMENT_FAILED;
    }
    const int cause = errno;
    if (result != REPLACED) {
        output_discard(copy);
    } else if (!output_commit(copy, &ignored)) {
        /* As when the file is a mount point, which no rename replaces. */
        result = REPLACEMENT_IMPOSSIBLE;
    }
    door_release(&door);
    errno = cause;
    return result;
}

static bool change_in_place(void *context)
{
    const Image *image = context;
    return undo_log_change_file(image->file.descriptor, &image->held.sectors, image->held.length);
}

bool image_commit_transaction(Image *image, Error *error)
{
    if (image->held.sectors.count == 0) {
        return true;
    }
    if (!hold_footer(image, error)) {
        return false;
    }
    const Replacement result = replace_by_copy(image);
    if (result == REPLACED ||
        (result == REPLACEMENT_IMPOSSIBLE && host_run_uninterrupted(change_in_place, image))) {
        return true;
    }
    return fail(error, "%s: cannot write: %s; nothing has changed, so %s and try again",
                image->file.path, strerror(errno), image_write_cure(errno));
}
