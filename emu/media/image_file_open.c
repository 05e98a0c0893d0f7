/* Opening an image's file: the lock, an interrupted change, compression and the footer, in turn. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>

#include "emu/host/file.h"
#include "emu/host/path.h"
#include "emu/media/crc.h"
#include "emu/media/image_file.h"
#include "emu/media/undo_log.h"

enum { FOOTER_NAME_OFFSET = 68, FOOTER_CRC_OFFSET = 508 };
enum { ANY_WRITE_PERMISSION = 0222, MOST_REOPENINGS = 10, MOST_COMPRESSIONS = 4 };

void image_file_warn(ImageFile *file, const char *format, ...)
{
    Error sentence;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence.message, sizeof sentence.message, format, arguments);
    va_end(arguments);
    const bool is_first = file->warning.message[0] == '\0';
    fail(&file->warning, "%s%s %s", is_first ? file->path : file->warning.message,
         is_first ? ":" : "; also,", sentence.message);
}

bool image_file_cannot_copy(const ImageFile *file, Error *error)
{
    return fail(error,
                "%s: cannot make a temporary file in %s to unpack it: %s; set TMPDIR to a folder "
                "with room",
                file->path, host_temporary_folder(), strerror(errno));
}

static bool find_footer(ImageFile *file, Error *error)
{
    if (file->length < SECTOR_SIZE) {
        return true;
    }
    if (!image_file_read(file, file->length - SECTOR_SIZE, file->footer, SECTOR_SIZE, error)) {
        return false;
    }
    const uint32_t stored_crc =
        __builtin_bswap32(load_little(file->footer + FOOTER_CRC_OFFSET, SIZE_LONG));
    file->has_footer = memcmp(file->footer, "simh", 4) == 0 &&
                       stored_crc == crc_of(file->footer, FOOTER_CRC_OFFSET);
    if (file->has_footer) {
        file->length -= SECTOR_SIZE;
        const uint8_t *name = file->footer + FOOTER_NAME_OFFSET;
        for (size_t i = 0; i < FOOTER_NAME_SIZE && isalnum(name[i]); i++) {
            file->footer_drive[i] = (char)tolower(name[i]);
        }
    }
    return true;
}

/*
 * A guest may have copied a compressed file to the start of a raw disk. Such a disk is known by
 * its size, which a compressed file would have only by chance.
 */
static Compression find_compression(int descriptor, uint64_t size)
{
    for (size_t i = 0; i < DRIVE_TYPE_COUNT; i++) {
        const uint64_t capacity = drive_type_bytes(&drive_types[i]);
        if (size == capacity || size == capacity + SECTOR_SIZE) {
            return COMPRESSION_NONE;
        }
    }
    return compression_of(descriptor);
}

static bool open_as_allowed(ImageFile *file, ImageMode *mode, FileInfo *info, Error *error)
{
    if (*mode == IMAGE_WRITABLE) {
        file->descriptor = host_file_open(file->path, OPEN_WRITE | OPEN_NO_WAIT);
    }
    const bool is_open_to_write = file->descriptor >= 0;
    if (!is_open_to_write) {
        file->descriptor = host_file_open(file->path, OPEN_READ | OPEN_NO_WAIT);
    }
    if (file->descriptor < 0 || !host_file_info(file->descriptor, info)) {
        return fail(error, "%s: %s%s", file->path, strerror(errno),
                    errno == ENOENT ? "; check the name, or create an empty file for a blank one"
                                    : "");
    }
    if (info->kind != FILE_REGULAR) {
        return fail(error, "%s: is %s; give an image file", file->path,
                    info->kind == FILE_FOLDER ? "a directory" : "not a regular file");
    }
    /* The superuser may open any file for writing, but its owner has said not to. */
    const bool may_write = is_open_to_write && (info->permissions & ANY_WRITE_PERMISSION) != 0;
    file->compression = find_compression(file->descriptor, info->size);
    if (*mode == IMAGE_WRITABLE && file->compression != COMPRESSION_NONE) {
        *mode = IMAGE_OVERLAY;
    } else if (*mode == IMAGE_WRITABLE && !may_write) {
        *mode = IMAGE_READ_ONLY;
    }
    return true;
}

