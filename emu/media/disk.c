#include "emu/media/disk.h"

#include <inttypes.h>

#include "emu/media/foreign.h"
#include "emu/media/tape.h"

static bool refuse_tape(const Image *image, Error *error)
{
    return !tape_is_likely(image) ||
           fail(error, "%s: is a tape image, not a disk; attach it with --tape ts0=FILE",
                image_path(image));
}

bool disk_check(const Image *image, Error *error)
{
    uint32_t heads = 0;
    uint32_t sectors = 0;
    return foreign_check(image, error) &&
           (foreign_file_system(image, &heads, &sectors) || refuse_tape(image, error));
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
