#include "emu/media/image.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/host/file.h"
#include "emu/media/image_layers.h"

bool image_cannot_keep(const Image *image, Error *error)
{
    return errno == ENOMEM
               ? fail(error, "%s: the host has too little memory to keep its changes",
                      image->file.path)
               : fail(error, "%s: cannot read its changes back from a temporary file in %s: %s",
                      image->file.path, host_temporary_folder(), strerror(errno));
}

Image *image_allocate(const char *path, ImageMode mode, Error *error)
{
    Image *image = calloc(1, sizeof *image);
    char *own_path = strdup(path);
    if (image == NULL || own_path == NULL) {
        free(image);
        free(own_path);
        fail(error, "%s: the host has too little memory to open it", path);
        return NULL;
    }
    image->file = (ImageFile){.path = own_path, .descriptor = -1};
    image->mode = mode;
    image->pool = sector_pool_create(&image->own_budget);
    image->held.sectors.pool = &image->pool;
    image->scratch.sectors.pool = &image->pool;
    return image;
}

/* Closes the image on failure. */
static Image *open_file(Image *image, Error *error)
{
    if (!image_file_open(&image->file, &image->mode, error)) {
        image_close(image);
        return NULL;
    }
    image->held.length = image->file.length;
    return image;
}

Image *image_open(const char *path, ImageMode mode, Error *error)
{
    Image *image = image_allocate(path, mode, error);
    return image != NULL ? open_file(image, error) : NULL;
}

Image *image_open_gunzipped(const char *path, Error *error)
{
    Image *image = image_allocate(path, IMAGE_READ_ONLY, error);
    if (image == NULL) {
        return NULL;
    }
    image->file.unpacks_only_gzip = true;
    return open_file(image, error);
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
    sector_pool_destroy(&image->pool);
    free(image->tape.landmarks);
    image_file_close(&image->file);
    free(image);
}

void image_share_budget(Image *image, ImageBudget *budget)
{
    sector_pool_set_budget(&image->pool, budget);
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
    return image->file.compression != COMPRESSION_NONE;
}

const char *image_warning(const Image *image)
{
    return image->file.warning.message[0] != '\0' ? image->file.warning.message : NULL;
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

/* The map whose sector shows, or NULL if the file's does. */
static const SectorMap *topmost_map(const Image *image, uint64_t number)
{
    if (image->visiting) {
        if (sector_map_has(&image->scratch.sectors, number)) {
            return &image->scratch.sectors;
        }
        for (size_t i = image->visited; i < image->mark_count; i++) {
            if (sector_map_has(&image->marks[i].then.sectors, number)) {
                return &image->marks[i].then.sectors;
            }
        }
    }
    return sector_map_has(&image->held.sectors, number) ? &image->held.sectors : NULL;
}

bool image_read(const Image *image, uint64_t offset, void *buffer, size_t size, Error *error)
{
    const uint64_t end = offset + size;
    for (uint64_t start = offset; start < end;) {
        const SectorMap *map = topmost_map(image, start / SECTOR_SIZE);
        uint64_t next = start - start % SECTOR_SIZE + SECTOR_SIZE;
        while (next < end && topmost_map(image, next / SECTOR_SIZE) == map) {
            next += SECTOR_SIZE;
        }
        uint8_t *bytes = (uint8_t *)buffer + (start - offset);
        const size_t part = (size_t)((next < end ? next : end) - start);
        if (map == NULL && !image_file_read(&image->file, start, bytes, part, error)) {
            return false;
        }
        if (map != NULL && !sector_map_read(map, start, bytes, part)) {
            return image_cannot_keep(image, error);
        }
        start = next;
    }
    return true;
}

bool image_copy_shown(const Image *image, SectorMap *map, SectorRun run, Error *error)
{
    const uint64_t end = run.first + run.count;
    for (SectorRun part = {.first = run.first}; part.first < end;) {
        while (part.first + part.count < end && part.count < EXTENT_SECTORS &&
               !sector_map_has(map, part.first + part.count)) {
            part.count++;
        }
        uint8_t bytes[EXTENT_SIZE];
        if (!image_read(image, part.first * SECTOR_SIZE, bytes, part.count * SECTOR_SIZE, error)) {
            return false;
        }
        if (!sector_map_put(map, part, bytes)) {
            return image_cannot_keep(image, error);
        }
        part = (SectorRun){.first = part.first + (part.count != 0 ? part.count : 1)};
    }
    return true;
}

static bool write_to_layer(const Image *image, ImageLayer *layer, uint64_t offset,
                           const uint8_t *bytes, size_t size, Error *error)
{
    for (size_t done = 0; done < size;) {
        const size_t skip = (size_t)((offset + done) % SECTOR_SIZE);
        SectorRun run = {(offset + done) / SECTOR_SIZE,
                         skip == 0 ? (size - done) / SECTOR_SIZE : 0};
        const uint8_t *sectors = bytes + done;
        size_t part = run.count * SECTOR_SIZE;
        uint8_t merged[SECTOR_SIZE];
        if (run.count == 0) {
            if (!image_read(image, run.first * SECTOR_SIZE, merged, sizeof merged, error)) {
                return false;
            }
            part = size - done < SECTOR_SIZE - skip ? size - done : SECTOR_SIZE - skip;
            memcpy(merged + skip, bytes + done, part);
            sectors = merged;
            run.count = 1;
        }
        if (!sector_map_put(&layer->sectors, run, sectors)) {
            return image_cannot_keep(image, error);
        }
        done += part;
    }
    if (offset + size > layer->length) {
        layer->length = offset + size;
    }
    return true;
}

static bool remember_old_contents(Image *image, uint64_t offset, size_t size, Error *error)
{
    const uint64_t first = offset / SECTOR_SIZE;
    const SectorRun run = {first, (size_t)(sectors_spanned(offset + size) - first)};
    return image->mark_count == 0 ||
           image_copy_shown(image, &image->marks[image->mark_count - 1].then.sectors, run, error);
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
    for (SectorRun run = {0}; sector_map_next(&image->held.sectors, &run);) {
        uint8_t bytes[EXTENT_SIZE];
        const uint64_t offset = run.first * SECTOR_SIZE;
        const uint64_t rest = offset < image->held.length ? image->held.length - offset : 0;
        const size_t size = rest < run.count * SECTOR_SIZE ? (size_t)rest : run.count * SECTOR_SIZE;
        if (!sector_map_read(&image->held.sectors, offset, bytes, size)) {
            return image_cannot_keep(image, error);
        }
        if (size > 0 && !image_file_write(&image->file, offset, bytes, size, error)) {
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

bool image_replace_held(Image *image, const ImageLayer *layer, Error *error)
{
    sector_map_clear(&image->held.sectors);
    image->held = *layer;
    image->file_is_behind = image->mode == IMAGE_WRITABLE;
    return image_retry(image, error);
}
