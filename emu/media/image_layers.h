/*
 * The inside of an image. What it shows is the topmost of these that has the sector:
 *
 *     scratch     during a visit: what has been written since the visit began
 *     marks       during a visit: the visited one first, then each later one
 *     held        the overlay, or writes that the host has refused so far
 *     file
 */
#ifndef EMU_MEDIA_IMAGE_LAYERS_H
#define EMU_MEDIA_IMAGE_LAYERS_H

#include "emu/media/image_file.h"
#include "emu/media/sector_map.h"
#include "emu/media/tape_layout.h"

typedef struct ImageLayer {
    SectorMap sectors;
    uint64_t length; /* of the image */
} ImageLayer;

typedef struct ImageMark {
    uint64_t name;
    ImageLayer then; /* what each sector held at the mark, if it changed before the next */
} ImageMark;

struct Image {
    ImageFile file;
    ImageMode mode;
    TapeLayout tape;
    ImageBudget own_budget;
    SectorPool pool; /* of all the layers */
    ImageLayer held;
    bool file_is_behind; /* it has yet to take `held` */

    ImageMark *marks;
    size_t mark_count;
    bool visiting;
    size_t visited;
    ImageLayer scratch;
};

/* An image with no file yet, for image_close() to free. NULL on failure, which names `path`. */
Image *image_allocate(const char *path, ImageMode mode, Error *error);

/* Says why a sector map or an allocation failed, from errno, and returns false. */
bool image_cannot_keep(const Image *image, Error *error);

/* Gives `map` what the image shows of each sector of the run that the map lacks. */
bool image_copy_shown(const Image *image, SectorMap *map, SectorRun run, Error *error);

/* Gives `changes` each sector that it lacks, and that a visit shows above the held layer. */
bool image_collect_visit(const Image *image, SectorMap *changes);

/* Makes `layer`, which it takes over, all that lies above the file. Fails as image_write(). */
bool image_replace_held(Image *image, const ImageLayer *layer, Error *error);

/* Keeps the first `count` marks. */
void image_trim_marks(Image *image, size_t count);

#endif
