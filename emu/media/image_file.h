/* The host file under an image: its lock, its compression, its footer and its digest. */
#ifndef EMU_MEDIA_IMAGE_FILE_H
#define EMU_MEDIA_IMAGE_FILE_H

#include <time.h>

#include "emu/media/compression.h"
#include "emu/media/image.h"
#include "emu/media/sector.h"

enum { FOOTER_NAME_SIZE = 16 };

typedef struct ImageFile {
    char *path;
    int descriptor; /* of a temporary copy, if the file cannot be read as it stands */
    bool unpacks_only_gzip;
    Compression compression;
    Error warning;   /* empty if there is none */
    uint64_t length; /* without the footer */

    bool has_footer;
    uint8_t footer[SECTOR_SIZE];
    char footer_drive[FOOTER_NAME_SIZE + 1];

    /* The sum of the sectors' hashes, which writes keep up to date once it has been asked for. */
    bool has_sum;
    uint64_t sum;
    struct timespec summed_at; /* the file's time of change then */
} ImageFile;

/*
 * Opens `file->path`, and lowers `*mode` to what the file allows. The descriptor must be -1 at
 * first. Call image_file_close() even after a failure.
 */
bool image_file_open(ImageFile *file, ImageMode *mode, Error *error);

/* Frees the path too. */
void image_file_close(ImageFile *file);

/* Adds a sentence to the file's warning. */
void image_file_warn(ImageFile *file, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Says, from errno, that a temporary copy could not be made, and returns false. */
bool image_file_cannot_copy(const ImageFile *file, Error *error);

/* What to do about a write that failed with the errno `cause`, as "make room ...". */
const char *image_write_cure(int cause);

/* What lies past the end of the data reads as zeros. */
bool image_file_read(const ImageFile *file, uint64_t offset, void *buffer, size_t size,
                     Error *error);

/* These two keep any footer at the end. Their errors say that the write is held. */
bool image_file_write(ImageFile *file, uint64_t offset, const void *buffer, size_t size,
                      Error *error);
bool image_file_resize(ImageFile *file, uint64_t length, Error *error);

/* Waits until the host's disk has everything. */
bool image_file_sync(const ImageFile *file, Error *error);

/* A digest of the data. It reads the file the first time, and again if another has changed it. */
bool image_file_hash(ImageFile *file, uint64_t *digest, Error *error);

#endif
