#include "emu/media/image.h"

#include <stdlib.h>
#include <string.h>

#include "emu/media/image_layers.h"

/* The part of a range of bytes that lies in one sector. */
typedef struct Piece {
    uint64_t number;
    size_t start; /* in the sector */
    size_t size;
} Piece;

static Piece first_piece(uint64_t offset, size_t size)
{
    const size_t start = (size_t)(offset % SECTOR_SIZE);
    const size_t room = SECTOR_SIZE - start;
    return (Piece){offset / SECTOR_SIZE, start, size < room ? size : room};
}

bool image_out_of_memory(const Image *image, Error *error)
{
    return fail(error, "%s: the host has too little memory to keep its changes", image->file.path);
}

Image *image_open(const char *path, ImageMode mode, Error *error)
{
    Image *image = calloc(1, sizeof *image);
    if (image == NULL) {
        fail(error, "%s: the host has too little memory to open it", path);
        return NULL;
    }
    image->mode = mode;
    if (!image_file_open(&image->file, path, &image->mode, error)) {
        image_close(image);
        return NULL;
    }
    image->held.length = image->file.length;
    return image;
}

void image_close(Image *image)
{
    if (image == NULL) {
        return;
    }
    image_return(image);
    image_trim_marks(image, 0);
    free(image->marks);
    sector_map_clear(&image->held.sectors);
    image_file_close(&image->file);
    free(image);
}

const char *image_path(const Image *image)
{
    return image->file.path;
}

ImageMode image_mode(const Image *image)
{
    return image->mode;
}

bool image_is_compressed(const Image *image)
{
    return image->file.compressed;
}

uint64_t image_length(const Image *image)
{
    return image->visiting ? image->scratch.length : image->held.length;
}

const char *image_footer_drive(const Image *image)
{
    return image->file.has_footer ? image->file.footer_drive : NULL;
}

bool image_file_digest(Image *image, uint64_t *digest, Error *error)
{
    return image_file_hash(&image->file, digest, error);
}

/* NULL if it is the file's sector that shows. */
static const Sector *topmost_sector(const Image *image, uint64_t number)
{
    const Sector *sector = NULL;
    if (image->visiting) {
        sector = sector_map_find(&image->scratch.sectors, number);
        for (size_t i = image->visited; sector == NULL && i < image->mark_count; i++) {
            sector = sector_map_find(&image->marks[i].then.sectors, number);
        }
    }
    return sector != NULL ? sector : sector_map_find(&image->held.sectors, number);
}

bool image_read(const Image *image, uint64_t offset, void *buffer, size_t size, Error *error)
{
    if (!image_file_read(&image->file, offset, buffer, size, error)) {
        return false;
    }
    for (size_t done = 0; done < size;) {
        const Piece piece = first_piece(offset + done, size - done);
        const Sector *sector = topmost_sector(image, piece.number);
        if (sector != NULL) {
            memcpy((uint8_t *)buffer + done, sector->bytes + piece.start, piece.size);
        }
        done += piece.size;
    }
    return true;
}

/* Gives `map` what the image shows of a sector, unless it has that sector already. */
static bool copy_into(const Image *image, SectorMap *map, uint64_t number, Error *error)
{
    if (sector_map_find(map, number) != NULL) {
        return true;
    }
    const Sector *in_memory = topmost_sector(image, number);
    if (in_memory != NULL) {
        return sector_map_put(map, number, in_memory->bytes) || image_out_of_memory(image, error);
    }
    uint8_t bytes[SECTOR_SIZE];
    return image_read(image, number * SECTOR_SIZE, bytes, sizeof bytes, error) &&
           (sector_map_put(map, number, bytes) || image_out_of_memory(image, error));
}

static bool write_to_layer(const Image *image, Layer *layer, uint64_t offset, const uint8_t *bytes,
                           size_t size, Error *error)
{
    for (size_t done = 0; done < size;) {
        const Piece piece = first_piece(offset + done, size - done);
        if (!copy_into(image, &layer->sectors, piece.number, error)) {
            return false;
        }
        Sector *sector = sector_map_find(&layer->sectors, piece.number);
        memcpy(sector->bytes + piece.start, bytes + done, piece.size);
        done += piece.size;
    }
    if (offset + size > layer->length) {
        layer->length = offset + size;
    }
    return true;
}

static bool remember_old_contents(Image *image, uint64_t offset, size_t size, Error *error)
{
    if (image->mark_count == 0) {
        return true;
    }
    SectorMap *then = &image->marks[image->mark_count - 1].then.sectors;
    for (uint64_t number = offset / SECTOR_SIZE; number * SECTOR_SIZE < offset + size; number++) {
        if (!copy_into(image, then, number, error)) {
            return false;
        }
    }
    return true;
}

bool image_write(Image *image, uint64_t offset, const void *buffer, size_t size, Error *error)
{
    if (image->mode == IMAGE_READ_ONLY) {
        return fail(error, "%s: is attached read-only", image->file.path);
    }
    if (size == 0) {
        return true;
    }
    if (image->visiting) {
        return write_to_layer(image, &image->scratch, offset, buffer, size, error);
    }
    if (!remember_old_contents(image, offset, size, error)) {
        return false;
    }
    if (image->mode == IMAGE_WRITABLE && !image->file_is_behind &&
        image_file_write(&image->file, offset, buffer, size, error)) {
        image->held.length = image->file.length;
        return true;
    }
    image->file_is_behind = image->mode == IMAGE_WRITABLE;
    return write_to_layer(image, &image->held, offset, buffer, size, error) &&
           image_retry(image, error);
}

bool image_retry(Image *image, Error *error)
{
    if (!image->file_is_behind) {
        return true;
    }
    size_t cursor = 0;
    for (const Sector *sector; (sector = sector_map_next(&image->held.sectors, &cursor));) {
        const uint64_t offset = sector->number * SECTOR_SIZE;
        const uint64_t rest = offset < image->held.length ? image->held.length - offset : 0;
        const size_t size = rest < SECTOR_SIZE ? (size_t)rest : SECTOR_SIZE;
        if (size > 0 && !image_file_write(&image->file, offset, sector->bytes, size, error)) {
            return false;
        }
    }
    if (!image_file_resize(&image->file, image->held.length, error)) {
        return false;
    }
    sector_map_clear(&image->held.sectors);
    image->file_is_behind = false;
    return true;
}

bool image_flush(Image *image, Error *error)
{
    return image->mode != IMAGE_WRITABLE ||
           (image_retry(image, error) && image_file_sync(&image->file, error));
}

bool image_replace_held(Image *image, const Layer *layer, Error *error)
{
    sector_map_clear(&image->held.sectors);
    image->held = *layer;
    image->file_is_behind = image->mode == IMAGE_WRITABLE;
    return image_retry(image, error);
}
