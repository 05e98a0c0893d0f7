/* The host file under an image: its lock, its compression, its footer and its digest. */
#ifndef EMU_MEDIA_IMAGE_FILE_H
#define EMU_MEDIA_IMAGE_FILE_H

#include <time.h>

#include "emu/media/drive_type.h"
#include "emu/media/image.h"

enum { FOOTER_NAME_SIZE = 16 };

typedef struct ImageFile {
    char *path;
    int descriptor; /* of an unpacked copy, if the file is compressed */
    bool compressed;
    uint64_t length; /* without the footer */

    bool has_footer;
    uint8_t footer[SECTOR_SIZE];
    char footer_drive[FOOTER_NAME_SIZE + 1];

    /* The sum of the sectors' hashes, which writes keep up to date once it has been asked for. */
    bool has_sum;
    uint64_t sum;
    struct timespec summed_at; /* the file's time of change then */
} ImageFile;

/* Lowers `*mode` to what the file allows. Call image_file_close() even after a failure. */
bool image_file_open(ImageFile *file, const char *path, ImageMode *mode, Error *error);
void image_file_close(ImageFile *file);

bool image_file_read(const ImageFile *file, uint64_t offset, void *buffer, size_t size,
                     Error *error);
bool image_file_write(ImageFile *file, uint64_t offset, const void *buffer, size_t size,
                      Error *error);

/* Keeps any footer at the end. */
bool image_file_resize(ImageFile *file, uint64_t length, Error *error);

bool image_file_sync(const ImageFile *file, Error *error);
bool image_file_hash(ImageFile *file, uint64_t *digest, Error *error);

#endif