/* Starts again if a transaction has put another file under the name just before the lock. */
static bool open_and_lock(ImageFile *file, ImageMode *mode, Error *error)
{
    for (int attempt = 0; attempt < MOST_REOPENINGS; attempt++) {
        FileInfo opened = {0};
        FileInfo named;
        if (!open_as_allowed(file, mode, &opened, error)) {
            return false;
        }
        if (!host_file_lock(file->descriptor, *mode == IMAGE_WRITABLE)) {
            break;
        }
        if (host_path_info(file->path, &named) && same_identity(opened.identity, named.identity)) {
            file->length = named.size;
            return true;
        }
        host_file_close(file->descriptor);
        file->descriptor = -1;
    }
    return fail(error, "%s: is locked: another drive or program is %s it; end that, or use a copy",
                file->path, *mode == IMAGE_WRITABLE ? "using" : "writing to");
}

static bool replace_by_copy(ImageFile *file, Error *error)
{
    const int copy = host_temporary_file();
    const bool copied = copy >= 0 && host_file_copy(file->descriptor, copy);
    host_file_close(file->descriptor);
    file->descriptor = copy;
    return copied || image_file_cannot_copy(file, error);
}

/* An image that is not to be written is left as it is: a temporary copy is rolled back instead. */
static bool undo_interrupted_change(ImageFile *file, bool in_place, Error *error)
{
    UndoLog log;
    if (!undo_log_find(file->descriptor, file->length, &log)) {
        return true;
    }
    if (log.version != UNDO_LOG_VERSION) {
        return fail(error, "%s: a newer starvax was interrupted in changing it; open it with that",
                    file->path);
    }
    if (!in_place && !replace_by_copy(file, error)) {
        return false;
    }
    bool was_stale = false;
    FileInfo info;
    if (!undo_log_roll_back(file->descriptor, &log, &was_stale) ||
        !host_file_info(file->descriptor, &info)) {
        return fail(error, "%s: cannot undo an interrupted change: %s; %s and try again",
                    file->path, strerror(errno), image_write_cure(errno));
    }
    file->length = info.size;
    if (was_stale) {
        image_file_warn(file, "a change to it was interrupted, and cannot be undone since another "
                              "program has written to it; run fsck in the guest");
    } else {
        image_file_warn(file, "a change to it was interrupted, and %s",
                        in_place ? "has now been undone"
                                 : "is left out here; before another program reads the file, "
                                   "repeat that command or attach the image for writing");
    }
    return true;
}

static bool unpack_once(ImageFile *file, Compression compression, Error *error)
{
    Unpacking job = {
        .path = file->path,
        .compression = compression,
        .packed = file->descriptor,
        .unpacked = host_temporary_file(),
        .limit = drive_type_bytes(drive_type_largest(DISK_BUS_ANY)) + SECTOR_SIZE,
    };
    const bool unpacked =
        job.unpacked >= 0 ? compression_unpack(&job, error) : image_file_cannot_copy(file, error);
    host_file_close(job.packed);
    file->descriptor = job.unpacked;
    file->length = job.length;
    if (job.ignored != 0) {
        image_file_warn(file,
                        "its last %" PRIu64 " bytes are not %s data and are left out, so part of "
                        "the contents may be missing",
                        job.ignored, compression_name(compression));
    }
    return unpacked;
}

/* A download may have been compressed a second time on its way. */
static bool unpack(ImageFile *file, Error *error)
{
    Compression compression = file->compression;
    for (int count = 0; compression != COMPRESSION_NONE; count++) {
        if (file->unpacks_only_gzip && (count != 0 || compression != COMPRESSION_GZIP)) {
            image_file_warn(file, "is compressed with %s, and stays so; --unpack would unpack it",
                            compression_name(compression));
            return true;
        }
        if (count == MOST_COMPRESSIONS) {
            return fail(error, "%s: is compressed more than %d times over; unpack it", file->path,
                        MOST_COMPRESSIONS);
        }
        if (!unpack_once(file, compression, error)) {
            return false;
        }
        compression = find_compression(file->descriptor, file->length);
    }
    return true;
}

bool image_file_open(ImageFile *file, ImageMode *mode, Error *error)
{
    return open_and_lock(file, mode, error) && unpack(file, error) &&
           undo_interrupted_change(file, *mode == IMAGE_WRITABLE, error) &&
           find_footer(file, error);
}

void image_file_close(ImageFile *file)
{
    host_file_close(file->descriptor);
    free(file->path);
}
